"""Small cases with known answers, shared by the tests and the validation page."""
import numpy as np

from tests.harness import merged, sphere_mass

FLOOR = {"floor": {"plane": {"normal": [0, 1, 0]}}}
GRAIN = {"density": 2500, "youngs_modulus": 1e7, "poisson_ratio": 0.3, "conductivity": 50,
         "specific_heat": 800}


def scene(particles, duration, step=None, **changes):
    """Listed particles of one material, without gravity, with frames in double precision."""
    return merged({
        "gravity": [0, 0, 0], "materials": {"grain": GRAIN},
        "particles": {"grains": {"material": "grain", "radius": 1e-3, "list": particles}},
        "stages": [{"duration": duration, **({"time_step": step} if step else {})}],
        "output": {"precision": "double"}}, **changes)


def elastic_impact(on_plane):
    """Tests 1 and 2 of Chung and Ooi (2011), with Hertz's peak overlap, force and duration."""
    if on_plane:
        material = {"density": 2699, "youngs_modulus": 70e9, "poisson_ratio": 0.3}
        spheres = [{"position": [0, 0.1, 0], "velocity": [0, -0.2, 0], "radius": 0.1}]
        expected = (49.72e-6, 11370, 731.7e-6)
    else:
        material = {"density": 2800, "youngs_modulus": 48e9, "poisson_ratio": 0.2}
        spheres = [{"position": [0.01 * side, 0, 0], "velocity": [-10 * side, 0, 0], "radius": 0.01}
                   for side in (-1, 1)]
        expected = (274.1e-6, 10697, 40.34e-6)
    step = expected[2] / 600
    return scene(spheres, 700 * step, step, materials={"grain": material},
                 walls=FLOOR if on_plane else None, output={"frames": step, "series": step}), expected


def impact_figures(result):
    force = result.frames["contact_force"][:, 0]
    return result.max_overlap.max(), force.max(), result.time[np.flatnonzero(force)[-1]]


def sliding_sphere(**changes):
    """At 1 m/s on a floor with a friction of 0.4, already at its resting overlap."""
    sag = (sphere_mass(2500, 5e-3) * 9.81 / (4 / 3 * 1e7 / 0.91 * 5e-3**0.5)) ** (2 / 3)
    case = scene([{"position": [0, 5e-3 - sag, 0], "velocity": [1, 0, 0], "radius": 5e-3}], 0.12, 2e-5,
                 gravity=[0, -9.81, 0], walls=FLOOR, contact={"friction": 0.4, "restitution": 0.3},
                 output={"frames": 1e-3})
    return merged(case, **changes)


def rolling_figures(result):
    """The final speed, and the time at which the slip, falling linearly, reaches zero."""
    speed = result.frames["velocities"][:, 0, 0]
    slip = speed + 5e-3 * result.frames["angular_velocity"][:, 0, 2]
    early = (slip > 0.1) & (slip < 0.9)
    slope, start = np.polyfit(result.frames["time"][early], slip[early], 1)
    return speed[-1], -start / slope


def resting_bed(modulus, gas):
    """A slab between a hot floor and a cold lid that presses on it, until the heat flow is steady."""
    steel = {"density": 7800, "youngs_modulus": modulus, "real_youngs_modulus": 2e11,
             "conductivity": 42, "specific_heat": 460}
    sides = [0, 0.024]
    return {
        "materials": {"steel": steel}, "contact": {"damping_ratio": 0.4},
        "heat": {"conduction": "hertz", **({"gas_gap": 0.027} if gas else {})},
        "domain": {"periodic": {"x": sides, "z": sides}},
        "walls": {"floor": {**FLOOR["floor"], "material": "steel", "temperature": 400},
                  "lid": {"plane": {"point": [0, 0.026, 0], "normal": [0, -1, 0]},
                          "material": "steel", "temperature": 300,
                          "motion": {"force": {"value": 2, "mass": 0.02, "max_speed": 0.1}}}},
        "particles": {"bed": {"material": "steel", "temperature": 350,
                              "radius": {"uniform": [0.9e-3, 1.1e-3]},
                              "fill": {"inside": {"box": {"min": [0, 0, 0], "max": [0.024, 0.026, 0.024]}},
                                       "count": 2000}}},
        "stages": [{"duration": 0.1, "heat": False, "time_step": 4e-6 * (1e8 / modulus) ** 0.4},
                   {"duration": 3000, "particles": "fixed"}],
        "output": {"series": 100, "frames": 3000, "precision": "double"}}
