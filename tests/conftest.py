"""Fixtures for the suites that drive the command."""

import itertools

import pytest

from tests import harness


def pytest_configure(config):
    config.addinivalue_line("markers", "kernels: checks what the kernels do in their own way")


def pytest_generate_tests(metafunc):
    """Both back ends share the laws, so a test of a law needs only the reference. Each further set
    of laws on OpenCL costs a build of the kernels, so tests with this mark keep to a few sets."""
    if "device" in metafunc.fixturenames:
        marked = metafunc.definition.get_closest_marker("kernels")
        opencl = ["cpu"] if marked else harness.if_thorough("cpu")
        metafunc.parametrize("device", ["reference", *opencl])


@pytest.fixture
def write(tmp_path):
    """Writes a case into the test's folder, and returns its path."""
    numbers = itertools.count()
    return lambda case: harness.write_case(tmp_path / f"case{next(numbers)}.yaml", case)


@pytest.fixture
def run_on(write):
    def run(device, case, *flags, **options):
        path = write(case)
        return harness.run(path, path.with_suffix(""), *flags, device=device, **options)

    return run


@pytest.fixture
def run(run_on, device):
    """Runs a case on the `device`. The reference has the sanitizers, and so has OpenCL in the tests
    of resuming, whose kernels have been built by then."""
    plain = device == "cpu" and not harness.THOROUGH
    return lambda case, *flags, **options: run_on(
        device, case, *flags, **{"plain": plain, **options}
    )


@pytest.fixture
def run_plainly(run_on):
    """For beds that are too large for the reference under sanitizers."""
    return lambda case: run_on("cpu", case, plain=True)


@pytest.fixture
def refused(write, tmp_path):
    """The message for a case that must be refused before anything is written."""

    def message(case, *flags):
        path = write(case) if isinstance(case, dict) else case
        text = harness.kilndem(
            "run",
            path,
            "-o",
            tmp_path / "none",
            "--device",
            "reference",
            *flags,
            expect=2,
        ).stderr
        assert not (tmp_path / "none").exists()
        return text

    return message
