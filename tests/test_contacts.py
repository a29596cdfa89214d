"""Contact laws against theory, and the faults that pair lists are prone to."""

import json

import numpy as np
import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import Result, kilndem, merged, sphere_mass
from tests.scenes import FLOOR, GRAIN, scene

DOWN = [0, -9.81, 0]
MASS = sphere_mass(2500, 1e-3)


@pytest.mark.parametrize("on_plane", [False, True])
@pytest.mark.kernels
def test_elastic_impacts_follow_hertz(run, on_plane):
    case, expected = scenes.elastic_impact(on_plane)
    assert scenes.impact_figures(run(case)) == approx(expected, rel=0.005)


@pytest.mark.kernels
def test_a_sliding_sphere_comes_to_roll_at_five_sevenths(run):
    figures = scenes.rolling_figures(run(scenes.sliding_sphere()))
    assert figures == approx((5 / 7, 2 / (7 * 0.4 * 9.81)), rel=0.005)


@pytest.mark.parametrize("law", [{}, {"normal": "linear", "stiffness": 1e4}])
@pytest.mark.parametrize("restitution", [0.1, 0.3, 0.6, 0.95])
def test_the_rebound_is_the_one_asked_for(run, law, restitution):
    pairs = [
        {
            "position": [0.02 * k + side * (1.01e-3 + 1e-6 * k), 0.1, 0],
            "velocity": [-0.5 * side, 0, 0],
        }
        for k in range(4)
        for side in (-1, 1)
    ]
    single = [
        {"position": [0.02 * k, 1.01e-3 + 1e-6 * k, 0], "velocity": [0, -0.5, 0]} for k in range(4)
    ]
    speeds = run(
        scene(pairs + single, 1e-3, walls=FLOOR, contact={**law, "restitution": restitution})
    ).last("velocities")
    assert np.linalg.norm(speeds, axis=1) == approx(0.5 * restitution, rel=0.01)


@pytest.mark.parametrize("restitution", [0.9, 1])
@pytest.mark.kernels
def test_oblique_impacts_never_gain_energy(run, restitution):
    angles = np.radians(np.arange(5, 90, 5))
    spheres = [
        {"position": [0, 1.001e-3, 0.01 * k], "velocity": [np.sin(a), -np.cos(a), 0]}
        for k, a in enumerate(angles)
    ]
    result = run(
        scene(
            spheres, 1e-3, 1e-6, walls=FLOOR, contact={"friction": 0.5, "restitution": restitution}
        )
    )
    energy = (result.last("velocities") ** 2).sum(1) + 0.4e-6 * (
        result.last("angular_velocity") ** 2
    ).sum(1)
    assert (result.last("velocities")[:, 1] > 0).all()
    assert energy.max() < 1


@pytest.mark.kernels
def test_a_pile_held_by_friction_does_not_creep_through_rebuilds(run):
    """A fourth sphere rolls past, which uses up the skin and changes the sorted order."""
    pile = [
        {"position": [-1.005e-3, 1e-3, 0]},
        {"position": [1.005e-3, 1e-3, 0]},
        {"position": [0, 2.73e-3, 0]},
        {
            "position": [-0.1, 1e-3, 0.004],
            "velocity": [0.5, 0, 0],
            "angular_velocity": [0, 0, -500],
        },
    ]
    result = run(
        scene(
            pile,
            0.4,
            1e-5,
            gravity=DOWN,
            walls=FLOOR,
            contact={"friction": 0.8, "restitution": 0.2},
            solver={"skin": 1e-4},
            output={"frames": 0.002},
        )
    )
    assert result.summary["rebuilds"] > 1000
    assert np.ptp(result.frames["coordinates"][75:, :3], axis=0).max() < 1e-9
    assert result.frames["contact_force"][75:, 2] == approx(
        result.frames["contact_force"][-1, 2], rel=2e-3
    )
    assert result.last("coordinates")[2, 1] > 2.7e-3


