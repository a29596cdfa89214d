"""JKR contacts and liquid bridges against their closed forms."""

import numpy as np
import pytest
from pytest import approx

from tests import cohesion, scenes
from tests.cohesion import BRIDGE, JKR, MODULUS
from tests.harness import merged, sphere_mass
from tests.scenes import FLOOR, scene


@pytest.mark.parametrize("on_wall", [False, True])
def test_jkr_pulls_and_breaks_as_in_theory(run, on_wall):
    case, expected = cohesion.jkr_parting(on_wall)
    assert cohesion.parting_figures(run(case), on_wall) == approx(expected, rel=0.005)


@pytest.mark.parametrize("on_wall", [False, True])
@pytest.mark.parametrize("scale", [1, 2])
def test_a_bridge_follows_willett_until_it_breaks(run, on_wall, scale):
    case, expected = cohesion.bridge_parting(on_wall)
    if scale > 1:
        case = merged(
            case,
            solver={"coarse_graining": scale},
            contact={
                "cohesion": {
                    "volume": BRIDGE["volume"] / scale**3,
                    "surface_tension": BRIDGE["surface_tension"] / scale,
                }
            },
            particles={"grains": {"radius": 1e-3 / scale}},
        )
    result = run(case)
    assert cohesion.parting_figures(result, on_wall) == approx(expected, rel=0.005)
    gap, pull = cohesion.gaps_and_pulls(result, on_wall)
    held = (gap > 0) & (gap < 0.99 * expected[1])
    stretch = gap[held] * np.sqrt((2e-3 if on_wall else 1e-3) / BRIDGE["volume"])
    assert pull[held] == approx(expected[0] / (1 + 1.05 * stretch + 2.5 * stretch**2), rel=1e-3)


@pytest.mark.parametrize("law", [JKR, BRIDGE])
def test_bodies_that_have_not_touched_do_not_attract(run, law):
    apart = [{"position": [0, 1.0001e-3, 0]}, {"position": [2.0001e-3, 1.0001e-3, 0]}]
    result = run(scene(apart, 1e-3, walls=FLOOR, contact={"cohesion": law}))
    assert not result.last("velocities").any()


def test_a_pair_can_opt_out(run):
    case, _ = cohesion.jkr_parting(True)
    case["contact"]["pairs"] = [{"between": ["grain", "floor"], "cohesion": "none"}]
    gap, pull = cohesion.gaps_and_pulls(run(case), True)
    assert not pull[gap > 0].any()


@pytest.mark.parametrize("softer", [1, 30])
def test_the_sticking_speed_is_thorntons_at_any_modulus(run, softer):
    """Thornton and Ning (1998): a contact takes 7.09 (w^5 R^4 / E^2)^(1/3) to part. So that speed
    stays if w follows the modulus to the power of 0.4."""
    work = 7.09 * (0.1**5 * 1e-3**4 / MODULUS**2) ** (1 / 3)
    sticking = np.sqrt(2 * work / sphere_mass(2500, 1e-3))
    thrown = [
        {"position": [x, 1.00001e-3, 0], "velocity": [0, -share * sticking, 0]}
        for x, share in ((0, 0.97), (0.01, 1.03))
    ]
    result = run(
        scene(
            thrown,
            0.01 * softer**0.4,
            1e-6,
            walls=FLOOR,
            materials={"grain": {"youngs_modulus": 1e7 / softer}},
            contact={"cohesion": {**JKR, "work_of_adhesion": 0.1 / softer**0.4}},
            output={"frames": 1e-3},
        )
    )
    assert [force > 0 for force in result.last("contact_force")] == [True, False]


def test_friction_bears_on_the_push_and_not_the_net_force(run):
    """Without gravity the push equals the pull, which is 6 pi w R once the sphere has settled."""
    overlap = (1.5 ** (4 / 3) - 1.5 ** (1 / 3)) * (4 * np.pi**2 * 0.01 * 1e-3 / MODULUS**2) ** (
        1 / 3
    )
    sliding = [{"position": [0, 1e-3 - overlap, 0], "velocity": [1, 0, 0]}]
    result = run(scene(sliding, 2e-3, walls=FLOOR, contact={"cohesion": JKR, "friction": 0.4}))
    slowing = 0.4 * 6 * np.pi * 0.1 * 1e-3 / sphere_mass(2500, 1e-3)
    assert 1 - result.last("velocities")[0, 0] == approx(slowing * 2e-3, rel=0.01)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"contact": {"cohesion": "jkr"}}, "needs 'work_of_adhesion'"),
        ({"contact": {"cohesion": "liquid_bridge"}}, "needs 'volume'"),
        ({"contact": {"cohesion": {**BRIDGE, "volume": 0.01}}}, "a bare number is in m3"),
        ({"contact": {"cohesion": {**BRIDGE, "contact_angle": 30}}}, "under 90 deg"),
        ({"contact": {"cohesion": JKR, "normal": "linear", "stiffness": 9}}, "'normal: hertz'"),
        (
            {
                "contact": {
                    "cohesion": JKR,
                    "pairs": [{"between": ["grain"] * 2, "cohesion": BRIDGE}],
                }
            },
            "one model of cohesion",
        ),
        ({"contact": {"cohesion": JKR}, "solver": {"method": "contact_dynamics"}}, "soft contacts"),
        ({"contact": {"cohesion": JKR}, "materials": {"grain": {"softening": 400}}}, "with jkr"),
    ],
)
def test_cohesion_outside_its_law_is_refused(refused, changes, message):
    assert message in refused(scene([{"position": [0, 0, 0]}], 1, **changes))


def test_cohesion_of_ellipses_is_refused(refused):
    case = merged(scenes.every_model()["ellipses"], contact={"cohesion": BRIDGE})
    assert "only spheres" in refused(case)
