"""Turning drums of about 2,000 glass beads, whose last stage can be stepped or replayed."""

from tests.harness import merged

GLASS = {
    "density": 2500,
    "youngs_modulus": 2e6,
    "real_youngs_modulus": 70e9,
    "poisson_ratio": 0.25,
    "conductivity": 1,
    "specific_heat": 840,
    "emissivity": 0.8,
}
BEADS = {"material": "glass", "temperature": 300, "radius": {"uniform": [0.9e-3, 1.1e-3]}}


def stages(start, heating):
    return [
        {"name": "start", "duration": start, "heat": False},
        {"name": "heat", "duration": heating, "particles": "replayed"},
    ]


def stepped(case):
    """The same case, with every step of motion taken."""
    *earlier, last = case["stages"]
    return merged(case, stages=[*earlier, {"name": last["name"], "duration": last["duration"]}])


# It turns once in 2 s.
SMOOTH = {
    "solver": {"time_step": 4e-5},
    "materials": {"glass": GLASS},
    "contact": {"restitution": 0.7, "friction": 0.7, "rolling": "spring", "rolling_friction": 0.1},
    "heat": {"conduction": "hertz", "gas_gap": "air"},
    "domain": {"periodic": {"z": [0, 0.01]}},
    "walls": {
        "drum": {
            "cylinder": {"radius": 0.0375},
            "temperature": 500,
            "motion": {"rotate": {"speed": "30 rpm"}},
        }
    },
    "particles": {"bed": {**BEADS, "fill": {"inside": "drum", "count": 2000}}},
    "stages": stages(6, 30),
    "output": {"series": 0.5, "frames": 6},
}
BAFFLED = merged(SMOOTH, walls={"drum": {"cylinder": {"baffles": {"count": 4, "height": 0.01}}}})
TWO_SIZES = merged(
    SMOOTH,
    domain={"periodic": {"z": [0, 0.012]}},
    walls={"drum": {"cylinder": {"radius": 0.045}}},
    particles={
        "bed": None,
        "large": {**BEADS, "radius": 2e-3, "fill": {"inside": "drum", "count": 250}},
        "small": {**BEADS, "radius": 1e-3, "fill": {"inside": "drum", "count": 1750}},
    },
    stages=stages(12, 30),
)
RADIATING = merged(
    SMOOTH,
    heat={"radiation": {"between_particles": True}},
    walls={"drum": {"temperature": 1100}},
)
# Gravity leans by 2 degrees along its axis. Beads are fed at one end, and leave at the other.
KILN = merged(
    SMOOTH,
    solver={"time_step": 6e-5},
    gravity=[0, -9.804, 0.342],
    domain={"periodic": None, "outflow": {"box": {"min": [-1, -1, 0.06], "max": [1, 1, 1]}}},
    walls={
        "drum": {
            "cylinder": {"radius": 0.025, "length": 0.16},
            "temperature": 800,
            "motion": {"rotate": {"speed": "60 rpm"}},
        }
    },
    particles={
        "bed": {
            "radius": {"uniform": [1.4e-3, 1.6e-3]},
            "fill": None,
            "inflow": {
                "rate": 0.012,
                "region": {"sphere": {"center": [0, 0.01, -0.065], "radius": 0.01}},
            },
        }
    },
    stages=stages(24, 30),
)
