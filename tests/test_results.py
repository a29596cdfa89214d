"""Results open in other people's readers, and reports and exports show what was run."""

import html
import json
import re

import jsonschema
import netCDF4
import numpy as np
import pytest
import xarray
import yaml
from ase.io.netcdftrajectory import NetCDFTrajectory
from PIL import Image
from pytest import approx

from tests import browser, harness, scenes
from tests.harness import kilndem, merged

TITLE = """</script><script>document.body.remove()</script> <!-- "double" & 'single' {{data}}"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    case = harness.write_case(
        folder / "case.yaml",
        scenes.small_drum(title=TITLE, output={"precision": "single", "contacts": True}),
    )
    return harness.run(case, folder / "out", device="reference")


def test_xarray_opens_the_series_by_name(result):
    with xarray.open_dataset(result.folder / "series.nc") as series:
        assert series.wall_heat.sel(wall="drum").values[-1] == approx(
            result.thermal_energy[-1] - result.thermal_energy[0]
        )
        assert series.time.values[[0, -1]] == approx([0, 0.06]) and series.group_temperature.sel(
            group="bed"
        ).values[0] == approx(293.15)
    with xarray.open_dataset(result.folder / "frames.nc") as frames:
        assert dict(frames.coordinates.sizes) == {"frame": 4, "atom": 150, "spatial": 3}


def test_ase_opens_the_frames(result):
    with NetCDFTrajectory(str(result.folder / "frames.nc")) as frames:
        atoms = frames[-1]
    assert atoms.positions == approx(result.last("coordinates")) and atoms.arrays[
        "temperature"
    ] == approx(result.last("temperature"))
    assert list(atoms.pbc) == [False, False, True] and atoms.cell[2, 2] == approx(0.007)


@pytest.mark.parametrize("name", ["frames", "series", "walls", "contacts", "checkpoint"])
def test_every_file_is_classic_and_describes_itself(result, name):
    with netCDF4.Dataset(result.folder / f"{name}.nc") as file:
        assert file.data_model.startswith("NETCDF3_64BIT") and file.format_version == 1
        assert (file.device, file.precision, yaml.safe_load(file.case)["title"]) == (
            "reference",
            "double",
            TITLE,
        )
        assert all(variable.units and variable.long_name for variable in file.variables.values())
        assert name != "frames" or (file.Conventions, file.ConventionVersion) == ("AMBER", "1.0")


def test_contacts_add_up_to_the_force_on_each_particle(result):
    contacts = {
        name: values[result.contacts["frame"] == 3] for name, values in result.contacts.items()
    }
    sizes, pairs = np.linalg.norm(contacts["force"], axis=1), contacts["second"] > 0
    sums = np.bincount(contacts["first"], sizes, 151) + np.bincount(
        contacts["second"][pairs], sizes[pairs], 151
    )
    assert sums[1:] == approx(result.last("contact_force"), rel=1e-5) and sums.any()


def test_the_report_draws_itself_and_keeps_its_title_as_text(result, tmp_path):
    (result.folder / "report.html").unlink()
    kilndem("report", result.folder)
    page = browser.page_of(result.folder / "report.html", tmp_path / "report.png")
    assert html.unescape(re.search("<h1>(.*)</h1>", page).group(1)) == TITLE
    assert page.count("<polyline") >= 6 and "Force chains" in page
    assert not re.search(r"""(src|href)=["']http""", page)
    player = np.asarray(Image.open(tmp_path / "report.png").convert("HSV"))[250:800]
    assert (player[..., 1] > 120).mean() > 0.02


def test_the_report_of_a_large_bed_is_sliced_and_says_so(run_on):
    result = run_on(
        "reference",
        scenes.scene(
            None,
            1e-9,
            1e-9,
            particles={"grains": {"lattice": {"counts": [35, 35, 35], "spacing": 3e-3}}},
        ),
    )
    assert re.search(
        r"sliced to a slab [\d.]+ mm thick.* of 42,875 particles are shown",
        browser.page_of(result.folder / "report.html"),
    )


