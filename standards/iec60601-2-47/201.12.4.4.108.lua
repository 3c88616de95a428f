return clause {
  id = "201.12.4.4.108",
  title = "Frequency response",
  filters = "all",
  notes = { "That infants extend the band to 55 Hz, and ST measurement to 0.05 Hz, is unconfirmed." },
  limits = {
    impulse_offset = limit { at_most = 100, unit = "uV", basis = "secondary" },
    impulse_slope = limit { at_most = 300, unit = "uV/s", basis = "secondary" },
    impulse_overshoot = limit { at_most = 10, unit = "%", basis = "secondary" },
    sine_response = limit { at_least = 70, at_most = 140, unit = "%", basis = "secondary" },
    triangle_response = limit { at_least = 60, at_most = 110, unit = "%", basis = "secondary" },
    triangle_response_infants = limit {
      at_least = 80, at_most = 110, unit = "%", basis = "unconfirmed", when = "infants", replaces = "triangle_response",
    },
  },
  rule = all_of("a", any_of("b", "c")),
  parts = {
    a = procedures.impulse_response { signal = pulse { mv = 3, width_s = 0.1 }, baseline_s = 20 },
    b = procedures.sine_response {
      mv_pv = 2,
      reference_hz = 5,
      hz = { 0.67, 1, 2, 10, 20, 40 },
      also = { infants = { hz = { 45, 55 } }, st = { hz = { 0.05, 0.2 } } },
    },
    c = procedures.triangle_response { mv = 1.5, narrow_s = 0.04, wide_s = 0.2, period_s = 1 },
  },
}
