return clause {
  id = "201.12.4.4.111",
  title = "Gain settings and switching",
  filters = "first",
  notes = {
    "The standard's rationale names 5, 10 and 20 mm/mV and the calibration pulse. Which of them the clause itself "
      .. "demands is unconfirmed.",
  },
  limits = {
    gains_offered = limit { must_be = true, basis = "unconfirmed" },
    gain_shown = limit { must_be = true, basis = "unconfirmed" },
    calibration_pulse = limit { must_be = true, basis = "unconfirmed" },
  },
  parts = {
    a = procedures.gain_settings {
      required = { 5, 10 },
      required_if_more = { 20 },
      signal = pulse { mv = 1, width_s = 0.2, period_s = 1 },
    },
    b = procedures.inspection {
      items = {
        { check = "gain_shown", label = "the record states its gain" },
        { check = "calibration_pulse", label = "the record shows a calibration pulse" },
      },
    },
  },
}
