"""Coarse grains against the bed of real grains."""

import numpy as np

from tests import drums
from tests.harness import merged
from tests.validation.sheet import RIVAL, case

MECHANISMS = {
    "Wall contact": {
        "walls.drum.temperature": 400,
        "heat": {"conduction": "hertz", "gas_gap": "air"},
    },
    "Radiation": {
        "walls.drum.temperature": 1100,
        "heat": {"radiation": {"between_particles": True}},
    },
    "Both": {
        "walls.drum.temperature": 1100,
        "heat": {"conduction": "hertz", "gas_gap": "air", "radiation": {"between_particles": True}},
    },
}


def drum(scale):
    return merged(
        drums.SMOOTH,
        solver={"time_step": "bulk", "coarse_graining": scale},
        materials={"glass": {"youngs_modulus": 1e6}},
        domain={"periodic": {"z": [0, 0.004 * scale]}},
        walls={"drum": {"cylinder": {"radius": 0.04}, "motion": {"rotate": {"speed": "15 rpm"}}}},
        particles={
            "bed": {
                "radius": {"uniform": [0.45e-3, 0.55e-3]},
                "fill": {"count": None, "fraction": 0.15},
            }
        },
        stages=drums.stages(4, 120),
        output={"series": 2, "frames": 60},
    )


@case("Coarse grains", RIVAL)
def coarse_grains(sheet):
    """Glass beads of 1 mm fill a quarter of a drum that is 80 mm wide, at 15 rpm. Wall contact is
    by contacts and air at 400 K, and radiation is alone at 1,100 K. The rise is taken when the real
    grains have come half way to the wall's temperature. At a scale of 4 the bed is six parcels
    deep, which is where the warning begins."""
    runs = {
        scale: sheet.study(drum(scale), f"scale-{scale}", list(MECHANISMS.values()))
        for scale in (1, 2, 4)
    }
    plots = sheet.plots(*[("time (s)", "mean temperature (K)")] * len(MECHANISMS))
    for k, ((name, point), plot) in enumerate(zip(MECHANISMS.items(), plots)):
        real = runs[1][k]
        half = (point["walls.drum.temperature"] + 300) / 2
        time = np.interp(half, real.mean_temperature, real.time)
        rise = real.at("mean_temperature", time) - 300
        for scale, share in ((2, 0.1), (4, 0.15)):
            found = runs[scale][k].at("mean_temperature", time) - 300
            sheet.near(f"{name}, at a scale of {scale}: rise (K)", rise, found, share=share)
        for scale, results in runs.items():
            plot.plot(results[k].heating_time, results[k].mean_temperature, label=f"scale {scale}")
        plot.set_title(name.lower())
