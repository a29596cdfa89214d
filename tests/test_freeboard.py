"""The gas above the bed: its convection, its radiation and its burner."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests import enclosures, harness
from tests.enclosures import AREA, ARGON, argon, empty_drum
from tests.harness import merged

ONE_STEP = [{"duration": 1e-3, "particles": "fixed", "time_step": 1e-3}]


@pytest.mark.parametrize("flow", ["counter", "parallel"])
def test_gas_nears_a_held_wall_exponentially_from_its_own_inlet(run, flow):
    tube = {"drum": {"cylinder": {"length": 1}}}
    heat = argon(0.01, 900, wall_coefficient=15, flow=flow)
    result = run(empty_drum(1e-3, heat=heat, walls=tube, domain=None, stages=ONE_STEP))
    units = 15 * (20 * AREA + 2 * np.pi * 0.1**2) / (0.01 * ARGON)
    assert result.gas_outlet_temperature[-1] - 300 == approx(600 * np.exp(-units), rel=5e-3)
    cooling = 0.01 * ARGON * (900 - result.gas_outlet_temperature[-1])
    assert result.gas_to_wall_heat[-1] / 1e-3 == approx(cooling, rel=1e-3)
    rises = np.diff(enclosures.axial(result)["gas_temperature"])
    assert (rises > 0).all() if flow == "counter" else (rises < 0).all()


@pytest.mark.parametrize("radius", [0.2, 2])
def test_flue_gas_radiates_as_its_grey_gases_do_over_all_directions(run, radius):
    found, expected = enclosures.glowing_gas(run, radius)
    assert found == approx(expected, rel=0.01)


def test_a_bed_and_a_bare_wall_get_the_coefficients_of_tscheng_and_watkinson(run_on):
    """A fixed drum counts as their slowest. Air at 500 K is from Incropera's table."""
    depth = 0.03
    below = {"box": {"min": [-1, -1, -1], "max": [1, depth - 0.1, 1]}}
    lattice = {"type": "hexagonal", "inside": "drum", "region": below}
    result = run_on(
        "reference",
        empty_drum(
            1e-3,
            gravity=[0, -9.81, 0],
            materials={"grain": {"bulk_density": 1650}},
            heat={
                "conduction": None,
                "radiation": {"temperature": 300, "exposure": "surface", "rays": 48},
                "freeboard": {"wall": "drum", "rate": 0.01, "temperature": 500},
            },
            domain={"periodic": {"z": [0, 0.009]}},
            particles={
                "grain": {"radius": 1.5e-3, "temperature": 300, "lattice": lattice, "list": None}
            },
            stages=ONE_STEP,
        ),
    )
    fill = result.mass[0] / 1650 / (np.pi * 0.01 * 0.009)
    angle = brentq(lambda theta: theta - np.sin(theta) - 2 * np.pi * fill, 0, 6)
    diameter = 0.1 * 2 * np.pi * (1 - fill) / (np.pi - angle / 2 + np.sin(angle / 2))
    reynolds = 0.01 * diameter / (np.pi * 0.01 * (1 - fill) * 2.70e-5)
    unit = 0.0407 / diameter * 200 * 0.009 * 1e-3
    on_bed = 0.46 * reynolds**0.535 * 20**0.104 * fill**-0.341 * 0.2 * np.sin(angle / 2)
    on_wall = 1.54 * reynolds**0.575 * 20**-0.292 * 0.1 * (2 * np.pi - angle)
    assert result.freeboard_heat[-1] == approx(on_bed * unit, rel=0.08)
    assert result.gas_to_wall_heat[-1] == approx(on_wall * unit, rel=0.05)
    assert "Reynolds number of rotation is outside the range" in result.summary["warnings"][0]


@pytest.mark.parametrize("scale", [1, 3])
def test_a_falling_grain_takes_the_sphere_s_correlation_at_its_real_size(run, scale):
    """The gas hardly moves, so the Nusselt number is 2."""
    heat = {"freeboard": {"wall": "drum", "rate": 1e-5, "temperature": 400}}
    result = run(
        empty_drum(
            1e-4,
            solver={"coarse_graining": scale},
            gravity=[0, -9.81, 0],
            heat=heat,
            walls={"drum": {"temperature": None}},
            particles={"grain": {"radius": 2e-5, "temperature": 300}},
            stages=[{"duration": 1e-4, "particles": "fixed", "time_step": 1e-4}],
        )
    )
    gas = (result.gas_outlet_temperature[-1] + 400) / 2
    assert result.freeboard_heat[-1] / 1e-4 == approx(
        scale**3 * 4 * np.pi * 2e-5 * 0.0335 * (gas - 300), rel=0.03
    )


def burner_facts(write, **burner):
    case = empty_drum(1, heat={"freeboard": {"wall": "drum", "burner": burner}})
    return harness.check(write(case))["stages"][0]["burner"]


def test_a_burner_gives_the_flame_and_flue_gas_of_the_textbook(write):
    """Methane in just enough air reaches 2,326 K if nothing dissociates (Turns)."""
    facts = burner_facts(write, fuel={"volume": "1 L/s"}, air={"volume": "9.55 L/s"})
    assert facts["flame_temperature"] == approx(2326, rel=0.01)
    assert (facts["steam"], facts["co2"]) == approx((2 / 10.55, 1 / 10.55), rel=1e-3)
    propane = burner_facts(write, fuel={"gas": "propane", "rate": "1 kg/h"}, air="30 kg/h")
    assert propane["power"] == approx(46.35e6 / 3600, rel=2e-3)
    assert propane["rate"] == approx(31 / 3600, rel=1e-3)


@pytest.mark.parametrize(
    "freeboard, radiation, text",
    [
        ({"gas": "steam"}, None, "radiates only with"),
        ({"gas": "co2"}, {"between_particles": True}, "outside the range of its correlation"),
        (
            {"gas": {"air": 0.7, "steam": 0.2, "co2": 0.1}},
            {"between_particles": True},
            "the range is 600 to 2400",
        ),
        ({"rate": 1}, None, "the range is 1600 to 7800"),
    ],
)
def test_a_correlation_outside_its_range_draws_a_warning(run_on, freeboard, radiation, text):
    stream = {"wall": "drum", "rate": 0.01, "temperature": 500, **freeboard}
    case = empty_drum(1, heat={"freeboard": stream, "radiation": radiation}, stages=ONE_STEP)
    assert any(text in warning for warning in run_on("reference", case).summary["warnings"])


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"wall": "floor"}, "flows through a cylinder"),
        ({"temperature": None}, "needs 'temperature'"),
        ({"gas": {"air": 0.5, "steam": 0.2}}, "add up to 0.7"),
        ({"rate": None, "burner": {"fuel": 1, "air": 10}}, "only 0.58 of the air"),
        ({"burner": {"fuel": 1, "air": 20}}, "keep one"),
    ],
)
def test_a_gas_that_makes_no_sense_is_refused_with_its_line(refused, changes, reason):
    freeboard = merged({"wall": "drum", "rate": 1, "temperature": 500}, **changes)
    floor = {"plane": {"normal": [0, 1, 0], "point": [0, -1, 0]}}
    message = refused(empty_drum(1, heat={"freeboard": freeboard}, walls={"floor": floor}))
    assert reason in message and ".yaml:" in message
