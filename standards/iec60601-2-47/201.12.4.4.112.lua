return clause {
  id = "201.12.4.4.112",
  title = "Temporal alignment",
  notes = { "A warning on the record may excuse a larger skew. That is unconfirmed, and is not accepted here." },
  limits = {
    skew = limit { at_most = 20, unit = "ms", basis = "secondary", note = "Only one weak source quotes it." },
  },
  procedure = procedures.skew {
    signal = pulse { mv = 1, width_s = 0.2, period_s = 1 },
    at_minutes = { 1, 30, 60 },
  },
}
