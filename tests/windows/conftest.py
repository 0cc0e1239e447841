"""These tests drive the unpacked portable zip that TILLSCOPE_BUNDLE names: on Windows itself, or through Wine."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def bundle():
    if "TILLSCOPE_BUNDLE" not in os.environ:
        pytest.skip("needs the portable zip; `scripts/run.py wine` builds it and runs these")
    return Path(os.environ["TILLSCOPE_BUNDLE"])
