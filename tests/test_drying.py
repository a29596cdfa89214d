"""Drying and reactions against closed forms, and their balances."""

import numpy as np
import pytest
from pytest import approx

from tests import browser, charges, enclosures, harness, scenes
from tests.charges import LIMESTONE, SOLID, sphere
from tests.harness import merged
from tests.spheres import AREA


def mass_balance(result):
    released = result.evaporated_mass[-1] + result.released_gas_mass[-1]
    return np.abs(result.mass_balance_error).max() / released


@pytest.mark.kernels
def test_a_boiling_sphere_dries_as_fast_as_heat_reaches_it(run):
    result, found, expected = charges.boiling(run)
    assert found == approx(expected, rel=0.02)
    assert result.mean_temperature[result.mean_moisture > 0] == approx(373.15, abs=0.05)
    assert result.evaporated_mass[-1] == approx(0.2 * SOLID) and mass_balance(result) < 1e-5
    assert result.mass[[0, -1]] == approx([1.2 * SOLID, SOLID]) and result.balance() < 1e-5


def test_a_parcel_dries_as_its_grains_do(run):
    _, found, expected = charges.boiling(run, solver={"coarse_graining": 3})
    assert found == approx(expected, rel=0.02)


@pytest.mark.parametrize("dry_bulb, humidity", [(303.15, 0.01), (350, 0), (450, 0.1), (600, 0.02)])
def test_a_wet_sphere_settles_at_the_wet_bulb_temperature(run, dry_bulb, humidity):
    found, expected = charges.wet_bulb(run, dry_bulb, humidity)
    assert found == approx(expected, abs=1)


def test_drying_slows_below_the_critical_moisture_and_stops_at_equilibrium(run):
    """A huge heat capacity holds the temperature, so the free water falls exponentially."""
    heat = {"convection": {"temperature": 320, "coefficient": 100}}
    drying = {"critical_moisture": 0.1, "equilibrium_moisture": 0.02}
    result = run(sphere(320, heat, 200, 0.2, drying=drying, specific_heat=1e7))
    rate = -np.diff(result.mean_moisture[:2])[0] / result.time[1]
    late = result.time - 0.1 / rate
    expected = np.where(late < 0, 0.1 - rate * late, 0.02 + 0.08 * np.exp(-rate * late / 0.08))
    assert result.mean_moisture == approx(expected, rel=0.02) and expected[-1] < 0.021


def test_water_adds_to_the_heat_capacity(run):
    heat = {"convection": {"temperature": 350, "coefficient": 100, "humidity": 10}}
    result = run(sphere(300, heat, 20, 0.25))
    lag = SOLID * (800 + 0.25 * 4190) / (100 * AREA)
    assert result.mean_temperature[-1] - 300 == approx(-50 * np.expm1(-20 / lag), rel=0.002)


@pytest.mark.parametrize("heating", [0, 300])
def test_first_order_conversion_follows_arrhenius(run, heating):
    result, expected = charges.first_order(run, heating)
    assert result.mean_conversion == approx(expected, rel=0.005, abs=1e-4) and expected[-1] > 0.5


@pytest.mark.parametrize("enthalpy", [-4e5, 1e5])
def test_an_insulated_sphere_takes_the_heat_of_its_reaction(run, enthalpy):
    reaction = {"model": "first_order", "frequency_factor": 1e6, "activation_energy": 6e4}
    result = run(sphere(600, None, 100, reaction={**reaction, "enthalpy": enthalpy}))
    assert result.mean_conversion[-1] == approx(1)
    assert result.mean_temperature[-1] == approx(600 - enthalpy / 800, rel=1e-4)


@pytest.mark.kernels
def test_a_core_shrinks_as_heat_crosses_its_layer(run):
    result, found, expected = charges.shrinking_core(run)
    assert found == approx(expected, rel=0.02)
    left = 1 - result.at("mean_conversion", expected / 2)
    assert 1 - 3 * left ** (2 / 3) + 2 * left == approx(0.5, rel=0.02)
    assert result.mass[-1] == approx(0.56 * SOLID) and mass_balance(result) < 1e-5
    assert result.reaction_heat[-1] == approx(-1783e3 * SOLID) and result.balance() < 1e-5


@pytest.mark.parametrize(
    "reaction, expected",
    [({}, 1167.3), ({"pressure": "0.1 atm"}, 1031.9), ({"temperature": 1100}, 1100)],
)
def test_limestone_stalls_at_its_equilibrium(run, reaction, expected):
    result, found = charges.stalling_limestone(run, **reaction)
    assert found == approx(expected, abs=1)
    assert not result.mean_conversion[result.mean_temperature < expected - 0.1].any()


