-- An outside program as the device. It needs SciPy (Debian: python3-scipy). Copy both files to start your own.
return {
  name = "SciPy filter chain, 0.05 to 100 Hz",
  kind = "ambulatory",
  leads = { "I", "II", "V1" },
  gains = { 5, 10, 20 },
  speeds = { 25, 50 },
  sample_rate = 500,
  driver = "command",
  options = {
    argv = { "./scipy-chain.py", "{stimulus}", "{recording}", "{step}", "--highpass", "0.05", "--lowpass", "100" },
    input_rate = 2000,
    networks = { "offset" },
  },
}
