"""The checks that kilndem is known to miss. The docstring of each case says why.

A known miss is shown as one, and does not fail the validation unless it has grown: each entry gives
the furthest that the result may lie outside its bound, which is today's miss and room for chance.
"""

KNOWN_MISSES = {
    ("drum_flow", "RMS difference over the depth (m/s)"): 0.025,
    ("ellipses", "Their table: segregation over the last 2 s"): 0.72,
    ("ellipses", "Frictional: segregation over the last 2 s"): 0.11,
}
