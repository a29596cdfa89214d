"""Walls that hold heat: against closed forms, and in each kind of stage."""

import numpy as np
import pytest
from pytest import approx

from tests import enclosures, harness, scenes
from tests.enclosures import AREA, LENGTH, RADIUS, argon, empty_drum, layers
from tests.harness import SIGMA, merged

REAL_GRAINS = {
    "solver": {"coarse_graining": 1},
    "particles": {"bed": {"radius": {"uniform": [0.8e-3, 1.2e-3]}, "fill": {"count": 100}}},
}
THIN = {"layers": layers(steel=1e-3)}


def test_a_heated_lump_rises_exponentially(run):
    _, found, expected = enclosures.heated_lump(run)
    assert found == approx(expected, rel=0.01)


def test_layers_lose_heat_as_resistances_in_series(run):
    found, expected = enclosures.layered_loss(run, "steady")
    assert found == approx(expected, rel=0.01)


def test_a_lining_swings_by_its_effusivity_and_45_degrees_late(run):
    found, expected = enclosures.swinging_lining(run)
    assert found == approx(expected, rel=0.01)


def test_walls_radiate_to_each_other_as_grey_bodies(run):
    found, expected = enclosures.glowing_vessel(run)
    assert found == approx(expected, rel=0.02)


def test_a_heated_tube_settles_where_still_air_and_radiation_take_its_power(run):
    """Air at 400 K is from Incropera's table, and the Rayleigh number is 3.9e7."""
    diameter = 2 * (RADIUS + 1e-3)
    rayleigh = 9.81 * 200 / 400 * diameter**3 / (26.41e-6 * 38.3e-6)
    flux = 0.125 * rayleigh ** (1 / 3) * 0.0338 / diameter * 200 + 0.8 * SIGMA * (500**4 - 300**4)
    shell = {**THIN, "power": flux * np.pi * diameter * LENGTH, "outside": 300, "around": 1}
    result = run(empty_drum(3000, shell, materials={"steel": {"emissivity": 0.8}}))
    assert result.shell_temperature[-1, 0] - 300 == approx(200, rel=0.01)
    assert not result.summary["warnings"]


def test_conductivity_and_specific_heat_follow_their_tables(run):
    """With k = T / 1000, the square of the temperature falls as in a wall of one conductivity."""
    brick = {"conductivity": [[200, 0.2], [1200, 1.2]], "specific_heat": [[300, 600], [900, 1400]]}
    outside = {"temperature": 300, "coefficient": 1e5}
    shell = {"layers": layers(brick=0.05), "outside": outside, "start": "steady", "around": 1}
    result = run(
        empty_drum(
            3000,
            shell,
            materials={"brick": brick},
            walls={"drum": {"temperature": 1000}},
            output={"series": 1},
        )
    )
    loss = 2 * np.pi * LENGTH / np.log(1.5) * (1000**2 - 300**2) / 2000
    assert result.shell_loss_heat[1] == approx(loss, rel=0.01)
    assert result.wall_temperature[-1, 0] < 600 and result.balance() < 1e-5


def test_a_shell_conducts_along_itself(run):
    """Gas gives all its heat at the inlet of an endless row of such tubes. Each is then a fin."""
    outside = {"temperature": 300, "coefficient": 1000}
    shell = {**THIN, "outside": outside, "around": 1, "along": 25}
    result = run(
        empty_drum(
            3,
            shell,
            heat=argon(1e-5, 900, wall_coefficient=1e3, flow="parallel"),
            materials={"steel": {"density": 780}},
        )
    )
    rise = result.last("panel_temperature") - 300
    decay = np.sqrt(1000 * (RADIUS + 1e-3) / (45 * 1e-3 * (RADIUS + 5e-4)))
    fin = np.cosh(decay * (np.arange(25) / 25 - 0.5) * LENGTH)
    assert rise[2:] / rise[12] == approx(fin[2:] / fin[12], rel=0.02)


def test_a_thermostat_holds_its_set_point_within_the_heater_s_power(run):
    outside = {"temperature": 300, "coefficient": 20}
    shell = {"layers": layers(steel=5e-3), "power": 300, "thermostat": 400, "outside": outside}
    fixed = {"duration": 400, "particles": "fixed"}
    beyond = {"duration": 9000, "particles": "fixed", "set": {"walls.drum.shell.thermostat": 2000}}
    result = run(empty_drum(9400, {**shell, "around": 1}, stages=[fixed, beyond]))
    first, loss = result.stage == 0, 20 * AREA * 1.05
    assert result.wall_temperature[first, 0].max() == approx(400, abs=0.05)
    assert result.wall_temperature[first, 0][-1] == approx(400, abs=0.01)
    assert result.heater_power[first, 0][-1] == approx(100 * loss, rel=0.01)
    assert result.heater_power.max() == approx(300)
    assert result.wall_temperature[-1, 0] == approx(300 + 300 / loss, rel=1e-3)


def massive(case):
    """The drum of a case, as a shell so heavy that it keeps its temperature."""
    heavy = {"density": 1e12, "conductivity": 1e7, "specific_heat": 1e3}
    shell = {"layers": layers(heavy=0.01)}
    return merged(case, materials={"heavy": heavy}, walls={"drum": {"shell": shell}})


