#!/usr/bin/python3
"""What a replay costs: against stepping and LIGGGHTS, as the bed grows, and in a whole kiln.

Needs what perf/liggghts.py does.
"""

import argparse
import json
import resource
import shutil
import statistics
import time
from typing import Callable

import common
import liggghts

REAL_HEAT: dict[str, object] = {
    "materials.alumina.real_youngs_modulus": "370 GPa",
    "heat": "{conduction: hertz, gas_gap: air}",
    "output": "{}",
}
STEP = 2e-5


def hour(device: str) -> None:
    """Heats the reference drum for an hour, between two timings of the stepping contenders."""
    bed = common.flowing_bed()
    stepped = {**common.starting_from(bed, 3000), **REAL_HEAT}
    liggghts.write_data(bed, 1)
    skin = liggghts.best_skin(len(bed))
    contenders: dict[str, Callable[[], float]] = {
        "kilndem": lambda: common.rate(stepped, "--device", device),
        "LIGGGHTS": lambda: liggghts.rival("liggghts", len(bed), 1500, skin),
    }
    contenders["kilndem"]()  # builds the kernels
    before = common.in_turn(2, contenders)
    changes = {**REAL_HEAT, "stages.1.duration": 3600, "stages.1.particles": "replayed"}
    summary = common.run(changes, "--device", device, name="hour")
    after = common.in_turn(2, contenders)
    a_second = {
        name: len(bed) / STEP / 1e6 / statistics.median(before[name] + after[name])
        for name in contenders
    }
    replay = summary["replay"]
    replayed = replay["replay_wall_seconds"] / replay["replayed_seconds"]
    print(f"{summary['device']}: {replay['slices']} slices, drift {replay['drift']:.3f}")
    print(
        f"a second takes {a_second['kilndem']:.1f} s stepped and {1e3 * replayed:.1f} ms replayed:"
        f" 1/{a_second['kilndem'] / replayed:.0f}"
    )
    print(
        f"an hour takes {summary['stepping_seconds']:.0f} s with its start-up and recording, and"
        f" {a_second['LIGGGHTS']:.0f} h in LIGGGHTS:"
        f" {3600 * a_second['LIGGGHTS'] / summary['stepping_seconds']:.0f} times"
    )
    print(f"{summary['device_bytes'] / len(bed):.0f} device bytes a particle")


def scaling(device: str) -> None:
    """Tiles the bed. The window is far too short to be right, but costs the same for each slice."""
    found = []
    stage = f"duration: 0.5, time_step: {STEP}, particles: replayed, window: 0.01, slices: 3"
    for copies in (1, 5, 50):  # the first builds the kernels
        bed = common.lengthened(common.flowing_bed(), copies)
        changes = common.starting_from(bed, 1, copies) | REAL_HEAT
        changes.update(stages=f"[{{{stage}}}]", output="{frames: 1, series: 0.1}")
        summary = common.run(changes, "--device", device)
        found.append(
            {
                "replay (s)": summary["replay"]["replay_wall_seconds"],
                "preparing (s)": summary["replay"]["preparing_wall_seconds"],
                "whole stage (s)": summary["stepping_seconds"],
                "device (MB)": summary["device_bytes"] / 1e6,
                "process (MB)": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3,
            }
        )
    print(f"{'':16} {'100,000':>9} {'1,000,000':>10} {'ratio':>6}")
    for name, small in found[1].items():
        print(f"{name:16} {small:9.2f} {found[2][name]:10.2f} {found[2][name] / small:6.1f}")


def kiln(device: str) -> None:
    """Barr's kiln at its full length, as a study of two inlet temperatures."""
    study = common.WORK / "kiln.yaml"
    folder = common.WORK / "kiln"
    base = common.ROOT / "cases" / "experiments" / "barr-kiln.yaml"
    vary = {
        "stages.1.kiln.length": [5.5],
        "particles.bed.temperature": [298],
        "heat.freeboard.temperature": [1000, 1100],
    }
    shutil.rmtree(folder, ignore_errors=True)
    common.WORK.mkdir(parents=True, exist_ok=True)
    study.write_text(json.dumps({"kilndem": 1, "base": str(base), "vary": vary}))
    start = time.time()
    common.kilndem("study", study, "-o", folder, "--quiet", "--device", device)
    for path in sorted(folder.glob("point-*/summary.json")):
        summary = json.loads(path.read_text())
        print(
            f"{path.parent.name}: {path.stat().st_mtime - start:.0f} s for"
            f" {summary['kiln']['residence_time'] / 3600:.2f} h of {summary['particles']} parcels,"
            f" with {summary['kiln']['trials']} trials"
        )
        start = path.stat().st_mtime


def main() -> None:
    benchmarks = {"scaling": scaling, "hour": hour, "kiln": kiln}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(benchmarks))
    parser.add_argument("--device", default="cpu")
    options = parser.parse_args()
    for name in options.names:
        benchmarks[name](options.device)


if __name__ == "__main__":
    main()
