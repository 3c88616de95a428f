--- Closed forms of what the virtual device's circuits do. Nothing here comes from Isoline's output.
local forms = {}

local TWO_PI = 2 * math.pi

--- The x between two bounds at which a monotonic f gives the target.
function forms.solve(f, target, low, high)
  local rising = f(high) > f(low)
  assert((f(low) - target) * (f(high) - target) < 0, "the target is out of reach")
  for _ = 1, 80 do
    local middle = (low + high) / 2
    if (f(middle) < target) == rising then low = middle else high = middle end
  end
  return low
end

local function size(real, imaginary)
  return math.sqrt(real ^ 2 + imaginary ^ 2)
end

function forms.decibels(ratio)
  return -20 * math.log(ratio, 10)
end

--- What passes from a source behind R parallel C into a resistive input, and what is lost (as phasors' sizes).
function forms.divider(ohms, farads, input_ohms, hz)
  local whole = size(1 / ohms + 1 / input_ohms, TWO_PI * hz * farads)
  return size(1 / ohms, TWO_PI * hz * farads) / whole, 1 / input_ohms / whole
end

function forms.highpass(corner_hz, hz)
  return hz / size(hz, corner_hz)
end

function forms.lowpass(corner_hz, hz)
  return corner_hz / size(hz, corner_hz)
end

function forms.second_order_lowpass(corner_hz, damping, hz)
  return 1 / size(1 - (hz / corner_hz) ^ 2, 2 * damping * hz / corner_hz)
end

function forms.notch(centre_hz, quality, hz)
  local ratio = hz / centre_hz
  return math.abs(1 - ratio ^ 2) / size(1 - ratio ^ 2, ratio / quality)
end

--- The gain of the saturating stage for a small signal on an offset.
function forms.saturated_gain(offset_mv, saturation_mv)
  return (1 + (offset_mv / saturation_mv) ^ 8) ^ (-9 / 8)
end

--- A second-order step response, in per cent.
function forms.overshoot(damping)
  return 100 * math.exp(-math.pi * damping / math.sqrt(1 - damping ^ 2))
end

--- The baseline just after a rectangle, behind a first-order high-pass, in µV.
function forms.impulse_offset(mv, width_s, corner_hz)
  return 1000 * mv * (1 - math.exp(-TWO_PI * corner_hz * width_s))
end

--- A moving mean returns the baseline in a ramp as long as the rectangle. This is the slope of a line fitted
--- over a window centred on that ramp, in µV/s.
function forms.antidrift_slope(mv, width_s, mean_s, window_s)
  return 1000 * mv * width_s / mean_s * 1.5 / window_s * (1 - (width_s / window_s) ^ 2 / 3)
end

--- The share of its height that a triangle keeps behind a first-order low-pass.
function forms.lowpassed_triangle(base_s, corner_hz)
  local x = TWO_PI * corner_hz * base_s / 2
  return 1 - math.log(2 - math.exp(-x)) / x
end

--- The same for a train behind a first-order high-pass, read from the baseline 50 ms before the foot. The
--- tails of the earlier triangles lower that baseline more than they lower the apex.
function forms.highpassed_triangle(base_s, period_s, corner_hz)
  local w = TWO_PI * corner_hz
  local x = w * base_s / 2
  local tails_at_apex = (math.exp(x) + math.exp(-x) - 2) / x / (math.exp(w * period_s) - 1)
  return (1 - math.exp(-x)) / x + tails_at_apex * (math.exp(x + w * 0.05) - 1)
end

--- Behind a first-order high-pass, how far a train of impulses puts the baseline at two times after each apart.
function forms.train_displacement(area_mv_s, period_s, corner_hz, early_s, late_s)
  local w = TWO_PI * corner_hz
  return area_mv_s * w * (math.exp(-w * early_s) - math.exp(-w * late_s)) / (1 - math.exp(-w * period_s))
end

return forms
