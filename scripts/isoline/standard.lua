--- What a standard.lua returns.
local fields = require "isoline.fields"
local repeats = require "isoline.repeats"

local standard = {}

---@class Standard
---@field id string
---@field title string
---@field edition? string
---@field kind? string The kind of device that it is written for.
---@field notes? string[] For the report.
---@field clauses string[] In order. Each is the file ID.lua in the same folder.
local Standard = {}

---@param given Standard
---@return Standard
function standard.new(given)
  return setmetatable(fields.check("standard", given, {
    id = fields.id,
    title = fields.text,
    ["edition?"] = fields.text,
    ["kind?"] = fields.text,
    ["notes?"] = fields.list_of(fields.text),
    clauses = fields.list_of(fields.id),
  }), Standard)
end

--- Called by the core.
---@param given any What the file returned.
---@return Standard
function standard.describe(given)
  if getmetatable(given) ~= Standard then error("the file must `return standard { ... }`", 0) end
  repeats.refuse()
  return given
end

return standard
