"""The travelling slice, and Saeman's equation."""

import subprocess

import numpy as np
import pytest
from pytest import approx

from tests import browser, enclosures, harness, scenes
from tests.enclosures import ARGON, RADIUS, exchanger_case, layers
from tests.harness import kilndem, merged, same_bits
from tests.validation import pilot_kilns


@pytest.mark.parametrize(
    "flow, units, ratio", [("parallel", 2, 0.5), ("counter", 2, 0.5), ("counter", 6, 2)]
)
def test_a_kiln_has_the_effectiveness_of_a_heat_exchanger(run, flow, units, ratio):
    result, found, expected = enclosures.exchanger(run, flow, units, ratio)
    assert found == approx(expected, rel=0.01)
    assert 900 - result.gas_outlet_temperature[-1] == approx(500 * ratio * expected, rel=0.01)
    axial = enclosures.axial(result)
    assert axial["position"][-1] == approx(2)
    assert axial["gas_temperature"][0 if flow == "parallel" else -1] == 900


def lined_kiln(**shell):
    """Gas at 900 K and no bed to speak of, within 50 mm of brick that would take hours to warm."""
    case = exchanger_case("counter", tolerance=1e-3)
    outside = {"temperature": 300, "coefficient": 15}
    return merged(
        case,
        heat={"freeboard": {"rate": 0.01, "bed_coefficient": 0, "wall_coefficient": 50}},
        walls={
            "drum": {
                "shell": {"layers": layers(brick=0.05), "outside": outside, "around": 2, **shell}
            }
        },
    )


def test_the_lining_is_steady_at_each_place_so_the_gas_cools_by_its_loss(run):
    result = run(lined_kiln())
    inside = 1 / (50 * RADIUS)
    resistance = (inside + np.log(1.5) / 0.4 + 1 / (15 * 0.15)) / (2 * np.pi)
    axial = enclosures.axial(result)
    excess = 600 * np.exp(-(2 - axial["position"]) / (resistance * 0.01 * ARGON))
    assert axial["gas_temperature"] - 300 == approx(excess, rel=0.01)
    wall = excess * (1 - inside / (2 * np.pi * resistance))
    assert axial["wall_temperature"][10:] - 300 == approx(wall[10:], rel=0.01)
    kiln = result.summary["kiln"]
    assert kiln["loss_power"] == approx(kiln["gas_power"], rel=0.01) and result.balance() < 1e-5


def test_a_kiln_s_heater_is_spread_over_its_length(run):
    """Its shell is insulated, so all of the power ends in the feed."""
    case = merged(
        lined_kiln(power=2, outside=None),
        heat={"freeboard": None, "radiation": {"between_particles": True, "rays": 256}},
    )
    result = run(case)
    assert result.mean_temperature[-1] - 400 == approx(2 / (2e-5 * 800), rel=0.02)
    assert result.summary["kiln"]["trials"] == 0


def test_a_profile_that_does_not_converge_is_an_error_that_keeps_its_results(write, tmp_path):
    stage = merged(scenes.TRAVELLING, kiln={"tolerance": 1e-9, "max_trials": 1})
    words = [
        "run",
        write(scenes.fired_drum(stage)),
        "-o",
        tmp_path / "out",
        "--device",
        "reference",
    ]
    assert "has not converged in 1 trial" in kilndem(*words, expect=1).stderr
    result = harness.Result(tmp_path / "out")
    assert "not converged" in result.summary["error"] and (result.folder / "report.html").exists()
    assert enclosures.axial(result)["bed_temperature"][-1] == result.mean_temperature[-1]


