return clause {
  id = "201.12.4.4.106",
  title = "System noise",
  notes = { "That one window in ten may exceed the limit is unconfirmed. The worst window is disclosed." },
  limits = {
    noise = limit { at_most = 50, unit = "uV", basis = "secondary", note = "Only one weak source quotes it." },
  },
  procedure = procedures.noise { settle_s = 10, window_s = 10, windows = 10, must_hold_in = 9 },
}
