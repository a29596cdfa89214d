"""The checks that kilndem is known to miss. The docstring of each case says why.

A known miss is shown as one, and does not fail the validation unless it has grown: each entry gives
the furthest that the result may lie outside its bound, which is today's miss and room for chance.
"""

KNOWN_MISSES = {
    ("drum_flow", "RMS difference over the depth (m/s)"): 0.025,
    ("drum_flow", "RMS difference along the surface, over the peak"): 0.11,
    ("ellipses", "Their table: segregation over the last 2 s"): 0.72,
    ("ellipses", "Frictional: segregation over the last 2 s"): 0.11,
    ("hold_up", "Largest difference from `hold_real`"): 0.001,
    ("hot_punch", "Heat from the punch, on its own packing (J)"): 50,
    ("speedup", "Factor 0.02: largest difference over the rise"): 0.14,
    ("two_sizes", "The same with the first inputs"): 0.1,
}
