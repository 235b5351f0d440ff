-- Drives `smalti lsp` from Neovim's own client, set up as docs/editor.md says. From the project's root:
--
--   SMALTI=target/debug/smalti nvim --headless --clean -c 'luafile tests/editor/neovim.lua'

local smalti = dofile("examples/editors/neovim.lua")
local binary = vim.fn.fnamemodify(assert(os.getenv("SMALTI"), "SMALTI must name the binary"), ":p")
local folder = vim.fn.tempname()

---Waits until `read` gives `expected`.
---@param read fun(): any
---@param expected any
local function eventually(read, expected)
  local function holds()
    return vim.deep_equal(read(), expected)
  end
  if not vim.wait(30000, holds, 10) then
    error(("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(read())), 2)
  end
end

---@param keys string
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "tx", false)
end

---@param name string
---@param lines string[]
local function open(name, lines)
  vim.fn.writefile(lines, name)
  vim.cmd("edit " .. name)
  eventually(function()
    return vim.bo.omnifunc
  end, "v:lua.vim.lsp.omnifunc")
end

---@return string[]
local function text()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

---Each as its line, its byte column and its message.
---@return string[]
local function diagnostics()
  return vim.tbl_map(function(found)
    return ("%d:%d %s"):format(found.lnum, found.col, found.message)
  end, vim.diagnostic.get(0))
end

---@param method string
---@param params table
---@return any
local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000)))
  return assert(answer.result, vim.inspect(answer))
end

---@return string[]
local function hints()
  return vim.tbl_map(function(found)
    return found.inlay_hint.label
  end, vim.lsp.inlay_hint.get({ bufnr = 0 }))
end

local tests = {}

function tests.a_deleted_bracket_leaves_a_ghost_that_tab_accepts()
  open("ghost.js", { "x = ('😀' + 2) * 3;" })
  press("0f)x")
  eventually(diagnostics, { "0:15 missing `)`" })
  eventually(hints, { ")" })
  press("i<Tab> + 1<Esc>")
  eventually(text, { "x = ('😀' + 2) + 1 * 3;" })
  eventually(diagnostics, {})
  eventually(hints, {})
  press("I<Tab><Esc>")
  eventually(text, { "\tx = ('😀' + 2) + 1 * 3;" })
end

function tests.a_ghost_can_be_dismissed()
  open("dismiss.js", { "f(a;" })
  eventually(hints, { ")" })
  press("$i<C-]><Esc>")
  eventually(hints, {})
  eventually(diagnostics, { "0:3 missing `)`" })
end

function tests.the_first_code_action_mends_the_text()
  open("repair.js", { "const é = [1, 2;" })
  eventually(diagnostics, { "0:16 missing `]`" })
  local encoding = vim.lsp.get_clients({ bufnr = 0 })[1].offset_encoding
  local actions = ask("codeAction", vim.lsp.util.make_range_params(0, encoding))
  vim.lsp.util.apply_workspace_edit(actions[1].edit, encoding)
  eventually(text, { "const é = [1, 2];" })
  eventually(diagnostics, {})
end

function tests.completion_symbols_and_folds_answer()
  open("services.js", { "function f() {", "  g();", "}", "whi" })
  assert(ask("completion", { position = { line = 3, character = 3 } }).items[1].label:match("^while"))
  assert(ask("documentSymbol", {})[1].name == "f")
  assert(vim.deep_equal(ask("foldingRange", {}), { { startLine = 0, endLine = 1 } }))
end

function tests.saving_a_definition_reloads_it_and_a_broken_one_does_not()
  open("list.smalti", { "smalti 1;", "language list;", 'List = items: Number* by ",";' })
  open("a.list", { "a, b" })
  local function has_problems()
    return #diagnostics() > 0
  end
  eventually(has_problems, true)
  press(":edit list.smalti<CR>:%s/Number/Name/<CR>:write<CR>:edit a.list<CR>")
  eventually(diagnostics, {})

  press(":edit list.smalti<CR>:%s/Name/Nime/<CR>:write<CR>")
  eventually(has_problems, true)
  press(":edit a.list<CR>A c<Esc>")
  eventually(diagnostics, { "0:4 missing `,`" })
end

function tests.tab_jumps_in_a_snippet()
  open("snippet.js", { "" })
  press("i<Cmd>lua vim.snippet.expand('f($1, $2);')<CR>a<Tab>b<Esc>")
  eventually(text, { "f(a, b);" })
  vim.snippet.stop()
end

function tests.tab_types_a_tab_once_the_server_has_stopped()
  open("stopped.js", { "f();" })
  vim.lsp.get_clients()[1]:stop()
  eventually(vim.lsp.get_clients, {})
  press("I<Tab><Esc>")
  eventually(text, { "\tf();" })
end

vim.fn.mkdir(folder, "p")
vim.cmd("cd " .. vim.fn.fnameescape(folder))
vim.o.swapfile, vim.o.more = false, false
vim.diagnostic.config({ update_in_insert = true })
smalti.setup({ patterns = { "*.js", "*.smalti", "*.list" }, cmd = { binary, "lsp" } })

local names, failed = vim.tbl_keys(tests), false
table.sort(names)
for _, name in ipairs(names) do
  local passed, why = pcall(tests[name])
  io.stdout:write(("%s %s %s\n"):format(passed and "ok" or "FAILED", name, why or ""))
  failed = failed or not passed
end
vim.cmd(failed and "cquit" or "qall!")
