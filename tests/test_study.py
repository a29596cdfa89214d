"""Studies: every point is checked, run once, and gathered."""

import csv
import html
import os
import re
import signal
import subprocess

import numpy as np
import pytest
import xarray
from pytest import approx

from tests import browser, harness, scenes
from tests.harness import Result, kilndem, merged, write_case

SPEED, HEAT = "walls.drum.motion.rotate.speed", "walls.drum.temperature"
TITLE = """</script> it's "$(touch made)" `touch made`\n#SBATCH --hold"""
BASE = scenes.small_drum(
    30,
    stages=[{"duration": 0.02, "heat": False, "walls": "fixed"}, {"duration": 0.02}],
    walls={
        "drum": {"cylinder": {"radius": 0.008, "baffles": None}, "motion": {"rotate": {"speed": 1}}}
    },
)


@pytest.fixture
def study(tmp_path):
    def words(vary, base=BASE, **more):
        write_case(tmp_path / "base.yaml", base)
        path = write_case(
            tmp_path / "study.yaml", {"title": TITLE, "base": "base.yaml", "vary": vary, **more}
        )
        return ["study", path, "-o", tmp_path / "out", "--device", "reference"]

    return words


def test_a_grid_settles_once_and_gives_the_results_of_single_runs(study, run_on, tmp_path):
    words = study({SPEED: ["60 rpm", "120 rpm"], HEAT: [400, "300 degC", 800]})
    kilndem(*words, "--device", "reference")
    out = tmp_path / "out"
    single = run_on(
        "reference",
        merged(
            BASE, walls={"drum": {"temperature": 800, "motion": {"rotate": {"speed": "120 rpm"}}}}
        ),
    )
    assert len(list(out.glob("settled-*"))) == 1
    for name, values in single.series.items():
        assert np.array_equal(Result(out / "point-005").series[name], values), name
    with xarray.open_dataset(out / "study.nc") as table:
        assert table[SPEED].values == approx([2 * np.pi, 4 * np.pi]) and table[
            HEAT
        ].values == approx([400, 573.15, 800])
        assert (
            table.final_temperature.isel({SPEED: 1}).sel({HEAT: 800}).item()
            == single.mean_temperature[-1]
        )
    page = browser.page_of(out / "report.html")
    assert (
        html.unescape(re.search("<h1>(.*)</h1>", page, re.S).group(1)) == TITLE
        and page.count("<polyline") >= 12
    )
    written = (out / "point-000" / "summary.json").stat().st_mtime_ns
    assert kilndem(*words).stderr.count("finished earlier") == 6
    assert (out / "point-000" / "summary.json").stat().st_mtime_ns == written


def test_a_bad_point_is_found_before_any_runs(study, tmp_path):
    message = kilndem(*study({HEAT: [400, -1]}), expect=2).stderr
    assert (
        re.search(r"study.yaml:\d+:\d+: temperature.*point 1", message)
        and not (tmp_path / "out").exists()
    )


def test_a_failed_point_is_reported_and_the_rest_go_on(study, tmp_path):
    points = [{"particles.bed.velocity": [0, -90, 0], "title": "=1+1"}, {HEAT: 700}]
    assert "point 0" in kilndem(*study(points), expect=1).stderr
    with open(tmp_path / "out" / "study.csv") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["failed", "finished"] and rows[0]["title"] == "'=1+1"
    with xarray.open_dataset(tmp_path / "out" / "study.nc") as table:
        assert list(table.finished.values) == [0, 1] and np.isnan(table.final_temperature.values[0])
    assert "would move over" in (tmp_path / "out" / "report.html").read_text()


def test_a_stopped_study_resumes_its_point(study, tmp_path):
    """The point could never finish, and is cut short once it has stopped."""

    def words(duration):
        output = {"frames": 0.5, "series": 0.01}
        base = merged(BASE, stages=[{"duration": duration}], output=output)
        return [str(word) for word in study({HEAT: [500]}, base)]

    point = tmp_path / "out" / "point-000"
    process = subprocess.Popen(
        [harness.program(), *words(1e6)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    harness.wait_until((point / "walls.nc").exists, process)
    process.send_signal(signal.SIGTERM)
    assert process.wait() == 143 and not Result(point).summary["finished"]
    rows = len(Result(point).time) + 5
    kilndem(*words(rows / 100))
    assert Result(point).time == approx(np.arange(rows + 1) / 100)


@pytest.fixture
def submit(study, tmp_path):
    """Gives what a stand-in for sbatch was asked, job by job. tests/slurm tries a real Slurm."""
    sbatch = tmp_path / "sbatch"
    sbatch.write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" "" >>"{tmp_path}/asked"\necho 41\n')
    sbatch.chmod(0o755)

    def jobs(vary, plain=False, **more):
        path = f"{tmp_path}:{os.environ['PATH']}"
        kilndem(*study(vary, **more), "--slurm", env={"PATH": path}, plain=plain)
        return [set(job.split("\n")) for job in (tmp_path / "asked").read_text().split("\n\n")[:2]]

    return jobs


def run_task(folder, script, index=""):
    return subprocess.run(
        ["bash", folder / "out" / f"{script}.slurm"],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
        env={**os.environ, "SLURM_ARRAY_TASK_ID": index, "SLURM_ARRAY_JOB_ID": "41"},
    ).stdout


def test_the_slurm_scripts_keep_a_title_as_text(submit, tmp_path):
    points, gather = submit({HEAT: [400, 500]}, slurm={"time": "1:00:00"})
    assert {"--array=0-1", "--requeue", "--time=1:00:00"} <= points
    assert "--dependency=afterany:41" in gather
    for script, index in (("points", "0"), ("points", "1"), ("gather", "")):
        printed = run_task(tmp_path, script, index)
        assert printed.startswith(TITLE)
    assert "2 of 2 points finished" in printed and not (tmp_path / "made").exists()


ONE_SPHERE = scenes.scene([{"position": [0, 0, 0]}], 1e-6)


def test_slurm_options_are_kept_and_the_gathering_goes_to_the_same_cluster(submit):
    options = {"array": "0-2%1", "clusters": "other", "exclusive": False, "gres": "gpu:1"}
    points, gather = submit({"seed": [1, 2, 3]}, base=ONE_SPHERE, slurm=options)
    assert {"--array=0-2%1", "--clusters=other", "--gres=gpu:1"} <= points
    assert "--clusters=other" in gather and "--gres=gpu:1" not in gather
    assert not any("exclusive" in word for word in points | gather)


def test_points_beyond_the_limit_of_an_array_share_its_tasks(submit, tmp_path):
    points, _ = submit({"seed": list(range(1003))}, plain=True, base=ONE_SPHERE)
    assert "--array=0-999" in points
    run_task(tmp_path, "points", "2")
    assert sorted(path.name for path in (tmp_path / "out").glob("point-*")) == [
        "point-002",
        "point-1002",
    ]


def test_a_task_checks_its_own_point_and_not_every_other(study):
    words = study({HEAT: [400, 410, 420, 430, -1]})
    kilndem(*words, "--index", 0)
    assert "temperature" in kilndem(*words, "--index", 4, expect=2).stderr