@pytest.mark.parametrize("stage", [{"duration": 0.06}, scenes.FIXED, scenes.REPLAYED])
def test_a_shell_that_cannot_cool_gives_the_heat_of_a_held_wall(run_on, stage):
    """Stepped contacts with a shell are sampled at each heat step, and not in every step."""
    held = scenes.replayed_drum(materials={"grain": {"conductivity": 200}})
    held["stages"][1] = stage
    results = [run_on("reference", case) for case in (held, massive(held))]
    for name, share in (("conduction", 0.1), ("gas_gap", 1e-3), ("wall_radiation", 1e-3)):
        given, found = (result.series[f"{name}_heat"][-1] for result in results)
        assert found == approx(given, rel=share + 0.01 * ("particles" not in stage)) and given > 0


def test_the_bed_cools_the_panels_beneath_it_wherever_a_window_leaves_the_drum(run_on):
    """Each pass is a third of a turn. If the shell's heat did not turn with it, the same side
    would always lie under the bed."""
    long = merged(scenes.REPLAYED, duration=3)
    heat = {"freeboard": None, "radiation": None}
    shell = {"power": None, "thermostat": None, "outside": None, "along": 1}
    case = scenes.fired_drum(long, heat=heat, walls={"drum": {"shell": shell}})
    cooled = 600 - run_on("reference", case).last("panel_temperature").reshape(3, -1).mean(1)
    assert cooled.min() > 0.6 * cooled.max() > 0


def test_the_balance_closes_through_every_kind_of_stage(run):
    cold = {"duration": 0.005, "heat": False}
    stages = [scenes.STEPPED, scenes.FIXED, cold, scenes.REPLAYED, scenes.TRAVELLING]
    result = run(scenes.fired_drum(*stages, output={"series": 0.02}))
    assert result.balance() < 1e-5
    for name in ("freeboard", "gas_to_wall", "heater", "shell_loss", "gas_gap", "wall_radiation"):
        assert result.series[f"{name}_heat"][-1] > 0


@pytest.mark.kernels
@pytest.mark.parametrize(
    "stage, first", [(scenes.STEPPED, 0.005), (scenes.FIXED, 0.5), (scenes.REPLAYED, 0.21)]
)
def test_a_shell_its_gas_and_a_wet_charge_resume_to_the_same_bits(
    write, device, tmp_path, stage, first
):
    """Parcels on a wall that stands depend on the stage's length, so those are real grains."""
    changes = REAL_GRAINS if stage is scenes.FIXED else {}
    case = write(scenes.wet_drum(stage, output={"series": 0.05, "frames": 0.09}, **changes))
    options = {"device": device, "plain": device == "cpu" and stage is not scenes.REPLAYED}
    harness.run(case, tmp_path / "whole", **options)
    harness.run(case, tmp_path / "parts", changes={"stages.1.duration": first}, **options)
    harness.run(case, tmp_path / "parts", "--resume", **options)
    whole, parts = (harness.Result(tmp_path / name) for name in ("whole", "parts"))
    for name in ("temperature", "panel_temperature", "moisture", "conversion"):
        assert np.array_equal(whole.last(name), parts.last(name))
    assert all(np.array_equal(whole.series[key][-1], parts.series[key][-1]) for key in whole.series)


def test_a_shell_goes_on_on_another_device(write, tmp_path):
    case = write(scenes.fired_drum(scenes.FIXED, **REAL_GRAINS))
    whole = harness.run(case, tmp_path / "whole", device="reference")
    harness.run(case, tmp_path / "parts", device="reference", changes={"stages.1.duration": 0.5})
    parts = harness.run(case, tmp_path / "parts", "--resume", plain=True)
    assert parts.wall_temperature[-1] == approx(whole.wall_temperature[-1], abs=0.05)
    assert parts.balance() < 1e-5


def test_contacts_with_a_shell_are_listed_with_their_heat(run_on):
    case = merged(
        scenes.soaking_bed(),
        heat={"radiation": None},
        walls={"trough": {"temperature": 500, "shell": {"layers": layers(grain=1e-3)}}},
        stages=[{"duration": 1e-3, "particles": "fixed", "time_step": 1e-3}],
        output={"contacts": True},
    )
    result = run_on("reference", case)
    on_wall = (result.contacts["second"] < 0) & (result.contacts["frame"] == 0)
    assert result.contacts["heat_flow"][on_wall].sum() == approx(
        result.wall_heat[-1, 0] / 1e-3, rel=0.01
    )


@pytest.mark.parametrize(
    "changes, reason",
    [
        ({"walls": {"drum": {"shell": {"layers": []}}}}, "layers is empty"),
        ({"materials": {"steel": {"density": None}}}, "needs 'density', because a shell"),
        ({"walls": {"drum": {"shell": {"layers": layers(steal=1e-3)}}}}, "did you mean 'steel'"),
        (
            {"walls": {"drum": {"shell": {"layers": layers(steel=93)}}}},
            "a bare number is in metres",
        ),
        ({"walls": {"drum": {"shell": {"thermostat": 500}}}}, "a thermostat needs 'power'"),
        ({"walls": {"drum": {"temperature": [[0, 300], [1, 400]]}}}, "cannot be a table"),
        ({"walls": {"drum": {"shell": {"around": 4000, "along": 9}}}}, "more than 4096 panels"),
        (
            {"stages": [{"duration": 1}, {"duration": 1, "set": {"walls.drum.temperature": 400}}]},
            "where it starts",
        ),
    ],
)
def test_a_shell_that_makes_no_sense_is_refused_with_its_line(refused, changes, reason):
    message = refused(empty_drum(1, THIN, **changes))
    assert reason in message and ".yaml:" in message
