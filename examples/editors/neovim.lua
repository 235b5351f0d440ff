-- Smalti for Neovim 0.11 and later. Save this as ~/.config/nvim/lua/smalti.lua, and put in init.lua:
--
--   require("smalti").setup({ patterns = { "*.smalti", "*.toy" } })

local M = {}

---The server of this buffer, if it is running.
---@return vim.lsp.Client|nil
local function server()
  return vim.lsp.get_clients({ bufnr = 0, name = "smalti" })[1]
end

---The cursor's place, as the protocol wants it.
---@param client vim.lsp.Client
---@return table
local function cursor(client)
  return vim.lsp.util.make_position_params(0, client.offset_encoding)
end

---Jumps on in a snippet, or makes the ghost at the cursor real, or else types a tab.
function M.accept()
  if vim.snippet.active({ direction = 1 }) then
    return vim.snippet.jump(1)
  end
  local client = server()
  local answer = client and client:request_sync("smalti/acceptGhost", cursor(client), 2000, 0)
  local edit = answer and answer.result
  if not client or not edit then
    return vim.api.nvim_feedkeys("\t", "in", false)
  end
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  -- Only spaces lie between the cursor and the ghost, and they are one byte each.
  column = column + edit.range.start.character - cursor(client).position.character
  vim.api.nvim_buf_set_text(0, row - 1, column, row - 1, column, { edit.newText })
  vim.api.nvim_win_set_cursor(0, { row, column + #edit.newText })
end

---Hides the ghost at the cursor.
function M.dismiss()
  local client = server()
  if client then
    client:exec_cmd({ title = "Dismiss", command = "smalti.dismissGhost", arguments = { cursor(client) } })
  end
end

---@param buffer integer
local function on_attach(_, buffer)
  vim.keymap.set("i", "<Tab>", M.accept, { buffer = buffer })
  vim.keymap.set("i", "<C-]>", M.dismiss, { buffer = buffer })
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
end

---@param options { patterns: string[], cmd: string[]|nil }
function M.setup(options)
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    pattern = options.patterns,
    callback = function(event)
      local config = { name = "smalti", cmd = options.cmd or { "smalti", "lsp" }, on_attach = on_attach }
      config.root_dir = vim.fn.getcwd()
      vim.lsp.start(config, { bufnr = event.buf })
    end,
  })
end

return M
