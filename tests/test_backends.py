"""Back ends agree with each other and with themselves; compare, profile and bench work."""

import json
import shutil

import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import kilndem

MODELS = scenes.every_model()


def compare(case, *words, **options):
    return json.loads(kilndem("compare", case, "--json", *words, **options).stdout)


@pytest.mark.parametrize("engine", ["cpu", "cpu:double"])
@pytest.mark.parametrize("name", MODELS)
def test_every_model_agrees_with_the_reference(write, name, engine):
    """The next test has `compare` under the sanitizers."""
    result = compare(write(MODELS[name]), "--device", engine, "--steps", 200, plain=True)
    assert result["agree"] and result["stages"][0]["contacts"] > 10


def test_a_falling_lattice_whose_contacts_only_graze_is_no_difference(write):
    assert compare(write(MODELS["heat"]), "--device", "cpu", "--steps", 40)["agree"]


@pytest.mark.parametrize("engine", ["cpu", "cpu:double"])
def test_fixed_particles_agree_with_the_reference(write, engine):
    result = compare(write(scenes.soaking_bed(160)), "--device", engine, plain=engine != "cpu")
    kernels = {check["kernel"] for check in result["stages"][0]["checks"]}
    assert result["agree"] and "the heat network" in kernels


@pytest.mark.parametrize("engine", ["cpu", "cpu:double", *harness.if_thorough("cpu:lanes=1")])
def test_a_kiln_with_a_wet_charge_agrees_with_the_reference(write, engine):
    stages = [scenes.FIXED, scenes.REPLAYED, scenes.TRAVELLING]
    case = scenes.wet_drum(*([scenes.STEPPED] if engine != "cpu:double" else []), *stages)
    result = compare(write(case), "--device", engine, "--steps", 20, plain=True)
    names = {check["name"] for stage in result["stages"] for check in stage["checks"]}
    assert result["agree"] and {"shell temperature", "replayed gas temperature"} <= names
    assert {"integrated moisture", "replayed composition", "field of velocity"} <= names


@pytest.mark.parametrize("engine", ["cpu", "cpu:lanes=1"])
def test_a_drum_of_several_tiles_agrees_with_the_reference(write, engine):
    result = compare(write(scenes.small_drum(2500)), "--device", engine, "--steps", 100, plain=True)
    assert result["agree"] and result["stages"][0]["contacts"] > 1000
    assert result["stages"][0]["divergence"][-1]["separation"] < 1e-3


@pytest.mark.parametrize(
    "engine, name", [("cpu", "drum"), ("cpu:lanes=1", "drum"), ("cpu", "heat")]
)
def test_two_runs_give_the_same_bits_on_one_thread_or_two(run_on, engine, name):
    case = scenes.small_drum(2500, 0.012)
    if name == "heat":
        laws = {key: MODELS["heat"][key] for key in ("materials", "contact", "heat", "domain")}
        case = harness.merged(
            case, particles={"other": MODELS["heat"]["particles"]["other"]}, **laws
        )
    runs = [run_on(engine, case, env={"POCL_MAX_PTHREAD_COUNT": threads}) for threads in "122"]
    assert runs[0].wall_heat[-1, 0] > 0
    for name in ("frames.nc", "series.nc"):
        assert len({(run.folder / name).read_bytes() for run in runs}) == 1


def test_a_kernel_whose_arguments_differ_from_the_host_s_is_refused(write, tmp_path):
    kernels = shutil.copytree(harness.ROOT / "kernels", tmp_path / "kernels")
    path = kernels / "neighbours" / "history.cl"
    path.write_text(path.read_text().replace("saved_start", "starts"))
    words = ["run", write(scenes.small_drum()), "-o", tmp_path / "out", "--device", "cpu"]
    done = kilndem(*words, expect=1, env={"KILNDEM_KERNELS": str(kernels)})
    assert "count_histories is 'starts', but is given 'saved_start'" in done.stderr


def test_finished_runs_are_compared(run_on):
    drum = scenes.small_drum(600, 0.1)
    first, other = run_on("cpu", drum).folder, run_on("reference", drum).folder
    hotter = run_on("cpu", harness.merged(drum, walls={"drum": {"temperature": 700}})).folder
    assert compare(first, first)["identical"]
    result = compare(first, other)
    assert result["agree"] and not result["identical"]
    assert "temperature rise" in kilndem("compare", first, hotter, expect=1).stderr


def test_the_profile_accounts_for_every_step_and_writes_a_timeline(write, tmp_path):
    printed = kilndem(
        "run", write(scenes.small_drum()), "-o", tmp_path, "--device", "cpu", "--profile"
    ).stdout
    profile = json.loads((tmp_path / "profile.json").read_text())
    kernels = {row["name"]: row for row in profile["kernels"]}
    assert kernels["step_tiles"]["calls"] >= 3000 and {"find_pairs", "read", "write"} <= set(
        kernels
    )
    assert sum(row["share"] for row in kernels.values()) == approx(1)
    assert profile["host_waits"] < 3000 / 2
    assert all(
        word in printed
        for word in (
            "step_tiles",
            "copy bandwidth",
            "host waits",
            "rebuild interval",
            "pairs per particle",
        )
    )
    events = json.loads((tmp_path / "timeline.json").read_text())["traceEvents"]
    assert len(events) == sum(row["calls"] for row in kernels.values()) and events[0]["ph"] == "X"


def test_bench_needs_no_case():
    words = ["bench", "--device", "cpu", "--particles", "300", "--json"]
    result = json.loads(kilndem(*words, plain=not harness.THOROUGH).stdout)
    (row,) = result["results"]
    assert (
        result["device"]["type"] == "cpu"
        and row["particles"] == 300
        and row["pairs_per_particle"] > 2
    )
    assert row["particle_steps_per_second"] == approx(300 * row["steps"] / row["seconds"])
    assert row["with_heat_network"]["bytes_per_particle"] > 1.5 * row["bytes_per_particle"]
    assert result["replay"]["particles"] == 300 and result["replay"]["replayed_seconds"] > 0


def test_without_a_device_the_message_says_what_to_install(write, tmp_path):
    (tmp_path / "vendors").mkdir()
    for words in (["devices"], ["run", write(scenes.small_drum()), "-o", tmp_path / "out"]):
        assert (
            "pocl-opencl-icd"
            in kilndem(*words, expect=3, env={"OCL_ICD_VENDORS": str(tmp_path / "vendors")}).stderr
        )
    assert not (tmp_path / "out").exists()


def test_a_case_too_large_is_refused_at_once_with_the_bytes(write, tmp_path):
    case = harness.merged(
        scenes.small_drum(190_000_000), particles={"bed": {"fill": {"region": None}}}
    )
    message = kilndem(
        "run",
        write(case),
        "-o",
        tmp_path / "out",
        "--device",
        "cpu",
        expect=2,
        env={"POCL_MEMORY_LIMIT": "1"},
    ).stderr
    assert "bytes are needed" in message and "are available" in message
