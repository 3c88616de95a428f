return clause {
  id = "201.12.4.4.110",
  title = "Timing accuracy",
  filters = "first",
  notes = {
    "The limit is in the standard's rationale; the procedure is unconfirmed. A reading at 24 h is added to those "
      .. "at 1, 8 and 23 h, since the limit is for 24 h.",
  },
  limits = {
    time_error = limit { within = 30, unit = "s", basis = "primary" },
    clock_drift = limit { within = 30, unit = "s", basis = "primary", note = "Over 24 h; it is 347 ppm." },
  },
  procedure = procedures.clock_accuracy { at_hours = { 1, 8, 23, 24 } },
}
