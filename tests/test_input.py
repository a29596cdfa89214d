"""Input as people save it is read right, and bad input is refused with its place and cause."""

import json
import re

import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import kilndem, merged
from tests.scenes import scene

CASE = """kilndem: 1
title: Größe µ
materials:
  grain: {density: 2500, youngs_modulus: 10 MPa}
contact:
  friction: 0.5
particles:
  bed:
    material: grain
    temperature: 100 °C
    list: [{position: [0, 0, 0], radius: 2mm}]
stages:
  - {duration: 1e-5}
"""


@pytest.mark.parametrize(
    "encoding, end",
    [
        ("utf-8-sig", "\n"),
        ("utf-16", "\r\n"),
        ("utf-16-be", "\n"),
        ("cp1252", "\r\n"),
        ("utf-8", "\r"),
    ],
)
def test_a_case_reads_the_same_in_any_encoding(tmp_path, encoding, end):
    (tmp_path / "case.yaml").write_bytes(CASE.replace("\n", end).encode(encoding))
    result = harness.run(
        tmp_path / "case.yaml", tmp_path / "out", device="reference", env={"LC_ALL": "de_DE.UTF-8"}
    )
    assert (
        result.summary["title"] == "Größe µ"
        and result.mean_temperature[0] == approx(373.15)
        and result.last("radius")[0] == approx(2e-3)
    )


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("friction", "frictoin", r"yaml:6:3: unknown key 'frictoin'.*did you mean 'friction'"),
        ("0.5", "0,5", r"yaml:6:13: .*comma"),
        ("10 MPa", "10 kg", r"yaml:4:42: youngs_modulus"),
        ("10 MPa", "10 MPa, emissivity: 1.2", r"yaml:4:\d+: emissivity must be from 0 to 1"),
        ("100 °C", "-5", r"yaml:10:18: temperature must be above 0 in kelvin"),
        ("material: grain", "material: grian", r"yaml:9:15: .*'grain'"),
        ("kilndem: 1", "kilndem: 2", r"yaml:1:10: format version"),
        ("contact:", "contact", r"yaml:\d+:\d+: "),
        ("friction: 0.5", "friction: 0.5\n  friction: 0.6", r"yaml:7:3: .*'friction'"),
        ("[0, 0, 0]", "[0,5, 0]", r"yaml:11:\d+: .*decimal comma"),
    ],
)
def test_a_bad_case_names_file_line_and_cause(refused, tmp_path, old, new, message):
    (tmp_path / "case.yaml").write_text(CASE.replace(old, new))
    assert re.search(message, refused(tmp_path / "case.yaml"))


def test_units_as_engineers_type_them_reach_the_run(run_on):
    case = scene(
        [{"position": [0, 0, 0], "temperature": "25 degrees Celsius"}],
        1e-6,
        materials={"grain": {"specific_heat": "0.875 kJ/kg deg C", "conductivity": "36 W/m°C"}},
        heat={"conduction": "hertz"},
    )
    result = run_on("reference", case)
    assert result.mean_temperature[0] == approx(298.15)
    assert result.thermal_energy[0] / (result.mass[0] * 298.15) == approx(875)


def test_set_changes_keys_and_a_low_bare_temperature_is_warned_of(tmp_path):
    (tmp_path / "case.yaml").write_text(CASE)
    done = kilndem(
        "check",
        tmp_path / "case.yaml",
        "--json",
        "--set",
        "stages.0.duration=2 ms",
        "--set=solver.time_step=1e-5",
        "--set",
        "particles.bed.temperature=25",
    )
    assert json.loads(done.stdout)["steps"] == 200 and "read as kelvin" in done.stderr
    assert (
        "--set stages.3.duration=1"
        in kilndem("check", tmp_path / "case.yaml", "--set", "stages.3.duration=1", expect=2).stderr
    )


