"""Settings for the tests and the docstrings' examples."""

import os

# Before numpy loads: the order of BLAS's threads moves the last digits.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import shutil  # noqa: E402

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=20,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _programming_errors_raise():
    """Keep a study from turning a fault of the code into a note."""
    from causalvar.study import optional_parts

    optional_parts.TOLERATED = optional_parts.CausalVarError


def pytest_runtest_setup(item):
    """Fail in CI, and skip visibly elsewhere, if a test needs R and there is none."""
    needs_r = item.get_closest_marker("r") or "causalvar_r" in item.path.parts
    if needs_r and shutil.which("Rscript") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("R is not on PATH; run make test")


def pytest_collection_modifyitems(items):
    """Start the longest tests at once, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.get_closest_marker("first") is None)
