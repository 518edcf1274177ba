-- The parts of schemeflow that standard LSP has no method for.
local M = {}

local function request_at_cursor(method, on_result)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'schemeflow' })[1]
  if not client then
    return vim.notify('schemeflow is not attached to this buffer: see :checkhealth vim.lsp', vim.log.levels.WARN)
  end
  client:request(method, vim.lsp.util.make_position_params(0, client.offset_encoding), function(err, result)
    if err then
      return vim.notify('schemeflow: ' .. err.message, vim.log.levels.ERROR)
    end
    on_result(result, client)
  end, 0)
end

--- Fills the quickfix list with the steps by which each value gets to the cursor.
function M.why()
  request_at_cursor('schemeflow/why', function(chains, client)
    local items = {}
    for _, chain in ipairs(chains or {}) do
      table.insert(items, { text = chain.subject })
      for _, step in ipairs(chain.steps) do
        -- One at a time, because locations_to_items sorts them.
        local item = vim.lsp.util.locations_to_items({ step.location }, client.offset_encoding)[1]
        table.insert(items, { filename = item.filename, lnum = item.lnum, col = item.col, text = step.message })
      end
    end
    if #items == 0 then
      return vim.notify('No value is known to flow here.')
    end
    vim.fn.setqflist({}, ' ', { title = 'Why does this get here?', items = items })
    vim.cmd('botright copen')
  end)
end

--- Shows, in a floating window, what the macro use around the cursor becomes.
function M.expand_macro()
  request_at_cursor('schemeflow/expandMacro', function(result)
    if not result then
      return vim.notify('The cursor is not in a macro use.')
    end
    local lines = vim.split(result.expansion, '\n', { trimempty = true })
    vim.lsp.util.open_floating_preview(lines, 'scheme', { focus_id = 'schemeflow/expandMacro' })
  end)
end

--- Keeps `b:schemeflow_status` up to date, for a status line.
function M.on_status(status)
  local buffer = vim.uri_to_bufnr(status.uri)
  local text = 'analysing'
  if status.settled then
    text = (status.kind or 'not analysed') .. (status.limited and ', limited' or '')
  end
  vim.b[buffer].schemeflow_status = text
  vim.cmd.redrawstatus()
end

return M