@pytest.mark.parametrize("flow", ["parallel", "counter"])
def test_the_vapour_joins_the_gas_of_a_kiln(run, flow):
    """The whole kiln, as a black box: what enters with gas and feed leaves with them."""
    result = run(charges.drying_kiln(flow))
    solid, gas = 2e-5 / 1.1, 2e-5 * 800 / 0.2
    left, outlet = result.mean_moisture[-1], result.gas_outlet_temperature[-1]
    bed = result.mean_temperature[-1]
    vapour = 4190 * (373.15 - 300) + 2.257e6 + 1900 * (outlet - 373.15)
    gained = solid * ((800 + 4190 * left) * (bed - 300) + (0.1 - left) * vapour)
    assert gas * (900 - outlet) == approx(gained, rel=0.01) and left < 0.05
    assert enclosures.axial(result)["moisture"][[0, -1]] == approx([0.1, left])


def test_the_vapour_joins_the_gas_over_a_batch(run):
    """In dry gas the beads sit at its wet bulb, and enough of them would saturate it there."""
    case = charges.drying_kiln("parallel")
    (name,) = case["particles"]
    case = merged(
        case,
        heat={
            "freeboard": {"gas": "air", "rate": 2e-5, "temperature": 400, "bed_coefficient": 100}
        },
        particles={name: {"moisture": 3}},
        stages=[{"duration": 600, "particles": "fixed"}],
    )
    result = run(case)
    rate = np.diff(result.evaporated_mass[-2:])[0] / np.diff(result.time[-2:])[0]
    outlet, bed = result.gas_outlet_temperature[-1], result.mean_temperature[-1]
    assert bed == approx(charges.wet_bulb_temperature(400, 0), abs=1)
    assert 2e-5 * 1011 * (400 - outlet) == approx(
        rate * (2.418e6 + 1900 * (outlet - bed)), rel=0.01
    )


def test_balances_close_through_every_kind_of_stage(run_plainly):
    stages = [scenes.STEPPED, scenes.REPLAYED, scenes.STEPPED, scenes.FIXED]
    result = run_plainly(scenes.wet_drum(*stages, output={"series": 0.02}))
    assert result.balance() < 1e-5 and mass_balance(result) < 1e-5
    assert result.evaporated_mass[-1] > 0 and result.released_gas_mass[-1] > 0
    page = browser.page_of(result.folder / "report.html")
    assert all(f"{text}<" in page for text in ("to: drying", "to: reactions", "moisture"))


def test_the_outlet_reports_what_leaves(run):
    case = scenes.replayed_kiln(0.4, particles={"bed": {"moisture": 0.1, "temperature": 373}})
    result = run(case)
    left = np.genfromtxt(result.folder / "outflow.csv", delimiter=",", names=True)
    last = left[left["left_s"] > result.time[-2] + 1e-9]
    solid = last["mass_kg"] / (1 + last["moisture"])
    assert result.outlet_moisture[-1] == approx(np.average(last["moisture"], weights=solid))
    assert 0 < result.outlet_moisture[-1] < 0.1 and result.balance() < 1e-5
    assert np.abs(result.mass_balance_error).max() < 1e-6 * result.inflow_mass[-1]


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"moisture": 5}, "write '5 %'"),
        ({"drying": {"critical_moisture": 0.1, "equilibrium_moisture": 0.2}}, "must not exceed"),
        ({"reaction": {"model": "first_order"}}, "needs 'frequency_factor'"),
        ({"reaction": {"model": "shrinking_core"}}, "'enthalpy' above 0"),
        ({"reaction": LIMESTONE, "conductivity": None}, "of its reacted layer"),
        ({"reaction": LIMESTONE, "specific_heat": None}, "needs 'specific_heat'"),
        ({"reaction": {**LIMESTONE, "mass_loss": 1}}, "at most 0.9"),
        ({"reaction": {**LIMESTONE, "activation_energy": 1}}, "only for model: first_order"),
    ],
)
def test_a_charge_that_makes_no_sense_is_refused_with_its_line(refused, changes, message):
    found = refused(sphere(300, None, 1, **changes))
    assert message in found and ".yaml:" in found


def test_rigid_particles_cannot_dry(refused):
    case = merged(sphere(300, None, 1, 0.1), solver={"method": "contact_dynamics"})
    assert "use soft contacts" in refused(case)


def test_a_dry_run_has_no_composition_in_its_frames(run_on):
    assert "moisture" not in harness.read(
        run_on("reference", sphere(300, None, 1)).folder / "frames.nc"
    )


def test_points_that_have_dried_unequally_do_not_share_a_recording(write, run_on, tmp_path):
    first = merged(scenes.REPLAYED, duration=0.2)
    base = scenes.wet_drum(first, first)
    hotter = {"heat.freeboard.temperature": 1500}
    study = write({"base": str(write(base)), "vary": [{"heat.freeboard.temperature": 500}, hotter]})
    harness.kilndem("study", study, "-o", tmp_path / "out", "--device", "reference", "--quiet")
    assert len(list((tmp_path / "out").glob("recorded-*"))) == 3
    alone = run_on("reference", base, *harness.settings(hotter))
    harness.same_bits(tmp_path / "out" / "point-001", alone.folder)
