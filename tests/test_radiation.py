"""Rays against closed forms, and against what a black body can do."""

import numpy as np
import pytest
from pytest import approx

from tests import beds, scenes
from tests.harness import SIGMA, merged, write_stl
from tests.scenes import FLOOR
from tests.spheres import AREA, ONE, flow, held, pair

RAYS = {"radiation": {"between_particles": True, "rays": 20000}}
BLACK = SIGMA * (900**4 - 300**4)  # W/m2 from a wall at 900 K into a particle at 300 K
DRUM = {"cylinder": {"radius": 0.05}, "temperature": 900}


def at(*places):
    return [{**ONE[0], "position": place} for place in places]


@pytest.mark.parametrize(
    "shape",
    [
        {"cylinder": {"radius": 0.05}},
        {
            "cylinder": {
                "radius": 0.05,
                "length": 0.1,
                "axis": "x",
                "baffles": {"count": 3, "height": 0.01},
            }
        },
        {"sphere": {"radius": 0.05}},
        {"sphere": {"radius": 0.06}, "rough": {"radius": 0.005}},
        {"box": {"min": [-0.05] * 3, "max": [0.05] * 3}},
    ],
)
@pytest.mark.kernels
def test_a_sphere_anywhere_in_a_black_enclosure(run, shape):
    case = held(
        at([0, 0, 0], [0, -0.0489, 0], [0.03, 0.02, -0.02]),
        RAYS,
        walls={"oven": {**shape, "temperature": 900}},
        materials={"grain": {"emissivity": 0.6}},
    )
    result = run(merged(case, heat={"radiation": {"enclosure": "oven"}}))
    assert [flow(result, k) for k in range(3)] == approx([0.6 * AREA * BLACK] * 3, rel=0.003)


@pytest.mark.parametrize("dimensions, shape, ratio", [(3, "sphere", 1 / 4), (2, "cylinder", 1 / 2)])
@pytest.mark.parametrize("wall", [0.3, 0])
def test_a_grey_sphere_in_a_grey_one(run, dimensions, shape, ratio, wall):
    """Christiansen's formula, with the ratio of the two areas. A perfect mirror sends nothing."""
    result = run(
        held(
            ONE,
            RAYS,
            dimensions=dimensions,
            walls={"oven": {shape: {"radius": 2e-3}, "material": "lining", "temperature": 900}},
            materials={"grain": {"emissivity": 0.6}, "lining": {"emissivity": wall}},
        )
    )
    exact = AREA * BLACK * wall / (wall / 0.6 + ratio * (1 - wall))
    assert flow(result) == approx(exact, rel=0.02)


# The first two are from quadrature. The last is the limit for far spheres, (1 - cos(angle)) / 2.
@pytest.mark.parametrize("gap, view", [(0, 0.0756), (5e-4, 0.0441), (8e-3, 0.002506)])
def test_two_spheres_have_their_view_factor(run, gap, view):
    result = run(held(pair(gap), merged(RAYS, radiation={"rays": 200000})))
    exact = view * AREA * SIGMA * (400**4 - 300**4)
    assert [flow(result), -flow(result, 1)] == approx([exact] * 2, rel=0.02)


def test_discs_of_two_sizes_have_the_view_factor_of_crossed_strings(run):
    """Hottel's rule gives the exchange for each metre of thickness, which is the mean diameter."""
    small, large, distance = 1e-3, 3e-3, 6e-3
    spheres = [ONE[0], {"position": [distance, 0, 0], "radius": large, "temperature": 900}]
    result = run(held(spheres, RAYS, dimensions=2))

    def string(offset):
        return np.sqrt(distance**2 - offset**2) + offset * np.arcsin(offset / distance)

    exact = (string(large + small) - string(large - small)) * (small + large)
    assert flow(result) == approx(exact * BLACK, rel=0.02)


def test_an_ellipse_sends_its_rays_as_its_outline_asks(run):
    """Against the strip's own view of the ellipse, summed along it."""
    ellipse = {**ONE[0], "semi_axes": [2e-3, 5e-4]}
    strip = {"polyline": [[-2e-3, -1.5e-3], [2e-3, -1.5e-3]], "temperature": 900}
    case = held([ellipse], RAYS, dimensions=2, walls={"strip": strip})
    result = run(merged(case, particles={"grains": {"radius": None}}))
    turn = np.linspace(0, 2 * np.pi, 20000)
    exact = 0
    for x in np.linspace(-2e-3, 2e-3, 201)[:-1] + 1e-5:
        sines = np.sin(np.arctan2(2e-3 * np.cos(turn) - x, 5e-4 * np.sin(turn) + 1.5e-3))
        exact += np.ptp(sines) / 2 * 2e-5
    thickness = result.wall_heat[-1, 0] / result.time[-1] / BLACK / exact
    assert thickness == approx(4e-3, rel=0.02)


