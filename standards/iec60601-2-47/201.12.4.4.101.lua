return clause {
  id = "201.12.4.4.101",
  title = "Linearity and dynamic range",
  notes = {
    "The standard prints 50 mV, which would pass a dead device. It is a misprint, and 50 µV is used.",
    "The change can be read from the input or from the size without offset. Both are judged.",
    "The figures for analogue recorders are unconfirmed.",
  },
  limits = {
    amplitude_error = limit { within = 10, unit = "%", or_within = { value = 50, unit = "uV" }, basis = "primary" },
    offset_change = limit { within = 10, unit = "%", or_within = { value = 50, unit = "uV" }, basis = "primary" },
  },
  procedure = procedures.linearity_with_offsets {
    gain = 5,
    triangle_hz = 6.25, -- 125 mV/s at 10 mV
    mv_pv = { 0.5, 1, 2, 10 },
    offsets_mv = { 300, -300 },
    offset_settle_s = 30,
    instead = { analogue = { triangle_hz = 10.4, mv_pv = { 0.5, 1, 2, 6 } } },
  },
}
