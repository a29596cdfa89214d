"""Bodies that are drawn apart, shared by the tests and the validation page."""

import numpy as np

from tests.scenes import scene

JKR = {"model": "jkr", "work_of_adhesion": 0.1}
BRIDGE = {"model": "liquid_bridge", "volume": 1e-11, "surface_tension": 0.07, "contact_angle": 0.4}
MODULUS = 1e7 / (1 - 0.3**2)  # against a rigid wall


def parting(law, on_wall, reach):
    """A sphere that just touches another or a floor, and leaves so fast that it is hardly
    slowed."""
    step = 1.2 * reach / 600
    leaving = {"position": [0, 1e-3 - 4.9 * step, 0], "velocity": [0, 1, 0]}
    return scene(
        [leaving] if on_wall else [leaving, {"position": [0, -1e-3, 0]}],
        600 * step,
        step,
        walls={"floor": {"plane": {"normal": [0, 1, 0], "point": [0, 0 if on_wall else -1, 0]}}},
        contact={"cohesion": law},
        output={"frames": step},
    )


def jkr_parting(on_wall):
    """The case, with its greatest pull and its breaking gap."""
    radius, modulus = (1e-3, MODULUS) if on_wall else (5e-4, MODULUS / 2)
    work = JKR["work_of_adhesion"]
    reach = 0.75 * (np.pi**2 * work**2 * radius / modulus**2) ** (1 / 3)
    return parting(JKR, on_wall, reach), (1.5 * np.pi * work * radius, reach)


def bridge_parting(on_wall):
    radius = 2e-3 if on_wall else 1e-3
    reach = (1 + BRIDGE["contact_angle"] / 2) * BRIDGE["volume"] ** (1 / 3)
    pull = 2 * np.pi * radius * BRIDGE["surface_tension"] * np.cos(BRIDGE["contact_angle"])
    return parting(BRIDGE, on_wall, reach), (pull, reach)


def gaps_and_pulls(result, on_wall):
    height = result.frames["coordinates"][:, :, 1]
    gap = height[:, 0] - 1e-3 - (0 if on_wall else height[:, 1] + 1e-3)
    return gap, result.frames["contact_force"][:, 0]


def parting_figures(result, on_wall):
    gap, pull = gaps_and_pulls(result, on_wall)
    return pull[gap > 0].max(), gap[pull > 0].max()
