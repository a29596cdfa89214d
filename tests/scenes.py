"""Small cases with known answers, shared by the tests and the validation page."""

import numpy as np

from tests.harness import merged, sphere_mass

FLOOR = {"floor": {"plane": {"normal": [0, 1, 0]}}}
GRAIN = {
    "density": 2500,
    "youngs_modulus": 1e7,
    "poisson_ratio": 0.3,
    "conductivity": 50,
    "specific_heat": 800,
}


def scene(listed, duration, step=None, **changes):
    """Listed particles of one material, without gravity, with frames in double precision."""
    return merged(
        {
            "gravity": [0, 0, 0],
            "materials": {"grain": GRAIN},
            "particles": {"grains": {"material": "grain", "radius": 1e-3, "list": listed}},
            "stages": [{"duration": duration, **({"time_step": step} if step else {})}],
            "output": {"precision": "double"},
        },
        **changes,
    )


def elastic_impact(on_plane):
    """Tests 1 and 2 of Chung and Ooi (2011), with Hertz's peak overlap, force and duration."""
    if on_plane:
        material = {"density": 2699, "youngs_modulus": 70e9, "poisson_ratio": 0.3}
        spheres = [{"position": [0, 0.1, 0], "velocity": [0, -0.2, 0], "radius": 0.1}]
        expected = (49.72e-6, 11370, 731.7e-6)
    else:
        material = {"density": 2800, "youngs_modulus": 48e9, "poisson_ratio": 0.2}
        spheres = [
            {"position": [0.01 * side, 0, 0], "velocity": [-10 * side, 0, 0], "radius": 0.01}
            for side in (-1, 1)
        ]
        expected = (274.1e-6, 10697, 40.34e-6)
    step = expected[2] / 600
    return (
        scene(
            spheres,
            700 * step,
            step,
            materials={"grain": material},
            walls=FLOOR if on_plane else None,
            output={"frames": step, "series": step},
        ),
        expected,
    )


def impact_figures(result):
    force = result.frames["contact_force"][:, 0]
    return result.max_overlap.max(), force.max(), result.time[np.flatnonzero(force)[-1]]


def sliding_sphere(**changes):
    """At 1 m/s on a floor with a friction of 0.4, already at its resting overlap."""
    sag = (sphere_mass(2500, 5e-3) * 9.81 / (4 / 3 * 1e7 / 0.91 * 5e-3**0.5)) ** (2 / 3)
    case = scene(
        [{"position": [0, 5e-3 - sag, 0], "velocity": [1, 0, 0], "radius": 5e-3}],
        0.12,
        2e-5,
        gravity=[0, -9.81, 0],
        walls=FLOOR,
        contact={"friction": 0.4, "restitution": 0.3},
        output={"frames": 1e-3},
    )
    return merged(case, **changes)


def rolling_figures(result):
    """The final speed, and the time at which the slip, falling linearly, reaches zero."""
    speed = result.frames["velocities"][:, 0, 0]
    slip = speed + 5e-3 * result.frames["angular_velocity"][:, 0, 2]
    early = (slip > 0.1) & (slip < 0.9)
    slope, start = np.polyfit(result.frames["time"][early], slip[early], 1)
    return speed[-1], -start / slope


def small_drum(count=150, duration=0.06, **changes):
    """A heated, baffled drum that starts dense, so that it soon has contacts with a history."""
    radius = 0.014 * (count / 150) ** 0.5
    return merged(
        {
            "solver": {"time_step": 2e-5},
            "materials": {"grain": GRAIN},
            "contact": {"restitution": 0.5, "friction": 0.5},
            "heat": {"conduction": "hertz"},
            "domain": {"periodic": {"z": [0, 0.007]}},
            "walls": {
                "drum": {
                    "cylinder": {"radius": radius, "baffles": {"count": 3, "height": 0.004}},
                    "temperature": 600,
                    "motion": {"rotate": "300 rpm"},
                }
            },
            "particles": {
                "bed": {
                    "material": "grain",
                    "radius": {"uniform": [0.8e-3, 1.2e-3]},
                    "random_speed": 0.1,
                    "fill": {
                        "inside": "drum",
                        "count": count,
                        "region": {"box": {"min": [-1, -1, -1], "max": [1, -0.3 * radius, 1]}},
                    },
                }
            },
            "stages": [{"duration": duration}],
            "output": {"frames": 0.02, "series": 0.005, "precision": "double"},
        },
        **changes,
    )


