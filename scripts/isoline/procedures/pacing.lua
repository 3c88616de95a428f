--- Procedures with pacemaker pulses.
local define = require("isoline.procedure").define
local fields = require "isoline.fields"
local lists = require "isoline.lists"
local signals = require "isoline.signals"

local procedures = {}

--- Check: pace_disturbance (mV).
procedures.pacing_disturbance = define {
  figures = { signal = signals.wave_rule, pulses = signals.train_rule, record_s = fields.positive },
  method = function(figures)
    return ("A %s is applied to every lead for %g s together with %s, %g a minute, of either polarity. The value is "
      .. "the most that the second crest after a pulse differs from the last one before it.")
      :format(signals.describe(figures.signal), figures.record_s, signals.describe(figures.pulses),
        60 / figures.pulses.period_s)
  end,
  steps = function(figures, bench)
    return bench:in_every_lead(lists.map({ 1, -1 }, function(sign)
      local pulses = signals.with(figures.pulses, { mv = sign * figures.pulses.mv })
      return { signals = { figures.signal, pulses }, pace_detection = true, record_s = figures.record_s }
    end))
  end,
  checks = function(figures, steps, captures)
    for _, step in ipairs(steps) do
      for _, lead in ipairs(step.leads) do
        local reading = captures:read(step, lead, "pacing", {
          hz = figures.signal.hz, period_s = figures.pulses.period_s,
        })
        captures:check {
          name = "pace_disturbance", label = ("disturbance of %s by pulses of %+g mV"):format(lead, step.signals[2].mv),
          value = reading "disturbance", unit = "mV",
        }
      end
    end
  end,
}

--- Check: pace_mark (mm, of the lowest mark).
procedures.pacing_marks = define {
  figures = { pulses = fields.list_of(signals.train_rule), record_s = fields.positive },
  method = function(figures, bench)
    return ("Trains of %s are applied to every lead for %g s each, at a period 1.37 %% longer than nominal, which "
      .. "slides against the sample clock. Every pulse must leave a mark in its place. The value is the height of "
      .. "the lowest at %g mm/mV.")
      :format(lists.in_words(lists.map(figures.pulses, signals.describe)), figures.record_s, bench:usual_gain())
  end,
  steps = function(figures, bench)
    return bench:in_every_lead(lists.map(figures.pulses, function(pulses)
      local sliding = signals.with(pulses, { period_s = signals.sliding_period_s(pulses.period_s) })
      return { signals = { sliding }, pace_detection = true, record_s = figures.record_s }
    end))
  end,
  checks = function(_, steps, captures)
    for _, step in ipairs(steps) do
      for _, lead in ipairs(step.leads) do
        local lowest = captures:peaks(step, lead, { shape = "any", polarity = "any" }) "lowest"
        captures:check {
          name = "pace_mark", label = ("lowest mark in %s for %s"):format(lead, signals.describe(step.signals[1])),
          value = lowest:times(step.settings.gain, "mm"), unit = "mm",
        }
      end
    end
  end,
}

return procedures
