"""Runs the kilndem command and reads its results with outside readers."""

import copy
import functools
import json
import os
import struct
import subprocess
import time
from pathlib import Path

import netCDF4
import numpy as np
import yaml

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "cases"
CASE_FILES = sorted(path for path in CASES.rglob("*.yaml") if path.name != "study.yaml")
THOROUGH = "KILNDEM_THOROUGH" in os.environ
SIGMA = 5.670374419e-8


def program():
    return os.environ.get("KILNDEM", str(ROOT / "build" / "kilndem"))


def plain_program():
    """The build without sanitizers, for tests of the kernels alone. A driver compiles them two to
    ten times as fast there."""
    return os.environ.get("KILNDEM_PLAIN") or program()


def if_thorough(*engines):
    """Engines that a test is run on only on request, since each would build kernels for it."""
    return list(engines) if THOROUGH else []


def kilndem(*words, expect=0, env=None, plain=False, **options):
    """Runs the command, and fails unless it exits with `expect` (None for any code)."""
    done = subprocess.run(
        [plain_program() if plain else program(), *map(str, words)],
        capture_output=True,
        text=True,
        errors="replace",
        env={**os.environ, **(env or {})},
        **options,
    )
    assert expect is None or done.returncode == expect, f"exit {done.returncode}: {done.stderr}"
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    return done


def wait_until(condition, process):
    """Polls for as long as it takes, and fails if the process ends first."""
    while not condition():
        assert process.poll() is None, f"the run ended with {process.returncode}"
        time.sleep(0.001)


def settings(changes):
    return [word for key, value in (changes or {}).items() for word in ("--set", f"{key}={value}")]


def merged(base, **changes):
    """A copy of a case with other top-level keys; mappings are merged, and None removes."""
    case = copy.deepcopy(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(case.get(key), dict) and value
        case[key] = merged(case[key], **value) if both else value
    return {key: value for key, value in case.items() if value is not None}


def write_case(path, case):
    plain = json.loads(json.dumps({"kilndem": 1, **case}, default=lambda value: value.tolist()))
    path.write_text(yaml.safe_dump(plain, sort_keys=False, default_flow_style=None))
    return path


def write_stl(path, triangles):
    path.write_bytes(
        b"solid but binary".ljust(80)
        + struct.pack("<I", len(triangles))
        + b"".join(struct.pack("<12fH", 0, 0, 0, *np.ravel(corners), 0) for corners in triangles)
    )
    return {"stl": {"file": str(path)}}


def read(path):
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {name: variable[:] for name, variable in file.variables.items()}


def same_bits(first, second):
    for name in ("frames", "series"):
        a, b = read(first / f"{name}.nc"), read(second / f"{name}.nc")
        assert a.keys() == b.keys()
        for key in a:
            assert np.array_equal(a[key], b[key]), key


class Result:
    """Series variables are attributes; frames, contacts and summary are mappings."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.series = read(self.folder / "series.nc")

    def __getattr__(self, name):
        if name in self.__dict__.get("series", {}):
            return self.series[name]
        raise AttributeError(name)

    @functools.cached_property
    def frames(self):
        return read(self.folder / "frames.nc")

    @functools.cached_property
    def contacts(self):
        return read(self.folder / "contacts.nc")

    @functools.cached_property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    def last(self, name):
        return self.frames[name][-1].astype(float)

    def at(self, name, time):
        return np.interp(time, self.time, self.series[name])

    def balance(self):
        """The largest error of the heat balance, over the largest heat of any mechanism."""
        moved = max(
            np.abs(values).max() for name, values in self.series.items() if name.endswith("_heat")
        )
        return np.abs(self.heat_balance_error).max() / moved


def run(case, folder, *flags, changes=None, device="cpu", **options):
    kilndem(
        "run",
        case,
        "-o",
        folder,
        "--quiet",
        "--device",
        device,
        *flags,
        *settings(changes),
        **options,
    )
    return Result(folder)


def check(case):
    return json.loads(kilndem("check", case, "--json").stdout)


def first_steps(facts, steps):
    """The changes that cut each stage of a checked case down to some steps."""
    changes = {"output.frames": 1e6, "output.series": 1e6}
    for k, stage in enumerate(facts["stages"]):
        changes[f"stages.{k}.time_step"] = stage["time_step"]
        changes[f"stages.{k}.duration"] = stage["time_step"] * steps
        if "window" in stage:
            changes[f"stages.{k}.particles"] = "moving"
            changes[f"stages.{k}.slices"] = "null"
        if "slice" in stage:
            changes[f"stages.{k}.kiln"] = "null"
    return changes


def hertz_impact(modulus, radius, mass, speed):
    """Peak overlap, peak force and duration, from the effective values."""
    overlap = (15 * mass * speed**2 / (16 * modulus * radius**0.5)) ** 0.4
    return overlap, 4 / 3 * modulus * radius**0.5 * overlap**1.5, 2.94328 * overlap / speed


def sphere_mass(density, radius):
    return density * 4 / 3 * np.pi * radius**3