def every_model():
    """Four cases that between them switch on every law, integrator and kind of wall."""
    hot = {
        **GRAIN,
        "conductivity": [[280, 50], [500, 20]],
        "specific_heat": [[290, 800], [295, 900], [600, 1000]],
        "emissivity": 0.7,
        "softening": 290,
        "real_youngs_modulus": 1e10,
    }
    beam = {"power": 20, "diameter": 0.008, "position": [0, 0.01, 0.003], "velocity": [0.05, 0, 0]}
    heat = small_drum(
        domain={"periodic": {"z": [0, 0.008]}},
        materials={"grain": hot, "other": {**GRAIN, "density": 5000}},
        contact={
            "friction": {"static": 0.6, "dynamic": 0.4},
            "rolling": "spring",
            "rolling_friction": 0.1,
        },
        heat={
            "conduction": "area",
            "gas_gap": "air",
            "dissipation": True,
            "speedup": 3,
            "convection": {"temperature": 350, "conductivity": 0.03, "exposure": "surface"},
            "radiation": {"between_particles": True, "rays": 4},
            "sources": {
                "a": {"laser": {**beam, "attenuation": 900}},
                "b": {"nozzle": {**beam, "reach": 0.003}},
            },
        },
        particles={
            "other": {
                "material": "other",
                "temperature": 450,
                "radius": 1e-3,
                "lattice": {"counts": [3, 1, 2], "origin": [-0.002, -0.002, 0.002]},
            }
        },
    )
    flat = {"dimensions": 2, "domain": None}
    ellipses = small_drum(
        **flat,
        solver={"method": "gear5", "time_step": 2.5e-6},
        contact={
            "normal": "linear",
            "stiffness": 100,
            "tangential": "viscous",
            "rolling": "constant",
            "rolling_friction": 0.05,
        },
        heat={
            "conduction": "pipe",
            "gas_gap": 0.05,
            "radiation": {"between_particles": True, "rays": 4},
        },
        walls={
            "drum": {"rough": {"radius": 5e-4, "spacing": 4e-3}, "motion": {"rotate": "30 rpm"}}
        },
        particles={
            "bed": {
                "radius": None,
                "semi_axes": [{"uniform": [0.7e-3, 1.2e-3]}, 0.6e-3],
                "fill": {"count": 32},
            }
        },
        gravity=[0, -200, 0],
    )
    rigid = small_drum(
        solver={"method": "contact_dynamics", "time_step": 5e-4, "max_iterations": 300},
        contact={"restitution": None},
        heat={
            "gas_gap": {"gas": "helium", "lens": 0.3},
            "radiation": {"temperature": 400, "exposure": "surface", "rays": 4},
        },
        walls={
            "drum": {"motion": {"rotate": "30 rpm"}},
            "lid": {
                "plane": {"point": [0, -0.0028, 0], "normal": [0, -1, 0]},
                "motion": {"force": 0.02},
            },
        },
    )
    flow = small_drum(
        solver={"method": "euler"},
        output={"fields": 0.004},
        contact={"cohesion": {"model": "jkr", "work_of_adhesion": 0.02}},
        heat={"conduction": "overlap", "convection": {"temperature": 500, "gas": "steam"}},
        domain={"outflow": {"box": {"min": [0.009, -1, -1], "max": [1, 1, 1]}}},
        walls={
            "lid": {
                "sphere": {"radius": 0.002, "center": [0, 0, 0.0035]},
                "motion": {
                    "force": 0.002,
                    "oscillate": {"amplitude": 5e-4, "frequency": 30, "direction": "x"},
                },
            }
        },
        particles={
            "feed": {
                "material": "grain",
                "radius": 1e-3,
                "temperature": 373,
                "moisture": 0.1,
                "velocity": [0.1, -0.3, 0],
                "inflow": {
                    "rate": 0.006,
                    "region": {"sphere": {"radius": 0.003, "center": [0.004, 0.005, 0.0035]}},
                },
            }
        },
    )
    return {"heat": heat, "ellipses": ellipses, "rigid": rigid, "flow": flow}


