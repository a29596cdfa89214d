"""Replayed stages: against stepping and closed forms, with their refusals and warnings.
tests/validation/replay.py has the drums at full size."""

import json
import os
import re
import subprocess

import numpy as np
import pytest
from pytest import approx

from tests import browser, drums, harness
from tests.harness import Result, kilndem, merged, same_bits, sphere_mass
from tests.scenes import replayed_drum, replayed_kiln

UNSTEADY = "was not steady"


def warned(result, text):
    return any(text in warning for warning in result.summary["warnings"])


def turning_drum(start, heating, **changes):
    """It turns once in 0.5 s, and records as much."""
    case = replayed_drum(
        300,
        walls={"drum": {"motion": {"rotate": "120 rpm"}}},
        stages=[*start, {"name": "heat", "duration": heating, "particles": "replayed"}],
    )
    return merged(case, **changes)


def test_a_replay_follows_the_stepped_drum(run_plainly):
    case = turning_drum([{"duration": 1, "heat": False}], 3)
    replayed, stepped = run_plainly(case), run_plainly(drums.stepped(case))
    rise = stepped.mean_temperature[-1] - stepped.mean_temperature[0]
    assert replayed.time == approx(stepped.time) and rise > 20
    assert replayed.mean_temperature == approx(stepped.mean_temperature, abs=0.04 * rise)
    assert replayed.temperature_std[-1] == approx(stepped.temperature_std[-1], rel=0.2)
    summary = replayed.summary["replay"]
    assert summary["stepped_seconds"] + summary["replayed_seconds"] == approx(3)
    assert summary["stepped_seconds"] == summary["window"] and stepped.summary["replay"] is None
    assert not warned(replayed, UNSTEADY)


def test_a_start_up_draws_the_warning(run_plainly):
    result = run_plainly(turning_drum([{"duration": 0.2, "heat": False, "walls": "fixed"}], 1))
    assert warned(result, UNSTEADY) and warned(result, "the place of 'bed'")
    assert result.summary["replay"]["drift"] > 0.08


def test_a_kiln_that_is_filling_draws_the_warning(run_on):
    outlet = {"outflow": {"box": {"min": [-1, -1, -1], "max": [1, -0.5, 1]}}}
    assert warned(run_on("reference", replayed_kiln(0.2, domain=outlet)), UNSTEADY)


@pytest.mark.kernels
def test_each_particle_keeps_its_own_size_and_heat(run):
    """In a gas alone, a particle heats at a rate that its radius sets, whatever path it is on."""
    case = replayed_drum(duration=2, materials={"grain": {"conductivity": 1e6}})
    case["heat"] = {"convection": {"temperature": 500, "coefficient": 300}}
    result = run(case)
    radii, times = result.frames["radius"], result.frames["time"][1:, None] - 0.04
    assert (radii == radii[0]).all() and (result.frames["id"] == np.arange(1, 101)).all()
    expected = 500 - (500 - 293.15) * np.exp(-3 * 300 * times / (2500 * 800 * radii[0]))
    assert result.frames["temperature"][1:] == approx(expected, abs=0.02)


def test_particles_take_recorded_places_in_ever_new_orders(run_on):
    result = run_on("reference", replayed_drum(duration=3, heat=None, output={"frames": 0.1}))
    places = result.frames["coordinates"][1:-1]
    assert all(np.array_equal(np.sort(frame, 0), np.sort(places[0], 0)) for frame in places)
    assert len({frame.tobytes() for frame in places}) == len(places)
    axes = result.frames["wall_axes"][1:-1]
    assert (axes == axes[0]).all()


def test_the_balance_closes_over_an_hour_of_tables(run_plainly):
    wall = [[0, 300], [600, 900], [3000, 900], [3100, 400]]
    case = replayed_drum(
        duration=3600,
        materials={"grain": {"specific_heat": [[290, 800], [900, 1200]]}},
        walls={"drum": {"temperature": wall, "motion": {"rotate": "20 rpm"}}},
        output={"frames": 600, "series": 20},
    )
    case["stages"][1] |= {"window": 1, "slices": 2}
    result = run_plainly(case)
    assert result.balance() < 1e-5
    assert result.at("mean_temperature", [2900, 3600]) == approx([900, 400], abs=0.01)
    assert result.min_temperature.min() > 293.14 and result.max_temperature.max() < 900.001


@pytest.mark.parametrize("scene", [replayed_drum, replayed_kiln])
@pytest.mark.kernels
def test_a_replay_resumes_to_the_same_bits_whatever_its_output(write, device, tmp_path, scene):
    """The break falls within a slice, and within a heat step."""
    case = write(scene(duration=0.46 if scene is replayed_drum else 0.3))
    harness.run(case, tmp_path / "whole", device=device)
    first = {"stages.1.duration": 0.21 if scene is replayed_drum else 0.05}
    harness.run(case, tmp_path / "parts", device=device, changes=first)
    harness.run(case, tmp_path / "parts", "--resume", device=device)
    same_bits(tmp_path / "whole", tmp_path / "parts")
    if device == "cpu":
        often = harness.run(case, tmp_path / "often", changes={"output.frames": 0.007})
        ends = [
            run.last("temperature")[run.last("id") > 0]
            for run in (often, Result(tmp_path / "whole"))
        ]
        assert np.array_equal(*ends)