@pytest.mark.parametrize(
    "words",
    [
        ["rnu"],
        ["run"],
        ["run", "a.yaml", "--devise", "cpu"],
        ["run", "a.yaml", "--precision", "half"],
        ["export", "x"],
        ["bench", "--particles", "many"],
        ["report", "nowhere"],
        ["run", "missing.yaml"],
    ],
)
def test_bad_usage_exits_with_2(words):
    assert kilndem(*words, expect=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "a: &a [x, x, x, x, x, x, x, x, x]\n"
        + "".join(
            f"{n}: &{n} [{', '.join([f'*{p}'] * 9)}]\n"
            for p, n in zip("abcdefghijk", "bcdefghijkl")
        ),
        "a: " + "[" * 5000 + "]" * 5000,
        "#" * (17 << 20),
    ],
    ids=["aliases", "nesting", "size"],
)
def test_a_case_past_a_limit_is_refused_quickly(refused, tmp_path, text):
    (tmp_path / "case.yaml").write_text(text)
    assert "limit" in refused(tmp_path / "case.yaml")


@pytest.mark.parametrize(
    "radius, mean, spread",
    [
        ({"uniform": [1e-3, 2e-3]}, 1.5e-3, 1e-3 / 12**0.5),
        ({"normal": {"mean": 1e-3, "std": 1e-4}}, 1e-3, 0.9866e-4),
        ({"lognormal": {"median": 1e-3, "sigma": 0.1}}, 1.0049e-3, 0.994e-4),
        ({"table": [[1e-3, 3], [2e-3, 1]]}, 1.25e-3, 0.433e-3),
    ],
)
def test_size_distributions_have_their_moments(run_on, radius, mean, spread):
    result = run_on(
        "reference",
        scene(
            None,
            1e-9,
            1e-9,
            particles={
                "grains": {
                    "radius": radius,
                    "fill": {"inside": {"sphere": {"radius": 0.05}}, "count": 5000},
                }
            },
        ),
    )
    assert result.last("radius").mean() == approx(mean, rel=0.015) and result.last(
        "radius"
    ).std() == approx(spread, rel=0.04)
    assert result.max_overlap[0] == 0


def test_a_fill_that_cannot_fit_says_how_many_would(refused, write):
    drum = scenes.small_drum(particles={"bed": {"fill": {"count": 5000}}})
    fitting = int(re.search(r"about (\d+) would", refused(drum)).group(1))
    assert 150 < fitting < 260
    kilndem("check", write(merged(drum, particles={"bed": {"fill": {"count": fitting}}})))


def filled_with(run_on, count, **size):
    grains = {
        "radius": None,
        **size,
        "fill": {"inside": {"sphere": {"radius": 0.05}}, "count": count},
    }
    return run_on("reference", scene(None, 1e-9, 1e-9, particles={"grains": grains}))


def test_a_diameter_is_twice_a_radius(run_on):
    by_radius = filled_with(run_on, 20, radius={"uniform": [1e-3, 2e-3]})
    by_diameter = filled_with(run_on, 20, diameter={"uniform": [2e-3, 4e-3]})
    assert by_diameter.last("radius") == approx(by_radius.last("radius"), rel=1e-12)


@pytest.mark.parametrize(
    "sieve",
    [
        [[1e-3, 0], [2e-3, 0.4], [4e-3, 1]],
        [[5e-4, 0], [1e-3, 0], [1.4e-3, 0.1], [2e-3, 0.7], [2.5e-3, 0.7], [3e-3, 1], [9e-3, 1]],
    ],
)
def test_a_sieve_passes_its_share_of_the_mass(run_on, sieve):
    diameter = 2 * filled_with(run_on, 3000, diameter={"sieve": sieve}).last("radius")
    passing = [(diameter[diameter <= size] ** 3).sum() / (diameter**3).sum() for size, _ in sieve]
    assert passing == approx([share for _, share in sieve], rel=0.02)


@pytest.mark.parametrize(
    "sieve, message",
    [
        ([[1e-3, 0.1], [2e-3, 1]], "lies in the pan"),
        ([[1e-3, 0], [2e-3, 0.6], [3e-3, 0.4]], "falls in row 3"),
        ([[1e-3, 0], [2e-3, 0.9]], "a size that all passes"),
        ([[1e-3, 0], [2e-3, 100]], "from 0 to 1"),
    ],
)
def test_a_sieve_table_that_leaves_sizes_open_is_refused(refused, sieve, message):
    grains = {"radius": None, "diameter": {"sieve": sieve}}
    case = scene([{"position": [0, 0, 0]}], 1, particles={"grains": grains})
    assert message in refused(case)


def test_check_tells_sizes_as_diameters():
    printed = harness.kilndem("check", harness.CASES / "batch-heater.yaml").stdout
    assert "particles, 4.5 to 5.5 mm across" in printed
