"""The device that is chosen is the one that a person would choose, on machines that stand-ins
imitate."""

import json
import os
from pathlib import Path

import pytest

from tests import harness, scenes
from tests.harness import kilndem

# In the form of unit/stand_in_driver.c, without the quirk.
A4000 = "NVIDIA RTX A4000|NVIDIA CUDA|discrete|OpenCL C 1.2 |10de|48|1560"
T400 = "NVIDIA T400|NVIDIA CUDA|discrete|OpenCL C 1.2 |10de|6|1425"
A100 = "NVIDIA A100-SXM4-40GB|NVIDIA CUDA|discrete|OpenCL C 1.2 |10de|108|1410"
IRIS = (
    "Intel(R) Iris(R) Xe Graphics|Intel(R) OpenCL HD Graphics|integrated|OpenCL C 1.2 |8086|96|1300"
)
ARC = "Intel(R) Arc(TM) A380|Intel(R) OpenCL HD Graphics|discrete|OpenCL C 1.2 |8086|128|2450"
ROCM = "gfx1030|AMD Accelerated Parallel Processing|discrete|OpenCL C 2.0 |1002|30|2555"
VEGA = "gfx900|AMD Accelerated Parallel Processing|discrete|OpenCL C 2.0 |1002|56|1590"
APU = "gfx1036|AMD Accelerated Parallel Processing|integrated|OpenCL C 2.0 |1002|1|2200"
RUSTICL = "AMD Radeon PRO W6800 (navi21)|rusticl|discrete|OpenCL C 1.2 |1002|60|2555"
CLOVER = "AMD Radeon PRO W6800 (navi21, Clover)|Clover|discrete|OpenCL C 1.1 |1002|60|2555"
CPU = "pthread-znver3|Portable Computing Language|cpu|OpenCL C 1.2 PoCL|6c636f70|128|3500"


def name(device):
    return device.split("|")[0]


def machine(*devices):
    """A device with a quirk is a pair."""
    lines = ["|".join(it if isinstance(it, tuple) else (it, "none")) + "|" for it in devices]
    driver = os.environ["KILNDEM_STAND_IN_DRIVER"]
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    return {
        "LD_PRELOAD": driver,
        "KD_DEVICES": "\n".join(lines),
        "XDG_CACHE_HOME": "/dev/null",  # so that no stand-in's binaries are kept
        "POCL_CACHE_DIR": os.environ.get("POCL_CACHE_DIR", str(cache / "pocl" / "kcache")),
    }


@pytest.mark.parametrize(
    "order, never",
    [
        ([A4000, IRIS, CPU], []),
        ([T400, IRIS], []),
        ([ROCM, RUSTICL, CPU], [CLOVER]),
        ([RUSTICL, APU], []),
        ([CPU], [CLOVER]),
        ([ROCM, VEGA], []),
        ([A4000, ARC, T400], []),
    ],
)
def test_the_order_is_the_same_however_the_drivers_are_listed(order, never):
    for listed in ([*order, *never], [*never, *order[::-1]]):
        found = json.loads(kilndem("devices", "--json", env=machine(*listed)).stdout)
        ranks = {device["name"]: device["rank"] for device in found}
        assert ranks == {name(it): k + 1 for k, it in enumerate(order)} | dict.fromkeys(
            map(name, never)
        )
        assert [device["name"] for device in found if device["default"]] == [name(order[0])]


def test_devices_gives_its_reasons():
    printed = kilndem("devices", env=machine(IRIS, CLOVER, A4000)).stdout
    assert "choice 1: a discrete GPU, the vendor's driver" in printed
    assert "choice 2: an integrated GPU" in printed
    assert "never chosen: its driver is older than OpenCL C 1.2" in printed


@pytest.fixture
def run_with(write, tmp_path):
    def run(devices, *words, expect=0):
        case = write(scenes.small_drum(duration=1e-3))
        words = ["run", case, "-o", tmp_path / "out", "--force", "--quiet", *words]
        return kilndem(*words, expect=expect, env=machine(*devices), plain=True).stderr

    return run


def test_an_old_driver_is_refused_even_by_name(run_with):
    assert "older than OpenCL C 1.2" in run_with([CLOVER, CPU], "--device", "clover", expect=3)


def test_devices_that_cannot_be_opened_or_build_give_way_to_the_next(run_with, tmp_path):
    said = run_with([CPU, (A4000, "closed"), (IRIS, "broken")])
    assert f"cannot open {name(A4000)}" in said and f"{name(IRIS)} cannot build" in said
    summary = harness.Result(tmp_path / "out").summary
    assert summary["device"] == name(CPU) and summary["finished"] and len(summary["warnings"]) >= 2


def test_a_device_that_is_asked_for_does_not_give_way(run_with):
    assert "cannot build" in run_with([CPU, (IRIS, "broken")], "--device", "gpu", expect=3)


def test_the_self_test_refuses_a_compiler_that_simplifies_compensated_sums(run_with, tmp_path):
    said = run_with([(CPU, "fast")], expect=3)
    assert "breaks compensated sums" in said and "update the driver" in said
    assert not (tmp_path / "out" / "series.nc").exists()


@pytest.mark.parametrize("card, slow", [(A4000, True), (ROCM, True), (A100, False), (CPU, False)])
def test_it_is_known_where_double_precision_is_slow(card, slow):
    assert ("double slowly" in kilndem("devices", env=machine(card)).stdout) == slow


def test_double_precision_passes_over_a_card_without_it_and_warns_where_it_is_slow(run_with):
    said = run_with([(ARC, "single"), T400], "--precision", "double")
    assert f"{name(ARC)} has no double precision" in said
    assert f"double precision is slow on {name(T400)}" in said
