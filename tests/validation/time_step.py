"""The bulk time step against the automatic one, on three unlike drums."""

import numpy as np
import yaml

from tests import drums
from tests.harness import CASES, merged
from tests.validation.sheet import RIVAL, case

SEEDS = (1, 2, 3)
ROLLING = merged(
    drums.SMOOTH,
    materials={"glass": {"youngs_modulus": 5e6}},
    walls={"drum": {"cylinder": {"radius": 0.025}, "motion": {"rotate": {"speed": "45 rpm"}}}},
    particles={"bed": {"fill": {"count": 900}}},
    stages=[{"duration": 1, "heat": False}, {"duration": 2}],
)
CATARACTING = merged(
    ROLLING,
    materials={"glass": {"density": 3900, "conductivity": 36, "real_youngs_modulus": 370e9}},
    contact={"restitution": 0.3, "friction": 0.5, "rolling": None, "rolling_friction": None},
    domain={"periodic": {"z": [0, 0.014]}},
    walls={
        "drum": {
            "cylinder": {"radius": 0.045, "baffles": {"count": 6, "height": 0.012}},
            "motion": {"rotate": {"speed": "60 rpm"}},
        }
    },
    particles={"bed": {"radius": {"uniform": [1.2e-3, 2.4e-3]}, "fill": {"count": 700}}},
)
FLAT = merged(
    yaml.safe_load((CASES / "study" / "drum.yaml").read_text()),
    stages=[{"duration": 2, "heat": False}, {"duration": 6}],
)
DRUMS = {"Glass": ROLLING, "Baffled": CATARACTING, "Copper": FLAT}
QUANTITIES = ("angle of the centre of mass (°)", "kinetic energy (mJ)", "temperature rise (K)")


def figures(result):
    heated = result.heating_time > 0
    x, y, _ = result.center_of_mass[heated].mean(0)
    rise = result.mean_temperature[-1] - result.mean_temperature[0]
    return np.degrees(np.arctan2(x, -y)), 1e3 * result.kinetic_energy[heated].mean(), rise


@case("The bulk time step", RIVAL)
def bulk_step(sheet):
    """Three drums run with `time_step: bulk` and with `auto`, each from three random fills: 2 mm
    glass beads that roll; alumina of mixed sizes, with strong damping and baffles; and the 2-D
    copper drum of `cases/study`, with linear springs. The figures are means over the heating and
    the three fills. The bound is 2 %, or the range among the runs with `auto` where that is more.
    `bulk` first gave a linear contact 10 steps. The copper drum then narrowly missed the bound on
    its heating, so the solver now gives 16."""
    plots = sheet.plots(*[("", quantity) for quantity in QUANTITIES])
    for place, (name, drum) in enumerate(DRUMS.items()):
        runs = {
            step: [
                sheet.run(
                    merged(
                        drum,
                        seed=seed,
                        solver={"time_step": step},
                        output={"series": 0.01, "frames": 10},
                    ),
                    f"{name.lower()}-{step}-{seed}",
                )
                for seed in SEEDS
            ]
            for step in ("auto", "bulk")
        }
        auto, bulk = (np.array([figures(run) for run in runs[step]]).T for step in runs)
        for quantity, plot, expected, obtained in zip(QUANTITIES, plots, auto, bulk):
            share = max(0.02, round(np.ptp(expected) / expected.mean(), 3))
            sheet.near(f"{name}: {quantity}", expected.mean(), obtained.mean(), share=share)
            for shift, step, values in ((-0.1, "auto", expected), (0.1, "bulk", obtained)):
                style = {"color": f"C{int(shift > 0)}", "label": None if place else step}
                plot.plot([place + shift] * len(SEEDS), values / expected.mean(), "o", **style)
            plot.set(
                xticks=range(len(DRUMS)),
                xticklabels=DRUMS,
                ylabel=f"{quantity.split(' (')[0]}, relative",
            )
        steps = [runs[step][0].summary["steps"] for step in runs]
        sheet.note(f"{name}: steps with auto over steps with bulk", steps[0] / steps[1])
