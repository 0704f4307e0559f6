-- Segue for Neovim 0.11 or later: the language server, and the debugger if nvim-dap is installed.
-- Copy this file to ~/.config/nvim/plugin/. Set vim.g.segue_path if `segue` is not on PATH.

local segue = vim.g.segue_path or 'segue'

vim.filetype.add({ extension = { sld = 'scheme', sls = 'scheme', sps = 'scheme' } })

vim.lsp.config('segue', {
  cmd = { segue, 'lsp' },
  filetypes = { 'scheme' },
  root_markers = { '.git' },
  on_attach = function(_, buffer)
    -- While a program is stopped in any Segue debugger, these give the status of its continuations.
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
})
vim.lsp.enable('segue')

-- Waiting for a Scheme buffer lets a plugin manager load nvim-dap first, or late.
vim.api.nvim_create_autocmd('FileType', {
  pattern = 'scheme',
  once = true,
  callback = function()
    local is_installed, dap = pcall(require, 'dap')
    if not is_installed then
      return
    end
    dap.adapters.segue = { type = 'executable', command = segue, args = { 'dap' } }
    dap.configurations.scheme = dap.configurations.scheme or {}
    table.insert(dap.configurations.scheme, {
      type = 'segue',
      request = 'launch',
      name = 'Debug this file with Segue',
      program = '${file}',
      cwd = '${workspaceFolder}',
    })
  end,
})
