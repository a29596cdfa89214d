"""Poured beds of several kinds, and the heat that passes into and through them.

Each function takes `run`, which runs a case and returns its Result.
"""

import numpy as np

from tests.harness import SIGMA, merged

AIR = 0.026
SOLID = {"density": 2500, "youngs_modulus": 5e6, "conductivity": 30, "specific_heat": 800}
ROUGH = {"friction": 0.8, "rolling_friction": 0.3}
# Radius, count, and changes to the contact. Each bed is periodic, and 16 radii square.
KINDS = {
    "dense": (2e-3, 1000, {"friction": 0.1}),
    "ordinary": (2e-3, 1000, {}),
    "loose": (2e-3, 900, ROUGH),
    "deep": (2e-3, 3000, {}),
    "fine": (1e-4, 1000, {}),
    "mixed": (2e-3, 3000, {}),
    "flowing": (2e-3, 500, {}),
}


def pouring(kind):
    radius, count, contact = KINDS[kind]
    side = 16 * radius
    scale = radius / 2e-3
    height = 6 * side if kind == "mixed" else count * radius / 14
    fill = {"inside": {"box": {"min": [0, 0, 0], "max": [side, height, side]}}, "count": count}
    groups = {"bed": {"radius": {"uniform": [0.95 * radius, 1.05 * radius]}, "fill": fill}}
    if kind == "mixed":  # equal masses of sizes 4 to 1
        groups = {
            "large": {"radius": 2.4 * radius, "fill": {**fill, "count": count // 64}},
            "bed": {"radius": 0.6 * radius, "fill": fill},
        }
    return {
        "materials": {"solid": {**SOLID, "youngs_modulus": 2e7 * scale}},
        "contact": {"restitution": 0.3, "friction": 0.4, "rolling": "spring", **contact},
        "gravity": [4.5, -8.7, 0] if kind == "flowing" else [0, -9.81, 0],
        "solver": {"time_step": 2.5e-5 * scale**0.5},
        "domain": {"periodic": {"x": [0, side], "z": [0, side]}},
        "walls": {"floor": {"plane": {"normal": [0, 1, 0]}}},
        "particles": {
            name: {
                "material": "solid",
                "temperature": 300,
                "random_speed": 0.1 * scale**0.5,
                **group,
            }
            for name, group in groups.items()
        },
        "stages": [{"duration": (0.45 if kind == "deep" else 0.35) * scale**0.5, "heat": False}],
        "output": {"frames": 1e6, "series": 1e6, "precision": "double"},
    }


def share_of_black_body(run, kind):
    """What a black bed takes from a black roof, over the most that its plan area can take."""
    case = pouring(kind)
    side = 16 * KINDS[kind][0]
    roof = {"plane": {"point": [0, 16 * side, 0], "normal": [0, -1, 0]}, "temperature": 1200}
    heating = {"duration": 0.05} if kind == "flowing" else {"duration": 1e-4, "particles": "fixed"}
    result = run(
        merged(
            case,
            heat={"radiation": {"between_particles": True}},
            walls={"roof": roof},
            stages=[*case["stages"], heating],
        )
    )
    power = result.wall_heat[-1, 1] / result.heating_time[-1]
    return power / (SIGMA * side**2 * (1200.0**4 - 300.0**4))


def porosity_between(bottom, top, area, heights, radii):
    """Of a level layer, from the parts of the spheres that lie within it."""
    low, high = (np.clip(y - heights, -radii, radii) for y in (bottom, top))
    solid = np.pi * (radii**2 * (high - low) - (high**3 - low**3) / 3).sum()
    return 1 - solid / (area * (top - bottom))


class Slab:
    """A poured bed, cut off flat, between a warm floor and a cool roof."""

    def __init__(self, run, kind):
        self.run = run
        self.case = pouring(kind)
        poured = run(self.case)
        places, radii = poured.last("coordinates"), poured.last("radius")
        self.side = 16 * KINDS[kind][0]
        self.height = np.percentile(places[:, 1], 90)
        kept = places[:, 1] + radii < self.height
        self.places, self.radii = places[kept], radii[kept]
        self.core = 0.15 * self.height, 0.8 * self.height

    def porosity(self):
        return porosity_between(*self.core, self.side**2, self.places[:, 1], self.radii)

    def conductivity(self, heat, temperature=300, **material):
        """The steady flow through it, over the gradient in its core."""
        listed = [
            {"position": place, "radius": radius, "temperature": temperature}
            for place, radius in zip(self.places, self.radii)
        ]
        roof = {"point": [0, self.height, 0], "normal": [0, -1, 0]}
        duration = 3e7 * self.height**2
        result = self.run(
            merged(
                merged(self.case, particles=None),
                materials={"solid": {"real_youngs_modulus": 7e10, **material}},
                heat=heat,
                particles={"bed": {"material": "solid", "list": listed}},
                walls={
                    "floor": {"temperature": temperature + 5},
                    "roof": {"plane": roof, "temperature": temperature - 5},
                },
                stages=[{"duration": duration, "particles": "fixed"}],
                output={"series": duration / 10, "frames": duration},
            )
        )
        flows = np.diff(result.wall_heat[-2:], axis=0)[0] / np.diff(result.time[-2:])
        assert abs(flows.sum()) < 0.01 * flows[0], "the flow is not steady"
        y = self.places[:, 1]
        core = (y > self.core[0]) & (y < self.core[1])
        return (
            flows[0] / self.side**2 / -np.polyfit(y[core], result.last("temperature")[core], 1)[0]
        )

    def against_zbs(self, ratio):
        found = self.conductivity({"gas_gap": AIR}, conductivity=ratio * AIR)
        return found / (AIR * zehner_bauer_schluender(self.porosity(), ratio))

    def radiation_factor(self, emissivity):
        """F: the radiative conductivity at 1000 K over 4 sigma d T^3."""
        found = self.conductivity(
            {"radiation": {"between_particles": True}}, 1000, emissivity=emissivity
        )
        return found / (8 * SIGMA * self.radii.mean() * 1e9)


def zehner_bauer_schluender(porosity, ratio):
    """A bed's conductivity over its gas's, without contact or radiation."""
    b = 1.25 * ((1 - porosity) / porosity) ** (10 / 9)
    n = 1 - b / ratio
    core = (
        2 / n * (b * (ratio - 1) / (n * n * ratio) * np.log(ratio / b) - (b + 1) / 2 - (b - 1) / n)
    )
    return 1 - np.sqrt(1 - porosity) * (1 - core)


def share_of_chord(run):
    """The area that a turning drum's bed exposes, over that of its chord."""
    radius, length, count = 0.04, 0.008, 1800
    fill = {"inside": "drum", "count": count}
    result = run(
        merged(
            merged(pouring("ordinary"), walls=None, domain=None),
            heat={"convection": {"temperature": 400, "coefficient": 10, "exposure": "surface"}},
            domain={"periodic": {"z": [0, length]}},
            walls={"drum": {"cylinder": {"radius": radius}, "motion": {"rotate": "20 rpm"}}},
            particles={"bed": {"radius": {"uniform": [0.95e-3, 1.05e-3]}, "fill": fill}},
            solver={"time_step": 2e-5},
            stages=[{"duration": 0.3, "heat": False}, {"duration": 0.1}],
        )
    )
    # The chord of a segment that holds the bed, at a porosity of 0.4.
    angles = np.linspace(0, np.pi, 1000)
    segment = (4 / 3 * np.pi * result.last("radius") ** 3).sum() / 0.6 / length
    angle = np.interp(segment, radius**2 * (angles - np.sin(angles)) / 2, angles)
    exposed = result.convection_heat[-1] / (10 * 100 * result.heating_time[-1])
    return exposed / (2 * radius * np.sin(angle / 2) * length)
