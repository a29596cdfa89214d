"""Each heat mechanism alone against its closed form, and the faults that heat is prone to."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

from tests import harness, scenes
from tests.harness import SIGMA, merged, sphere_mass
from tests.scenes import GRAIN, scene
from tests.spheres import AREA, CAPACITY, ONE, flow, held, pair


def test_two_copper_spheres_follow_the_thesis(device, tmp_path):
    result = harness.run(harness.CASES / "thesis" / "4-two-spheres.yaml", tmp_path, device=device)
    assert result.group_temperature[[10, -1], 0] - 323.15 == approx([19.582, 0.263], rel=0.005)


LENS = {"conductivity": 0.03, "lens": 0.2}
CIRCLE = np.sqrt(1e-6 - 0.99e-3**2)
ANGLE = np.arcsin(CIRCLE / 1e-3)
CONDUCTANCES = {
    "hertz": 2 * 50 * np.sqrt(0.5e-3 * 2e-5),
    "overlap": 2 * 50 * CIRCLE,
    "area": 50 * np.pi * CIRCLE**2 / 1.98e-3,
    "pipe": np.pi * 50 * 4e-3 / 3 / (2 * (1.5 - np.log(ANGLE) + ANGLE**2 / 36 + ANGLE**4 / 2700)),
}


@pytest.mark.parametrize("model", CONDUCTANCES)
def test_conduction_between_spheres_and_from_a_mirror_wall(run, model):
    """A wall at half the overlap cuts the same circle, and gives Hertz the same contact radius."""
    wall = {
        "plane": {"point": [0, -0.01 - 0.99e-3, 0], "normal": [0, 1, 0]},
        "material": "grain",
        "temperature": 400,
    }
    result = run(
        held(
            pair(-2e-5) + [{"position": [0, -0.01, 0], "temperature": 300}],
            {"conduction": {"model": model, "factor": 2}},
            dimensions=2,
            walls={"floor": wall},
        )
    )
    assert [
        flow(result),
        -flow(result, 1),
        flow(result, 2),
        result.wall_heat[-1, 0] / 1e-4,
    ] == approx([200 * CONDUCTANCES[model]] * 4, rel=1e-3)


@pytest.mark.parametrize("model", ["hertz", "overlap", "area"])
def test_the_real_modulus_gives_the_contact_of_the_real_material(run_on, model):
    soft = run_on(
        "reference",
        held(
            pair(-2e-5),
            {"conduction": model, "gas_gap": LENS},
            materials={"grain": {"real_youngs_modulus": 1e10}},
        ),
    )
    real = run_on(
        "reference",
        held(
            pair(-2e-7),
            {"conduction": model, "gas_gap": LENS},
            materials={"grain": {"youngs_modulus": 1e10}},
        ),
    )
    assert flow(soft) == approx(flow(real), rel=1e-3)


def gas_conductance(gap, solid):
    """By quadrature, for two equal spheres."""
    edge = np.sqrt(1e-6 - (1e-3 - (2e-4 - gap) / 2) ** 2)
    gas = (
        0.03
        * integrate.quad(
            lambda r: 2 * np.pi * r / max(gap + 2e-3 - 2 * np.sqrt(1e-6 - r * r), 1e-6),
            0,
            edge,
            limit=200,
        )[0]
    )
    return 1 / (1 / gas + 2e-3 / (solid * np.pi * edge**2))


@pytest.mark.parametrize("gap, solid", [(0, 50), (5e-5, 0.5)])
def test_the_lens_conducts_in_series_with_the_solid(run, gap, solid):
    result = run(
        held(pair(gap), {"gas_gap": LENS}, 0.01, materials={"grain": {"conductivity": solid}})
    )
    assert flow(result) == approx(100 * gas_conductance(gap, solid), rel=0.005)


def test_a_gas_gap_wider_than_the_skin_conducts_through_rebuilds(run):
    spheres = [{**sphere, "velocity": [0.2, 0.1, 0]} for sphere in pair(1.5e-4)]
    result = run(scene(spheres, 0.05, 1e-5, heat={"gas_gap": LENS}, solver={"skin": 5e-5}))
    assert result.summary["rebuilds"] > 300
    rates = np.diff(result.frames["temperature"][:, 0]) / np.diff(result.frames["time"])
    assert rates == approx(100 * gas_conductance(1.5e-4, 50) / CAPACITY, rel=0.005)


def test_convection_with_a_coefficient_and_with_the_correlation(run):
    given = run(held(ONE, {"convection": {"temperature": 400, "coefficient": 100}}, 5, 2e-3))
    assert given.mean_temperature[-1] - 300 == approx(
        -100 * np.expm1(-5 * 100 * AREA / CAPACITY), rel=1e-3
    )
    gas = {
        "temperature": 400,
        "conductivity": 0.03,
        "density": 1,
        "viscosity": 2e-5,
        "specific_heat": 1000,
        "velocity": [0, 3, 4],
    }
    nusselt = 2 + (0.4 * 500**0.5 + 0.06 * 500 ** (2 / 3)) * (2 / 3) ** 0.4
    assert flow(run(held(ONE, {"convection": gas}))) == approx(
        100 * nusselt * 0.03 / 2e-3 * AREA, rel=1e-3
    )


def test_radiation_to_the_surroundings(run):
    result = run(held(ONE, {"radiation": 1200}, 20, 5e-3, materials={"grain": {"emissivity": 0.6}}))
    exact = integrate.solve_ivp(
        lambda _, t: 0.6 * SIGMA * AREA * (1200.0**4 - t**4) / CAPACITY, (0, 20), [300], rtol=1e-9
    ).y[0, -1]
    assert result.mean_temperature[-1] - 300 == approx(exact - 300, rel=1e-3)
    assert result.radiation_heat[-1] == approx(CAPACITY * (exact - 300), rel=1e-3)


def test_only_the_surface_of_a_bed_is_exposed(run):
    """A sphere in a face of a cubic block stands for (2 r)^2 of it, 0.32 of its own surface. The
    one in the middle sees out only along the channels."""
    block = {
        "material": "grain",
        "radius": 1e-3,
        "temperature": 300,
        "lattice": {"counts": [7, 7, 7], "origin": [0.1, 0, 0]},
    }
    result = run(
        held(
            ONE,
            {"convection": {"temperature": 400, "coefficient": 100, "exposure": "surface"}},
            0.01,
            particles={"block": block},
        )
    )
    shares = np.array([flow(result, k) for k in (0, 1 + 171, 1 + 318)]) / (100 * 100 * AREA)
    assert shares[:2] == approx([1, 0], abs=0.01) and 0.25 < shares[2] < 0.35


@pytest.mark.parametrize(
    "kind, fading", [("laser", {"attenuation": 200}), ("nozzle", {"reach": 0.008})]
)
def test_beams_fade_from_where_they_strike_and_move(run, kind, fading):
    spheres = [{"position": [1e-4, y, 1e-4], "temperature": 300} for y in (0, -0.003, -0.009)] + [
        {"position": [0, 0, 0.02], "temperature": 300}
    ]
    beam = {
        "power": 10,
        "diameter": 0.01,
        "position": [-0.01, 0.5, 0],
        "velocity": [0.1, 0, 0],
        **fading,
    }
    result = run(
        held(
            spheres,
            {"sources": {"beam": {kind: beam}}},
            0.2,
            1e-4,
            materials={"grain": {"absorptance": 0.5}},
        )
    )
    depths = np.array([0, 0.003, 0.009])
    shares = np.exp(-200 * depths) if kind == "laser" else np.clip(1 - depths / 0.008, 0, 1)
    assert [flow(result, k) for k in range(4)] == approx(
        [*(0.5 * 10 * 0.04 * shares / 2), 0], rel=3e-3, abs=1e-12
    )
    assert result.beam_energy[-1] == approx(2)


def test_absorbing_more_than_the_beam_sends_is_warned_of(run_on):
    stack = [{"position": [0, -0.002 * k, 0]} for k in range(5)]
    beam = {"laser": {"power": 1, "diameter": 0.003, "position": [0, 1, 0], "attenuation": 0}}
    assert (
        "absorbs more"
        in run_on("reference", held(stack, {"sources": {"beam": beam}})).summary["warnings"][0]
    )


def test_softening_lowers_the_stiffness_down_to_its_floor(run):
    spheres = [
        {"position": [x, 0.01 * k, 0], "temperature": t}
        for k, t in enumerate((300, 600, 2000))
        for x in (0, 1.98e-3)
    ]
    force = run(
        scene(
            spheres,
            1e-7,
            1e-7,
            materials={"grain": {"softening": {"onset": 400, "rate": 2, "floor": 1e6}}},
        )
    ).frames["contact_force"][0, ::2]
    assert force == approx(
        4 / 3 * 1e7 / 1.82 * 0.5e-3**0.5 * 2e-5**1.5 * np.array([1, np.exp(-1), 0.1]), rel=1e-3
    )


def test_the_energy_lost_in_an_impact_becomes_heat(run):
    spheres = [
        {"position": [-1.001e-3, 0, 0], "velocity": [2, 1, 0]},
        {"position": [1.001e-3, 0, 0], "angular_velocity": [0, 500, 0]},
    ]
    result = run(
        scene(
            spheres,
            2e-4,
            1e-7,
            heat={"dissipation": True},
            contact={
                "restitution": 0.5,
                "friction": 0.3,
                "rolling": "constant",
                "rolling_friction": 0.1,
            },
        )
    )
    lost = -np.diff((result.kinetic_energy + result.rotational_energy)[[0, -1]])[0]
    assert [
        result.dissipation_heat[-1],
        2 * flow(result) * 2e-4,
        2 * flow(result, 1) * 2e-4,
    ] == approx([lost] * 3, rel=0.005)


def test_tables_of_specific_heat_and_conductivity(run):
    tables = {
        "grain": {
            "specific_heat": [[320, 500], [380, 1500]],
            "conductivity": [[300, 20], [400, 60]],
        }
    }
    first = run(held(pair(-2e-5), {"conduction": "overlap"}, 1e-5, materials=tables))
    assert flow(first) * 500 / 800 == approx(100 * 2 * 30 * CIRCLE, rel=1e-3)
    # Both end at the T for which 10,000 + 500 u + 25 u^2 / 3 is half of 100,000 J/kg, u = T - 320.
    end = run(held(pair(-2e-5), {"conduction": "overlap"}, 20, 0.05, materials=tables))
    assert end.last("temperature") == approx(320 + np.roots([25 / 3, 500, -40000]).max(), abs=1e-3)
    assert np.abs(end.heat_balance_error).max() < 1e-5 * 40000 * sphere_mass(2500, 1e-3)


def test_speedup_multiplies_the_flows_and_warns_when_it_is_too_high(run_on):
    assert flow(
        run_on("reference", held(pair(-2e-5), {"conduction": "overlap", "speedup": 10}, 1e-5))
    ) == approx(1000 * CONDUCTANCES["overlap"], rel=1e-3)
    for speedup, warned in ((1.01, False), (200, True)):
        result = run_on(
            "reference", scenes.small_drum(heat={"speedup": speedup, "conduction": {"factor": 0.3}})
        )
        assert (
            any("speedup is too high" in warning for warning in result.summary["warnings"])
            == warned
        )


def test_an_adiabatic_bed_keeps_its_heat_with_every_pair_model(run):
    case = merged(
        scenes.every_model()["heat"],
        walls={"drum": {"temperature": None}},
        heat={
            "dissipation": False,
            "convection": None,
            "sources": None,
        },
    )
    result = run(case)
    exchanged = 6 * 800 * sphere_mass(5000, 1e-3) * (450 - result.group_temperature[-1, 1])
    assert exchanged > 0.01 and np.ptp(result.thermal_energy) < 1e-6 * exchanged


@pytest.mark.kernels
def test_the_balance_closes_with_every_mechanism_on(run):
    moving, fixed = run(scenes.every_model()["heat"]), run(scenes.soaking_bed())
    for result, others in (
        (moving, ("convection", "source", "dissipation")),
        (fixed, ("radiation",)),
    ):
        for name in ("conduction", "gas_gap", "wall_radiation", *others):
            assert result.series[f"{name}_heat"][-1] > 0, name
        assert result.balance() < 1e-5


@pytest.mark.kernels
def test_bed_and_wall_at_one_temperature_stay_exactly_there(run):
    result = run(
        scenes.small_drum(
            walls={"drum": {"temperature": 333.33}}, particles={"bed": {"temperature": 333.33}}
        )
    )
    assert (
        result.frames["temperature"] == result.frames["temperature"][0, 0]
    ).all() and not result.wall_heat.any()
    assert result.frames["temperature"][0, 0] == approx(333.33, abs=1e-11)


def test_the_time_constant_and_coefficient_of_a_drum(run_on):
    """One sphere on the wall heats with the time constant mC / H."""
    drum = {"drum": {"cylinder": {"radius": 0.05}, "temperature": 500}}
    result = run_on(
        "reference",
        held(
            [{"position": [0, -0.049 - 1e-5, 0]}],
            {"conduction": "hertz"},
            1,
            1e-4,
            dimensions=2,
            walls=drum,
        ),
    )
    assert result.summary["time_constant"] == approx(CAPACITY / 0.02, rel=2e-3)
    half = np.linspace(1e-3, np.pi, 100000)
    arc = (
        2
        * 0.05
        * np.interp(
            -0.04901, -4 * 0.05 * np.sin(half) ** 3 / (3 * (2 * half - np.sin(2 * half))), half
        )
    )
    assert result.summary["heat_transfer_coefficient"] == approx(0.02 / (arc * 2e-3), rel=2e-3)
    assert result.biot_number[-1] == approx(0.02 / (np.pi * GRAIN["conductivity"] * 1e-3), rel=1e-3)
