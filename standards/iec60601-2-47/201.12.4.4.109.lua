local PERIOD_S = 60 / 100 -- 100 pulses a minute

return clause {
  id = "201.12.4.4.109",
  title = "Function with pacemaker pulses",
  when = "pacing",
  limits = {
    pace_disturbance = limit { at_most = 0.2, unit = "mV", basis = "unconfirmed" },
    pace_mark = limit { at_least = 2, unit = "mm", basis = "unconfirmed" },
  },
  parts = {
    a = procedures.pacing_disturbance {
      signal = sine { hz = 10, mv_pv = 2 },
      pulses = pulse { mv = 200, width_s = 0.001, period_s = PERIOD_S },
      record_s = 30,
    },
    b = procedures.pacing_marks {
      pulses = {
        pulse { mv = 2, width_s = 0.002, period_s = PERIOD_S },
        pulse { mv = 200, width_s = 0.002, period_s = PERIOD_S },
        pulse { mv = 20, width_s = 0.0001, period_s = PERIOD_S },
        pulse { mv = 2, width_s = 0.0001, period_s = PERIOD_S },
      },
      record_s = 30,
    },
  },
}
