---@type vim.lsp.Config
return {
  cmd = { 'schemeflow', 'lsp' },
  filetypes = { 'scheme', 'racket' },
  root_markers = { 'schemeflow.toml', 'Akku.manifest', '.git' },
  capabilities = { experimental = { statusNotification = true } },
  handlers = {
    ['schemeflow/status'] = function(_, status)
      require('schemeflow').on_status(status)
    end,
  },
}