def replayed_drum(count=100, duration=1, **changes):
    """A small drum with every kind of link. It records a third of a turn, from baffle to baffle."""
    case = small_drum(
        count,
        solver={"time_step": 4e-5},
        materials={
            "grain": {
                "youngs_modulus": 2e6,
                "real_youngs_modulus": 1e10,
                "conductivity": 2,
                "emissivity": 0.7,
            }
        },
        heat={"gas_gap": "air", "radiation": {"between_particles": True, "rays": 4}},
        walls={"drum": {"motion": {"rotate": "200 rpm"}}},
        stages=[
            {"duration": 0.04, "heat": False},
            {"duration": duration, "particles": "replayed", "window": 0.1, "slices": 3},
        ],
        output={"frames": 0.25, "series": 0.05},
    )
    return merged(case, **changes)


def fired_drum(*stages, **changes):
    """That drum with all that a kiln has: a lining, a heater, flue gas and parcels."""
    shell = {
        "layers": [
            {"material": "lining", "thickness": 1e-3},
            {"material": "grain", "thickness": 5e-4},
        ],
        "power": 20,
        "thermostat": 620,
        "outside": {"temperature": 300},
        "along": 3,
    }
    burner = {"fuel": 1e-6, "air": 4e-5}
    case = replayed_drum(
        materials={"lining": {"density": 500, "conductivity": 0.5, "specific_heat": 400}},
        solver={"coarse_graining": 2},
        heat={"freeboard": {"wall": "drum", "burner": burner}},
        walls={"drum": {"shell": shell}},
        particles={"bed": {"radius": {"uniform": [0.4e-3, 0.6e-3]}, "fill": {"count": 800}}},
    )
    return merged(case, stages=[case["stages"][0], *stages], **changes)