def test_a_kill_while_recording_changes_no_bit(write, tmp_path):
    """A checkpoint follows every few steps, so the kill comes long before the window's end."""
    case = replayed_kiln(0.3)
    case["stages"] = [case["stages"][1]]
    path, killed = write(case), tmp_path / "killed"
    harness.run(path, tmp_path / "whole")
    words = ["run", path, "-o", killed, "--device", "cpu", "--set", "output.checkpoint=1e-9"]

    def has_fed():
        checkpoint = killed / "checkpoint.nc"
        return checkpoint.exists() and harness.read(checkpoint)["recorder_last_id"] > 0

    with subprocess.Popen([harness.program(), *words, "--quiet"]) as process:
        harness.wait_until(has_fed, process)
        process.kill()
    assert harness.read(killed / "checkpoint.nc")["replaying"] == 0
    harness.run(path, killed, "--resume")
    same_bits(tmp_path / "whole", killed)
    assert (killed / "outflow.csv").read_text() == (tmp_path / "whole" / "outflow.csv").read_text()


def test_a_replay_goes_on_on_another_device(write, tmp_path):
    case = write(replayed_drum())
    whole = harness.run(case, tmp_path / "whole")
    harness.run(case, tmp_path / "parts", changes={"stages.1.duration": 0.51})
    parts = harness.run(case, tmp_path / "parts", "--resume", device="reference")
    rises = whole.last("temperature") - 293.15
    assert parts.last("temperature") - 293.15 == approx(rises, abs=0.01 * rises.max())
    assert parts.balance() < 1e-5


def test_slices_beyond_the_device_s_memory_give_the_same_bits(run_on):
    case = replayed_drum(duration=0.3)
    case["stages"][1]["slices"] = 40
    roomy = run_on("cpu", case)
    memory = roomy.summary["device_bytes"] // 2
    small = {"LD_PRELOAD": os.environ["KILNDEM_FAULTY_DRIVER"], "KD_MEMORY": str(memory)}
    tight = run_on("cpu", case, env=small)
    assert tight.summary["device_bytes"] <= memory
    same_bits(roomy.folder, tight.folder)


def test_a_kiln_keeps_little_s_law_and_loses_no_particle(run_on):
    """The stays, with those that have not ended, add up to the number held times the time."""
    case = replayed_kiln(8, heat={"radiation": None}, output={"frames": 8, "series": 0.007})
    case["stages"] += [{"duration": 0.03}]
    result = run_on("reference", case)
    left = np.genfromtxt(result.folder / "outflow.csv", delimiter=",", skip_header=1)
    ids = np.concatenate([left[:, 0], result.last("id")[result.last("id") > 0]])
    assert np.array_equal(np.sort(ids), np.arange(1, len(ids) + 1))
    left = left[np.argsort(left[:, 0])]
    entered = np.interp(ids[len(left) :], left[:, 0], left[:, 3] - left[:, 4])
    stays = left[:, 4].sum() + (result.time[-1] - entered).sum()
    held = result.particle_count.mean()
    assert stays == approx(held * result.time[-1], rel=0.03)
    assert result.inflow_mass[-1] == approx(0.002 * result.time[-1], rel=0.06)
    assert result.balance() < 1e-10 and abs(result.mass_balance_error).max() < 1e-14
    assert result.particle_count[-1] < 1.5 * held  # no backlog of feed follows the replay


def test_a_later_stage_moves_on_from_the_replay(run_on):
    case = replayed_drum(duration=1.03, output={"frames": 1.07, "series": 0.002})
    case["materials"]["grain"]["specific_heat"] = [[290, 800], [400, 1200]]
    case["stages"] += [{"duration": 0.01, "heat": False}]
    result = run_on("reference", case)
    replay, later = result.stage == 1, result.stage == 2
    assert result.balance() < 1e-10
    assert result.max_overlap[later].max() < 2 * result.max_overlap[replay].max()
    assert result.kinetic_energy[later].max() < 2 * result.kinetic_energy[replay].max()
    assert result.max_temperature[-1] <= result.max_temperature[replay][-1]
    assert result.min_temperature[-1] >= result.min_temperature[replay][-1]
    first, last = result.frames["radius"][[0, -1]]
    assert np.array_equal(np.sort(first), np.sort(last)) and (last / first).max() < 1.25
    assert sphere_mass(2500, last).sum() == approx(result.mass[0])


def drum_that(**motion):
    return {"walls": {"drum": {"motion": motion}}}


FEED = {"rate": 0.002, "region": {"sphere": {"radius": 0.003, "center": [0, 0.002, 0.0035]}}}
SHAKE = {"amplitude": 1e-4, "frequency": 1000 / 171.3, "direction": "x"}