def test_an_ellipse_is_seen_as_it_sees(run):
    """A link is the mean of the rays that the ellipse sends and those that it stops."""
    turn = np.linspace(0, 2 * np.pi, 4000, endpoint=False)
    disc = 1e-3 * np.exp(1j * turn)
    ellipse = 5e-3 + np.exp(0.7j) * (2e-3 * np.cos(turn) + 5e-4j * np.sin(turn))
    # Crofton's formula: the exchange is half the measure of the lines that cross both.
    across = np.exp(-1j * turn[:2000, None])
    first, second = (disc * across).real, (ellipse * across).real
    shared = np.minimum(first.max(1), second.max(1)) - np.maximum(first.min(1), second.min(1))
    exact = np.clip(shared, 0, None).mean() * np.pi / 2
    bodies = [
        {**ONE[0], "semi_axes": [1e-3, 1e-3]},
        {"position": [5e-3, 0, 0], "semi_axes": [2e-3, 5e-4], "angle": 0.7, "temperature": 900},
    ]
    result = run(merged(held(bodies, RAYS, dimensions=2), particles={"grains": {"radius": None}}))
    assert flow(result) == approx(exact * 3e-3 * BLACK, rel=0.02)


@pytest.mark.kernels
def test_a_wall_is_seen_where_its_motion_has_taken_it(run):
    """A strip turns by 60 degrees. In 2-D a disc sees it over its angle out of a whole turn."""
    strip = {
        "polyline": [[0.02, 0], [0.04, 0]],
        "temperature": 900,
        "motion": {"rotate": {"speed": "1000 rpm", "center": [0, 0]}},
    }
    stages = [{"duration": 0.01, "heat": False}, {"duration": 1e-4, "particles": "fixed"}]
    result = run(held(at([0, 0.03, 0]), RAYS, dimensions=2, walls={"strip": strip}, stages=stages))
    ends = np.array([0.02, 0.04]) * np.exp(1j * np.pi / 3) - 0.03j
    view = np.ptp(np.angle(ends)) / (2 * np.pi)
    assert result.wall_heat[-1, 0] / 1e-4 == approx(view * AREA * BLACK, rel=0.01)


def test_a_sphere_outside_the_drum_sees_little_of_it(run):
    """From afar, an endless tube fills 2 R / d of the angle around its axis."""
    result = run(held(at([0, -2, 0], [0, 0, 0]), RAYS, walls={"drum": DRUM}))
    assert flow(result, 0) == approx(AREA * BLACK * 0.05 / 2 / np.pi, rel=0.05)
    assert flow(result, 1) == approx(AREA * BLACK, rel=0.003)


def tube(path, start, end):
    turn = np.linspace(0, 2 * np.pi, 25)
    a, b = (np.c_[0.05 * np.cos(turn), 0.05 * np.sin(turn), np.full(25, z)] for z in (start, end))
    sides = [([a[k], a[k + 1], b[k]], [a[k + 1], b[k + 1], b[k]]) for k in range(24)]
    return write_stl(path, [corners for side in sides for corners in side])


@pytest.mark.kernels
def test_each_sphere_sees_its_own_zone_in_any_order(run, tmp_path):
    """The middle of a tube sees it over L / sqrt(L^2 + D^2) of its sky."""
    zones = {
        "cold": {**tube(tmp_path / "cold.stl", 0, 0.5), "temperature": 300},
        "hot": {**tube(tmp_path / "hot.stl", 0.5, 1), "temperature": 900},
    }
    hot, cold = (
        0.25 / np.hypot(0.25, 0.05),
        (0.75 / np.hypot(0.75, 0.05) - 0.25 / np.hypot(0.25, 0.05)) / 2,
    )
    for order in (1, -1):
        result = run(held(at([0, 0, 0.75], [0, 0, 0.25])[::order], RAYS, walls=zones))
        shares = [flow(result, k) / (AREA * BLACK) for k in (0, 1)][::order]
        assert shares == approx([hot, cold], abs=0.002)


@pytest.mark.kernels
def test_a_mesh_repeats_across_periodic_faces(run, tmp_path):
    """A short piece of tube stands for an endless one, and a tile of floor for a plane. In the
    tube, each of the sphere's two nearest images hides 0.25 % of its sky."""
    piece = {**tube(tmp_path / "tube.stl", 0.01, 0.02), "temperature": 900}
    sphere = at([0.02, -0.01, 0.0105])
    result = run(
        held(sphere, RAYS, walls={"tube": piece}, domain={"periodic": {"z": [0.01, 0.02]}})
    )
    assert flow(result) == approx((1 - 2 * 0.0025) * AREA * BLACK, rel=0.002)
    corners = np.array([[0, 0, 0], [0.03, 0, 0], [0.03, 0, 0.03], [0, 0, 0.03]]) + [0.1, 0, 0.1]
    tile = {
        **write_stl(tmp_path / "tile.stl", [corners[:3], corners[[0, 2, 3]]]),
        "temperature": 900,
    }
    square = {"periodic": {"x": [0.1, 0.13], "z": [0.1, 0.13]}}
    few = merged(RAYS, radiation={"rays": 1000})
    result = run(held(at([0.11, 0.005, 0.12]), few, walls={"tile": tile}, domain=square))
    assert flow(result) == approx(AREA * BLACK / 2, rel=0.01)


