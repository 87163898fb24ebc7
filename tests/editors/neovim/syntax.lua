-- Each line, with the group expected at the start of some of its pieces, from left to right.
local cases = {
  { 'include "a//b.tdes"; // note', "include=Declaration", "//b=String", "// note=Comment" },
  { "tick = 1.5 s;", "tick=Declaration", "1.5=Number", "s;=Unit" },
  { "event go, forcible in [1, inf] forcible;", "go=EventName", "forcible=Event", "in=Keyword", "inf=Constant",
    "forcible=EventFlag" },
  { "plant Öfen(put: event) {", "plant=Declaration", "Öfen=ComponentName", "event=Type" },
  { "activity initial initial marked {", "initial=StateName", "initial=StateFlag", "marked=StateFlag" },
  { "state, ticket when not x do y += 1 -> B;", "state=Edge", "ticket=Edge", "when=Guard", "not=Logic", "do=Guard",
    "->=Arrow", "B=Target" },
  { "`a // not` -> B; } }", "//=Quoted", "not=Quoted", "B=Target" },
  { "require leave within 3 ticks after order;", "leave=Requirement", "within=Rule", "ticks=Unit", "after=Rule",
    "order=Requirement" },
  { "require leave any(i in 1..N: M[i].once) within N ticks;", "leave=Rule", "any=Quantifier", "in =Keyword",
    "once=Member", "ticks=Counted" },
}

assert(vim.bo.filetype == "tdes" and vim.bo.commentstring == "// %s")
vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.tbl_map(function(case) return case[1] end, cases))
for line, case in ipairs(cases) do
  local from = 1
  for index = 2, #case do
    local piece, group = case[index]:match("(.*)=(%a+)")
    local first, last = case[1]:find(piece, from, true)
    local found = vim.fn.synIDattr(vim.fn.synID(line, first, 1), "name")
    assert(found == "tdes" .. group, ("%s in %s is %s"):format(piece, case[1], found))
    from = last + 1
  end
end