@pytest.mark.parametrize(
    "changes, stage, reason",
    [
        ({"materials": {"grain": {"softening": 400}}}, {}, "heat changes the motion"),
        ({"heat": {"dissipation": True}}, {}, "'dissipation'"),
        ({"solver": {"method": "contact_dynamics"}}, {}, "contact_dynamics"),
        (drum_that(translate={"velocity": [0.01, 0, 0]}), {}, "never comes back"),
        (drum_that(force=0.1), {}, "never comes back"),
        (drum_that(rotate=[[0, 1], [0.5, 2]]), {}, "speed of the wall 'drum' changes"),
        (drum_that(oscillate=SHAKE), {"window": "auto"}, "no common period"),
        ({}, {"window": 0.15}, "repeats every 0.1 s; try 0.2 s"),
        ({}, {"until": "rest"}, "never comes to rest"),
        ({}, {"slices": 1}, "from 2 to"),
        ({}, {"slices": 4000}, "cannot be cut"),
        ({}, {"particles": "moving"}, "only for 'particles: replayed'"),
        ({"particles": {"bed": {"fill": None, "inflow": FEED}}}, {}, "the bed only grows"),
        (
            {"particles": {"bed": {"fill": None, "inflow": {**FEED, "stop": 0.5}}}},
            {},
            "feed of 'bed' changes",
        ),
    ],
)
def test_what_cannot_be_replayed_is_refused_with_the_reason(refused, changes, stage, reason):
    case = replayed_drum(**changes)
    case["stages"][1] |= stage
    assert re.search(rf"case0\.yaml:\d+:\d+: .*{reason}", refused(case))


def test_the_window_is_whole_periods_of_the_walls(write):
    def planned(case):
        stage = harness.check(write(case))["stages"][-1]
        return stage["window"], stage["slices"]

    assert planned(drums.BAFFLED) == (approx(2), 17)
    assert planned(merged(drums.SMOOTH, **drum_that(rotate={"speed": "2 rpm"}))) == (approx(30), 67)
    ramp = drum_that(rotate={"speed": [[0, 0], [6, "-15 rpm"]]})
    assert planned(merged(drums.SMOOTH, **ramp))[0] == approx(4)
    shaken = drum_that(oscillate={**SHAKE, "frequency": 1.25})
    assert planned(merged(drums.BAFFLED, **shaken))[0] == approx(4)


def test_check_notes_a_long_stage_and_a_lowered_modulus(write):
    def notes(case):
        return " ".join(harness.check(write(case))["notes"])

    hour = merged(drums.SMOOTH, stages=drums.stages(6, 3600))
    assert "'particles: replayed' would step only 2 s" in notes(drums.stepped(hour))
    assert notes(hour) == notes(drums.stepped(drums.SMOOTH)) == ""
    assert notes(drums.stepped(merged(hour, heat={"dissipation": True}))) == ""
    soft = merged(hour)
    del soft["materials"]["glass"]["real_youngs_modulus"]
    assert "real_youngs_modulus" in notes(soft)
    rubber = {"glass": {"density": 1100, "conductivity": 0.2}}
    assert notes(merged(soft, materials=rubber)) == ""


def test_check_times_each_stage(write):
    words = ["check", write(replayed_drum(duration=3600)), "--time", "--json", "--device", "cpu"]
    facts = json.loads(kilndem(*words).stdout)
    start, heat = facts["stages"]
    assert 0 < heat["replay_wall_seconds"] < heat["wall_seconds"] and start["wall_seconds"] > 0
    assert facts["wall_seconds"] == approx(start["wall_seconds"] + heat["wall_seconds"])


def test_a_study_of_heat_records_once(write, run_on, tmp_path):
    base = replayed_drum(40, 0.3)
    hotter = {"walls.drum.temperature": 900, "materials.grain.emissivity": 0.3}
    other = {"materials.grain.specific_heat": 500, "particles.bed.temperature": 350}
    points = [{"heat.gas_gap": "helium"}, hotter, other, {"contact.friction": 0.3}]
    study = write({"base": write(base).name, "vary": points})
    kilndem("study", study, "-o", tmp_path / "out", "--device", "reference")
    assert len(list((tmp_path / "out").glob("recorded-*/recording.nc"))) == 2
    work = [
        harness.read(tmp_path / f"out/point-00{k}/checkpoint.nc")["particle_steps"]
        for k in range(4)
    ]
    assert np.ravel(work) == approx(40 * np.array([3500, 1000, 1000, 3500]))
    same_bits(
        tmp_path / "out" / "point-002", run_on("reference", base, *harness.settings(other)).folder
    )


def test_compare_covers_the_replay_of_a_kiln(write):
    case = replayed_kiln()
    case["stages"] = case["stages"][1:]
    printed = kilndem("compare", write(case), "--device", "cpu", "--steps", 20).stdout
    assert "replayed temperature" in printed and "The two agree" in printed


def test_the_report_marks_where_replay_begins(run_on):
    page = browser.page_of(run_on("reference", replayed_drum(30)).folder / "report.html")
    assert "From t = 0.14 s it is replayed, for 0.9 s in all" in page
    assert page.count('class="mark"') > 3