def test_a_csv_export_starts_another_run(result, run_on):
    kilndem("export", result.folder, "--to", "csv")
    series = np.genfromtxt(
        result.folder / "csv" / "series.csv", delimiter=",", names=True, deletechars='"'
    )
    assert series["wall_heat.drum"] == approx(result.wall_heat[:, 0])
    again = run_on(
        "reference",
        scenes.scene(
            None,
            1e-9,
            1e-9,
            particles={"grains": {"file": str(result.folder / "csv" / "particles_000003.csv")}},
        ),
    )
    for name in ("coordinates", "angular_velocity", "radius", "temperature"):
        assert again.frames[name][0] == approx(result.last(name), rel=1e-6)


def test_vtk_reads_the_export(result):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

    def load(name):
        reader = vtkXMLPolyDataReader()
        reader.SetFileName(str(result.folder / "vtk" / name))
        reader.Update()
        return reader.GetOutput()

    kilndem("export", result.folder, "--to", "vtk")
    particles = load(
        re.findall('file="(.*?)"', (result.folder / "vtk" / "particles.pvd").read_text())[-1]
    )
    for name in ("radius", "temperature"):
        assert vtk_to_numpy(particles.GetPointData().GetArray(name)) == approx(result.last(name))
    corners = vtk_to_numpy(load("walls_000003.vtp").GetPoints().GetData())
    tips = corners[np.hypot(corners[:, 0], corners[:, 1]) < 0.011]
    assert np.cos(3 * (np.arctan2(tips[:, 1], tips[:, 0]) - 0.06 * 10 * np.pi)) == approx(
        1
    ) and len(tips)


def test_ovito_reads_radii_temperatures_and_ellipses(result, run_on):
    files = pytest.importorskip("ovito.io", reason="OVITO is not in Debian; pip install ovito")
    particles = files.import_file(str(result.folder / "frames.nc")).compute(3).particles
    assert particles["Radius"][:] == approx(result.last("radius")) and particles["temperature"][
        :
    ] == approx(result.last("temperature"))
    ellipse = run_on(
        "reference",
        scenes.scene(
            [{"position": [0, 0], "semi_axes": [3e-3, 2e-3], "angle": 1}], 1e-9, 1e-9, dimensions=2
        ),
    )
    particles = files.import_file(str(ellipse.folder / "frames.nc")).compute(0).particles
    assert particles["Aspherical Shape"][0] == approx([3e-3, 2e-3, 2e-3]) and particles[
        "Orientation"
    ][0] == approx([0, 0, np.sin(0.5), np.cos(0.5)])


def test_check_foretells_the_run_and_draws_it(write, result, tmp_path):
    case = write(scenes.small_drum(output={"precision": "single"}))
    facts = json.loads(kilndem("check", case, "--json", "--png", tmp_path / "scene.png").stdout)
    assert (facts["particles"], facts["steps"], facts["time_step"]) == (150, 3000, 2e-5)
    assert np.ravel(facts["walls"]["drum"]["bounds"]) == approx(
        [-0.014, -0.014, 0, 0.014, 0.014, 0.007]
    )
    assert facts["output_bytes"] == approx(
        sum((result.folder / f"{name}.nc").stat().st_size for name in ("frames", "series")), rel=0.5
    )
    coloured = np.asarray(Image.open(tmp_path / "scene.png").convert("HSV"))[:800, :800, 1] > 120
    assert coloured[450:].mean() > 0.2 and not coloured[:400].any()


def test_the_schema_takes_every_case_and_the_reference_page_is_current():
    schema = json.loads(kilndem("schema").stdout)
    for path in harness.CASE_FILES:
        jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(merged(scenes.small_drum(), kilndem=1, contact={"frictoin": 1}), schema)
    assert (
        kilndem("schema", "--markdown").stdout
        == (harness.ROOT / "docs" / "case-reference.md").read_text()
    )
