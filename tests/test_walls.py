"""Walls of facets act as the smooth walls that they stand for, and move as they are told."""

import csv
import numpy as np
import pytest
from pytest import approx

from tests import scenes
from tests.harness import hertz_impact, kilndem, merged, sphere_mass, write_stl
from tests.scenes import FLOOR, scene

DOWN = [0, -9.81, 0]
HOT = {"conduction": "hertz"}
WEIGHT = 9.81 * sphere_mass(2500, 1e-3)
SAG = (WEIGHT / (4 / 3 * 1e7 / 0.91 * 1e-3**0.5)) ** (2 / 3)


@pytest.fixture(params=["mesh", "segments"])
def jointed(request, tmp_path):
    """The plane y = 0 with joints every 4 mm; in the mesh, six triangles meet at each vertex."""
    ticks = np.arange(-10, 11) * 2.0**-8
    if request.param == "segments":
        return {"polyline": [[x, 0] for x in ticks]}
    cells = [(x, z, x + 2.0**-8, z + 2.0**-8) for x in ticks for z in ticks]
    return write_stl(
        tmp_path / "floor.stl",
        [
            corners
            for x, z, u, w in cells
            for corners in ([(x, 0, z), (x, 0, w), (u, 0, w)], [(x, 0, z), (u, 0, w), (u, 0, z)])
        ],
    )


def on_floor(floor, spheres, duration, **changes):
    return merged(
        scene(
            spheres,
            duration,
            1e-5,
            gravity=DOWN,
            heat=HOT,
            walls={"floor": {**floor, "temperature": 400}},
            contact={"friction": 0.5, "restitution": 0.2},
            output={"frames": 1e-3},
        ),
        **changes
    )


@pytest.mark.kernels
def test_a_face_an_edge_and_a_vertex_each_act_as_a_plane(run, jointed):
    cell = 2.0**-8
    spots = [(0.3, 0.7), (2, 0.5), (4.5, 0.5), (-2, 0), (-4 + 1e-3, 1e-3)]
    result = run(
        on_floor(jointed, [{"position": [x * cell, 1e-3 - SAG, z * cell]} for x, z in spots], 0.02)
    )
    conductance = 2 * 100 * (1e-3 * SAG) ** 0.5
    assert 1e-3 - result.last("coordinates")[:, 1] == approx(SAG, rel=2e-3)
    assert result.last("temperature") - 293.15 == approx(
        106.85 * -np.expm1(-conductance * 0.02 / (800 * WEIGHT / 9.81)), rel=2e-3
    )


@pytest.mark.kernels
def test_a_sphere_rolls_across_joints_without_a_bump(run, jointed):
    rolling = {
        "position": [-0.02, 1e-3 - SAG, 0.001],
        "velocity": [0.3, 0, 0.1],
        "angular_velocity": [100, 0, -300],
    }
    frames = run(on_floor(jointed, [rolling], 0.1, output={"frames": 2e-4})).frames
    assert frames["contact_force"][:, 0] == approx(WEIGHT, rel=0.02)
    assert frames["velocities"][-1, 0] == approx([0.3, 0, 0.1], abs=1e-4)


@pytest.mark.kernels
def test_friction_carries_over_from_facet_to_facet(run, jointed):
    """Rolling down a slope keeps the spring loaded; a reset would show as slip."""
    frames = run(
        on_floor(
            jointed,
            [{"position": [-0.02, 1e-3 - SAG, 0.001]}],
            0.15,
            gravity=[3, -9.81, 0],
            output={"frames": 1e-4},
        )
    ).frames
    assert frames["coordinates"][-1, 0, 0] > 0
    assert frames["contact_force"][100:, 0] == approx(
        WEIGHT * np.hypot(1, 2 / 7 * 3 / 9.81), rel=5e-3
    )


TWO_FLOORS = {
    "floor": {"polyline": [[-0.05, 0], [0, 0]], "temperature": 400},
    "other": {"polyline": [[0, 0], [0.05, 0]], "temperature": 400},
}


@pytest.mark.kernels
def test_a_seam_between_two_walls_is_one_contact(run):
    """Spheres far from the seam, on it, and a little to each side of it."""
    places = [(0.02, 0), (0, 0), (-2e-5, 0.005), (2e-5, 0.01)]
    spheres = [{"position": [x, 1e-3 - SAG, z]} for x, z in places]
    result = run(merged(on_floor(TWO_FLOORS["floor"], spheres, 0.01), walls=TWO_FLOORS))
    assert result.last("contact_force") == approx(WEIGHT, rel=2e-3)
    rises = result.last("temperature") - result.frames["temperature"][0]
    assert rises[0] > 0.01 and rises == approx(rises[0], rel=2e-3)


