"""Settings for all tests. VERIFY_EFFORT=20 turns the quick run into a long one."""

import os
import signal

import pytest
from flint import ctx
from hypothesis import HealthCheck, settings
from mpmath import mp

EFFORT = int(os.environ.get("VERIFY_EFFORT", "1"))
os.environ.setdefault("VERIFY_TRACEBACK", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=10 * EFFORT,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def effort():
    """The factor by which a test multiplies its number of points."""
    return EFFORT


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_interrupts():
    """A shell starts a background job with Ctrl-C ignored, and the tests would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _precision_is_left_alone():
    before = mp.prec, ctx.prec
    yield
    after = mp.prec, ctx.prec
    mp.prec, ctx.prec = before
    assert after == before
