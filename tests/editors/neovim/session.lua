local function await(what, condition)
  assert(vim.wait(120000, condition, 10), "gave up waiting for " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

await("a diagnostic", function() return #errors() > 0 end)
local typo = errors()[1]
local underlined = vim.fn.getline(typo.lnum + 1):sub(typo.col + 1, typo.end_col)
assert(underlined == "finsh" and typo.message:find("finish"), vim.inspect(typo))

vim.cmd("silent %substitute/finsh/finish/")
await("the diagnostic to go", function() return #errors() == 0 end)

vim.fn.cursor(typo.lnum + 1, typo.col + 1)
vim.lsp.buf.definition()
await("the jump", function() return vim.fn.line(".") == 1 end)
assert(vim.fn.expand("<cword>") == "finish")

vim.lsp.buf.rename("cooled")
await("the rename", function() return vim.fn.getline(1):find("cooled") ~= nil end)
vim.cmd("silent wall")

vim.cmd("silent edit rules.tdes")
assert(#(vim.lsp.get_clients or vim.lsp.get_active_clients)() == 1, "the files do not share a server")
await("the tightest bound", function()
  if vim.lsp.inlay_hint then
    local shown = vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
    return shown ~= nil and shown.inlay_hint.label == "tightest: 2 ticks"
  end
  local shown = vim.diagnostic.get(0)[1]
  return shown ~= nil and shown.message == "tightest: 2 ticks"
end)