@pytest.mark.kernels
def test_a_pair_across_a_periodic_face_acts_as_in_the_middle(run):
    """The floor is out of reach. With it, the kernels are those of other tests."""

    def pair(x, y):
        return [
            {"position": [x - 0.99e-3, y, 0], "temperature": 400, "velocity": [0, 0.01, 0]},
            {"position": [x + 0.99e-3, y, 0], "temperature": 300},
        ]

    result = run(
        scene(
            pair(0.01, 0) + pair(0, 0.01),
            1e-4,
            1e-6,
            domain={"periodic": {"x": [0, 0.02]}},
            walls={"floor": {"plane": {"point": [0, -1, 0], "normal": [0, 1, 0]}}},
            heat={"conduction": "hertz"},
            contact={"friction": 0.5},
        )
    )
    force = 4 / 3 * 1e7 / 1.82 * 0.5e-3**0.5 * 2e-5**1.5
    assert result.frames["contact_force"][0] == approx(force, rel=2e-3)
    assert result.last("velocities")[2:] == approx(
        result.last("velocities")[:2], rel=1e-4, abs=1e-9
    )
    assert result.last("temperature")[3] - 300 == approx(
        result.last("temperature")[1] - 300, rel=1e-4
    )
    assert result.last("temperature")[1] > 300.01


def periodic_fill(size):
    return scene(
        None,
        1e-9 * size,
        1e-9 * size,
        domain={"periodic": {axis: [0, 0.012 * size] for axis in "xyz"}},
        particles={
            "grains": {
                "radius": {"uniform": [0.5e-3 * size, 1e-3 * size]},
                "fill": {"fraction": 0.55},
            }
        },
    )


def test_a_fill_has_no_overlap_across_periodic_faces_at_any_scale(run_on):
    large, small = (run_on("reference", periodic_fill(size)).frames for size in (1, 1e-3))
    offset = large["coordinates"][0][:, None] - large["coordinates"][0]
    gaps = (
        np.linalg.norm(offset - 0.012 * np.round(offset / 0.012), axis=2)
        - large["radius"][0][:, None]
        - large["radius"][0]
    )
    assert gaps[~np.eye(len(gaps), dtype=bool)].min() >= 0
    assert sphere_mass(1, large["radius"][0]).sum() == approx(0.55 * 0.012**3, rel=0.005)
    assert small["id"].shape == large["id"].shape


def test_too_short_a_period_is_refused_with_the_least_length(refused):
    assert "the least length is 0.0042" in refused(
        scene([{"position": [0, 0, 0]}], 1e-3, domain={"periodic": {"z": [0, 0.003]}})
    )


@pytest.mark.kernels
def test_every_contact_of_a_sphere_with_300_small_ones_counts(run):
    k = np.arange(300)
    height, turn = 1 - (2 * k + 1) / 300, np.pi * (3 - 5**0.5) * k
    places = (
        10.99e-3
        * np.c_[
            np.sqrt(1 - height**2) * np.cos(turn), height, np.sqrt(1 - height**2) * np.sin(turn)
        ]
    )
    result = run(
        scene(
            [{"position": [0, 0, 0], "radius": 0.01}] + [{"position": p} for p in places],
            1e-7,
            1e-7,
        )
    )
    assert result.frames["contact_force"][0, 0] == approx(
        300 * 4 / 3 * 1e7 / 1.82 * (1e-2 / 11) ** 0.5 * 1e-5**1.5, rel=1e-3
    )


@pytest.mark.kernels
def test_an_impact_is_the_same_100_m_from_the_origin(run):
    def pair(x):
        return [
            {"position": [x + side * 1.000001e-3, 0, 0], "velocity": [-0.01 * side, 0, 0]}
            for side in (-1, 1)
        ]

    steel = {"grain": {"density": 7800, "youngs_modulus": 2e11}}
    speeds = run(
        scene(pair(0) + pair(100), 5e-5, 1e-7, materials=steel, contact={"restitution": 0.7})
    ).last("velocities")
    assert speeds[:, 0] == approx([-0.007, 0.007] * 2, rel=0.01)
    assert speeds[2:] == approx(speeds[:2], rel=1e-3)


