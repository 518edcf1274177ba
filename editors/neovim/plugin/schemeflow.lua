vim.filetype.add({
  extension = {
    sps = 'scheme',
    -- Both an R6RS library and a Salt state end in .sls.
    sls = function(_, buffer)
      for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 100, false)) do
        if line:match('^[(;]') or line:match('^#!r6rs') then
          return 'scheme'
        end
      end
      return 'salt'
    end,
  },
})

vim.api.nvim_create_user_command('SchemeflowWhy', function()
  require('schemeflow').why()
end, { desc = 'List the steps by which values get to the cursor' })

vim.api.nvim_create_user_command('SchemeflowExpand', function()
  require('schemeflow').expand_macro()
end, { desc = 'Show what the macro use around the cursor becomes' })

-- Not `on_attach`, which a user's own would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('schemeflow', {}),
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name == 'schemeflow' then
      require('schemeflow').on_attach(event.buf)
    end
  end,
})
