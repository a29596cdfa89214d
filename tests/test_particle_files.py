"""Tables and LAMMPS files are read as people and programs save them, or refused by line."""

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
