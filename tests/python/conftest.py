import signal
from pathlib import Path

import pytest

pytest.register_assert_rewrite("problems")

from problems import BAKERY, BAKERY_NAMES, CASES  # noqa: E402

# A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=CASES)
def case(request):
    """A status, and a problem that has it."""
    return CASES[request.param]


@pytest.fixture
def bakery():
    return BAKERY.model(**BAKERY_NAMES)


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).resolve().parents[2]
