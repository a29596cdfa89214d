"""Tables and LAMMPS files are read as people and programs save them, or refused by line."""

import gzip
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from tests import harness
from tests.scenes import scene

ROWS = [
    ("0.0005", "0.001", "0.002", "0.001", "300.5"),
    ("-0.003", "0.01", "0.002", "0.0009", "400"),
]
HEADS = ("x", "y", "z", "radius", "temperature")


def table(heads=HEADS, rows=ROWS, separator=",", end="\n"):
    return "".join(separator.join(cells) + end for cells in (heads, *rows))


def from_file(name, **more):
    return scene(
        None, 1e-9, 1e-9, particles={"grains": {"radius": None, "file": {"path": name, **more}}}
    )


TABLES = {
    "byte-order mark": table().encode("utf-8-sig"),
    "UTF-16 with tabs": table(separator="\t", end="\r\n").encode("utf-16"),
    "semicolons and decimal commas": table(separator=";").replace(".", ",").encode(),
    "quoted and capitalised": table(
        [f'"{head.upper()}"' for head in HEADS], [[f'"{cell}"' for cell in row] for row in ROWS]
    ).encode(),
    "reordered": table(HEADS[::-1], [row[::-1] for row in ROWS]).encode(),
    "spaces": table(separator="   ").encode(),
    "title and empty rows": ("Bed of 3 May, exported\n\n" + table(end="\n,,,,\n\n")).encode(),
    "blanks and tabs mixed": table(separator=" \t ").encode(),
    "no-break spaces": table(separator=",\u00a0").encode(),
    "separators, quotes and line ends within quotes": table(
        ('"name,\nin full"', *HEADS), [('"a ""big"", odd\none"', *ROWS[0]), ("b", *ROWS[1])]
    ).encode(),
    "gzip": gzip.compress(table().encode()),
    "units and a diameter": table(
        ("x (mm)", "y [cm]", "z_mm", "Diameter / µm", "Temperature (°C)"),
        [("0.5", "0.1", "2", "2000", "27.35"), ("-3", "1", "2", "1800", "126.85")],
    ).encode("cp1252"),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_reads_the_same_however_it_was_saved(run_on, tmp_path, form):
    (tmp_path / "bed.csv").write_bytes(TABLES[form])
    frames = run_on("reference", from_file("bed.csv")).frames
    assert np.c_[frames["coordinates"][0], frames["radius"][0], frames["temperature"][0]] == approx(
        np.array(ROWS, float)
    )


@pytest.mark.parametrize(
    "text, message",
    [
        (table().replace("0.0005", "0,0005"), "bed.csv:2: .*decimal commas"),
        (table().replace("400", "hot"), "bed.csv:3: .*'hot'"),
        (table(separator=";").replace("300.5", "1,300"), "bed.csv:2: .*thousands"),
        (table().replace("radius", "size"), "bed.csv:1: .*'radius'"),
        (table().replace("0.0009", ""), "bed.csv:3: .*empty"),
        (table().replace("0.0009", "-1"), "bed.csv:3: .*radius"),
        ("", "bed.csv:1: "),
        (table().replace("400", '"400'), "bed.csv:3: .*never closed"),
        (table() + "-0.0025,0.011,0.004,0.0019,700.5\n", "bed.csv:4: .*total"),
        (table(("name", *HEADS), [("a", *ROWS[0]), ("Mean", *ROWS[1])]), "bed.csv:3: .*total"),
        (table().replace("temperature", "temperature (kg)"), "bed.csv:1: temperature"),
        *(
            (f"x,y,z,radius\n0,0,0,1e-3\n{cell},1,0,1e-3\n", "bed.csv:3: column 'x'")
            for cell in ("#N/A", "#DIV/0!", "#WERT!", "#NV", "####")
        ),
    ],
)
def test_an_ambiguous_or_broken_table_names_line_and_cause(refused, tmp_path, text, message):
    (tmp_path / "bed.csv").write_text(text)
    assert re.search(message, refused(from_file("bed.csv")))


@pytest.mark.parametrize("name", ["bed.data", "bed.dump"])
def test_beds_from_lammps_load_in_order_of_id(run_on, tmp_path, name):
    shutil.copy(harness.ROOT / "tests" / "fuzz" / "seeds" / "lammps" / name, tmp_path)
    frames = run_on("reference", from_file(name)).frames
    assert np.c_[frames["coordinates"][0], frames["radius"][0]] == approx(
        np.array(ROWS, float)[:, :4]
    )
    assert frames["velocities"][0, 0, 0] == approx(0.1) and frames["angular_velocity"][
        0, 1, 2
    ] == approx(3)


def test_every_unused_column_is_named_and_none_is_taken_for_another(run_on, tmp_path):
    extras = ("name", "temp_std", "t_res", "d_p", "t (s)", "TempC", "x_err")
    rows = [(*row, "a", *"123456") for row in ROWS]
    (tmp_path / "bed.csv").write_text(table((*HEADS, *extras), rows))
    result = run_on("reference", from_file("bed.csv"))
    assert result.frames["temperature"][0] == approx([300.5, 400])
    assert set(re.findall("'(.*?)'", " ".join(result.summary["warnings"]))) == set(extras)


def dump(columns, row, units=None):
    return (
        (f"ITEM: UNITS\n{units}\n" if units else "")
        + "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS ff ff ff\n"
        + "-1e4 1e4\n" * 3
        + f"ITEM: ATOMS id {columns}\n1 {row}\n"
    )


def data(title, atom, velocity):
    box = "".join(f"-1e4 1e4 {axis}lo {axis}hi\n" for axis in "xyz")
    return (
        f"{title}\n\n1 atoms\n1 atom types\n{box}\nAtoms # sphere\n\n1 1 {atom}\n\n"
        f"Velocities\n\n1 {velocity} 0 0 0 0 0\n"
    )


PLAIN = "x y z radius vx"
SI = dump(PLAIN, "0.03 0 0 0.002 0.1")


@pytest.mark.parametrize(
    "content, more",
    [
        (SI.replace(" ", " \t"), {}),
        (gzip.compress(SI.encode()), {}),
        (dump("element " + PLAIN, "Si 0.03 0 0 0.002 0.1"), {}),
        (dump(PLAIN, "3 0 0 0.2 10", "cgs"), {}),
        (dump(PLAIN, "3 0 0 0.2 10"), {"unit": "cm"}),
        (dump(PLAIN, "30000 0 0 2000 0.1", "micro"), {}),
        (data("LAMMPS data file, timestep = 0, units = cgs", "0.4 2.5 3 0 0", 10), {}),
        (data("bed", "0.004 2500 0.03 0 0", 0.1).replace(" ", "\t"), {}),
    ],
    ids=["tabs", "gzip", "element", "cgs", "unit", "micro", "data in cgs", "data with tabs"],
)
def test_lammps_files_give_one_particle_in_any_unit_system(run_on, tmp_path, content, more):
    (tmp_path / "bed").write_bytes(content if isinstance(content, bytes) else content.encode())
    result = run_on("reference", from_file("bed", **more))
    found = [np.ravel(result.frames[name])[0] for name in ("coordinates", "radius", "velocities")]
    assert found == approx([0.03, 0.002, 0.1])
    assert all("'element'" in warning for warning in result.summary["warnings"])


def test_a_dump_gives_the_temperature_of_liggghts_and_names_the_other_columns(run_on, tmp_path):
    (tmp_path / "bed").write_text(dump("x y z radius f_Temp[0] fx c_ke", "0 0 0 0.002 500 1 2"))
    result = run_on("reference", from_file("bed"))
    assert result.mean_temperature[0] == approx(500)
    assert "'fx', 'c_ke' are not used" in result.summary["warnings"][0]


@pytest.mark.parametrize(
    "content, more, message",
    [
        (dump(PLAIN, "3 0 0 2 1", "metal").encode(), {}, "bed:2: .*'metal'"),
        (dump(PLAIN, "3 0 0 2 1", "cgs").encode(), {"unit": "mm"}, "cgs units"),
        (dump(PLAIN, "3 0 0 2 1").encode(), {"unit": "um"}, "in what time"),
        (gzip.compress(SI.encode())[:-9], {}, "bed.*(cut short|damaged)"),
    ],
    ids=["system", "two units", "time", "cut gzip"],
)
def test_a_lammps_file_in_doubt_is_refused(refused, tmp_path, content, more, message):
    (tmp_path / "bed").write_bytes(content)
    assert re.search(message, refused(from_file("bed", **more)))