@pytest.mark.kernels
def test_friction_carries_over_from_wall_to_wall(run):
    rolling = on_floor(
        TWO_FLOORS["floor"],
        [{"position": [-0.02, 1e-3 - SAG, 0]}],
        0.15,
        gravity=[3, -9.81, 0],
        output={"frames": 1e-4},
    )
    frames = run(merged(rolling, walls=TWO_FLOORS)).frames
    assert frames["coordinates"][-1, 0, 0] > 0.002
    assert frames["contact_force"][100:, 0] == approx(
        WEIGHT * np.hypot(1, 2 / 7 * 3 / 9.81), rel=5e-3
    )


@pytest.mark.kernels
def test_a_groove_gives_exactly_two_contacts(run):
    groove = {"polyline": [[-0.01, 0.01], [-5e-4, 5e-4], [0, 0], [0.01, 0.01]]}
    result = run(
        on_floor(groove, [{"position": [0, 2**0.5 * 1e-3, 0]}], 0.02, contact={"friction": 0})
    )
    assert result.last("contact_force")[0] == approx(2**0.5 * WEIGHT, rel=2e-3)
    assert result.max_overlap[-1] == approx(SAG * 2 ** (-1 / 3), rel=2e-3)


@pytest.mark.kernels
def test_a_sphere_passes_close_to_a_tip_untouched(run):
    result = run(
        on_floor(
            {"polyline": [[0, -0.01], [0, 0]]},
            [{"position": [-0.003, 1.05e-3, 0], "velocity": [0.1, 0, 0]}],
            0.06,
            gravity=[0, 0, 0],
        )
    )
    assert not result.frames["contact_force"].any() and not result.wall_heat.any()
    assert result.last("coordinates")[0, 0] == approx(0.003, rel=1e-4)


@pytest.mark.parametrize("speed", [15, 30, 400])
@pytest.mark.kernels
def test_a_fast_sphere_never_crosses_a_thin_wall_in_silence(write, device, tmp_path, speed):
    case = on_floor(
        {"polyline": [[-1, 0], [1, 0]]},
        [{"position": [0, 0.05, 0], "velocity": [0, -speed, 0]}],
        0.01,
        materials={"grain": {"youngs_modulus": 1e5}},
    )
    assert (
        "particle 1 "
        in kilndem("run", write(case), "-o", tmp_path / "out", "--device", device, expect=1).stderr
    )


@pytest.mark.kernels
def test_a_moving_wall_finds_a_resting_sphere_in_time(run):
    wall = {"polyline": [[-1, 0], [1, 0]], "motion": {"translate": [0, 0.5, 0]}}
    result = run(
        on_floor(
            wall,
            [{"position": [0, 0.02, 0]}],
            0.05,
            gravity=[0, 0, 0],
            contact={"restitution": 1},
            stages=[{"duration": 0.05, "time_step": 4e-6}],
        )
    )
    assert result.last("velocities")[0, 1] == approx(1, rel=0.005)
    contact = hertz_impact(1e7 / 0.91, 1e-3, WEIGHT / 9.81, 0.5)[2]
    assert result.last("coordinates")[0, 1] == approx(0.02 + 0.012 - contact / 2, abs=1e-5)


@pytest.mark.kernels
def test_walls_follow_tables_and_report_their_load(run):
    motion = {
        "translate": {"direction": [0, 1, 0], "speed": [[0, 0], [0.1, 0.2]]},
        "conveyor": [0.02, 0, 0],
    }
    case = on_floor(
        {"polyline": [[-1, 0], [1, 0]], "motion": motion},
        [{"position": [0.01, 1e-3 - SAG, 0]}],
        0.1,
    )
    case["walls"]["floor"]["temperature"] = [[0, 300], [0.2, 500]]
    result = run(case)
    x = result.last("coordinates")[0, 0]
    assert result.wall_position[-1, 0] == approx([0, 0.01, 0])
    assert result.wall_temperature[-1, 0] == approx(400)
    assert result.last("velocities")[0] == approx([0.02 * 2 / 7, 0.2, 0], abs=1e-4)
    assert result.wall_force[-1, 0, 1] == approx(-WEIGHT * 11.81 / 9.81, rel=2e-3)
    assert result.wall_torque[-1, 0, 2] == approx(-x * WEIGHT * 11.81 / 9.81, rel=2e-3)


