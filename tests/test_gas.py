"""Conduction through the gas of a bed, and the named gases."""

import math

import pytest
from pytest import approx

from tests import beds
from tests.harness import merged
from tests.scenes import FLOOR
from tests.spheres import AREA, ONE, flow, held, pair


@pytest.mark.parametrize(
    "kind, porosity, ratios", [("dense", 0.38, [8, 400]), ("loose", 0.47, [40, 1500])]
)
def test_a_bed_conducts_as_zehner_bauer_and_schluender_say(run_plainly, kind, porosity, ratios):
    slab = beds.Slab(run_plainly, kind)
    assert slab.porosity() == approx(porosity, abs=0.02)
    assert [slab.against_zbs(ratio) for ratio in ratios] == approx([1, 1], abs=0.2)


@pytest.mark.parametrize("kind", ["ordinary", "mixed"])
def test_a_bed_that_conducts_like_its_gas_is_one_solid(run_plainly, kind):
    found = beds.Slab(run_plainly, kind).conductivity({"gas_gap": 0.1}, conductivity=0.1)
    assert found == approx(0.1, rel=0.1)


def test_a_round_ellipse_conducts_as_a_disc_does(run):
    walls = merged(FLOOR, floor={"plane": {"point": [0, -1.05e-3, 0]}, "temperature": 500})
    discs = held(pair(1e-4), {"gas_gap": "air"}, dimensions=2, walls=walls)
    ellipses = merged(discs, particles={"grains": {"radius": None, "semi_axes": [1e-3, 0.9999e-3]}})
    assert flow(run(ellipses)) == approx(flow(run(discs)), rel=0.005)


def test_a_layer_on_a_wall_has_the_coefficient_of_schluender(run):
    """His formula is for the shadows of the spheres, and adds the least gap to every gap. Taking
    the larger of the two instead adds 1 to its logarithm."""
    layer = {"lattice": {"counts": [4, 1, 4], "origin": [1e-3] * 3}, "temperature": 300}
    result = run(
        held(
            None,
            {"gas_gap": 0.03},
            particles={"grains": layer},
            materials={"grain": {"conductivity": 1e6}},
            domain={"periodic": {"x": [0, 0.008], "z": [0, 0.008]}},
            walls=merged(FLOOR, floor={"temperature": 400}),
        )
    )
    shadow = 2 * math.pi * 1e-3 * 0.03 * math.log(1e-3 / 1e-6)
    between = (4 - math.pi) * 1e-3 * 0.03
    assert flow(result) == approx(100 * (shadow + between), rel=0.03)


# Textbook values in W/m/K, which are independent of CoolProp.
@pytest.mark.parametrize(
    "gas, temperature, conductivity",
    [
        ("air", 350, 0.0300),
        ("air", 1000, 0.0667),
        ("nitrogen", 500, 0.0389),
        ("argon", 500, 0.0266),
        ("helium", 500, 0.220),
        ("CO2", 500, 0.0325),
        ("steam", 700, 0.0578),
    ],
)
def test_a_named_gas_follows_temperature(run_on, gas, temperature, conductivity):
    spheres = [{**one, "temperature": temperature + step} for one, step in zip(pair(3e-4), (-5, 5))]
    named, given = (run_on("reference", held(spheres, {"gas_gap": g})) for g in (gas, conductivity))
    assert flow(named) == approx(flow(given), rel=0.04)


def test_the_mean_free_path_sets_the_least_gap(run_on):
    """Schluender gives 0.27 um for air at room temperature. Helium's is twenty times that."""
    spheres = [{**one, "temperature": 300 + step} for one, step in zip(pair(0), (-1, 1))]

    def conducted(**gap):
        case = held(spheres, {"gas_gap": gap}, materials={"grain": {"conductivity": 1e6}})
        return flow(run_on("reference", case))

    assert conducted(gas="air", min_gap=1e-9) == approx(
        conducted(gas="air", min_gap=2.7e-7), rel=0.01
    )
    assert conducted(gas="helium") == approx(
        conducted(conductivity=0.156, min_gap=5.5e-6), rel=0.01
    )


def test_convection_takes_the_properties_of_a_named_gas(run_on):
    """With textbook values for air at 500 K."""
    gas = {"temperature": 500, "gas": "air", "velocity": [0, 5, 0]}
    reynolds = 5 * 2e-3 / 38.79e-6
    nusselt = 2 + (0.4 * reynolds**0.5 + 0.06 * reynolds ** (2 / 3)) * 0.684**0.4
    found = flow(run_on("reference", held(ONE, {"convection": gas})))
    assert found == approx(200 * nusselt * 0.0407 / 2e-3 * AREA, rel=0.03)


@pytest.mark.parametrize(
    "heat, words",
    [
        ({"gas_gap": "aer"}, "did you mean 'air'"),
        ({"gas_gap": {"gas": "air", "conductivity": 0.03}}, "keep one"),
        ({"gas_gap": {"lens": 0.2}}, "needs one of: conductivity, gas"),
        (
            {"convection": {"temperature": 400, "gas": "air", "density": 1}},
            "follows from the named",
        ),
    ],
)
def test_an_unclear_gas_is_refused(refused, heat, words):
    assert words in refused(held(ONE, heat))


def test_contacts_show_the_heat_through_the_gas(run_on):
    case = held(pair(1e-4), {"gas_gap": "air"})
    result = run_on("reference", merged(case, output={"contacts": True}))
    assert result.contacts["heat_flow"][0] == approx(flow(result), rel=1e-3)
    assert result.contacts["branch"][0] == approx([2.1e-3, 0, 0])
