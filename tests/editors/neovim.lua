vim.cmd('runtime plugin/schemeflow.lua')
vim.lsp.enable('schemeflow')
vim.keymap.set('n', 'gd', vim.lsp.buf.definition)

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), 'timed out waiting for ' .. what)
end

local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), ('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)))
end

local function contains(text, part)
  assert(text:find(part, 1, true), ('expected %q in %q'):format(part, text))
end

vim.cmd.edit('tour.scm')
local buffer, window = vim.api.nvim_get_current_buf(), vim.api.nvim_get_current_win()

local function go_to(pattern)
  vim.api.nvim_set_current_win(window)
  assert(vim.fn.search(pattern, 'cw') > 0, 'no ' .. pattern)
end

local function floating_text(open)
  open()
  await('a floating window', function()
    return vim.api.nvim_win_is_valid(vim.b[buffer].lsp_floating_preview or -1)
  end)
  local float = vim.b[buffer].lsp_floating_preview
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, false)
  vim.api.nvim_win_close(float, true)
  return table.concat(lines, '\n')
end

local function quickfix_lines(fill)
  vim.fn.setqflist({})
  fill()
  await('the quickfix list', function()
    return #vim.fn.getqflist() > 0
  end)
  return vim.tbl_map(function(item)
    return item.lnum
  end, vim.fn.getqflist())
end

-- A faded branch.
await('the analysis', function()
  return vim.b[buffer].schemeflow_status == 'program'
end)
local diagnostics = vim.diagnostic.get(buffer)
same(#diagnostics, 1)
same({ diagnostics[1].code, diagnostics[1].lnum + 1 }, { 'dead-branch', 13 })
contains(vim.inspect(vim.inspect_pos(buffer, 12, 12).extmarks), 'DiagnosticUnnecessary')

-- Hover.
go_to('step value')
local hover = floating_text(vim.lsp.buf.hover)
for _, name in ipairs({ 'double', 'square', 'lambda' }) do
  contains(hover, name)
end

-- A definition with several targets.
local function press_gd()
  vim.api.nvim_feedkeys('gd', 'mx', false)
end
same(quickfix_lines(press_gd), { 3, 4, 5 })

-- Why: `double` is made on line 3, put in a list on line 19, and taken out on line 11.
go_to('step value')
local steps = table.concat(quickfix_lines(vim.cmd.SchemeflowWhy), ' ') .. ' '
assert(steps:find('0 3 .*19 .*11 '), 'unexpected steps: ' .. steps)

-- An edit revives the branch.
go_to('#f')
vim.cmd('s/#f/#t/')
await('the branch to revive', function()
  return #vim.diagnostic.get(buffer) == 0
end)

-- Macro expansion.
vim.cmd('edit! macro.scm')
buffer = vim.api.nvim_get_current_buf()
await('the analysis', function()
  return vim.b[buffer].schemeflow_status ~= nil
end)
go_to('twice (newline)')
contains(floating_text(vim.cmd.SchemeflowExpand), '(begin (newline) (newline))')

-- A code action on a selection.
vim.fn.writefile({ '(define (area r)', '  (* 3 (* r r)))' }, 'action.scm')
vim.cmd('split action.scm')
await('the analysis', function()
  return vim.b.schemeflow_status ~= nil
end)
vim.lsp.buf.code_action({
  range = { start = { 2, 7 }, ['end'] = { 2, 13 } },
  filter = function(action)
    return action.title == 'Extract a variable'
  end,
  apply = true,
})
await('the edit', function()
  return vim.bo.modified
end)
same(
  vim.api.nvim_buf_get_lines(0, 0, -1, false),
  { '(define (area r)', '  (let ((value (* r r)))', '    (* 3 value)))' }
)

-- A Racket module.
vim.cmd('split module.rkt')
await('a faded branch in Racket', function()
  local found = vim.diagnostic.get(0)
  return #found == 1 and found[1].code == 'dead-branch'
end)

-- An .sls file is Scheme only if it looks like it.
for line, filetype in pairs({ ['(library (a))'] = 'scheme', ['nginx:'] = 'salt' }) do
  local name = filetype .. '.sls'
  vim.fn.writefile({ line }, name)
  vim.cmd('split ' .. name)
  same(vim.bo.filetype, filetype)
end

-- Typing a program with no indentation, and indenting one that has none.
local intended = vim.fn.readfile('program.scm')
local flat = vim.tbl_map(vim.trim, intended)
vim.fn.writefile({}, 'typed.scm')
vim.cmd('split typed.scm')
await('the server', function()
  return vim.b.schemeflow_status ~= nil
end)
-- Otherwise Enter after a comment starts another.
vim.opt_local.formatoptions:remove('r')
local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, false)
end
vim.api.nvim_feedkeys('i' .. table.concat(flat, '\r') .. '\27', 'ntx', false)
same(lines(), intended)
for _, indent in ipairs({
  function()
    vim.lsp.buf.format({ timeout_ms = 60000 })
  end,
  function()
    vim.cmd('normal! gg=G')
  end,
}) do
  vim.api.nvim_buf_set_lines(0, 0, -1, false, flat)
  indent()
  same(lines(), intended)
end
