"""Walls from SVG and STL files have their true size."""

import json

import numpy as np
import pytest
from pytest import approx

from tests import harness
from tests.harness import kilndem
from tests.scenes import scene

NAMES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
PAGE = 'width="200mm" height="200mm" viewBox="0 0 200 200"'


def with_wall(wall):
    return scene([{"position": [5, 5, 0], "radius": 2e-4}], 1e-3, walls={"wall": wall})


@pytest.fixture
def drawing(tmp_path):
    def save(body, page=PAGE, before="", **options):
        (tmp_path / "wall.svg").write_text(f"{before}<svg {NAMES} {page}>{body}</svg>")
        return with_wall({"svg": {"file": "wall.svg", **options}})

    return save


@pytest.fixture
def measure(write):
    """The wall's bounds in mm, and its note."""

    def check(case):
        wall = json.loads(kilndem("check", write(case), "--json").stdout)["walls"]["wall"]
        return 1e3 * np.array(wall["bounds"]), wall["note"]

    return check


@pytest.mark.parametrize(
    "body, size",
    [
        ('<rect x="5" y="5" width="40" height="20" rx="4"/>', (40, 20)),
        ('<circle r="15"/>', (30, 30)),
        ('<ellipse rx="15" ry="5" transform="rotate(90)"/>', (10, 30)),
        ('<line x2="30" y2="10"/>', (30, 10)),
        ('<polygon points="0,0 30,0 0,20"/>', (30, 20)),
        ('<polyline points="0 0 3e1-20"/>', (30, 20)),
        ('<path d="m10 10h20v10H0V0z"/>', (30, 20)),
        ('<path d="M0,0C0,40 30,40 30,0s30-40 30,0"/>', (60, 60)),
        ('<path d="M0,0Q10,20 20,0t20,0"/>', (40, 20)),
        ('<path d="M0,0a10,10 0 1020,0"/>', (20, 10)),
        ('<path d="M0,0A1,1 0 0 1 20,0"/>', (20, 10)),
        (
            '<g transform="translate(9) scale(2,3)">'
            '<g transform="matrix(0 1 1 0 0 0)"><rect width="10" height="5"/></g></g>',
            (10, 30),
        ),
        ('<rect width="10" height="10" transform="skewX(45)"/>', (20, 10)),
        (
            '<defs><rect id="r" width="5" height="5"/></defs>'
            '<use xlink:href="#r" x="10"/><use href="#r" y="20" transform="translate(30)"/>',
            (25, 25),
        ),
        (
            '<circle r="5"/><g inkscape:groupmode="layer" style="display:none">'
            '<circle r="50"/></g><circle r="60" visibility="hidden"/>',
            (10, 10),
        ),
    ],
)
def test_every_shape_command_and_transform(measure, drawing, body, size):
    assert np.diff(measure(drawing(body))[0], axis=0)[0, :2] == approx(size, abs=0.003)


@pytest.mark.parametrize(
    "page, before, size, note",
    [
        ('width="10cm" height="10cm" viewBox="-50 -50 1000 1000"', "", 10, "96 dpi"),
        ('width="2in" height="2in" viewBox="0 0 200 200"', "", 25.4, "96 dpi"),
        ('width="500" height="500"', "", 26.458, "96 dpi"),
        ('width="500" height="500" inkscape:version="0.48.4 r9939"', "", 28.222, "90 dpi"),
        (
            'width="500px" height="500px" viewBox="0 0 500 500"',
            "<!-- Generator: Adobe Illustrator 15.0.0, SVG Export Plug-In -->",
            35.278,
            "72 dpi",
        ),
    ],
)
def test_page_units_and_the_dpi_of_each_program(measure, drawing, page, before, size, note):
    bounds, said = measure(drawing('<rect width="100" height="100"/>', page, before))
    assert bounds[1, 0] - bounds[0, 0] == approx(size, abs=0.001) and note in said


def test_y_turns_upward_a_layer_keeps_its_place_and_text_is_said_to_be_skipped(measure, drawing):
    body = (
        '<circle r="50"/><text>a</text><image width="1" height="1"/>'
        '<g inkscape:groupmode="layer" inkscape:label="top">'
        '<rect x="10" y="-40" width="10" height="5"/></g>'
    )
    bounds, note = measure(drawing(body, layer="top", scale=2))
    assert (
        bounds[:, :2].ravel() == approx([20, 70, 40, 80], abs=0.003)
        and "text" in note
        and "image" in note
    )


def clone_bomb():
    return '<circle id="a0" r="5"/>' + "".join(
        f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(12)
    )


@pytest.mark.parametrize(
    "body, cause",
    [
        ("<circle", "wall.svg:1"),
        ("<text>only words</text>", "no "),
        ('<path d="M0,0 L5"/>', "path"),
        ('<g id="a"><use href="#a"/></g>', "wall.svg"),
        ('<circle r="0.01"/>', "another unit"),
        (clone_bomb(), "limit"),
    ],
    ids=["malformed", "empty", "path", "cycle", "unit", "clones"],
)
def test_a_bad_drawing_names_the_cause(refused, drawing, body, cause):
    assert cause in refused(drawing(body))


def test_a_drawing_loads_no_outside_entity(write, drawing, tmp_path):
    (tmp_path / "outside.xml").write_text('<circle xmlns="http://www.w3.org/2000/svg" r="80"/>')
    case = drawing(
        '<circle r="5"/>&outside;',
        before=f'<!DOCTYPE svg [<!ENTITY outside SYSTEM "{tmp_path}/outside.xml">]>',
    )
    done = kilndem("check", write(case), expect=None)
    assert "10 mm x 10 mm" in done.stdout or "entity" in done.stderr


def test_an_stl_has_its_unit_and_a_broken_one_its_cause(measure, refused, tmp_path):
    text = (harness.ROOT / "tests" / "fuzz" / "seeds" / "stl" / "wedge.stl").read_text()
    mesh = with_wall({"stl": {"file": "wall.stl", "unit": "cm"}})
    (tmp_path / "wall.stl").write_bytes(text.replace("\n", "\r\n").encode())
    assert measure(mesh)[0].ravel() == approx([0, 0, 0, 10, 10, 10])
    assert "another unit" in refused(with_wall({"stl": {"file": "wall.stl", "unit": "km"}}))
    for broken in (
        b"",
        text[:90].encode(),
        text.replace("1.0e+0", "nan").encode(),
        bytes(80) + b"\xff\xff\xff\x0f" + bytes(50),
    ):
        (tmp_path / "wall.stl").write_bytes(broken)
        assert "wall.stl" in refused(mesh)