def wet_drum(*stages, **changes):
    """That drum with all that a charge has. It sticks, dries below and at the boiling point, and
    reacts by both laws."""
    lime = {"model": "shrinking_core", "enthalpy": 1e5, "mass_loss": 0.3, "temperature": 380}
    hydrate = {
        "model": "first_order",
        "frequency_factor": 300,
        "activation_energy": 2e4,
        "enthalpy": 2e4,
        "mass_loss": 0.1,
        "gas": "steam",
    }
    case = fired_drum(*stages, **changes)
    bed = case["particles"]["bed"]
    bed = merged(bed, fill={"count": bed["fill"]["count"] // 3})
    grain = case["materials"]["grain"]
    return merged(
        case,
        output={"fields": 0.004},
        materials={
            "grain": {"drying": {"critical_moisture": 0.3, "equilibrium_moisture": 0.01}},
            "lime": {**grain, "reaction": lime},
            "hydrate": {**grain, "reaction": hydrate, "specific_heat": [[300, 800], [500, 1000]]},
        },
        contact={"cohesion": {"model": "liquid_bridge", "volume": 1e-13, "surface_tension": 0.005}},
        particles={
            "bed": {**bed, "moisture": 0.2, "temperature": 350},
            "hydrate": {**bed, "material": "hydrate", "moisture": 0.1, "temperature": 373.1},
            "lime": {**bed, "material": "lime", "temperature": 381},
        },
    )


# Stages for those drums.
STEPPED = {"duration": 0.02}
FIXED = {"duration": 1, "particles": "fixed", "time_step": 0.05}
REPLAYED = {"duration": 0.46, "particles": "replayed", "window": 0.1, "slices": 3}
TRAVELLING = merged(REPLAYED, duration=None, kiln={"length": 0.02, "feed": 3e-3})


def replayed_kiln(duration=1, **changes):
    """Particles fall through that drum, and leave at its bottom."""
    inlet = {"sphere": {"radius": 0.003, "center": [0, 0.002, 0.0035]}}
    case = replayed_drum(
        duration=duration,
        domain={"outflow": {"box": {"min": [-0.003, -1, -1], "max": [0, -0.009, 1]}}},
        particles={
            "bed": {
                "temperature": 300,
                "fill": None,
                "random_speed": None,
                "inflow": {"rate": 0.002, "region": inlet},
            }
        },
    )
    case["stages"][0]["duration"] = 0.2
    return merged(case, **changes)


def soaking_bed(count=60):
    """Fixed particles, linked in every way, in a trough that is open to the surroundings."""
    trough = {"polyline": [[-0.008, 0.002], [-0.004, -0.01], [0.004, -0.01], [0.008, 0.002]]}
    lattice = {"type": "hexagonal", "counts": [4, count // 16, 4], "spacing": 1.99e-3}
    return merged(
        scene(None, 1),
        particles={
            "grains": {
                "lattice": {**lattice, "origin": [-0.0035, -0.00901, 0.001]},
                "temperature": 300,
            }
        },
        materials={"grain": {"emissivity": 0.7, "specific_heat": [[290, 800], [600, 1000]]}},
        heat={
            "conduction": "hertz",
            "gas_gap": "air",
            "radiation": {"temperature": 900, "between_particles": True, "rays": 16},
        },
        walls={"trough": {**trough, "temperature": [[0, 500], [0.5, 600]]}},
        stages=[{"duration": 1, "particles": "fixed", "time_step": 0.02}],
        output={"frames": 0.5, "series": 0.1},
    )


def resting_bed(gas):
    """A slab between a hot floor and a cold lid, brought to a steady heat flow at two moduli."""
    steel = {
        "density": 7800,
        "youngs_modulus": 1e10,
        "real_youngs_modulus": 2e11,
        "conductivity": 42,
        "specific_heat": 460,
    }
    sides = [0, 0.024]
    return {
        "materials": {"steel": steel},
        "contact": {"damping_ratio": 0.4, "friction": 0.3},
        "heat": {"conduction": "hertz", **({"gas_gap": 0.027} if gas else {})},
        "domain": {"periodic": {"x": sides, "z": sides}},
        "walls": {
            "floor": {**FLOOR["floor"], "material": "steel", "temperature": 400},
            "lid": {
                "plane": {"point": [0, 0.026, 0], "normal": [0, -1, 0]},
                "material": "steel",
                "temperature": 300,
                "motion": {"force": {"value": 0.5, "mass": 0.01, "max_speed": 0.2}},
            },
        },
        "particles": {
            "bed": {
                "material": "steel",
                "temperature": 350,
                "radius": {"uniform": [0.9e-3, 1.1e-3]},
                "fill": {
                    "inside": {"box": {"min": [0, 0, 0], "max": [0.024, 0.026, 0.024]}},
                    "count": 2000,
                },
            }
        },
        "stages": [
            {"duration": 0.12, "heat": False, "time_step": 8e-7},
            {"duration": 3000, "particles": "fixed"},
            {"duration": 0.06, "heat": False, "set": {"materials.steel.youngs_modulus": 1e8}},
            {"duration": 3000, "particles": "fixed"},
        ],
        "output": {"series": 100, "frames": 3000, "precision": "double"},
    }