@pytest.mark.kernels
def test_an_oscillating_floor_carries_a_sphere_and_a_stage_removes_it(run):
    shaking = {
        "polyline": [[-1, 0], [1, 0]],
        "motion": {"oscillate": {"amplitude": 1e-4, "frequency": 10, "phase": "90 deg"}},
    }
    result = run(
        on_floor(
            shaking,
            [{"position": [0, 1e-3 - SAG, 0]}],
            0.1,
            stages=[
                {"duration": 0.1, "time_step": 1e-5},
                {"duration": 0.05, "time_step": 1e-5, "set": {"walls.floor.enabled": False}},
            ],
        )
    )
    time, height = result.frames["time"], result.frames["coordinates"][:, 0, 1]
    assert height[time <= 0.1] == approx(
        1e-3 + 1e-4 * (np.cos(20 * np.pi * time[time <= 0.1]) - 1), abs=1e-6
    )
    assert height[-1] == approx(1e-3 - 9.81 * 0.05**2 / 2, abs=1e-5)


def test_a_force_drives_a_wall_until_the_bed_carries_it(run):
    lid = {
        "plane": {"point": [0, 3e-3, 0], "normal": [0, -1, 0]},
        "motion": {"force": {"value": 0.01, "mass": 1e-4, "max_speed": 1}},
    }
    result = run(
        scene(
            [{"position": [0, 1e-3, 0]}],
            0.08,
            1e-5,
            walls={**FLOOR, "lid": lid},
            contact={"damping_ratio": 0.7},
            output={"series": 1e-3},
        )
    )
    assert result.wall_position[4, 1, 1] == approx(-100 * 0.004**2 / 2, rel=1e-4)
    assert result.wall_force[-1, :, 1] == approx([-0.01, 0.01], rel=2e-3)


def test_a_tilted_closed_drum_keeps_its_particles(run):
    axis = np.array([2, 1, 2]) / 3
    drum = {
        "cylinder": {
            "radius": 0.01,
            "length": 0.02,
            "axis": axis,
            "center": [1, 2, 3],
            "baffles": {"count": 3, "height": 0.003, "shape": "L"},
        }
    }
    result = run(
        scenes.small_drum(
            duration=0.2,
            domain=None,
            walls={"drum": drum},
            particles={"bed": {"fill": {"region": None}}},
        ),
    )
    offset = result.frames["coordinates"] - [1, 2, 3]
    assert (
        np.abs(offset @ axis).max() < 0.0093
        and np.linalg.norm(np.cross(offset, axis), axis=2).max() < 0.0093
    )
    assert result.frames["wall_axes"][-1, 0, 6:] == approx(axis)


def test_a_meshed_drum_heats_like_the_cylinder(run_on, tmp_path):
    turn = np.linspace(0, 2 * np.pi, 201)
    rings = [
        np.c_[0.014 * np.cos(turn), 0.014 * np.sin(turn), np.full(201, z)]
        for z in np.linspace(0, 0.007, 6)
    ]
    mesh = write_stl(
        tmp_path / "drum.stl",
        [
            corners
            for a, b in zip(rings, rings[1:])
            for k in range(200)
            for corners in ([a[k], a[k + 1], b[k]], [a[k + 1], b[k + 1], b[k]])
        ],
    )
    smooth = scenes.small_drum(
        duration=0.3,
        walls={"drum": {"cylinder": {"baffles": None}, "motion": {"rotate": "30 rpm"}}},
    )
    start = run_on("cpu", merged(smooth, walls={"drum": {"temperature": 293.15}}))
    smooth = merged(
        smooth,
        particles={
            "bed": {
                "fill": None,
                "radius": None,
                "random_speed": None,
                "file": str(start.folder / "frames.nc"),
            }
        },
    )
    rises = [
        run_on("cpu", case).wall_heat[-1, 0]
        for case in (smooth, merged(smooth, walls={"drum": {"cylinder": None, **mesh}}))
    ]
    assert rises[1] == approx(rises[0], rel=0.05)


