"""The heat solver's own steps: stable at any length, accurate, and kept through rounding."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from tests import scenes
from tests.harness import merged
from tests.scenes import FLOOR, scene
from tests.spheres import AREA, CAPACITY, ONE, held, pair

WARM_GAS = {"convection": {"temperature": 400, "coefficient": 100}}


def test_a_long_step_does_not_overshoot(run):
    result = run(held(pair(-2e-5), {"conduction": "overlap"}, 2000, 10, output={"series": 10}))
    assert (np.diff(result.max_temperature) <= 1e-9).all() and not result.summary["warnings"]
    assert result.last("temperature") == approx(350)


@pytest.mark.kernels
def test_a_chain_follows_the_heat_equation_at_the_automatic_step(run):
    """Each mode of a chain with one end held decays with its own rate."""
    count, conductance = 30, 2 * 50 * np.sqrt(0.5e-3 * 2e-5)
    chain = [{"position": [0, 0.99e-3 + 1.98e-3 * k, 0], "temperature": 300} for k in range(count)]
    floor = merged(FLOOR, floor={"temperature": 400, "material": "grain"})
    stages = [{"duration": 200, "particles": "fixed"}]
    result = run(scene(chain, 1, heat={"conduction": "hertz"}, walls=floor, stages=stages))
    angles = (2 * np.arange(count) + 1) * np.pi / (2 * count + 1)
    modes = np.sin(np.outer(np.arange(1, count + 1), angles))
    decay = np.exp(-200 * 2 * conductance / CAPACITY * (1 - np.cos(angles)))
    exact = 400 - modes @ (np.linalg.solve(modes, np.full(count, 100)) * decay)
    assert result.time[-1] == approx(200) and result.last("temperature") == approx(exact, abs=0.02)


@pytest.mark.kernels
def test_a_packed_box_follows_a_ramp_to_its_end(run):
    oven = {"box": {"min": [0, 0, 0], "max": [0.008] * 3}, "temperature": [[0, 300], [600, 1500]]}
    result = run(
        scene(
            None,
            1,
            heat={"radiation": {"between_particles": True, "rays": 64}},
            walls={"oven": oven},
            particles={
                "grains": {"temperature": 300, "lattice": {"counts": [4] * 3, "origin": [1e-3] * 3}}
            },
            stages=[{"duration": 3600, "particles": "fixed"}],
        )
    )
    assert (result.max_temperature <= result.wall_temperature[:, 0] + 1e-3).all()
    assert result.mean_temperature[-1] == approx(1500) and result.balance() < 1e-5
    assert result.summary["heat_steps"] < 2000


def test_a_short_pulse_of_the_wall_is_not_stepped_over(run):
    pulse = [[50.1, 300], [50.11, 400], [50.12, 300]]
    walls = merged(FLOOR, floor={"temperature": pulse, "material": "grain"})
    resting = [{**ONE[0], "position": [0, 0.99e-3, 0]}]
    result = run(held(resting, {"conduction": "hertz"}, 50.5, walls=walls))
    rate = 2 * 50 * 1e-4 / CAPACITY
    assert result.mean_temperature[-1] - 300 == approx(rate * np.exp(-rate * 0.39), rel=0.01)


@pytest.mark.parametrize("particles, steps", [("fixed", 2000), ("moving", 100000)])
def test_a_slow_heating_is_not_lost_to_rounding(run_on, particles, steps):
    """600 K, gas at 700 K, time constant 100 s, step 1e-6 s."""
    gas = {"temperature": 700, "coefficient": CAPACITY / AREA / 100}
    stage = {"duration": steps * 1e-6, "particles": particles, "time_step": 1e-6}
    lone = [{**ONE[0], "temperature": 600}]
    result = run_on("cpu", scene(lone, 1, heat={"convection": gas}, stages=[stage]))
    assert result.summary["precision"] == "mixed" and result.step[-1] == steps
    assert result.mean_temperature[-1] - 600 == approx(-100 * np.expm1(-steps * 1e-8), rel=1e-4)


def test_moving_particles_heat_as_fixed_ones_do(run):
    drifting = [{**ONE[0], "velocity": [0.01, 0, 0]}]
    result = run(scene(drifting, 5, 5e-5, heat=WARM_GAS))
    exact = -100 * np.expm1(-5 * 100 * AREA / CAPACITY)
    assert result.mean_temperature[-1] - 300 == approx(exact, rel=1e-3)
    assert 100 < result.summary["heat_steps"] < 1000 and result.balance() < 1e-5


def test_the_heat_step_can_be_given(run):
    result = run(scene(ONE, 0.1, 5e-5, heat={**WARM_GAS, "time_step": 0.004}))
    assert result.summary["heat_steps"] == 25


@pytest.mark.parametrize("biot, tolerance", [(1, 0.01), (3, 0.035)])
def test_a_poor_conductor_heats_as_the_exact_series_says(run, biot, tolerance):
    """One temperature without the correction is 7 and 16 % of the range too high."""
    conductivity = 100 * 1e-3 / biot
    result = run(held(ONE, WARM_GAS, 20, 0.1, materials={"grain": {"conductivity": conductivity}}))
    roots = np.array(
        [
            optimize.brentq(
                lambda x: 1 - x / np.tan(x) - biot, k * np.pi + 1e-6, (k + 1) * np.pi - 1e-6
            )
            for k in range(200)
        ]
    )
    weights = 6 * biot**2 / (roots**2 * (roots**2 + biot**2 - biot))
    fourier = result.time * conductivity / (2500 * 800 * 1e-6)
    exact = 400 - 100 * np.exp(-np.outer(fourier, roots**2)) @ weights
    assert result.mean_temperature == approx(exact, abs=100 * tolerance)


def test_particles_that_come_and_go_keep_the_balance(run):
    flow = merged(scenes.every_model()["flow"], stages=[{"duration": 0.04}])
    result = run(
        merged(flow, heat={"gas_gap": "air", "radiation": {"between_particles": True, "rays": 4}})
    )
    assert result.inflow_mass[-1] > 0 and result.outflow_mass[-1] > 0 and result.balance() < 1e-5
