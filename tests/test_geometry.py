"""Walls from SVG and STL files have their true size."""

import gzip
import json

import numpy as np
import pytest
from pytest import approx

from tests import harness
from tests.harness import kilndem, write_stl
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
        ('<line x2="30" y2="10" stroke="red"/>', (30, 10)),
        ('<polygon points="0,0 30,0 0,20"/>', (30, 20)),
        ('<polyline points="0 0 3e1-20" stroke="red"/>', (30, 20)),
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
        ('id="Layer_1" data-name="Layer 1" viewBox="0 0 500 500"', "", 35.278, "72 dpi"),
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


def box(more=""):
    return f'<rect class="a b" id="box" x="10" y="10" width="80" height="80" {more}/>'


def styled(sheet, body=None):
    return f"<style>{sheet}</style><g id='outer'><g class='inner'>{body or box()}</g></g>"


# Whether a browser paints the box, by the rules of SVG 2 and of CSS's cascade.
PAINTED = {
    "neither fill nor stroke": (box('fill="none"'), False),
    "stroke alone": (box('fill="none" stroke="red"'), True),
    "stroke of no width": (box('fill="none" stroke="red" stroke-width="0"'), False),
    "clear colours": (box('fill="rgba(0,0,0,0)" stroke="#ff000000"'), False),
    "clear by opacity": (box('style="fill-opacity:0;stroke:red;stroke-opacity:0"'), False),
    "group without opacity": (f'<g opacity="0">{box("opacity=%r" % "1")}</g>', False),
    "visible within hidden": (
        f'<g visibility="hidden">{box("visibility=%r" % "visible")}</g>',
        True,
    ),
    "inherited fill": (f'<g fill="none">{box()}</g>', False),
    "descendant": (styled("#outer rect {display: none}"), False),
    "child that is none": (styled("#outer > rect {display: none}"), True),
    "two classes": (styled(".a.b {display: none} .a.c {display: inline}"), False),
    "attribute": (styled("rect[id^='bo']:first-child:not(.c) {display: none}"), False),
    "sibling": (styled("desc + rect {display: none}", "<desc/>" + box()), False),
    "later rule": (styled(".a {display: none} .b {display: inline}"), True),
    "specific rule": (styled("#box {display: none} g .a.b {display: inline}"), False),
    "sheet over attribute": (styled("rect {fill: red}", box('fill="none"')), True),
    "style over sheet": (styled("#box {fill: red}", box('style="fill: none"')), False),
    "important": (styled("rect {fill: red !important}", box('style="fill: none"')), True),
    "for print": (styled("@media print {rect {display: none}}"), True),
    "switch": (f"<switch><g/>{box()}</switch>", False),
    "switch that falls back": (f'<switch><g requiredExtensions="a"/>{box()}</switch>', True),
    "only defined": (
        f"<defs>{box()}</defs><marker>{box()}</marker><symbol>{box()}</symbol>",
        False,
    ),
    "clipped away": (
        '<clipPath id="c"><rect width="5" height="5"/></clipPath>' + box('clip-path="url(#c)"'),
        False,
    ),
}


@pytest.mark.parametrize("name", PAINTED)
def test_a_wall_is_what_a_browser_would_paint(measure, drawing, name):
    body, painted = PAINTED[name]
    bounds, _ = measure(drawing('<circle cx="50" cy="50" r="5"/>' + body))
    assert bounds[1, 0] - bounds[0, 0] == approx(80 if painted else 10, abs=0.01)


@pytest.mark.parametrize(
    "more, page, right",
    [
        ('style="transform: translateX(5px) scale(0.5)" transform="scale(2)"', PAGE, 50),
        ('transform="scale(0.5)" transform-origin="50 50"', PAGE, 70),
        ('style="transform: rotate(0.5turn); transform-origin: center"', PAGE, 190),
        ("", PAGE + ' transform="scale(0.5)"', 45),
    ],
)
def test_css_transforms_and_their_origin_count(measure, drawing, more, page, right):
    """A short line marks the page's corner."""
    bounds, _ = measure(drawing('<path d="M0,0v1" stroke="red"/>' + box(more), page))
    assert bounds[1, 0] - bounds[0, 0] == approx(right, abs=0.01)


