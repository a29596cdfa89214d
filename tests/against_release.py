"""Runs the first steps of each stage of every file in cases/, with this build and with an earlier
commit's. Exits with 1 if they differ by more than rounding. The heat network corrects the laws of
version 1.0, so where only this build has one, just the motion is compared."""

import argparse
import os
import subprocess
import sys
import tempfile

import numpy as np

from tests import harness

# For positions in radii, and for other values over their largest size. A few hundred steps
# multiply a rounding error by up to some thousands.
TOLERANCES = {"mixed": 1e-3, "double": 1e-9}
SERIES = ("kinetic_energy", "thermal_energy", "wall_heat", "wall_force", "particle_count")
HEAT = ("thermal_energy", "wall_heat", "temperature")


def differences(old, new):
    live = old.frames["id"] > 0
    assert np.array_equal(old.frames["id"], new.frames["id"]) and np.allclose(old.time, new.time)
    apart = np.abs(new.frames["coordinates"][live] - old.frames["coordinates"][live])
    found = {"coordinates": (apart.max(1) / old.frames["radius"][live]).max(initial=0)}
    pairs = {name: (old.series[name], new.series[name]) for name in SERIES if name in old.series}
    for name in ("velocities", "temperature", "contact_force"):
        pairs[name] = old.frames[name][live], new.frames[name][live]
    if new.summary["heat_steps"] > 0 and "heat_steps" not in old.summary:
        pairs = {name: pair for name, pair in pairs.items() if name not in HEAT}
    for name, (first, second) in pairs.items():
        found[name] = np.abs(second - first).max(initial=0) / np.abs(first).max(initial=1e-300)
    return found


def run_with(program, path, changes, device):
    os.environ["KILNDEM"] = program
    with tempfile.TemporaryDirectory() as folder:
        result = harness.run(path, folder, device=device, changes=changes)
        assert result.summary["finished"] and result.frames
    return result


def main():
    parser = argparse.ArgumentParser(prog="python3 -m tests.against_release", description=__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose paths hold one of these")
    parser.add_argument("--commit", default="5831bd2")
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--steps", type=int, default=300, help="of each stage")
    options = parser.parse_args()
    build = [harness.ROOT / "tests" / "build-release", options.commit]
    programs = subprocess.check_output(build, text=True).strip(), harness.program()
    failed = False
    for path in harness.CASE_FILES:
        if options.names and not any(name in str(path) for name in options.names):
            continue
        changes = harness.first_steps(harness.check(path), options.steps)
        changes["output.precision"] = "double"
        old, new = (run_with(program, path, changes, options.device) for program in programs)
        name, worst = max(differences(old, new).items(), key=lambda item: item[1])
        agrees = worst <= TOLERANCES[new.summary["precision"]]
        failed |= not agrees
        verdict = f"{worst:.1e} in {name}{'' if agrees else ': DIFFERS'}" if worst else "same bits"
        print(f"{str(path.relative_to(harness.CASES)):48} {verdict}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
