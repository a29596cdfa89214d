"""The GPU path on two more OpenCL runtimes: Mesa's compiler stack, and Oclgrind's checks."""

import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from pytest import approx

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
@pytest.mark.parametrize("name", MODELS if harness.THOROUGH else ["drum"])
def test_rusticl_agrees_with_the_reference(write, tmp_path, name):
    start = settled(write, tmp_path, name)
    steps = 4 if name == "rigid" else 60  # a rigid step takes hundreds of launches
    start["stages"] = [{"duration": steps * start["solver"]["time_step"]}]
    if name == "rigid":
        start["solver"]["max_iterations"] = 80
    words = ["compare", write(start), "--device", "rusticl", "--steps", 20, "--json"]
    result = json.loads(kilndem(*words, env=RUSTICL, plain=True).stdout)
    assert (
        result["agree"]
        and result["devices"][1]["lanes"] == 1
        and result["stages"][0]["contacts"] > 10
    )


@pytest.mark.skipif(not harness.THOROUGH, reason="Mesa takes half a minute to compile it")
def test_rusticl_finds_the_links_of_the_reference(write):
    """Fixed particles need no step kernel, which is what takes Mesa long."""
    words = ["compare", write(scenes.soaking_bed()), "--device", "rusticl", "--steps", 8, "--json"]
    assert json.loads(kilndem(*words, env=RUSTICL, plain=True).stdout)["agree"]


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
        plain=True,
        env=RUSTICL,
    )
    assert "no double precision" in done.stderr


def settled(write, folder, name):
    """The case from a state with contacts, which this slow runtime could not reach in time."""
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


def run_on_oclgrind(words, lanes):
    done = subprocess.run(
        [*OCLGRIND, harness.plain_program(), *words, "--device", f"oclgrind:lanes={lanes}"],
        capture_output=True,
        text=True,
    )
    findings = [line for line in done.stderr.splitlines() if not HARMLESS.match(line)]
    assert done.returncode == 0 and not findings, done.stderr[:3000]


@pytest.mark.parametrize("lanes", [1, *harness.if_thorough(4)])
def test_oclgrind_finds_no_race_among_fixed_particles(write, tmp_path, lanes):
    """Gas gaps and rays take it long, and the last test of this file has their kernels."""
    stage = {"duration": 0.002, "particles": "fixed", "time_step": 0.002}
    heat = {"radiation": {"rays": 2}} if harness.THOROUGH else {"radiation": None, "gas_gap": None}
    path = write(merged(scenes.soaking_bed(80), heat=heat, stages=[stage]))
    run_on_oclgrind(["run", path, "-o", tmp_path / "out", "--quiet"], lanes)
    reference = harness.run(path, tmp_path / "reference", device="reference")
    rises = harness.Result(tmp_path / "out").last("temperature") - 300
    assert rises == approx(reference.last("temperature") - 300, abs=1e-3 * rises.max())


@pytest.mark.parametrize("lanes", harness.if_thorough(1))
def test_oclgrind_finds_no_race_in_a_shell_its_gas_or_a_wet_charge(write, tmp_path, lanes):
    """The reference records, and Oclgrind resumes into the second slice."""
    case = scenes.wet_drum(
        merged(scenes.REPLAYED, duration=0.01, slices=2),
        heat={"radiation": {"rays": 1}, "conduction": None, "gas_gap": None},
        walls={"drum": {"shell": {"around": 3, "along": 2}}},
        particles={"bed": {"fill": {"count": 160}}},
    )
    path, longer = write(case), {"stages.1.duration": 0.06}
    harness.run(path, tmp_path / "out", device="reference")
    reference = harness.run(path, tmp_path / "reference", device="reference", changes=longer)
    run_on_oclgrind(
        ["run", path, "-o", tmp_path / "out", "--quiet", "--resume", *harness.settings(longer)],
        lanes,
    )
    result = harness.Result(tmp_path / "out")
    assert result.gas_to_wall_heat[-1] == approx(reference.gas_to_wall_heat[-1], rel=1e-3)


def test_oclgrind_finds_no_race_in_a_replay(write, tmp_path):
    """The reference records, and Oclgrind resumes for the end of a pass."""
    case = scenes.replayed_kiln(0.09, heat={"radiation": {"rays": 1}, "conduction": None})
    case["stages"][1]["slices"] = 2
    path, longer = write(case), {"stages.1.duration": 0.11}
    harness.run(path, tmp_path / "out", device="reference")
    reference = harness.run(path, tmp_path / "reference", device="reference", changes=longer)
    run_on_oclgrind(
        ["run", path, "-o", tmp_path / "out", "--quiet", "--resume", *harness.settings(longer)], 1
    )
    result = harness.Result(tmp_path / "out")
    assert result.mean_temperature[-1] - 300 == approx(
        reference.mean_temperature[-1] - 300, rel=1e-3
    )


SIMULATED = [name for name in MODELS if name != "rigid"] + harness.if_thorough("rigid")


@pytest.mark.parametrize("name, lanes", [("drum", 4), *((name, 1) for name in SIMULATED)])
def test_oclgrind_finds_no_race_and_no_access_out_of_bounds(write, tmp_path, name, lanes):
    """The reference takes the case up to a state with contacts, and Oclgrind resumes it for a few
    steps. Those pass a multiple of 100, at which particles are fed and let out. The skin is so thin
    that they rebuild the lists."""
    step = MODELS[name]["solver"]["time_step"]
    before = round(0.04 / step) - 1
    case = merged(MODELS[name], solver={"skin": 1e-7}, output={"frames": 1, "series": 1})
    if name != "ellipses":  # two work-groups are enough
        case["particles"]["bed"]["fill"]["count"] = 70
    path = write(case)
    harness.run(
        path, tmp_path / "out", device="reference", changes={"stages.0.duration": before * step}
    )
    shutil.copytree(tmp_path / "out", tmp_path / "reference")
    longer = {"stages.0.duration": (before + (1 if name == "rigid" else 2)) * step}
    longer |= {"solver.max_iterations": 2} if name == "rigid" else {}
    if name == "heat":  # in a new stage, so that the reference too draws its rays anew
        longer = {"stages": f"[{{duration: {before * step}}}, {{duration: {2 * step}}}]"}
    words = ["run", path, "-o", tmp_path / "out", "--quiet", "--resume", *harness.settings(longer)]
    run_on_oclgrind(words, lanes)
    result = harness.Result(tmp_path / "out")
    assert result.summary["rebuilds"] > 1 and "Oclgrind" in result.summary["device"]
    # The checks only mean something if the simulator went through the right computation.
    reference = harness.run(
        path, tmp_path / "reference", "--resume", device="reference", changes=longer
    )
    live = reference.last("id") > 0
    apart = abs(result.last("coordinates") - reference.last("coordinates"))[live].max()
    assert apart < (2e-4 if name == "rigid" else 1e-9)
    heat, expected = (np.diff(run.wall_heat[-2:, 0]) for run in (result, reference))
    assert heat == approx(expected, rel=0.1 if name == "rigid" else 1e-3) and heat > 0
    assert name != "flow" or result.inflow_mass[-1] > result.inflow_mass[-2]
