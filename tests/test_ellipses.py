"""Elliptical particles, and the order of each integrator."""

import numpy as np
import pytest
from pytest import approx

from tests import harness, scenes
from tests.harness import merged, sphere_mass
from tests.scenes import scene


def flat(ellipses, duration, step, **changes):
    return scene(ellipses, duration, step, dimensions=2, **changes)


@pytest.mark.parametrize("engine", ["reference", *harness.if_thorough("cpu:double")])
def test_equal_semi_axes_give_the_results_of_spheres(run_on, engine):
    """Rounding errors grow about 100,000-fold in this time, which would swamp mixed precision."""
    circles = scenes.small_drum(
        dimensions=2,
        domain=None,
        duration=0.03,
        particles={"bed": {"radius": 1e-3, "fill": {"count": 30}}},
    )
    spheres = run_on(engine, circles)
    round_ones = merged(circles, particles={"bed": {"radius": None, "semi_axes": [1e-3, 1e-3]}})
    ellipses = run_on(engine, round_ones)
    assert "angle" in ellipses.frames and spheres.coordination_number.max() > 0.5
    assert ellipses.last("coordinates") == approx(spheres.last("coordinates"), abs=1e-11)
    assert ellipses.wall_heat[-1] == approx(spheres.wall_heat[-1], rel=1e-7)


@pytest.mark.parametrize(
    "engine, rounding", [("reference", 1e-11), *harness.if_thorough(("cpu", 1e-4))]
)
def test_an_off_centre_elastic_impact_conserves_energy_and_momentum(run_on, engine, rounding):
    ellipses = [
        {
            "position": [-3.2e-3, 1e-3],
            "semi_axes": [3e-3, 1e-3],
            "angle": 0.5,
            "velocity": [0.2, 0],
            "angular_velocity": [0, 0, 10],
        },
        {"position": [2e-3, 0], "semi_axes": [2e-3, 4e-3], "angle": 0.3},
    ]
    result = run_on(
        engine, flat(ellipses, 0.01, 5e-7, materials={"grain": {"youngs_modulus": 1e9}})
    )
    a, b = np.array([[3e-3, 1e-3], [4e-3, 2e-3]]).T
    mass = 2500 * 4 / 3 * np.pi * a * b * b
    place, speed, spin = (
        result.frames[name][[0, -1]] for name in ("coordinates", "velocities", "angular_velocity")
    )
    momentum = (mass[:, None] * speed).sum(1)
    turning = (mass * (np.cross(place, speed)[..., 2] + (a * a + b * b) / 5 * spin[..., 2])).sum(1)
    energy = result.kinetic_energy + result.rotational_energy
    assert abs(spin[1, 1, 2]) > 1
    assert energy[-1] == approx(energy[0], rel=1e-3)
    assert momentum[1] == approx(momentum[0], abs=rounding * mass[0] * 0.2)
    assert turning[1] == approx(turning[0], rel=rounding)


WALLS = {
    "plane": {"plane": {"normal": [0, 1]}},
    "segments": {"polyline": [[-0.01, 0], [0, 0], [0.01, 0]]},
    "drum": {"cylinder": {"radius": 1, "center": [0, 1]}},
}


@pytest.mark.parametrize("wall", WALLS)
def test_a_tilted_ellipse_comes_to_lie_on_its_side_and_conducts_by_its_curvature(run_on, wall):
    result = run_on(
        "reference",
        flat(
            [{"position": [2e-4, 1.02e-3], "semi_axes": [2e-3, 1e-3], "angle": 0.1}],
            0.6,
            2e-5,
            gravity=[0, -9.81],
            walls={"floor": {**WALLS[wall], "temperature": 400}},
            heat={"conduction": "hertz"},
            contact={
                "restitution": 0.2,
                "friction": 0.5,
                "rolling": "spring",
                "rolling_friction": 0.01,
            },
            stages=[
                {"duration": 0.6, "time_step": 2e-5, "heat": False},
                {"duration": 1e-3, "particles": "fixed"},
            ],
        ),
    )
    weight = 9.81 * 2500 * 4 / 3 * np.pi * 2e-9
    patch = (3 * weight * 2e-3 / (4 * 1e7 / 0.91)) ** (1 / 3)
    assert np.sin(result.last("angle")[0]) == approx(0, abs=0.01)
    assert result.last("coordinates")[0, 1] == approx(1e-3 - patch**2 / 2e-3, abs=3e-7)
    assert result.wall_heat[-1, 0] / 1e-3 == approx(2 * 100 * patch * 106.85, rel=0.01)


