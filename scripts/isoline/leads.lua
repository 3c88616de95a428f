--- The standard electrodes and leads of an electrocardiograph.
local leads = {}

--- How much of each electrode's potential a lead shows.
---@alias Weights table<string, number>

---@type string[]
leads.electrodes = { "RA", "LA", "LL", "V1", "V2", "V3", "V4", "V5", "V6" }

---@type table<string, Weights>
leads.weights = {
  I = { LA = 1, RA = -1 },
  II = { LL = 1, RA = -1 },
  III = { LL = 1, LA = -1 },
  aVR = { RA = 1, LA = -1 / 2, LL = -1 / 2 },
  aVL = { LA = 1, RA = -1 / 2, LL = -1 / 2 },
  aVF = { LL = 1, RA = -1 / 2, LA = -1 / 2 },
}
for number = 1, 6 do
  local name = "V" .. number
  leads.weights[name] = { [name] = 1, RA = -1 / 3, LA = -1 / 3, LL = -1 / 3 }
end

return leads
