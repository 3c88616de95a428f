return clause {
  id = "201.12.4.4.104",
  title = "Gain accuracy",
  limits = { gain_error = limit { within = 10, unit = "%", basis = "primary" } },
  procedure = procedures.amplitude_at_each_gain { signal = sine { hz = 5, mv_pv = 2 } },
}
