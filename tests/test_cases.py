"""Every file in cases/ runs, shortened. tests/validation runs them at full size."""

import json

import numpy as np
import pytest

from tests import harness

PATHS = sorted(path for path in harness.CASES.rglob("*.yaml") if path.name != "study.yaml")


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_the_case_runs_a_few_steps_of_each_stage(path, tmp_path):
    facts = json.loads(harness.kilndem("check", path, "--json").stdout)
    slow = facts["particles"] > 3000 or "contact_dynamics" in path.read_text()
    steps = 3 if slow else 110
    changes = {
        f"stages.{k}.duration": stage["time_step"] * steps
        for k, stage in enumerate(facts["stages"])
    }
    changes |= {
        f"stages.{k}.time_step": stage["time_step"] for k, stage in enumerate(facts["stages"])
    }
    result = harness.run(
        path,
        tmp_path,
        device="reference",
        changes={**changes, "output.frames": 1e6, "output.series": 1e6},
    )
    assert result.summary["finished"] and result.stage[-1] == len(facts["stages"]) - 1
    assert (
        result.particle_count[-1] >= facts["particles"]
        and np.isfinite(result.frames["temperature"]).all()
    )
    assert np.abs(result.heat_balance_error).max() <= 1e-11 * result.thermal_energy.max()