def test_a_particle_flying_far_away_costs_neither_memory_nor_rebuilds(run_on):
    def cloud(speed, duration=0.02):
        return scene(
            [{"position": [0.05, 0, 0], "velocity": [speed, speed, 0]}],
            duration,
            1e-5,
            particles={
                "cloud": {
                    "material": "grain",
                    "radius": 1e-3,
                    "lattice": {"counts": [8, 8, 8], "spacing": 2.5e-3},
                }
            },
        )

    resting, flying = run_on("cpu", cloud(0)), run_on("cpu", cloud(300))
    assert flying.last("coordinates")[0] == approx([6.05, 6, 0], rel=1e-6)
    # A fast particle widens the skin, which lists more pairs. Its distance must cost nothing.
    assert flying.summary["device_bytes"] <= 1.5 * resting.summary["device_bytes"]
    near = run_on("cpu", cloud(300, 0.002))
    assert flying.summary["device_bytes"] <= 1.05 * near.summary["device_bytes"]
    assert flying.summary["rebuilds"] < 150


def test_two_particles_at_one_point_are_named(refused):
    assert "particles 1 and 3 are at the same point" in refused(
        scene([{"position": [x, 0, 0]} for x in (0, 1, 0)], 1e-3)
    )


@pytest.mark.parametrize("model", ["constant", "spring"])
def test_rolling_resistance_slows_a_sphere_evenly_and_then_holds_it(run, model):
    case = scenes.sliding_sphere(
        contact={"rolling": model, "rolling_friction": 0.1},
        stages=[{"duration": 0.3, "time_step": 2e-5}],
    )
    case["particles"]["grains"]["list"][0].update(
        velocity=[0.1, 0, 0], angular_velocity=[0, 0, -20]
    )
    frames = run(case).frames
    assert np.polyfit(frames["time"][40:120], frames["velocities"][40:120, 0, 0], 1)[0] == approx(
        -0.1 * 9.81 / 1.4, rel=0.01
    )
    assert np.abs(frames["velocities"][-20:]).max() < 1e-4


@pytest.mark.parametrize("model", ["constant", "spring"])
def test_rolling_resistance_holds_a_sphere_on_a_slope_without_creep(run, model):
    """The slope's tangent is 0.18, and the resistance 0.3."""
    case = scenes.sliding_sphere(
        gravity=[1.7, -9.81, 0],
        contact={"rolling": model, "rolling_friction": 0.3},
        stages=[{"duration": 1, "time_step": 5e-5}],
        output={"frames": 0.5, "series": 0.5},
    )
    case["particles"]["grains"]["list"][0]["velocity"] = [0, 0, 0]
    travel = run(case).frames["coordinates"][:, 0, 0]
    assert travel[1] < 2e-5 and abs(travel[2] - travel[1]) < 1e-8


def test_a_sphere_riding_with_a_drum_is_not_rolling(run):
    drum = {"floor": {"cylinder": {"radius": 0.05}, "motion": {"rotate": 0.5}}}
    result = run(
        scene(
            [{"position": [0, -0.049, 0]}],
            0.2,
            2e-5,
            gravity=DOWN,
            walls=drum,
            contact={
                "friction": 0.8,
                "restitution": 0.2,
                "rolling": "spring",
                "rolling_friction": 0.5,
            },
        )
    )
    assert result.last("angular_velocity")[0, 2] == approx(0.5, rel=0.01)
    assert result.last("coordinates")[0, 0] == approx(
        0.049 * np.sin(0.1), rel=0.02
    )  # it slips as the drum starts


def test_a_contact_sticks_to_static_friction_and_slides_at_dynamic(run):
    """Rolling down a slope needs a friction of 2/7 tan(slope) = 0.3, between the two."""
    slope = np.arctan(1.05)
    case = scenes.sliding_sphere(
        contact={"friction": {"static": 0.5, "dynamic": 0.1}},
        stages=[{"duration": 0.05, "time_step": 1e-5}],
        gravity=[9.81 * np.sin(slope) / np.cos(slope), -9.81, 0],
    )
    spheres = case["particles"]["grains"]["list"]
    spheres.append(
        {**spheres[0], "position": [*spheres[0]["position"][:2], 0.1], "velocity": [0, 0, 0]}
    )
    speeds = run(case).frames["velocities"][:, :, 0]
    assert (speeds[-1] - speeds[20]) / 0.03 == approx(
        [9.81 * (1.05 - 0.1), 9.81 * 1.05 * 5 / 7], rel=0.01
    )


