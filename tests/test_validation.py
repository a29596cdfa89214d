"""The validation target itself: what it reuses, and when it fails."""

import math
import shutil
import subprocess
import sys

from tests import harness
from tests.validation import experiments
from tests.validation.sheet import KNOWN_MISS, MET, MISSED, Sheet


def validate(program, work, name):
    return subprocess.run(
        [sys.executable, "-m", "tests.validation", name]
        + ["--kilndem", program, "--work", work, "--device", "reference"],
        cwd=harness.ROOT,
        capture_output=True,
        text=True,
    )


def test_a_run_is_reused_until_the_program_changes(tmp_path):
    program = shutil.copy(harness.program(), tmp_path / "kilndem")

    def frames_written():
        done = validate(program, tmp_path / "work", "slide_to_roll")
        assert done.returncode == 0 and "2 of 2 checks are met" in done.stdout, done.stderr
        return (tmp_path / "work" / "slide_to_roll" / "run" / "checkpoint.nc").stat().st_mtime_ns

    first = frames_written()
    assert frames_written() == first
    with open(program, "ab") as file:
        file.write(b"another build")
    assert frames_written() != first


def test_an_unknown_case_is_refused_with_the_names(tmp_path):
    done = validate(harness.program(), tmp_path, "drum")
    assert done.returncode == 2 and "drum_flow" in done.stderr


def test_a_known_miss_passes_until_it_grows(tmp_path):
    sheet = Sheet(experiments.drum_flow.__name__, tmp_path, "reference")
    for obtained in (0.039, 0.058, 0.08, math.nan):
        sheet.between("RMS difference over the depth (m/s)", obtained, high=0.04)
    sheet.near("Any other quantity", 1, 1.011, share=0.01)
    assert [row[-1] for row in sheet.rows] == [MET, KNOWN_MISS, MISSED, MISSED, MISSED]
