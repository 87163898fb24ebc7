vim.cmd("silent normal! gg=G")
vim.cmd("silent write")
