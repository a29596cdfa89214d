"""Runs whose particles come and go: their feeds, and their frames in other people's readers."""

import ase.io
import numpy as np
import pytest
import xarray
from pytest import approx

from tests import harness
from tests.harness import merged, sphere_mass
from tests.scenes import scene

RATE = 0.005
MASS = sphere_mass(2500, 1e-3)
INLET = {"box": {"min": [-0.02, -1e-4, -0.02], "max": [0.02, 1e-4, 0.02]}}
CHUTE = scene(
    None,
    0.05,
    5e-5,
    particles={"grains": {"velocity": [0, -1, 0], "inflow": {"rate": RATE, "region": INLET}}},
    domain={"outflow": {"box": {"min": [-1, -1, -1], "max": [1, -0.02, 1]}}},
    heat={"conduction": "hertz"},
    output={"frames": 0.005, "series": 0.005},
)


def lasting(duration):
    return merged(CHUTE, stages=[{"duration": duration, "time_step": 5e-5}])


def test_a_feed_waits_while_particles_are_fixed(run_on):
    moving = CHUTE["stages"][0]
    stages = [moving, {"duration": 100, "particles": "fixed"}, moving]
    result = run_on("reference", merged(CHUTE, stages=stages, output={"frames": 50, "series": 50}))
    assert result.inflow_mass[-1] == approx(RATE * 0.1, abs=MASS)
    assert all("time_step" in warning for warning in result.summary["warnings"])


def test_ten_times_as_long_a_run_writes_ten_times_the_bytes(run_on):
    short, long = (
        sum(
            path.stat().st_size
            for path in run_on("reference", lasting(duration)).folder.glob("*s.nc")
        )
        for duration in (0.2, 2)
    )
    assert 5 < long / short < 11


@pytest.fixture(scope="module")
def chute(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chute")
    case = harness.write_case(folder / "case.yaml", CHUTE)
    return harness.run(case, folder / "out", device="reference")


def test_xarray_takes_the_padding_of_frames_for_missing(chute):
    with xarray.open_dataset(chute.folder / "frames.nc") as frames:
        assert frames.temperature[1:].mean("atom").values == approx(293.15)
        assert frames.id.count("atom").values == approx(chute.particle_count)
        assert chute.particle_count[1] < frames.sizes["atom"]


def test_ase_reads_frames_with_padding(chute):
    atoms = ase.io.read(chute.folder / "frames.nc", format="netcdftrajectory")
    live = atoms[atoms.numbers > 0]
    assert len(live) == chute.particle_count[-1] < len(atoms)
    assert live.positions == approx(chute.last("coordinates")[: len(live)])


def test_frames_that_grew_on_the_way_resume_to_the_same_bits(write, chute, tmp_path):
    harness.run(write(lasting(0.01)), tmp_path / "parts", device="reference")
    assert (
        harness.read(tmp_path / "parts" / "frames.nc")["id"].shape[1] < chute.frames["id"].shape[1]
    )
    harness.run(write(CHUTE), tmp_path / "parts", "--resume", device="reference")
    harness.same_bits(chute.folder, tmp_path / "parts")
    assert np.all(chute.frames["id"][1, :2] == [1, 2])