@pytest.mark.kernels
def test_a_stage_ends_when_the_bed_rests(run):
    result = run(
        scene(
            [{"position": [0, 0.011, 0]}],
            1,
            gravity=DOWN,
            walls=FLOOR,
            contact={"restitution": 0.5},
            stages=[{"duration": 5, "until": "rest", "time_step": 1e-5}],
        )
    )
    bouncing = 3 * np.sqrt(2 * 0.01 / 9.81)
    assert bouncing < result.time[-1] < bouncing + 0.06


def test_a_feed_keeps_its_rate_and_the_outlet_its_balances(run):
    feed = {
        "material": "grain",
        "radius": 1e-3,
        "temperature": 500,
        "velocity": [0, -1, 0],
        "inflow": {
            "rate": 0.005,
            "region": {"box": {"min": [-0.02, -1e-4, -0.02], "max": [0.02, 1e-4, 0.02]}},
        },
    }
    result = run(
        scene(
            None,
            0.3,
            1e-5,
            particles={"grains": None, "=feed": feed},
            heat={"convection": {"temperature": 300, "coefficient": 2000}},
            domain={"outflow": {"box": {"min": [-1, -1, -1], "max": [1, -0.1, 1]}}},
        )
    )
    with open(result.folder / "outflow.csv") as file:
        rows = list(csv.DictReader(file))
    assert result.inflow_mass[-1] == approx(0.005 * 0.3, abs=WEIGHT / 9.81)
    assert len(rows) + result.particle_count[-1] == round(result.inflow_mass[-1] / (WEIGHT / 9.81))
    assert rows[0]["group"] == "'=feed"
    assert [float(row["residence_time (s)"]) for row in rows] == approx(
        [0.1005] * len(rows), abs=7e-4
    )
    assert result.outlet_temperature[-1] == approx(
        300 + 200 * np.exp(-0.1005 * 3 * 2000 / (2500 * 800 * 1e-3)), abs=0.5
    )
    assert (
        np.abs(result.mass_balance_error).max() < 1e-6 * result.inflow_mass[-1]
        and result.balance() < 1e-5
    )
    ids = result.frames["id"][-1]
    assert (np.diff(ids[ids > 0]) > 0).all() and (ids[int(result.particle_count[-1]) :] < 0).all()


def test_the_mixing_index_tells_stripes_from_a_checkerboard(run_on):
    def board(colour):
        groups = [
            [
                {"position": [1.99e-3 * x, 1.99e-3 * y]}
                for x in range(10)
                for y in range(10)
                if colour(x, y) == k
            ]
            for k in (0, 1)
        ]
        return scene(
            groups[0],
            1e-7,
            1e-7,
            dimensions=2,
            particles={"b": {"material": "grain", "radius": 1e-3, "list": groups[1]}},
        )

    assert run_on("reference", board(lambda x, y: x // 5)).mixing_index[0] == approx(10 / 180 / 0.5)
    assert run_on("reference", board(lambda x, y: (x + y) % 2)).mixing_index[0] == approx(2)


DRUM = {"cylinder": {"radius": 0.03}}
PERIODIC = scene([{"position": [0, -0.027, 0.02]}], 1e-4, domain={"periodic": {"z": [0, 0.04]}})


@pytest.mark.parametrize(
    "wall",
    [
        {"cylinder": {"radius": 0.03, "axis": [0, 0.01745, 0.99985]}},
        {"plane": {"point": [0, -0.03, 0], "normal": [0, 1, 0.02]}},
        {**DRUM, "motion": {"rotate": {"speed": 200, "axis": [1, 0, 0]}}},
    ],
    ids=["tilted drum", "tilted floor", "drum that tips"],
)
def test_a_wall_that_does_not_repeat_is_refused_in_periodic_space(refused, wall):
    message = refused(merged(PERIODIC, walls={"wall": wall}))
    assert "does not repeat along z" in message and "tilt gravity" in message


def test_a_start_from_frames_names_the_baffles_that_go_back_into_the_bed(run_on, write):
    first = run_on("reference", scenes.small_drum(duration=0.02))
    start = {"fill": None, "radius": None, "file": str(first.folder / "frames.nc")}

    def message(angle):
        walls = {"drum": {"cylinder": {"baffles": {"angle": angle}}}}
        case = scenes.small_drum(particles={"bed": start}, walls=walls)
        return kilndem("check", write(case), expect=None).stderr

    assert "the wall 'drum'" in message(0) and "'angle'" in message(0)
    assert "the wall" not in message("36 deg")
