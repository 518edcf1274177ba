-- The parts of schemeflow that standard LSP has no method for.
local M = {}

-- After this long, a line is indented by Neovim's own rules for Lisp.
local INDENT_PATIENCE_MS = 1000

-- Neovim sends a buffer's held-back edits before a request only if it is given the real number.
local current_buffer = vim.api.nvim_get_current_buf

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
  end, current_buffer())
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

--- The server's column for each line that is to move, by its number; or nil if it gives no answer.
local function columns(method, parameters)
  local client = vim.lsp.get_clients({ bufnr = 0, name = 'schemeflow' })[1]
  parameters.textDocument = vim.lsp.util.make_text_document_params(0)
  parameters.options = { tabSize = vim.bo.tabstop, insertSpaces = vim.bo.expandtab }
  local reply = client and client:request_sync(method, parameters, INDENT_PATIENCE_MS, current_buffer())
  if not (reply and reply.result) then
    return nil
  end
  local found = {}
  for _, edit in ipairs(reply.result) do
    if edit.range.start.character == 0 then
      found[edit.range.start.line + 1] = vim.fn.strdisplaywidth(edit.newText)
    end
  end
  return found
end

-- `=` tells the server of no change until it is done, so all its lines are asked about at once.
local batch = {}

local function batch_columns(line)
  local version = { current_buffer(), vim.b.changedtick }
  local goes_on = vim.deep_equal(batch.version, version) and batch.line == vim.fn.prevnonblank(line - 1)
  if not goes_on then
    local range = { start = { line = line - 1, character = 0 }, ['end'] = { line = vim.fn.line('$'), character = 0 } }
    batch = { version = version, columns = columns('textDocument/rangeFormatting', { range = range }) }
  end
  batch.line = line
  return batch.columns
end

--- For 'indentexpr': the column of the line `v:lnum`, or -1 if it stays.
function M.indent()
  local line, found = vim.v.lnum, nil
  if vim.fn.mode() == 'i' or not vim.fn.getline(line):find('%S') then
    found = columns('textDocument/onTypeFormatting', { position = { line = line - 1, character = 0 }, ch = '\n' })
  else
    found = batch_columns(line)
  end
  if not found then
    return vim.fn.lispindent(line)
  end
  return found[line] or -1
end

--- Makes Enter and `=` ask the server, unless `g:schemeflow_indent` is false.
function M.on_attach(buffer)
  if vim.g.schemeflow_indent ~= false and vim.g.schemeflow_indent ~= 0 then
    vim.bo[buffer].indentexpr = "v:lua.require'schemeflow'.indent()"
    vim.bo[buffer].lispoptions = 'expr:1'
    vim.bo[buffer].indentkeys = 'o,O,!^F'
    vim.bo[buffer].expandtab = (vim.b[buffer].editorconfig or {}).indent_style ~= 'tab'
  end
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