def test_viscous_friction_makes_slip_decay_at_its_rate(run):
    frames = run(
        scenes.sliding_sphere(
            contact={"tangential": "viscous", "tangential_damping_rate": 5, "friction": 100}
        )
    ).frames
    slip = frames["velocities"][:, 0, 0] + 5e-3 * frames["angular_velocity"][:, 0, 2]
    assert slip == approx(np.exp(-3.5 * 5 * frames["time"]), rel=0.005)


def test_pair_overrides_go_by_material_and_by_wall(run_on):
    def drop(name, x):
        return {
            "material": name,
            "radius": 1e-3,
            "list": [{"position": [x, 1.01e-3, 0], "velocity": [0, -1, 0]}],
        }

    case = scene(
        None,
        1e-3,
        materials={"b": GRAIN, "c": GRAIN, "steel": GRAIN},
        walls=merged(FLOOR, floor={"material": "steel"}),
        contact={
            "restitution": 0.9,
            "pairs": [
                {"between": ["b", "floor"], "restitution": 0.3},
                {"between": ["steel", "b"], "restitution": 0.7},
                {"between": ["c", "steel"], "restitution": 0.5},
            ],
        },
        particles={"grains": drop("grain", 0), "b": drop("b", 1), "c": drop("c", 2)},
    )
    assert run_on("reference", case).last("velocities")[:, 1] == approx([0.9, 0.3, 0.5], rel=0.01)


def test_an_unstable_step_is_refused_with_the_limit(refused):
    """Rayleigh's time, pi r sqrt(density / G) / (0.1631 nu + 0.8766)."""
    assert "the limit is 8.65e-05 s" in refused(scene([{"position": [0, 0, 0]}], 1, 1e-3))


@pytest.mark.kernels
def test_a_run_that_goes_wrong_names_step_and_particle_and_keeps_its_results(
    write, device, tmp_path
):
    case = scene(
        [{"position": [0, 1, 0]}, {"position": [1, 0.02, 0], "velocity": [0, -30, 0]}],
        0.01,
        2e-5,
        walls=FLOOR,
        output={"frames": 1e-4},
    )
    message = kilndem(
        "run", write(case), "-o", tmp_path / "out", "--device", device, expect=1
    ).stderr
    assert "step" in message and "particle 2 " in message and "time step" in message
    assert len(Result(tmp_path / "out").frames["time"]) >= 6
    assert "particle 2 " in json.loads((tmp_path / "out" / "summary.json").read_text())["error"]


@pytest.mark.parametrize("modulus", [5e6, 7e10])
def test_the_bulk_step_is_about_a_fifth_of_the_rayleigh_time(write, modulus):
    """For 2 mm glass beads. A step is rounded down to a tidy number, by up to 22 %."""
    glass = {"youngs_modulus": modulus, "poisson_ratio": 0.25}
    drum = scenes.small_drum(
        materials={"grain": glass}, particles={"bed": {"radius": 1e-3}}, heat=None
    )
    rayleigh = np.pi * 1e-3 * (2500 / (modulus / 2.5)) ** 0.5 / (0.1631 * 0.25 + 0.8766)
    auto, bulk = (
        harness.check(write(merged(drum, solver={"time_step": step})))["time_step"]
        for step in ("auto", "bulk")
    )
    assert 0.78 < bulk / (rayleigh / 5) <= 1 and auto <= bulk


@pytest.mark.parametrize("restitution", [0.05, 0.9])
@pytest.mark.parametrize("law", [{"normal": "hertz"}, {"normal": "linear", "stiffness": 2000}])
def test_a_dense_bed_comes_to_rest_at_the_bulk_step(run, law, restitution):
    case = scenes.small_drum(
        60,
        0.4,
        solver={"time_step": "bulk"},
        contact={**law, "restitution": restitution},
        walls={"drum": {"motion": None}},
        heat=None,
    )
    energy = run(case, plain=True).kinetic_energy
    assert energy[-1] < 1e-3 * energy.max()
