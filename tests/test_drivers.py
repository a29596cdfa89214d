"""The GPU path on two more OpenCL runtimes: Mesa's compiler stack, and Oclgrind's checks."""

import json

import os
import re
import subprocess

import pytest

from tests import harness, scenes
from tests.harness import kilndem, merged

MODELS = {"drum": scenes.small_drum(), **scenes.every_model()}
RUSTICL = {
    "OCL_ICD_VENDORS": os.environ.get("KILNDEM_RUSTICL", "rusticl.icd"),
    "RUSTICL_ENABLE": "llvmpipe",
    "LP_NUM_THREADS": "1",
}
# Oclgrind 21.10 lacks some of the LLVM intrinsics that optimising and inlining bring in, and
# computes wrongly with optimised code (it widens a true vector comparison to 255, not 1).
UNOPTIMISED = "-cl-opt-disable -Dalways_inline=unused"
OCLGRIND = ["oclgrind", "--data-races", "--check-api", "--build-options", UNOPTIMISED]
HARMLESS = re.compile(r"warning: |\d+ warnings? generated")


# Mesa takes most of a minute to compile each.
@pytest.mark.parametrize("name", MODELS if "KILNDEM_THOROUGH" in os.environ else ["drum", "rigid"])
def test_rusticl_agrees_with_the_reference(write, tmp_path, name):
    start = settled(write, tmp_path, name)
    steps = 4 if name == "rigid" else 60  # a rigid step takes hundreds of launches
    start["stages"] = [{"duration": steps * start["solver"]["time_step"]}]
    if name == "rigid":
        start["solver"]["max_iterations"] = 80
    result = json.loads(
        kilndem(
            "compare", write(start), "--device", "rusticl", "--steps", 20, "--json", env=RUSTICL
        ).stdout
    )
    assert (
        result["agree"]
        and result["devices"][1]["lanes"] == 1
        and result["stages"][0]["contacts"] > 10
    )


def test_double_precision_is_refused_where_there_is_none(write, tmp_path):
    done = kilndem(
        "run",
        write(MODELS["drum"]),
        "-o",
        tmp_path,
        "--device",
        "rusticl",
        "--precision",
        "double",
        expect=3,
        env=RUSTICL,
    )
    assert "no double precision" in done.stderr


def settled(write, folder, name):
    """The case from a state with contacts, which these slow runtimes could not reach in time."""
    harness.run(
        write(merged(MODELS[name], stages=[{"duration": 0.03}])),
        folder / "start",
        device="reference",
    )
    case = merged(
        MODELS[name],
        particles={
            "bed": {
                "fill": None,
                "random_speed": None,
                "file": {"path": str(folder / "start" / "frames.nc"), "type": 1},
            }
        },
    )
    case["particles"].pop("other", None)
    drum = case["walls"]["drum"]
    rpm = float(drum["motion"]["rotate"].split()[0])
    drum["cylinder"]["baffles"]["angle"] = f"{0.03 * 6 * rpm} deg"
    drum.pop("rough", None)
    return case


@pytest.mark.parametrize("name, lanes", [("drum", 4), *((name, 1) for name in MODELS)])
def test_oclgrind_finds_no_race_and_no_access_out_of_bounds(write, tmp_path, name, lanes):
    case = settled(write, tmp_path, name)
    steps = {"flow": 101, "rigid": 1}.get(name, 6)
    case = merged(
        case,
        stages=[{"duration": case["solver"]["time_step"] * steps}],
        solver={"skin": {"flow": 5e-4, "ellipses": 1e-6}.get(name, 2e-5)},
    )
    if name == "rigid":
        case["solver"]["max_iterations"] = 4
    words = ["run", write(case), "-o", tmp_path / "out", "--quiet"]
    done = subprocess.run(
        [*OCLGRIND, harness.program(), *words, "--device", f"oclgrind:lanes={lanes}"],
        capture_output=True,
        text=True,
    )
    findings = [line for line in done.stderr.splitlines() if not HARMLESS.match(line)]
    assert done.returncode == 0 and not findings, done.stderr[:3000]
    result = harness.Result(tmp_path / "out")
    assert result.summary["rebuilds"] > 1 and "Oclgrind" in result.summary["device"]
    # The checks only mean something if the simulator went through the right computation.
    reference = harness.run(write(case), tmp_path / "reference", device="reference")
    apart = abs(result.last("coordinates") - reference.last("coordinates")).max()
    assert apart < (2e-4 if name == "rigid" else 1e-7) and result.wall_heat[-1, 0] > 0
