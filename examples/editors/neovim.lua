-- Smalti for Neovim 0.7 and later. Save this as ~/.config/nvim/lua/smalti.lua, and put in init.lua:
--
--   require("smalti").setup({ patterns = { "*.smalti", "*.toy" } })

local M = {}

local namespace = vim.api.nvim_create_namespace("smalti")

---@type integer|nil
local client_id

---The cursor's place, as the protocol wants it.
---@return table
local function cursor()
  return vim.lsp.util.make_position_params(0, vim.lsp.get_client_by_id(client_id).offset_encoding)
end

---Neovim has inlay hints from 0.10. Before that, they are listed at the end of their line.
---@param buffer integer
local function draw_hints(buffer)
  local last = { line = vim.api.nvim_buf_line_count(buffer), character = 0 }
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(buffer) },
    range = { start = { line = 0, character = 0 }, ["end"] = last },
  }
  vim.lsp.get_client_by_id(client_id).request("textDocument/inlayHint", params, function(_, hints)
    if not vim.api.nvim_buf_is_loaded(buffer) then
      return
    end
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
    for _, hint in ipairs(hints or {}) do
      local mark = { virt_text = { { hint.label, "Comment" } }, strict = false }
      vim.api.nvim_buf_set_extmark(buffer, namespace, hint.position.line, 0, mark)
    end
  end, buffer)
end

---Makes the ghost at the cursor real. With none there, types a tab.
function M.accept()
  local answers = vim.lsp.buf_request_sync(0, "smalti/acceptGhost", cursor(), 2000) or {}
  local edit = (answers[client_id] or {}).result
  if not edit then
    return vim.api.nvim_feedkeys("\t", "in", false)
  end
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  -- Only spaces lie between the cursor and the ghost, and they are one byte each.
  column = column + edit.range.start.character - cursor().position.character
  vim.api.nvim_buf_set_text(0, row - 1, column, row - 1, column, { edit.newText })
  vim.api.nvim_win_set_cursor(0, { row, column + #edit.newText })
end

---Hides the ghost at the cursor.
function M.dismiss()
  local command = { command = "smalti.dismissGhost", arguments = { cursor() } }
  vim.lsp.buf_request(0, "workspace/executeCommand", command, function() end)
end

---@param buffer integer
local function on_attach(_, buffer)
  vim.keymap.set("i", "<Tab>", M.accept, { buffer = buffer })
  vim.keymap.set("i", "<C-]>", M.dismiss, { buffer = buffer })
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  if vim.fn.has("nvim-0.10") == 1 then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

---@param options { patterns: string[], cmd: string[]|nil }
function M.setup(options)
  local handlers = {}
  if vim.fn.has("nvim-0.10") == 0 then
    handlers["textDocument/publishDiagnostics"] = function(problem, result, ...)
      vim.lsp.handlers["textDocument/publishDiagnostics"](problem, result, ...)
      local buffer = vim.uri_to_bufnr(result.uri)
      if vim.lsp.buf_is_attached(buffer, client_id) then
        draw_hints(buffer)
      end
    end
  end
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    pattern = options.patterns,
    callback = function(event)
      if not client_id or not vim.lsp.get_client_by_id(client_id) then
        client_id = vim.lsp.start_client({
          name = "smalti",
          cmd = options.cmd or { "smalti", "lsp" },
          root_dir = vim.fn.getcwd(),
          handlers = handlers,
          on_attach = on_attach,
        })
      end
      if client_id then
        vim.lsp.buf_attach_client(event.buf, client_id)
      end
    end,
  })
end

return M