def test_a_row_of_heater_rods_shades_the_sky(run):
    """Hottel's formula for a plane under a row of tubes. The plane is a layer of discs in 2-D."""
    layer = at(*[[x, -0.03, 0] for x in np.arange(0.001, 0.02, 0.002)])
    rod = {"cylinder": {"radius": 0.004, "center": [0.007, 0, 0]}, "temperature": 900}
    heat = merged(RAYS, radiation={"rays": 1000})
    result = run(
        held(layer, heat, dimensions=2, walls={"rod": rod}, domain={"periodic": {"x": [0, 0.02]}})
    )
    view = 1 - np.sqrt(1 - 0.4**2) + 0.4 * np.arccos(0.4)
    assert result.wall_heat[-1, 0] / result.time[-1] == approx(view * 0.02 * 2e-3 * BLACK, rel=0.02)


@pytest.mark.parametrize("heat", [RAYS, {"conduction": "hertz"}, {"gas_gap": "air"}])
def test_a_seam_passes_the_heat_of_one_wall(run, heat):
    halves = {
        name: {"polyline": [[0, 0], [side, 0]], "temperature": 900}
        for name, side in (("left", -1), ("right", 1))
    }
    spheres = at([0.1, 0.999e-3, 0], [0, 0.999e-3, 0.1], [1.6e-3, 0.999e-3, 0.2])
    result = run(held(spheres, heat, walls=halves))
    whole = run(held(spheres[:1], heat, walls=merged(FLOOR, floor={"temperature": 900})))
    assert [flow(result, k) for k in range(3)] == approx([flow(whole)] * 3, rel=0.005)


def test_a_covered_floor_sends_no_more_than_a_black_body(run):
    """A close-packed layer leaves under 3 % of the floor's rays a way out."""
    layer = {"type": "hexagonal", "counts": [8, 1, 8], "origin": [0, 1e-3, 0]}
    result = run(
        held(
            None,
            merged(RAYS, radiation={"rays": 2000}),
            particles={"grains": {"lattice": layer, "temperature": 300}},
            domain={"periodic": {"x": [0, 0.016], "z": [0, 0.01386]}},
            walls=merged(FLOOR, floor={"temperature": 900}),
        )
    )
    assert 0.96 < result.wall_heat[-1, 0] / result.time[-1] / (0.016 * 0.01386 * BLACK) < 1


def test_a_wall_without_a_temperature_sends_back_what_it_gets(run):
    """Between a hot floor and such a roof a sphere is as in an oven. An open box is no chimney."""
    roof = {"plane": {"point": [0, 0.01, 0], "normal": [0, -1, 0]}}
    floor = merged(FLOOR, floor={"temperature": 900})
    result = run(held(at([0, 0.005, 0]), RAYS, walls={**floor, "roof": roof}))
    assert flow(result) == approx(AREA * BLACK, rel=0.02)
    box = {"box": {"min": [-0.01] * 3, "max": [0.01] * 3, "open": "top"}, "temperature": 900}
    assert flow(run(held(ONE, RAYS, walls={"box": box}))) == approx(5 / 6 * AREA * BLACK, rel=0.01)


def test_only_rays_reach_the_surroundings(run):
    heat = merged(RAYS, radiation={"temperature": 900})
    result = run(held(at([0, 0.005, 0]), heat, walls=merged(FLOOR, floor={"temperature": 300})))
    assert result.radiation_heat[-1] / result.time[-1] == approx(AREA * BLACK / 2, rel=0.01)


@pytest.mark.kernels
def test_an_isothermal_scene_stays_isothermal(run):
    even = {"temperature": 777.77}
    result = run(
        merged(
            scenes.soaking_bed(),
            particles={"grains": even},
            walls={"trough": even},
            heat={"radiation": even, "convection": {**even, "coefficient": 100}},
        )
    )
    assert np.ptp(result.frames["temperature"]) == 0 and not result.wall_heat.any()


@pytest.mark.parametrize("kind", ["loose", "flowing", "mixed"])
def test_a_bed_s_surface_takes_what_a_black_body_can(run_plainly, kind):
    assert 0.95 < beds.share_of_black_body(run_plainly, kind) < 1.03


def test_a_drum_s_bed_exposes_its_chord(run_plainly):
    assert beds.share_of_chord(run_plainly) == approx(1, abs=0.1)


def test_radiation_through_a_bed_is_that_of_the_correlations(run_plainly):
    slab = beds.Slab(run_plainly, "ordinary")
    assert 0.95 < slab.radiation_factor(1) < 1.2 and 0.7 < slab.radiation_factor(0.8) < 0.95
