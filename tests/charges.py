"""Particles that dry or react, with known answers, for the tests and the validation page.

Each function takes `run`, which runs a case, and returns what was obtained and what theory
gives."""

import numpy as np

from tests import enclosures
from tests.harness import merged, sphere_mass
from tests.spheres import AREA, held

SOLID = sphere_mass(2500, 1e-3)
LIMESTONE = {"model": "shrinking_core", "enthalpy": 1783e3, "mass_loss": 0.44}
GAS_CONSTANT = 8.314462618


def sphere(temperature, heat, duration, moisture=None, **material):
    return merged(
        held([{"position": [0, 0, 0], "temperature": temperature}], heat, duration),
        stages=[{"duration": duration, "particles": "fixed"}],
        particles={"grains": {"moisture": moisture}},
        materials={"grain": {"density": 2500, **material}},
        output={"frames": duration, "series": duration / 1000},
    )


def boiling(run, **changes):
    """The time in which superheated steam dries a sphere that starts at the boiling point. In
    steam at rest the Nusselt number is 2, and its conductivity at 600 K is 0.0463 W/m/K."""
    power = 2 * 0.0463 / 2e-3 * AREA * (600 - 373.15)
    expected = 0.2 * SOLID * 2.257e6 / power
    heat = {"convection": {"temperature": 600, "gas": "steam"}}
    result = run(merged(sphere(373.15, heat, 1.2 * expected, 0.2, conductivity=0.3), **changes))
    return result, result.time[np.argmax(result.mean_moisture == 0)], expected


def wet_bulb_temperature(dry_bulb, humidity):
    """By the ASHRAE Handbook's relation, with Buck's (1981) pressure of the vapour."""
    wet = np.linspace(0, 90, 9001)
    pressure = 611.21 * np.exp((18.678 - wet / 234.5) * wet / (257.14 + wet))
    saturated = 0.621945 * pressure / (101325 - pressure)
    dry = dry_bulb - 273.15
    found = ((2501 - 2.326 * wet) * saturated - 1.006 * (dry - wet)) / (
        2501 + 1.86 * dry - 4.186 * wet
    )
    return np.interp(humidity, found, wet) + 273.15


def wet_bulb(run, dry_bulb, humidity):
    air = {"temperature": dry_bulb, "gas": "air", "velocity": [2, 0, 0], "humidity": humidity}
    result = run(sphere(293, {"convection": air}, 120, 3))
    assert result.mean_moisture[-1] > 0
    return result.mean_temperature[-1], wet_bulb_temperature(dry_bulb, humidity)


def first_order(run, heating):
    """The conversion over time, at 700 K or while a gas takes the sphere along by `heating` K."""
    reaction = {"model": "first_order", "frequency_factor": 1e5, "activation_energy": 80e3}
    coefficient = 800 * SOLID / AREA / 5
    heat = {"convection": {"temperature": 700, "coefficient": coefficient}} if heating else None
    result = run(sphere(700 - heating, heat, 30, reaction=reaction, conductivity=1e4))
    time = np.linspace(0, 30, 30001)
    rate = 1e5 * np.exp(-80e3 / GAS_CONSTANT / (700 - heating * np.exp(-time / 5)))
    exposure = np.append(0, np.cumsum(rate[1:] + rate[:-1]) * 5e-4)
    return result, -np.expm1(-np.interp(result.time, time, exposure))


def shrinking_core(run):
    """The time that a lump takes, with its surface held 100 K above its front."""
    expected = 2500 * 1783e3 * 1e-6 / (6 * 0.7 * 100)
    heat = {"convection": {"temperature": 1267.3, "coefficient": 1e6}}
    result = run(sphere(1167.3, heat, 1.2 * expected, reaction=LIMESTONE, conductivity=0.7))
    return result, result.time[np.argmax(result.mean_conversion == 1)], expected


def stalling_limestone(run, **reaction):
    """Its temperature when half is converted, in a gas that heats it gently."""
    heat = {"convection": {"temperature": 1300, "coefficient": 5}}
    result = run(sphere(1000, heat, 4000, reaction={**LIMESTONE, **reaction}, conductivity=0.7))
    return result, np.interp(0.5, result.mean_conversion, result.mean_temperature)


def drying_kiln(flow):
    """The beads of the heat exchanger, wet."""
    case = enclosures.exchanger_case(flow, units=1, ratio=0.2, tolerance=1e-3)
    (name,) = case["particles"]
    return merged(case, particles={name: {"moisture": 0.1, "temperature": 300}})
