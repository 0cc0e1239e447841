import os
import shutil
import time
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Expected times and texts must not depend on where the tests run.
os.environ.update(TZ="UTC", LC_ALL="C.UTF-8", LANGUAGE="en")
if hasattr(time, "tzset"):
    time.tzset()

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "cases").is_dir():
        pytest.skip("the reference captures (../shared) are not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def cases(shared):
    return shared / "cases"


@pytest.fixture(scope="session")
def tshark():
    path = shutil.which("tshark")
    if path is None:
        pytest.skip("tshark is not installed")
    return path


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and parallel workers must give a test the same name."""
    return argname if isinstance(val, bytes) else None
