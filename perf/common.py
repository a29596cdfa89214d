"""What the benchmarks share: a flowing bed, and timed runs of kilndem on it."""

import json
import statistics
import subprocess
from pathlib import Path
from typing import Any, Callable, Mapping

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build" / "kilndem"
DRUM = ROOT / "cases" / "reference-drum.yaml"
WORK = ROOT / "build" / "perf"
RELEASE = "5831bd2"
LENGTH = 0.016
COLUMNS = ("x", "y", "z", "radius", "vx", "vy", "vz", "wx", "wy", "wz")
Bed = NDArray[np.float64]
Changes = Mapping[str, object]


def kilndem(*words: object, program: Path = PROGRAM) -> str:
    done = subprocess.run([str(program), *map(str, words)], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return done.stdout


def run(
    changes: Changes, *flags: object, case: Path = DRUM, name: str = "run", program: Path = PROGRAM
) -> dict[str, Any]:
    """Runs a case on the CPU device unless the flags name another, and returns its summary."""
    words = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    usual = ["-o", WORK / name, "--force", "--quiet", "--device", "cpu"]
    kilndem("run", case, *usual, *words, *flags, program=program)
    summary: dict[str, Any] = json.loads((WORK / name / "summary.json").read_text())
    return summary


def built(commit: str) -> Path:
    """The command of an earlier commit."""
    return Path(
        subprocess.check_output([ROOT / "tests" / "build-release", commit], text=True).strip()
    )


def flowing_bed() -> Bed:
    """The reference drum after 2 s of turning. It is made once, and kept."""
    table = WORK / "start" / "csv" / "particles_000001.csv"
    if not table.exists():
        run(
            {"stages": "[{duration: 2, time_step: 5e-5}]", "heat": "null", "output.frames": 2},
            name="start",
        )
        kilndem("export", WORK / "start", "--to", "csv")
    rows: Any = np.genfromtxt(table, delimiter=",", names=True)
    return np.column_stack([rows[name] for name in COLUMNS])


def lengthened(bed: Bed, copies: int) -> Bed:
    long: Bed = np.tile(bed, (copies, 1))
    long[:, 2] += LENGTH * np.repeat(np.arange(copies), len(bed))
    return long


def starting_from(bed: Bed, steps: int, copies: int = 1) -> dict[str, object]:
    """The changes that make the reference drum run this bed for some steps."""
    path = WORK / f"bed-{len(bed)}.csv"
    np.savetxt(path, bed, "%.9g", ",", header=",".join(COLUMNS), comments="")
    return {
        "particles.bed": f"{{material: alumina, temperature: 298, file: {json.dumps(str(path))}}}",
        "domain.periodic.z": f"[0, {LENGTH * copies}]",
        "stages": f"[{{duration: {steps * 2e-5}, time_step: 2e-5}}]",
    }


def rate(changes: Changes, *flags: object, case: Path = DRUM, program: Path = PROGRAM) -> float:
    """Million particle-steps a second."""
    summary = run(changes, *flags, case=case, program=program)
    return float(summary["particle_steps_per_second"]) / 1e6


def in_turn(rounds: int, contenders: Mapping[str, Callable[[], float]]) -> dict[str, list[float]]:
    """Measures each in turn, again and again, so that a busy machine slows them alike."""
    found: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, measure in contenders.items():
            found[name].append(measure())
    return found


def report(found: Mapping[str, list[float]], base: str, unit: str = "M particle-steps/s") -> None:
    """Prints each median, and the median and range of its ratio to the base within a round."""
    for name, values in found.items():
        ratios = [value / other for value, other in zip(values, found[base])]
        print(
            f"{name:34} {statistics.median(values):8.3f} {unit}"
            f" {statistics.median(ratios):8.2f} times"
            f" {base} ({min(ratios):.2f} to {max(ratios):.2f})",
            flush=True,
        )
