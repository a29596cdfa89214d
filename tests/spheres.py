"""A few listed spheres that are held still while heat flows."""

import numpy as np

from tests.harness import merged, sphere_mass
from tests.scenes import scene

CAPACITY = 800 * sphere_mass(2500, 1e-3)
AREA = 4 * np.pi * 1e-6
ONE = [{"position": [0, 0, 0], "temperature": 300}]


def held(spheres, heat, duration=1e-4, step=None, **changes):
    return merged(
        scene(
            spheres,
            duration,
            heat=heat,
            stages=[{"duration": duration, "particles": "fixed", "time_step": step or duration}],
        ),
        **changes,
    )


def pair(gap):
    return [
        {"position": [0, 0, 0], "temperature": 300},
        {"position": [2e-3 + gap, 0, 0], "temperature": 400},
    ]


def flow(result, particle=0):
    """W into a particle, over the run."""
    return CAPACITY * np.diff(result.frames["temperature"][[0, -1], particle])[0] / result.time[-1]
