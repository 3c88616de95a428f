--- Finds a field that a file sets twice in one table. Lua would keep the last without a word, and a
--- claim or a limit would be lost.
local host = require "isoline.host"

local repeats = {}

--- The place after the comment or string that begins at `at`, if one does.
---@param text string
---@param at integer
---@return integer?
local function after_quoted(text, at)
  local level = text:match("^%-%-%[(=*)%[", at) or text:match("^%[(=*)%[", at)
  if level then return select(2, text:find("]" .. level .. "]", at, true)) + 1 end
  local quote = text:match("^[\"']", at)
  if not quote then return text:match("^%-%-[^\n]*()", at) end
  repeat
    at = text:find("[\\" .. quote .. "]", at + 1)
    local escape = text:sub(at, at) == "\\"
    at = at + (escape and 1 or 0)
  until not escape
  return at + 1
end

--- Raises an error at the first repeat in the file, which has compiled.
function repeats.refuse()
  local text, at = host.source(), 1
  local tables = {} -- The open ones: the names seen in each, or false after a function within it.
  while at <= #text do
    local seen, word = tables[#tables], text:match("^[%w_]+", at)
    local name = word and text:match("^([%w_]+)%s*=[^=]", at) or text:match("^%[%s*[\"']([^\"']*)[\"']%s*%]%s*=", at)
    if seen and name and seen[name] then
      local line = select(2, text:sub(1, at):gsub("\n", "")) + 1
      error(("%s:%d: %s is set twice in the same table"):format(host.place "", line, name), 0)
    elseif seen and name then
      seen[name] = true
    elseif seen and word == "function" then
      tables[#tables] = false
    elseif text:find("^{", at) then
      tables[#tables + 1] = {}
    elseif text:find("^}", at) then
      tables[#tables] = nil
    end
    at = after_quoted(text, at) or at + (word and #word or 1)
  end
end

return repeats
