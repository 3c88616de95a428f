return clause {
  id = "201.12.4.4.107",
  title = "Multichannel crosstalk",
  limits = {
    crosstalk = limit { at_most = 5, unit = "%", basis = "unconfirmed", note = "It is 0.2 mV p-v in the trace." },
  },
  procedure = procedures.crosstalk { signal = sine { hz = 10, mv_pv = 4 }, watch_s = 6 },
}
