"""Time averages on a grid, the figures of a drum, and the study that matches one."""

import numpy as np
import pytest
from pytest import approx

from tests import browser, harness, scenes
from tests.harness import kilndem, merged, sphere_mass
from tests.scenes import scene

VOLUME = sphere_mass(1, 1e-3)


def fields_of(result):
    return harness.read(result.folder / "fields.nc")


def passing_spheres(**fields):
    """Two spheres cross a periodic box along x, in different rows of cells."""
    spheres = [
        {"position": [0, 0.005, 0.005], "velocity": [1, 0, 0], "temperature": 300},
        {"position": [0, 0.015, 0.005], "velocity": [-2, 0, 0], "temperature": 500},
    ]
    periodic = {"x": [0, 0.04], "y": [0, 0.02], "z": [0, 0.01]}
    output = {"fields": {"cell": 0.01, **fields}}
    return scene(spheres, 0.4, 2e-5, domain={"periodic": periodic}, output=output)


@pytest.mark.kernels
def test_a_sphere_spends_an_equal_time_in_each_cell_on_its_way(run):
    fields = fields_of(run(passing_spheres()))
    assert fields["x"] == approx([0.005, 0.015, 0.025, 0.035]) and fields["duration"] == approx(0.4)
    assert fields["solid_fraction"] == approx(np.full((1, 2, 4), VOLUME / 4 / 1e-6), rel=0.03)
    assert fields["velocity"][0, :, :, 0] == approx(np.array([[1] * 4, [-2] * 4]), rel=1e-6)
    assert fields["temperature"][0] == approx(np.array([[300] * 4, [500] * 4]), rel=1e-6)


def test_the_average_begins_at_its_start(run_on):
    """In the last 10 ms the first sphere is in the last cell."""
    fields = fields_of(run_on("reference", passing_spheres(start=0.3902)))
    assert np.flatnonzero(fields["solid_fraction"][0, 0])[-1] == 3
    assert fields["solid_fraction"][0, 0, 3] == approx(VOLUME / 1e-6, rel=0.05)


@pytest.mark.parametrize("stage", [scenes.STEPPED, scenes.REPLAYED])
def test_the_fields_hold_the_whole_bed_and_leave_its_motion_alone(run_plainly, stage):
    case = scenes.replayed_drum()
    case["stages"][1] = stage
    plain, averaged = run_plainly(case), run_plainly(merged(case, output={"fields": 0.0035}))
    harness.same_bits(plain.folder, averaged.folder)
    solid = fields_of(averaged)["solid_fraction"].sum() * 0.0035**3
    assert solid == approx(averaged.mass[-1] / 2500, rel=1e-5)
    assert "with streamlines<" in browser.page_of(averaged.folder / "report.html")


def test_too_fine_a_grid_is_refused(refused):
    assert "take a larger one" in refused(passing_spheres(cell=1e-6))


def test_fields_that_start_too_late_draw_a_warning(run_on):
    result = run_on("reference", passing_spheres(start=1))
    assert "before the fields start" in result.summary["warnings"][0]
    assert not (result.folder / "fields.nc").exists()


def sliding_bead(friction):
    """It cannot roll, so it climbs the turning drum until it slides, at the angle of friction."""
    return scene(
        [{"position": [0, -0.019, 0]}],
        3,
        gravity=[0, -9.81, 0],
        walls={"drum": {"cylinder": {"radius": 0.02}, "motion": {"rotate": 1}}},
        contact={
            "friction": friction,
            "restitution": 0.1,
            "rolling": "spring",
            "rolling_friction": 2,
        },
        materials={"grain": {"youngs_modulus": 1e6}},
    )


def test_a_sliding_bead_has_the_angle_of_friction_and_takes_its_power(run):
    summary = run(sliding_bead(0.5)).summary
    assert summary["dynamic_angle_of_repose"] == approx(np.degrees(np.arctan(0.5)), rel=0.01)
    torque = 2500 * VOLUME * 9.81 * 0.019 * np.sin(np.arctan(0.5))
    assert summary["drive_power"] == approx(torque, rel=0.02)


def test_a_study_finds_the_friction_of_an_angle(write, tmp_path):
    study = {
        "base": str(write(sliding_bead(0.5))),
        "vary": {"walls.drum.motion.rotate": [1], "contact.friction": [0.2, 0.4, 0.5]},
        "match": {"dynamic_angle_of_repose": "24 deg"},
    }
    said = kilndem(
        "study", write(study), "-o", tmp_path / "out", "--device", "reference", "--quiet"
    ).stdout
    found = float(said.split("contact.friction = ")[1].split()[0])
    assert found == approx(np.tan(np.radians(24)), rel=0.02)
    assert f"contact.friction = {found}<" in browser.page_of(tmp_path / "out" / "report.html")


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"match": {"angle_of_repose": 0.5}}, "has no figure"),
        ({"match": {"dynamic_angle_of_repose": 31}}, "a bare number is in radians"),
        ({"match": {"dynamic_angle_of_repose": "31 kg"}}, "an angle"),
        ({"vary": {"contact.friction": [0.4, 0.2]}}, "rising numbers"),
    ],
)
def test_a_match_that_cannot_be_found_is_refused(write, tmp_path, changes, message):
    study = {
        "base": str(write(sliding_bead(0.5))),
        "vary": {"contact.friction": [0.2, 0.4]},
        "match": {"drive_power": 1},
    }
    said = kilndem("study", write({**study, **changes}), "-o", tmp_path / "out", expect=2).stderr
    assert message in said and ".yaml:" in said


def test_the_report_has_the_distribution_of_residence_times(run_on):
    case = scenes.replayed_kiln(1.5)
    case["particles"] = {'odd, "name"': case["particles"]["bed"]}
    result = run_on("reference", case)
    rows = [
        line.split(",")[-5:]
        for line in (result.folder / "outflow.csv").read_text().split("\n")[1:-1]
    ]
    left, stay, _, mass, _ = np.array(rows, float).T
    late = left >= result.time[-1] / 2
    mean = np.average(stay[late], weights=mass[late])
    page = browser.page_of(result.folder / "report.html")
    assert f"of the {late.sum()} particles" in page and f"The mean is {mean:.3g} s" in page
