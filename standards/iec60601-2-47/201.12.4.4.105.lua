return clause {
  id = "201.12.4.4.105",
  title = "Gain stability",
  filters = "first",
  limits = {
    gain_change = limit { within = 3, unit = "%", basis = "secondary", note = "Only one weak source quotes it." },
  },
  procedure = procedures.gain_over_time {
    signal = sine { hz = 5, mv_pv = 2 },
    at_minutes = { 1, 2, 5, 10, 20, 30, 45, 60 },
    then_hourly_until_h = 24,
  },
}
