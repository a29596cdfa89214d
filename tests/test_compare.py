"""`compare` names each error that is planted in the kernels, and no error where there is none."""

import os
import re

import pytest

from tests import harness, planted, scenes
from tests.harness import kilndem, merged

MODELS = scenes.every_model()
PLUNGER = {
    "sphere": {"radius": 0.002, "center": [0.006, -0.0065, 0.004]},
    "motion": {"force": {"value": 0.01, "direction": [0, -1, 0]}},
}
CASES = {
    "heat": merged(
        MODELS["heat"],
        walls={"plunger": PLUNGER},
        particles={
            "bed": {"fill": {"count": 100}},
            "other": {
                "lattice": None,
                "fill": {**MODELS["heat"]["particles"]["bed"]["fill"], "count": 25},
            },
        },
        domain={"outflow": {"box": {"min": [0.5, -1, -1], "max": [1, 1, 1]}}},
    ),
    "ellipses": MODELS["ellipses"],
    "rigid": merged(MODELS["rigid"], solver={"max_iterations": 3000}),
    "fixed": scenes.soaking_bed(160),
    "drum": scenes.small_drum(),
    "gpu": scenes.small_drum(),
    "long": scenes.small_drum(walls={"drum": {"motion": None}}),
    "fired": scenes.wet_drum(scenes.FIXED),
    "travelling": scenes.wet_drum(scenes.TRAVELLING),
    "wet replay": scenes.wet_drum(scenes.REPLAYED),
    "replay": scenes.replayed_drum(heat={"convection": {"temperature": 500, "coefficient": 100}}),
}


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    """Compares one of the cases, with the planted error of this number."""
    folder = tmp_path_factory.mktemp("planted")
    environment = {
        "KILNDEM_KERNELS": str(planted.plant_all(folder / "kernels")),
        "LD_PRELOAD": os.environ["KILNDEM_FAULTY_DRIVER"],
    }

    def run(name, number, expect):
        case = harness.write_case(folder / f"{name}.yaml", CASES[name])
        words = [
            "compare",
            case,
            "--device",
            "cpu:lanes=1" if name == "gpu" else "cpu",
            "--steps",
            {"long": 500, "fixed": 10, "fired": 10, "travelling": 10, "wet replay": 10}.get(
                name, 40
            ),
        ]
        env = {**environment, "KD_PLANTED": str(number)}
        return kilndem(*words, expect=expect, plain=True, env=env)

    return run


def test_every_kernel_has_an_error_planted():
    assert {
        error.kernel for error in planted.PLANTED
    } == planted.all_kernels() - planted.WRITE_OFFSETS - {"test_arithmetic"}


@pytest.mark.parametrize("name", CASES)
def test_the_copy_agrees_while_no_error_acts(compare, name):
    assert "The two agree" in compare(name, len(planted.PLANTED) + 1, 0).stdout


def chosen_errors():
    """Each takes a run of its own. So only the first of each kernel and file is tried, unless all
    are asked for."""
    chosen = {}
    for number, error in enumerate(planted.PLANTED, 1):
        key = number if harness.THOROUGH else (error.kernel, error.file)
        chosen.setdefault(key, pytest.param(number, error, id=f"{error.kernel}: {error.named}"))
    return list(chosen.values())


@pytest.mark.parametrize("number, error", chosen_errors())
def test_a_planted_error_is_the_first_to_be_named(compare, number, error):
    done = compare(error.case, number, 1)
    assert re.search(f"first in the ({error.named}),", done.stderr)
    assert "The two agree" not in done.stdout
