"""The promises to users: what release 1.0 wrote still opens, and its programs still run."""

import os
import shutil
import subprocess

import numpy as np
import pytest
import yaml
from pytest import approx

from tests import harness
from tests.harness import Result, kilndem

FORMAT_1 = harness.ROOT / "tests" / "format-1"
ENGINES = {"reference": "reference", "mixed": "cpu", "double": "cpu:double"}
# How far a resumed run may end from the release's own, in radii. Two sweeps of contact dynamics
# that differ by rounding can stop at different iterations.
STORED = [
    ("verlet", "mixed", 1e-5),
    ("euler", "reference", 1e-11),
    ("gear5", "mixed", 1e-5),
    ("gear5", "reference", 1e-11),
    ("contact_dynamics", "double", 1e-3),
]


def without_spare_places(frames):
    """The release gave a frame a place for every particle that would ever enter."""
    width = (frames["id"] > 0).any(0).nonzero()[0][-1] + 1
    places = frames["id"].shape
    return {
        name: values[:, :width] if values.shape[:2] == places else values
        for name, values in frames.items()
    }


@pytest.mark.parametrize("method, engine, tolerance", STORED)
def test_a_stored_run_reports_exports_and_resumes_as_the_release_did(
    tmp_path, method, engine, tolerance
):
    kept = shutil.copytree(FORMAT_1 / method, tmp_path / method)
    folder = kept / engine
    before, outflow = Result(folder).frames, (folder / "outflow.csv").read_text()
    kilndem("report", folder)
    assert f"Format 1, {method}" in (folder / "report.html").read_text()
    for kind in ("csv", "vtk"):
        kilndem("export", folder, "--to", kind)
    table = np.genfromtxt(folder / "csv" / "particles_000002.csv", delimiter=",", names=True)
    assert np.array_equal(table["temperature"], before["temperature"][2, : len(table)])
    assert (folder / "vtk" / "walls_000002.vtp").exists()

    after = harness.run(
        kept / "case.yaml",
        folder,
        "--resume",
        device=ENGINES[engine],
        plain=method == "gear5" and engine == "mixed",
        changes={"stages.0.duration": 0.044},
    )
    expected = without_spare_places(harness.read(kept / f"{engine}-resumed.nc"))
    frames = without_spare_places(after.frames)
    live = expected["id"][-1] > 0
    assert after.summary["finished"] and after.balance() < 1e-5
    assert np.array_equal(frames["id"], expected["id"]) and live.sum() > 30
    assert np.array_equal(frames["coordinates"][:3], expected["coordinates"][:3])
    assert (folder / "outflow.csv").read_text().startswith(outflow)
    for name, scale in (("coordinates", 1e-3), ("temperature", 200)):
        assert frames[name][-1][live] == approx(expected[name][-1][live], abs=tolerance * scale)


@pytest.mark.kernels
def test_a_stored_run_from_a_particle_file_resumes_on_any_device(tmp_path, device):
    kept = shutil.copytree(FORMAT_1, tmp_path / "kept")
    frames = Result(kept / "run").frames
    longer = {"stages.0.duration": 0.06}
    after = harness.run(kept / "case.yaml", kept / "run", "--resume", device=device, changes=longer)
    fresh = harness.run(kept / "case.yaml", tmp_path / "fresh", device="reference", changes=longer)
    assert np.array_equal(after.frames["coordinates"][:3], frames["coordinates"])
    assert after.wall_heat == approx(fresh.wall_heat, rel=1e-3) and after.summary["finished"]


def test_every_variable_of_the_release_is_still_written(tmp_path):
    stored = Result(FORMAT_1 / "euler" / "reference")
    fresh = harness.run(FORMAT_1 / "euler" / "case.yaml", tmp_path, device="reference")
    assert set(stored.summary) <= set(fresh.summary)
    frames = [without_spare_places(run.frames) for run in (stored, fresh)]
    for old, new in ((stored.series, fresh.series), frames):
        assert {name: values.shape for name, values in old.items()} == {
            name: new[name].shape for name in old
        }


def test_a_program_built_against_the_released_header_runs(tmp_path):
    done = subprocess.run(
        [os.environ["KILNDEM_RELEASED_PROGRAM"], FORMAT_1 / "case.yaml", tmp_path],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    printed, result = yaml.safe_load(done.stdout), Result(tmp_path)
    assert (printed["count"], printed["finished"], printed["wall_temperature"]) == (4, 1, 450)
    assert printed["time"] == approx(0.01)
    assert printed["warnings"] == len(result.summary["warnings"]) > 0
    assert printed["semi_axes"] == printed["Aspherical Shape"] == 1e-3
    for name in set(printed) & set(result.frames) - {"time"}:
        assert float(printed[name]) == approx(result.last(name).flat[0], rel=1e-6), name