@pytest.mark.parametrize("is_trial", [1, 0])
def test_a_kill_on_any_journey_changes_no_bit(write, tmp_path, is_trial):
    stage = merged(scenes.TRAVELLING, kiln={"tolerance": 0.5})
    path, killed = write(scenes.wet_drum(stage)), tmp_path / "killed"
    whole = harness.run(path, tmp_path / "whole", plain=True)
    words = ["run", path, "-o", killed, "--device", "cpu", "--set", "output.checkpoint=0.01"]

    def is_on_its_way():
        at = harness.read(killed / "checkpoint.nc") if (killed / "checkpoint.nc").exists() else {}
        return at and at["trials"] > 0 and at["is_trial"] <= is_trial and at["stage_step"] > 0

    with subprocess.Popen([harness.plain_program(), *words, "--quiet"]) as process:
        harness.wait_until(is_on_its_way, process)
        process.kill()
    resumed = harness.run(path, killed, "--resume", plain=True)
    same_bits(whole.folder, killed)
    assert np.array_equal(*(enclosures.axial(run)["gas_temperature"] for run in (whole, resumed)))
    fields = [harness.read(run.folder / "fields.nc") for run in (whole, resumed)]
    assert np.array_equal(*(grids["temperature"] for grids in fields))


def test_operating_points_share_one_recording(write, tmp_path):
    points = [
        {"stages.1.kiln.feed": 3e-3},
        {"stages.1.kiln.feed": 6e-3, "walls.drum.shell.power": 5},
    ]
    study = write({"base": str(write(scenes.fired_drum(scenes.TRAVELLING))), "vary": points})
    kilndem("study", study, "-o", tmp_path / "out", "--device", "reference", "--quiet")
    assert len(list((tmp_path / "out").glob("recorded-*"))) == 1
    slow, fast = (harness.Result(tmp_path / "out" / f"point-00{k}").summary["kiln"] for k in (0, 1))
    assert slow["residence_time"] == approx(2 * fast["residence_time"])


def test_the_report_shows_the_profiles_and_where_the_heat_went(run_on):
    result = run_on("reference", scenes.fired_drum(scenes.TRAVELLING))
    page = browser.page_of(result.folder / "report.html")
    for text in (
        "distance from the feed end (m)",
        "from: gas",
        "to: bed",
        "to: outside",
        "colour of its hot face",
    ):
        assert f"{text}<" in page or f"{text}. <" in page


def test_check_expects_the_hold_up_that_kramers_and_croockewit_measured(tmp_path):
    for row in pilot_kilns.kramers_runs()[::3]:
        assert pilot_kilns.saeman_fill(row, tmp_path) == approx(row["eta_r"], abs=0.015)


def test_check_takes_the_slope_and_feed_of_a_stepped_kiln():
    (stage,) = harness.check(harness.CASES / "continuous-kiln.yaml")["stages"]
    assert np.degrees(stage["saeman"]["slope"]) == approx(5, rel=1e-3)
    assert stage["saeman"]["length"] == approx(0.228, abs=0.003)


@pytest.mark.parametrize(
    "stage, changes, reason",
    [
        ({"duration": 1}, {}, "follows from the kiln's length and feed"),
        (
            {"particles": "fixed", "window": None, "slices": None},
            {},
            "only for 'particles: replayed'",
        ),
        ({"heat": False}, {}, "needs heat to flow"),
        ({"kiln": {"feed": 62}}, {}, "a bare feed is in kg/s"),
        ({"kiln": {"slope": 2}}, {}, "a bare number is in radians"),
        ({"kiln": None}, {}, "needs 'duration'"),
        (
            {},
            {"domain": None, "walls": {"drum": {"cylinder": {"length": 0.01}}}},
            "domain.periodic along its axis",
        ),
        (
            {},
            {"domain": {"outflow": {"sphere": {"radius": 1e-3}}}},
            "remove 'inflow' and 'outflow'",
        ),
    ],
)
def test_a_kiln_that_makes_no_sense_is_refused_with_its_line(refused, stage, changes, reason):
    message = refused(scenes.fired_drum(merged(scenes.TRAVELLING, **stage), **changes))
    assert reason in message and ".yaml:" in message
