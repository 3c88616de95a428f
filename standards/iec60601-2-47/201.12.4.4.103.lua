return clause {
  id = "201.12.4.4.103",
  title = "Common-mode rejection",
  notes = { "The source voltages are unconfirmed. At these, either limit is about 4 mV p-v in the trace." },
  limits = {
    rejection_at_mains = limit { at_least = 60, unit = "dB", basis = "secondary" },
    rejection_at_twice_mains = limit { at_least = 45, unit = "dB", basis = "secondary" },
  },
  procedure = procedures.common_mode {
    sources = {
      { check = "rejection_at_mains", volts_pv = 8, times_mains = 1 },
      { check = "rejection_at_twice_mains", volts_pv = 1.422, times_mains = 2 },
    },
    offsets_mv = { 0, 300, -300 },
    watch_s = 15,
  },
}
