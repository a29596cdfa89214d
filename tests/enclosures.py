"""Shells, gas streams and kilns whose answers are known, for the tests and the validation page.

Each function takes `run`, which runs a case, and returns what was obtained and what theory
gives."""

import numpy as np

from tests import harness, scenes
from tests.harness import SIGMA, merged

STEEL = {"density": 7800, "conductivity": 45, "specific_heat": 480}
BRICK = {"density": 1600, "conductivity": 0.4, "specific_heat": 1000}
ARGON = 520.6  # J/kg/K, within 0.1 % from 400 to 2000 K
RADIUS, LENGTH = 0.1, 0.05
AREA = 2 * np.pi * RADIUS * LENGTH


def layers(**thicknesses):
    return [{"material": name, "thickness": value} for name, value in thicknesses.items()]


def empty_drum(duration, shell=None, **changes):
    """A periodic slice of a tube at 300 K. Its one grain is too small to take any heat."""
    case = {
        "gravity": [0, 0, 0],
        "materials": {"grain": scenes.GRAIN, "steel": STEEL, "brick": BRICK},
        "heat": {"conduction": "hertz"},
        "domain": {"periodic": {"z": [0, LENGTH]}},
        "walls": {"drum": {"cylinder": {"radius": RADIUS}, "temperature": 300}},
        "particles": {
            "grain": {"material": "grain", "radius": 2e-4, "list": [{"position": [0, 0, 0.01]}]}
        },
        "stages": [{"duration": duration, "particles": "fixed"}],
        "output": {"frames": duration, "precision": "double"},
    }
    return merged(merged(case, walls={"drum": {"shell": shell}}), **changes)


def argon(rate, temperature, **keys):
    freeboard = {"wall": "drum", "gas": "argon", "rate": rate, "temperature": temperature}
    return {"freeboard": {**freeboard, "bed_coefficient": 0, **keys}, "radiation": None}


def heated_lump(run):
    """The rise of a thin steel tube over time, with a heater and a given loss."""
    outer = RADIUS + 1e-3
    loss = 20 * 2 * np.pi * outer * LENGTH
    lag = 7800 * 480 * np.pi * (outer**2 - RADIUS**2) * LENGTH / loss
    outside = {"temperature": 300, "coefficient": 20}
    result = run(empty_drum(600, {"layers": layers(steel=1e-3), "power": 100, "outside": outside}))
    time = result.time[10:]
    return time, result.wall_temperature[10:, 0] - 300, 100 / loss * -np.expm1(-time / lag)


def layered_loss(run, start):
    """The steady W through brick and steel. Hot gas brings it there, or it starts so."""
    radii = RADIUS + np.array([0, 0.05, 0.056])
    inside = 1 / (50 * AREA)
    resistance = sum(np.log(radii[1:] / radii[:-1]) / [0.4, 45]) / (2 * np.pi * LENGTH)
    resistance += RADIUS / (15 * AREA * radii[2])
    expected = 700 / (inside + resistance)
    shell = {
        "layers": layers(brick=0.05, steel=0.006),
        "outside": {"temperature": 300, "coefficient": 15},
        "start": start,
        "around": 1,
    }
    result = run(
        empty_drum(
            1e5 if start == "uniform" else 10,
            shell,
            heat=argon(10, 1000, wall_coefficient=50),
            walls={"drum": {"temperature": 1000 - expected * inside if start == "steady" else 300}},
        )
    )
    return np.diff(result.shell_loss_heat)[-1] / np.diff(result.time)[-1], expected


def swinging_lining(run):
    """The swing in K and its lag in degrees, of thick brick under a flux of q (1 + cos wt)."""
    period, flux, side = 40, 5e3, 0.01
    times = np.arange(0, 12 * period + 0.1, period / 48)
    frequency = 2 * np.pi / period
    power = np.column_stack([times, flux * side**2 * (1 + np.cos(frequency * times))])
    floor = {"plane": {"normal": [0, 1, 0], "point": [0, -0.01, 0]}}
    result = run(
        empty_drum(
            12 * period,
            domain={"periodic": {"x": [0, side], "z": [0, side]}},
            walls={
                "drum": None,
                "floor": {**floor, "shell": {"layers": layers(brick=0.1), "power": power}},
            },
            output={"series": period / 48},
        )
    )
    late = result.time > 8 * period
    time = result.time[late]
    terms = [np.cos(frequency * time), np.sin(frequency * time), time**0, np.sqrt(time), time]
    (cosine, sine, *_), *_ = np.linalg.lstsq(
        np.transpose(terms), result.shell_temperature[late, 0], rcond=None
    )
    swing = flux / np.sqrt(0.4 * 1600 * 1000 * frequency)
    return (np.hypot(cosine, sine), np.degrees(np.arctan2(sine, cosine))), (swing, 45)


