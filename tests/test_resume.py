"""Long runs: exact resume, kills, damage, full disks and lost devices."""

import os
import random
import re
import resource
import signal
import subprocess

import numpy as np
import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import Result, kilndem, merged, same_bits

MODELS = scenes.every_model()


def start(case, folder, *flags, until="particles on"):
    """Returns once the run has printed a line with this text."""
    process = subprocess.Popen(
        [harness.program(), "run", case, "-o", folder, "--device", "cpu", *flags],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    for line in process.stderr:
        if until in line:
            return process
    raise AssertionError(f"the run ended with {process.wait()}")


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.kernels
def test_every_model_resumes_to_the_same_bits(write, device, tmp_path, name):
    """The feed is halfway through."""
    case = write(merged(MODELS[name], stages=[{"duration": 0.04}]))
    harness.run(case, tmp_path / "whole", device=device)
    harness.run(case, tmp_path / "parts", device=device, changes={"stages.0.duration": 0.02})
    harness.run(case, tmp_path / "parts", "--resume", device=device)
    same_bits(tmp_path / "whole", tmp_path / "parts")
    if name == "flow":
        assert (tmp_path / "whole" / "outflow.csv").read_text() == (
            tmp_path / "parts" / "outflow.csv"
        ).read_text()


@pytest.mark.kernels
def test_fixed_particles_resume_to_the_same_bits(write, device, tmp_path):
    case = write(scenes.soaking_bed())
    harness.run(case, tmp_path / "whole", device=device)
    harness.run(case, tmp_path / "parts", device=device, changes={"stages.0.duration": 0.5})
    harness.run(case, tmp_path / "parts", "--resume", device=device)
    same_bits(tmp_path / "whole", tmp_path / "parts")


@pytest.mark.kernels
def test_a_baffled_drum_resumes_at_0_37_of_a_turn_and_into_a_new_stage(write, device, tmp_path):
    whole = scenes.small_drum(
        stages=[
            {"duration": 0.148},
            {
                "duration": 1,
                "particles": "fixed",
                "set": {"output.frames": 0.5, "output.series": 0.5},
            },
        ],
        output={"frames": 0.037, "series": 0.0074},
    )
    harness.run(write(whole), tmp_path / "whole", device=device)
    harness.run(
        write(merged(whole, stages=[{"duration": 0.074}])), tmp_path / "parts", device=device
    )
    harness.run(write(whole), tmp_path / "parts", "--resume", device=device)
    same_bits(tmp_path / "whole", tmp_path / "parts")


@pytest.mark.kernels
@pytest.mark.parametrize("model", ["flow", "heat"])
def test_output_has_no_effect_on_the_trajectory(run, model):
    seldom = run(MODELS[model])
    often = run(
        merged(MODELS[model], output={"frames": 0.0013, "series": 0.0007, "checkpoint": 0.01})
    )
    for name in ("coordinates", "velocities", "temperature"):
        assert np.array_equal(seldom.frames[name][-1], often.frames[name][-1])


def wait_for_writes(path, count, process):
    """Until the file has been seen to change this many times."""

    def version():
        return path.exists() and (path.stat().st_ino, path.stat().st_mtime_ns)

    for _ in range(count):
        before = version()
        harness.wait_until(lambda: version() != before, process)


def test_fifty_kills_leave_readable_files_and_the_same_bits(write, tmp_path):
    """Each kill follows some writes to one of the files, so it lands wherever the run then is."""
    output = {"frames": 0.002, "series": 0.001, "checkpoint": 0.01}
    case = write(scenes.small_drum(duration=1e4, output=output))
    moments = random.Random(6)
    for kill in range(50):
        process = start(case, tmp_path / "parts", "--resume")
        name = ("frames.nc", "series.nc", "checkpoint.nc")[kill % 3]
        wait_for_writes(tmp_path / "parts" / name, moments.randint(0, 3), process)
        process.kill()
        assert process.wait() == -signal.SIGKILL
        process.stderr.close()
        result = Result(tmp_path / "parts")
        assert (
            (np.diff(result.time) > 0).all()
            and (result.frames["id"] > 0).all()
            and np.isfinite(result.frames["coordinates"]).all()
        )
    assert harness.read(tmp_path / "parts" / "checkpoint.nc")["stage_step"][0] > 10
    ending = {"stages.0.duration": round(result.time[-1] + 0.02, 3), "output.checkpoint": 600}
    harness.run(case, tmp_path / "parts", "--resume", changes=ending)
    harness.run(case, tmp_path / "whole", changes=ending)
    same_bits(tmp_path / "whole", tmp_path / "parts")
    assert not list((tmp_path / "parts").glob("*.partial"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_a_checkpoint_and_the_folder_is_held_meanwhile(write, tmp_path, number):
    case = write(scenes.small_drum(duration=1e6, output={"frames": 1e5, "series": 1e5}))
    process = start(case, tmp_path / "out", until="particle-steps/s")
    assert (
        "another run is writing"
        in kilndem(
            "run", case, "-o", tmp_path / "out", "--force", "--device", "reference", expect=2
        ).stderr
    )
    process.send_signal(number)
    process.communicate()
    assert process.returncode == 128 + number
    assert (
        harness.read(tmp_path / "out" / "checkpoint.nc")["stage_step"][0]
        == Result(tmp_path / "out").summary["steps"]
        > 0
    )


def test_a_run_moves_between_devices_and_precisions(write, tmp_path):
    case = write(scenes.small_drum(duration=0.04))
    whole = harness.run(case, tmp_path / "whole", device="reference")
    for duration, engine in ((0.03, "reference"), (0.035, "cpu"), (0.04, "reference")):
        moved = harness.run(
            case,
            tmp_path / "parts",
            "--resume",
            device=engine,
            changes={"stages.0.duration": duration},
        )
    assert moved.time == approx(whole.time) and moved.balance() < 1e-5
    assert moved.last("coordinates") == approx(whole.last("coordinates"), abs=1e-6)


@pytest.fixture
def stopped(write, tmp_path):
    """A finished run, and the words that would extend it."""
    case = write(scenes.small_drum(duration=0.02))
    harness.run(case, tmp_path / "out", device="reference")
    return tmp_path / "out", [
        "run",
        case,
        "-o",
        tmp_path / "out",
        "--device",
        "reference",
        "--resume",
        "--set",
        "stages.0.duration=0.06",
    ]


def test_another_case_is_refused_by_its_key(stopped):
    for change in (
        "contact.friction=0.4",
        "walls.drum.temperature=601",
        "seed=2",
        "stages.0.duration=0.01",
    ):
        assert f"'{change.split('=')[0]}'" in kilndem(*stopped[1], "--set", change, expect=2).stderr


def test_later_stages_that_would_move_a_wall_are_refused(write, tmp_path):
    """A wall's frame stands where it first turns, and results that are written place it by that."""
    drum = {"cylinder": {"radius": 0.02}}
    case = scenes.scene([{"position": [0, 0, 0]}], 1e-4, walls={"drum": drum})
    harness.run(write(case), tmp_path / "out", device="reference")

    def resume(center, **options):
        motion = {"rotate": {"speed": 1, "center": center}}
        stages = [*case["stages"], {"duration": 1e-4, "set": {"walls.drum.motion": motion}}]
        words = ["-o", tmp_path / "out", "--device", "reference", "--resume"]
        return kilndem("run", write(merged(case, stages=stages)), *words, **options)

    assert "'center' of rotation of the wall 'drum'" in resume([0, 0.005, 0], expect=2).stderr
    resume([0, 0, 0])


def test_a_truncated_or_damaged_checkpoint_is_never_run_from(stopped):
    path = stopped[0] / "checkpoint.nc"
    sound, series = path.read_bytes(), (stopped[0] / "series.nc").read_bytes()
    places = [0, 5, len(sound) - 1, *random.Random(3).sample(range(len(sound)), 12)]
    for damaged in [sound[:at] for at in places[:6]] + [
        sound[:at] + bytes([sound[at] ^ 4]) + sound[at + 1 :] for at in places
    ]:
        path.write_bytes(damaged)
        said = kilndem(*stopped[1], expect=2).stderr
        assert "truncated or damaged" in said or "its start is damaged" in said
    assert (stopped[0] / "series.nc").read_bytes() == series


def test_force_removes_only_what_kilndem_wrote(stopped):
    folder, words = stopped
    (folder / "notes.txt").write_text("mine")
    assert "--force" in kilndem(*words[:6], expect=2).stderr
    kilndem(*words[:6], "--force")
    (folder / "report.html").write_text("mine")
    assert "did not write" in kilndem(*words[:6], "--force", expect=2).stderr
    assert (folder / "notes.txt").read_text() == (folder / "report.html").read_text() == "mine"


@pytest.mark.parametrize("content", [b"", b"CDF\x02 of a model that mentions kilndem"])
def test_force_keeps_a_checkpoint_that_another_program_wrote(stopped, content):
    folder, words = stopped
    (folder / "checkpoint.nc").write_bytes(content)
    assert "did not write" in kilndem(*words[:6], "--force", expect=2).stderr
    assert (folder / "checkpoint.nc").read_bytes() == content and (folder / "series.nc").exists()


def test_each_rename_is_followed_by_a_sync_of_its_folder(stopped):
    folder, words = stopped
    environment = {"LD_PRELOAD": os.environ["KILNDEM_FAULTY_DRIVER"], "KD_TRACE_FILES": "1"}
    trace = re.findall("^traced (.*)", kilndem(*words, env=environment).stderr, re.M)
    renames = [n for n, call in enumerate(trace) if call == "rename"]
    assert renames
    assert {(trace[n - 1], trace[n + 1]) for n in renames} == {("file sync", "folder sync")}


def test_a_full_disk_leaves_results_and_checkpoint_whole(stopped):
    folder, words = stopped
    checkpoint, limit = (folder / "checkpoint.nc").read_bytes(), (
        folder / "frames.nc"
    ).stat().st_size + 25000
    done = kilndem(
        *words,
        expect=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "cannot write" in done.stderr and (folder / "checkpoint.nc").read_bytes() == checkpoint
    assert Result(folder).frames["time"] == approx([0, 0.02, 0.04])
    kilndem(*words)
    assert Result(folder).frames["time"] == approx([0, 0.02, 0.04, 0.06])


@pytest.mark.parametrize(
    "fault, calls, cause",
    [("KD_LOSE_AFTER", "200", "was lost"), ("KD_EXHAUST_AFTER", "40", "ran out of memory")],
)
def test_a_failing_device_leaves_results_and_checkpoint_whole(stopped, fault, calls, cause):
    folder, words = stopped
    checkpoint = (folder / "checkpoint.nc").read_bytes()
    done = kilndem(
        *words,
        "--device",
        "cpu",
        expect=1,
        env={"LD_PRELOAD": os.environ["KILNDEM_FAULTY_DRIVER"], fault: calls},
    )
    assert cause in done.stderr and (folder / "checkpoint.nc").read_bytes() == checkpoint
    assert Result(folder).frames["time"][:2] == approx([0, 0.02])
    kilndem(*words)


def test_memory_stays_flat_over_ten_thousand_rebuilds(run_on):
    """The skin is so thin that nearly every step rebuilds."""
    summaries = [
        run_on("cpu", scenes.small_drum(duration=duration, solver={"skin": 1e-5})).summary
        for duration in (0.05, 0.24)
    ]
    assert summaries[1]["rebuilds"] > 10000
    assert summaries[1]["device_bytes"] < 1.15 * summaries[0]["device_bytes"]