def test_a_drawing_may_be_compressed_and_hold_a_large_image_and_entities(
    measure, drawing, tmp_path
):
    image = f'<image width="1" height="1" href="data:image/png;base64,{"A" * (11 << 20)}"/>'
    case = drawing(
        f'{image}<circle r="5"/>' + box('style="&guide;"'),
        before='<!DOCTYPE svg [<!ENTITY guide "display:none;">]>',
    )
    (tmp_path / "wall.svg").write_bytes(gzip.compress((tmp_path / "wall.svg").read_bytes(), 1))
    bounds, note = measure(case)
    assert bounds[:, 0] == approx([-5, 5], abs=0.01) and "1 image" in note and "1 hidden" in note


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
        (box('mask="url(#m)"'), "'mask'"),
        (styled("@media (min-width: 5px) {rect {display: none}}"), "min-width"),
        (styled("rect {display: var(--shown)}"), "var("),
        (styled("rect {width: 20px}"), "'width'"),
        (box('systemLanguage="de"'), "systemLanguage"),
    ],
    ids="malformed empty path cycle unit clones mask media variable shape language".split(),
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


def test_padding_after_the_last_triangle_of_an_stl_is_passed_over(measure, tmp_path):
    path = tmp_path / "wall.stl"
    mesh = write_stl(path, [[[0, 0, 0], [0.01, 0, 0], [0, 0.02, 0]]])
    path.write_bytes(path.read_bytes() + bytes(78))
    assert measure(with_wall(mesh))[0][1] == approx([10, 20, 0])


def filled(wall, inside="wall", **changes):
    """Forty particles, wherever the wall's inside is taken to be."""
    grains = {"fill": {"inside": inside, "count": 40}}
    return scene(None, 1e-9, 1e-9, walls={"wall": wall}, particles={"grains": grains}, **changes)


def tube(*radii):
    """The triangles of cylinders about z, with rings that close the ends between them."""
    turns = np.linspace(0, 2 * np.pi, 25)
    outline = [(radii[0], 0), (radii[0], 0.1), (radii[1], 0.1), (radii[1], 0), (radii[0], 0)]
    grid = np.array([[(r * np.cos(a), r * np.sin(a), z) for a in turns] for r, z in outline])
    return [
        triangle
        for j in range(4)
        for k in range(24)
        for triangle in (
            (grid[j, k], grid[j, k + 1], grid[j + 1, k]),
            (grid[j + 1, k], grid[j, k + 1], grid[j + 1, k + 1]),
        )
    ]


def test_the_inside_of_a_thick_tube_is_its_bore_unless_a_point_says_otherwise(run_on, tmp_path):
    wall = write_stl(tmp_path / "wall.stl", tube(0.05, 0.08))
    bore = run_on("reference", filled(wall))
    assert np.hypot(*bore.last("coordinates").T[:2]).max() < 0.05
    assert "its bore" in bore.summary["warnings"][0]
    solid = run_on("reference", filled(wall, {"wall": "wall", "point": [0.065, 0, 0.05]}))
    assert np.hypot(*solid.last("coordinates").T[:2]).min() > 0.049
    assert not solid.summary["warnings"]


CIRCLE = '<circle cx="100" cy="100" r="{}" fill="none" stroke="red"/>'


@pytest.mark.parametrize(
    "body, low, high",
    [
        ('<rect width="200" height="200" fill="white"/>' + CIRCLE.format(25), 0, 25),
        ('<rect width="200" height="200" fill="none" stroke="red"/>' + CIRCLE.format(45), 0, 45),
        (CIRCLE.format(60) + CIRCLE.format(40), 0, 40),
        (CIRCLE.format(60) + CIRCLE.format(12), 12, 60),
    ],
    ids=["backdrop", "frame", "thick wall", "axle"],
)
def test_the_inside_of_a_drawing_is_the_drum(run_on, drawing, body, low, high):
    result = run_on("reference", filled(drawing(body)["walls"]["wall"], dimensions=2))
    distances = np.hypot(*1e3 * result.last("coordinates")[:, :2].T)
    assert low < distances.min() and distances.max() < high


def test_an_unclear_inside_asks_for_a_point(refused, drawing):
    wall = drawing(CIRCLE.format(60) + CIRCLE.format(25))["walls"]["wall"]
    assert "give a point" in refused(filled(wall, dimensions=2))
    outside = {"wall": "wall", "point": [0.1, 0.1, 0]}
    assert "around this point" in refused(filled(wall, outside, dimensions=2))
