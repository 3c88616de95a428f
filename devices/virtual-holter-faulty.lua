-- A recorder with one fault for each clause of IEC 60601-2-47, named beside it.
return {
  name = "Virtual Holter with faults",
  kind = "ambulatory",
  leads = { "I", "II", "V1" },
  gains = { 5, 10, 20 },
  speeds = { 25, 50 },
  sample_rate = 250,
  claims = { "pacing" },
  inspection = { gain_shown = true, calibration_pulse = false }, -- .111
  driver = "virtual",
  options = {
    nonlinearity_pct = 14, -- .101
    input_mohm = 5, -- .102
    input_pf = 100,
    cmrr_db = 55, -- .103
    gain_error_by_setting = { ["20"] = -13 }, -- .104
    gain_drift_pct = -5, -- .105
    noise_uv = 10, -- .106
    crosstalk_pct = 6, -- .107
    highpass_hz = 0.32, -- .108
    pace_threshold_mv = 5, -- .109: pulses of 2 mV leave no mark
    clock_error_ppm = 500, -- .110
    skew_by_lead = { V1 = 28 }, -- .112
    lowpass_hz = 70,
    notch_hz = 50,
    delay_ms = 24,
    range_mv = 10,
    resolution_uv = 2.5,
  },
}
