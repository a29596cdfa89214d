"""Every file in cases/ runs, shortened. tests/validation runs them at full size."""

import numpy as np
import pytest

from tests import harness


@pytest.mark.parametrize("path", harness.CASE_FILES, ids=lambda path: path.stem)
def test_the_case_runs_a_few_steps_of_each_stage(path, tmp_path):
    facts = harness.check(path)
    slow = facts["particles"] > 2000 or "contact_dynamics" in path.read_text()
    changes = harness.first_steps(facts, 3 if slow else 110)
    result = harness.run(path, tmp_path, device="reference", changes=changes)
    assert result.summary["finished"] and result.stage[-1] == len(facts["stages"]) - 1
    assert (
        result.particle_count[-1] >= facts["particles"]
        and np.isfinite(result.frames["temperature"]).all()
    )
    assert np.abs(result.heat_balance_error).max() <= 1e-11 * result.thermal_energy.max()
