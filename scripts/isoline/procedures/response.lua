--- Procedures for the frequency response.
local define = require("isoline.procedure").define
local fields = require "isoline.fields"
local lists = require "isoline.lists"
local signals = require "isoline.signals"
local wiring = require "isoline.wiring"

local procedures = {}

--- The evaluator's windows, which the method states.
local IMPULSE = { guard_s = 0.02, window_s = 0.18 }
local IMPULSE_SETTLE_S = 3
--- The peak of an overshoot can fall between two samples, so the pulse meets the sample clock at this many phases.
local IMPULSE_PHASES = 4

---@param captures Captures
---@param step Step
---@param lead string
---@return Reading
local function read_impulse(captures, step, lead)
  local signal = step.signals[1]
  return captures:read(step, lead, "impulse", lists.merge(IMPULSE, {
    mv = math.abs(signal.mv), width_s = signal.width_s, polarity = captures:polarity(step, lead),
  }))
end

---@param captures Captures
---@param reading Reading
---@param quantity string
---@param unit string
local function check_impulse(captures, reading, quantity, unit)
  local value = reading(quantity)
  captures:check {
    name = "impulse_" .. quantity, label = ("impulse %s in %s"):format(quantity, value.lead),
    value = value, unit = unit,
  }
end

--- Checks: impulse_offset (uV), impulse_slope (uV/s), impulse_overshoot (%).
procedures.impulse_response = define {
  figures = { signal = signals.single_rule, baseline_s = fields.positive },
  method = function(figures)
    return ("One %s is applied to every lead, with %g s of baseline on each side. The offset is the largest "
      .. "displacement of the baseline, taken back to the pulse's edge by a fit that leaves out at least %g ms of "
      .. "ringing. The slope is the steepest line in windows of %g ms that slide over the baseline before and after "
      .. "the pulse; where noise would hide it, the windows are longer. The overshoot is read in %d such "
      .. "pulses, spread over the phases of the sample clock.")
      :format(signals.describe(figures.signal), figures.baseline_s, 1000 * IMPULSE.guard_s, 1000 * IMPULSE.window_s,
        IMPULSE_PHASES)
  end,
  steps = function(figures, bench)
    return lists.map(wiring.for_each_lead(bench.device), function(wired)
      local repeats = {}
      for phase = 1, IMPULSE_PHASES do
        local shift_s = (phase - 1) / IMPULSE_PHASES / bench.device.sample_rate
        repeats[phase] = bench:step {
          signals = { signals.with(figures.signal, { start_s = IMPULSE_SETTLE_S + figures.baseline_s + shift_s }) },
          p1 = wired.p1, leads = wired.leads,
          settle_s = IMPULSE_SETTLE_S, record_s = 2 * figures.baseline_s + figures.signal.width_s,
        }
      end
      return repeats
    end)
  end,
  checks = function(_, trials, captures)
    for _, repeats in ipairs(trials) do
      for _, lead in ipairs(repeats[1].leads) do
        local readings = lists.map(repeats, function(step) return read_impulse(captures, step, lead) end)
        check_impulse(captures, readings[1], "offset", "uV")
        check_impulse(captures, readings[1], "slope", "uV/s")
        for _, reading in ipairs(readings) do
          check_impulse(captures, reading, "overshoot", "%")
        end
      end
    end
  end,
}

---@param figures table
---@return number[] Rising, without the reference.
local function test_frequencies(figures)
  local others = lists.filter(figures.hz, function(hz) return hz ~= figures.reference_hz end)
  table.sort(others)
  return others
end

--- Check: sine_response (% of the reference frequency's amplitude).
procedures.sine_response = define {
  figures = { mv_pv = fields.positive, reference_hz = fields.positive, hz = fields.list_of(fields.positive) },
  method = function(figures)
    return ("Sines of %g mV p-v at %s Hz are applied to every lead with the notch off. Each fitted amplitude is "
      .. "compared with that at %g Hz.")
      :format(figures.mv_pv, lists.in_words(test_frequencies(figures)), figures.reference_hz)
  end,
  steps = function(figures, bench)
    return lists.map(wiring.for_each_lead(bench.device), function(wired)
      return lists.map(lists.union({ figures.reference_hz }, test_frequencies(figures)), function(hz)
        return bench:step {
          signals = { signals.sine { hz = hz, mv_pv = figures.mv_pv } }, p1 = wired.p1, leads = wired.leads,
          settle_s = math.max(3, math.ceil(1 / hz)), record_s = math.max(5, math.ceil(4 / hz)),
        }
      end)
    end)
  end,
  checks = function(_, sweeps, captures)
    for _, sweep in ipairs(sweeps) do
      for _, lead in ipairs(sweep[1].leads) do
        local reference = captures:amplitude(sweep[1], lead)
        for index = 2, #sweep do
          captures:check {
            name = "sine_response", label = ("response of %s at %g Hz"):format(lead, sweep[index].signals[1].hz),
            value = captures:amplitude(sweep[index], lead):percent_of(reference), unit = "%",
          }
        end
      end
    end
  end,
}

local TRIANGLE_RECORD_S = 12

--- Check: triangle_response (% of the wide triangles' height), for the lowest and the highest peak.
procedures.triangle_response = define {
  figures = { mv = fields.positive, narrow_s = fields.positive, wide_s = fields.positive, period_s = fields.positive },
  method = function(figures)
    return ("Trains of %g mV triangles with bases of %g ms and %g ms are applied to every lead for %g s, at a period "
      .. "of %.3f s, which slides against the sample clock. The lowest and the highest narrow peak are compared "
      .. "with the typical wide one.")
      :format(figures.mv, 1000 * figures.narrow_s, 1000 * figures.wide_s, TRIANGLE_RECORD_S,
        signals.sliding_period_s(figures.period_s))
  end,
  steps = function(figures, bench)
    local period_s = signals.sliding_period_s(figures.period_s)
    return lists.map(wiring.for_each_lead(bench.device), function(wired)
      return lists.map({ figures.wide_s, figures.narrow_s }, function(width_s)
        return bench:step {
          signals = { signals.triangle_pulse { mv = figures.mv, width_s = width_s, period_s = period_s } },
          p1 = wired.p1, leads = wired.leads, record_s = TRIANGLE_RECORD_S,
        }
      end)
    end)
  end,
  checks = function(_, trials, captures)
    for _, trial in ipairs(trials) do
      local wide, narrow = table.unpack(trial)
      for _, lead in ipairs(wide.leads) do
        local reference = captures:peaks(wide, lead) "height"
        local reading = captures:peaks(narrow, lead)
        for _, extreme in ipairs { "lowest", "highest" } do
          captures:check {
            name = "triangle_response", label = ("%s narrow triangle in %s"):format(extreme, lead),
            value = reading(extreme):percent_of(reference), unit = "%",
          }
        end
      end
    end
  end,
}

return procedures
