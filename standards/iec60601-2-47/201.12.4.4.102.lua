return clause {
  id = "201.12.4.4.102",
  title = "Input impedance",
  limits = {
    amplitude_drop = limit { at_most = 6, unit = "%", basis = "secondary", note = "It stands for more than 10 MΩ." },
  },
  procedure = procedures.input_impedance {
    signals = { sine { hz = 10, mv_pv = 5 } },
    offsets_mv = { 0, 300, -300 },
  },
}