def exchanger_case(flow, units=2, ratio=0.5, **kiln):
    """Four beads float through a kiln with an adiabatic wall, so the area is known. `units` are the
    bed's transfer units, and `ratio` its capacity rate over the gas's."""
    bead = {"position": [0.04, 0.04, 0.025]}
    beads = [
        {"position": np.multiply(bead["position"], [x, y, 1])} for x in (-1, 1) for y in (-1, 1)
    ]
    feed, length = 2e-5, 2
    area = 4 * 4 * np.pi * 2e-3**2 * length / LENGTH
    heat = argon(
        feed * 800 / ratio / ARGON, 900, flow=flow, bed_coefficient=units * feed * 800 / area
    )
    return empty_drum(
        1,
        materials={"grain": {"conductivity": 1e4, "youngs_modulus": 1e5}},
        heat=heat,
        walls={"drum": {"temperature": None}},
        particles={"grain": {"radius": 2e-3, "temperature": 400, "list": beads}},
        stages=[
            {
                "particles": "replayed",
                "window": 6,
                "slices": 2,
                "time_step": 5e-4,
                "kiln": {"length": length, "feed": feed, **kiln},
            }
        ],
        output={"frames": 1e3},
    )


def exchanger(run, flow, units=2, ratio=0.5):
    """The run, the effectiveness of its bed, and that of the textbook."""
    result = run(exchanger_case(flow, units, ratio))
    if flow == "parallel":
        expected = -np.expm1(-units * (1 + ratio)) / (1 + ratio)
    else:
        left = np.exp(-units * (1 - ratio))
        expected = (1 - left) / (1 - ratio * left)
    return result, (result.mean_temperature[-1] - 400) / 500, expected


def glowing_vessel(run):
    """The W that a grey ball at 900 K gives a spherical shell around it (Christiansen)."""
    grey = {"steel": {"emissivity": 0.6, "density": 1e9}, "brick": {"emissivity": 0.8}}
    walls = {
        "drum": None,
        "vessel": {
            "sphere": {"radius": 0.1},
            "temperature": 300,
            "shell": {"layers": layers(steel=1e-3)},
        },
        "ball": {"sphere": {"radius": 0.07}, "temperature": 900, "material": "brick"},
    }
    result = run(
        empty_drum(
            1e-3,
            materials=grey,
            heat={"radiation": {"between_particles": True, "rays": 16}},
            domain=None,
            walls=walls,
            particles={"grain": {"list": [{"position": [0, 0, 0.09]}]}},
            stages=[{"duration": 1e-3, "particles": "fixed", "time_step": 1e-3}],
        )
    )
    emitted = 4 * np.pi * 0.07**2 * SIGMA * (900.0**4 - 300.0**4)
    return result.shell_radiation_heat[-1] / 1e-3, emitted / (1 / 0.8 + 0.49 * (1 / 0.6 - 1))


# Smith, Shen and Friedman (1982), for methane's flue gas: 1/(atm m), and a weight's polynomial.
GREY_GASES = [
    (0.4201, [0.6508, -5.551e-4, 3.029e-7, -5.353e-11]),
    (6.516, [-0.02504, 6.112e-4, -3.882e-7, 6.528e-11]),
    (131.9, [0.2718, -3.118e-4, 1.221e-7, -1.612e-11]),
]


def glowing_gas(run, radius):
    """The W from flue gas at 1,200 K to an endless black tube at 700 K, and the same by an integral
    over all directions."""
    gas = {"nitrogen": 0.73, "steam": 0.18, "co2": 0.09}
    heat = argon(1e3, 1200, gas=gas, wall_coefficient=0)
    result = run(
        empty_drum(
            1,
            heat={**heat, "radiation": {"between_particles": True, "rays": 16}},
            walls={"drum": {"cylinder": {"radius": radius}, "temperature": 700}},
            stages=[{"duration": 1, "particles": "fixed", "time_step": 1}],
        )
    )
    across, along = np.meshgrid(*2 * [(np.arange(400) + 0.5) * np.pi / 800])
    weight, path = np.cos(across) * np.cos(along) ** 2, 2 * radius * np.cos(across) / np.cos(along)
    flux = sum(
        np.average(-np.expm1(-absorption * 0.27 * path), weights=weight)
        * sign
        * np.polyval(terms[::-1], kelvin)
        * SIGMA
        * kelvin**4
        for absorption, terms in GREY_GASES
        for sign, kelvin in ((1, 1200.0), (-1, 700.0))
    )
    return result.gas_to_wall_heat[-1], flux * 2 * np.pi * radius * LENGTH


def axial(result):
    return harness.read(result.folder / "axial.nc")
