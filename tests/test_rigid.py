"""Contact dynamics."""

import numpy as np
import pytest
from pytest import approx

from tests.harness import merged, sphere_mass
from tests.scenes import FLOOR, scene

WEIGHT = 9.81 * sphere_mass(2500, 1e-3)


def rigid(spheres, duration, **changes):
    return merged(
        scene(
            spheres,
            duration,
            1e-3,
            gravity=[0, -9.81, 0],
            solver={"method": "contact_dynamics"},
            contact={"friction": 0.3},
            heat={"conduction": "hertz"},
            walls=merged(FLOOR, floor={"temperature": 400}),
            output={"series": 1e-3},
        ),
        **changes,
    )


COLUMN = [{"position": [0, (2 * k + 1) * 1e-3, 0]} for k in range(20)]


@pytest.mark.kernels
def test_a_column_carries_its_exact_weight_and_conducts_by_it(run):
    result = run(rigid(COLUMN, 0.3, output={"contacts": True}))
    assert -result.wall_force[20:, 0, 1] == approx(20 * WEIGHT, rel=1e-3)
    assert result.max_overlap.max() < 1e-6 and result.unconverged_steps[-1] == 0
    assert (
        0 < result.solver_iterations[-1] < result.solver_iterations[1]
        and result.solver_residual[1:].max() <= 1e-4
    )
    last = result.contacts["frame"] == result.contacts["frame"].max()
    assert np.abs(result.contacts["force"][last, 1]) == approx(
        WEIGHT * np.arange(20, 0, -1), rel=2e-3
    )
    patch = (3 * 20 * WEIGHT * 1e-3 / (4 * 1e7 / 0.91)) ** (1 / 3)
    assert result.contacts["heat_flow"][last][0] == approx(
        2 * 100 * patch * (400 - result.last("temperature")[0]), rel=1e-3
    )
    assert result.wall_heat[1, 0] == approx(1e-3 * 2 * 100 * patch * 106.85, rel=0.01)


@pytest.mark.parametrize("share", [0.98, 1.02, 1.5])
@pytest.mark.kernels
def test_a_sphere_rolls_up_to_a_slope_of_seven_halves_of_the_friction(run, share):
    slope = np.arctan(3.5 * 0.3 * share)
    result = run(
        rigid(COLUMN[:1], 0.04, gravity=9.81 * np.array([np.sin(slope), -np.cos(slope), 0]))
    )
    speed, rim = result.last("velocities")[0, 0], -1e-3 * result.last("angular_velocity")[0, 2]
    sliding = (np.sin(slope) - 0.3 * np.cos(slope), 2.5 * 0.3 * np.cos(slope))
    assert np.array([speed, rim]) / (0.04 * 9.81) == approx(
        sliding if share > 1 else (5 / 7 * np.sin(slope),) * 2, rel=2e-3
    )


@pytest.mark.parametrize("restitution", [0, 0.1, 0.5, 0.95])
@pytest.mark.kernels
def test_rigid_bodies_rebound_as_asked(run, restitution):
    spheres = [{"position": [0, 2.03e-3, 0], "velocity": [0, -0.1, 0]}] + [
        {"position": [side * 2.01e-3, 0.1, 0], "velocity": [-0.1 * side, 0, 0]} for side in (-1, 1)
    ]
    speeds = run(
        rigid(spheres, 0.03, gravity=[0, 0, 0], contact={"restitution": restitution})
    ).last("velocities")
    assert [speeds[0, 1], -speeds[1, 0], speeds[2, 0]] == approx(
        [0.1 * restitution] * 3, rel=0.01, abs=1e-5
    )


@pytest.mark.kernels
def test_failing_to_converge_is_reported(run):
    result = run(rigid(COLUMN, 0.01, solver={"max_iterations": 3}))
    assert result.unconverged_steps[-1] == 10 and result.solver_residual[-1] > 1e-4
    assert any("did not converge" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    "key, changes",
    [
        ("stiffness", {"contact": {"stiffness": 1e4}}),
        ("damping_ratio", {"contact": {"damping_ratio": 0.1}}),
        ("rolling", {"contact": {"rolling": "spring"}}),
        ("tangential", {"contact": {"tangential": "viscous"}}),
        ("dynamic", {"contact": {"friction": {"static": 0.5, "dynamic": 0.2}}}),
        ("model", {"heat": {"conduction": "overlap"}}),
        ("dissipation", {"heat": {"dissipation": True}}),
        ("tolerance", {"solver": {"method": "verlet", "tolerance": 1e-3}}),
    ],
)
def test_options_that_make_no_sense_are_refused_by_name(refused, key, changes):
    message = refused(rigid(COLUMN, 0.01, **changes))
    assert f"'{key}'" in message and "contact_dynamics" in message
