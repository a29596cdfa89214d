"""Coarse grains take the heat of the real ones. tests/validation has turning drums."""

import numpy as np
import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import merged


def column(scale, duration, **heat):
    """A cubic bed of real grains of 1 mm, 24 mm deep, on a hot floor."""
    diameter = 1e-3 * scale
    side = [0, 3 * diameter]
    lattice = {"counts": [3, 24 // scale, 3], "origin": 3 * [diameter / 2]}
    return scenes.scene(
        None,
        duration,
        solver={"coarse_graining": scale},
        materials={"grain": {"conductivity": 1, "emissivity": 0.8, "bulk_density": 1309}},
        heat=heat,
        domain={"periodic": {"x": side, "z": side}},
        walls={"floor": {**scenes.FLOOR["floor"], "temperature": 900}},
        particles={"grains": {"radius": 5e-4, "temperature": 300, "lattice": lattice}},
        stages=[{"duration": duration, "particles": "fixed"}],
    )


@pytest.mark.parametrize(
    "duration, heat",
    [
        (5, {"gas_gap": "air"}),
        (300, {"gas_gap": "air"}),
        (100, {"radiation": {"between_particles": True, "rays": 64}}),
        (2, {"convection": {"temperature": 900, "gas": "air"}}),
        (
            5,
            {
                "convection": {"temperature": 900, "coefficient": 50, "exposure": "surface"},
                "radiation": {"between_particles": True, "rays": 64},
            },
        ),
    ],
    ids=[
        "a short contact",
        "a long contact",
        "radiation",
        "convection throughout",
        "at the surface",
    ],
)
def test_a_fixed_bed_of_parcels_heats_as_its_grains_do(run, duration, heat):
    real, coarse = (
        run(column(scale, duration, **heat)).mean_temperature[-1] - 300 for scale in (1, 4)
    )
    assert coarse == approx(real, rel=0.15)


def test_sizes_and_counts_are_those_of_the_real_grains(write, run_on):
    case = scenes.small_drum(800, 2e-5, particles={"bed": {"radius": 5e-4}})
    real, coarse = (
        run_on("reference", merged(case, solver={"coarse_graining": k})) for k in (1, 2)
    )
    assert coarse.particle_count[0] == 100 and coarse.mass[0] == approx(real.mass[0])
    assert coarse.last("radius") == approx(1e-3)


def test_a_linear_spring_strains_a_parcel_as_it_does_a_grain(run):
    def strain(scale):
        spheres = [{"position": [0, 1e-3 * scale, 0], "velocity": [0, -0.1, 0]}]
        contact = {"normal": "linear", "stiffness": 100}
        case = scenes.scene(
            spheres, 1e-3 * scale, 1e-6 * scale, contact=contact, walls=scenes.FLOOR
        )
        return run(merged(case, solver={"coarse_graining": scale})).max_overlap.max() / scale

    assert strain(3) == approx(0.1 * np.sqrt(harness.sphere_mass(2500, 1e-3) / 100), rel=0.01)


def test_parcels_that_are_too_large_for_the_bed_draw_a_warning(write):
    def warnings(scale):
        changes = {"solver.coarse_graining": scale, "domain.periodic.z": [0, 0.004 * scale]}
        case = harness.CASES / "experiments" / "tscheng-kiln.yaml"
        return harness.kilndem("check", case, *harness.settings(changes)).stderr

    assert "too large for the bed" in warnings(12) and not warnings(8)