@pytest.mark.parametrize(
    "wall",
    [{"polyline": [[0, 0], [0, -0.01]]}, {"sphere": {"radius": 0.002, "center": [0, -0.002]}}],
)
def test_an_ellipse_bounces_off_a_corner_or_a_rod_without_loss(run_on, wall):
    result = run_on(
        "reference",
        flat(
            [
                {
                    "position": [1e-3, 1.8e-3],
                    "semi_axes": [3e-3, 1e-3],
                    "angle": 0.2,
                    "velocity": [0, -0.2],
                }
            ],
            0.006,
            1e-6,
            walls={"wall": wall},
            materials={"grain": {"youngs_modulus": 1e9}},
        ),
    )
    energy = result.kinetic_energy + result.rotational_energy
    assert result.rotational_energy[-1] > 0.1 * energy[0] and energy[-1] == approx(
        energy[0], rel=1e-3
    )


def test_ellipses_come_from_tables_and_frames(run_on, tmp_path):
    (tmp_path / "bed.csv").write_text(
        "x,y,semi_axis_a (mm),semi_axis_b (mm),angle (deg)\n0,0,1,3,10\n"
    )
    first = run_on(
        "reference",
        flat(
            None,
            1e-3,
            1e-5,
            particles={
                "grains": {"radius": None, "file": "bed.csv", "angular_velocity": [0, 0, 100]}
            },
        ),
    )
    second = run_on(
        "reference",
        flat(
            None,
            1e-3,
            1e-5,
            particles={"grains": {"radius": None, "file": str(first.folder / "frames.nc")}},
        ),
    )
    assert second.last("semi_axes")[0] == approx([3e-3, 1e-3]) and second.last("angle")[
        0
    ] == approx(np.radians(100) + 0.2)


def test_ellipses_out_of_range_are_refused_with_the_reason(refused):
    assert "dimensions: 2" in refused(
        scene([{"position": [0, 0, 0], "semi_axes": [2e-3, 1e-3]}], 1e-3)
    )
    assert "aspect ratio over 5" in refused(
        flat([{"position": [0, 0], "semi_axes": [6e-3, 1e-3]}], 1e-3, None)
    )
    assert "aspect ratio over 5" in refused(
        flat(
            None,
            1e-3,
            None,
            particles={
                "grains": {
                    "radius": None,
                    "semi_axes": [{"uniform": [1e-3, 6e-3]}, 1e-3],
                    "lattice": {"counts": [2, 2]},
                }
            },
        )
    )


@pytest.mark.parametrize("engine", ["reference", *harness.if_thorough("cpu:double")])
@pytest.mark.parametrize("method, order", [("euler", 1), ("verlet", 2), ("gear5", 5)])
def test_each_integrator_shows_its_order(run_on, engine, method, order):
    """A sphere oscillates on a linear spring without leaving it. Gear's method starts without a
    history, so the error is that gained after the first period."""
    stiffness = sphere_mass(2500, 1e-3) * (200 * np.pi) ** 2
    rest = 1e-3 - 9.81 / (200 * np.pi) ** 2
    errors = []
    for steps in (40, 80):
        frames = run_on(
            engine,
            scene(
                [{"position": [0, rest + 1e-5, 0]}],
                0.0325,
                0.01 / steps,
                gravity=[0, -9.81, 0],
                walls=scenes.FLOOR,
                solver={"method": method},
                contact={"normal": "linear", "stiffness": stiffness, "tangential": "none"},
                output={"frames": 0.01},
            ),
        ).frames
        state = (
            frames["coordinates"][:, 0, 1]
            - rest
            - 1j * frames["velocities"][:, 0, 1] / (200 * np.pi)
        )
        errors.append(abs(state[-1] - state[1] * np.exp(200j * np.pi * 0.0225)))
    assert np.log2(errors[0] / errors[1]) == approx(order, abs=0.3)


def damped_gear_drum(step):
    return scenes.small_drum(
        dimensions=2,
        particles={"bed": {"fill": {"count": 20}}},
        domain=None,
        heat=None,
        gravity=[0, -200, 0],
        walls={"drum": {"motion": None}},
        solver={"method": "gear5", "time_step": step},
        contact={"normal": "linear", "stiffness": 500, "restitution": 0.1},
    )


@pytest.mark.parametrize("engine", ["reference", *harness.if_thorough("cpu")])
@pytest.mark.parametrize("rolling", ["none", "constant"])
def test_a_damped_bed_comes_to_rest_under_gear(run_on, engine, rolling):
    contact = {"rolling": rolling, **({"rolling_friction": 0.1} if rolling != "none" else {})}
    result = run_on(engine, merged(damped_gear_drum("auto"), contact=contact))
    assert result.kinetic_energy[-1] < 1e-4 * result.kinetic_energy.max()


def test_a_step_at_which_gear_would_feed_energy_in_is_refused(write):
    assert "gear5" in harness.kilndem("check", write(damped_gear_drum(1e-5)), expect=2).stderr
