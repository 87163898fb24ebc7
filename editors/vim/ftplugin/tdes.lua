-- Starts `tdes lsp` in Neovim 0.7 and later. One server serves every model, so that it sees
-- unsaved text in included files.

---@type string
local program = vim.g.tdes_program or "tdes"
if vim.g.tdes_lsp == false or vim.g.tdes_lsp == 0 or vim.fn.executable(program) == 0 then
  return
end

---@type table
local config = {
  name = "tdes",
  cmd = { program, "lsp" },
  init_options = { analysisSeconds = vim.g.tdes_analysis_seconds or vim.NIL },
}

if vim.lsp.start then
  vim.lsp.start(config, {
    ---@param client table
    ---@return boolean
    reuse_client = function(client)
      return client.name == config.name
    end,
  })
  -- The tightest bounds are inlay hints from 0.10 on, and those are off by default.
  if type(vim.lsp.inlay_hint) == "table" then
    vim.lsp.inlay_hint.enable(true, { bufnr = vim.api.nvim_get_current_buf() })
  end
  return
end

-- Before 0.8 nothing reuses a client or sets these options for us.
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"
if not (vim.g.tdes_client and vim.lsp.get_client_by_id(vim.g.tdes_client)) then
  vim.g.tdes_client = vim.lsp.start_client(config)
end
vim.lsp.buf_attach_client(0, vim.g.tdes_client)
