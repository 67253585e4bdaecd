"""Fixtures and settings for all tests."""

import os
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ["MPLBACKEND"] = "Agg"

# No deadline: the first call of a kernel compiles it.
settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
# Hypothesis also draws literals from whichever of our modules are loaded, so its examples would depend on which tests
# ran before. It has no setting for that, which is why its version is pinned.
providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets."""
    name = os.environ.get("MULTILAYER_MOD_DATA")
    if not name:
        pytest.skip("needs the public data sets: set MULTILAYER_MOD_DATA to their folder")
    if not Path(name).is_dir():
        pytest.skip(f"needs the public data sets, but MULTILAYER_MOD_DATA={name} is not a folder")
    return Path(name).resolve()


@pytest.fixture(scope="session")
def expected(data):
    """The folder of reference values, beside the data."""
    folder = data.parent / "expected"
    if not folder.is_dir():
        pytest.skip(f"needs the reference values in {folder}")
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    if time.time() > float(os.environ.get("TEST_DEADLINE", "inf")):
        pytest.skip("`make quick` has no time left; `make test` runs everything")


def fail_skip_in_ci(report):
    """In CI everything is at hand, so a skip means that something went untested by accident."""
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails in CI. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return fail_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return fail_skip_in_ci((yield))
