import pytest

from tests.support.live import Watcher, cable  # noqa: F401


@pytest.fixture
def watch():
    """Iterates live sources in the background, and closes them after the test."""
    watchers = []

    def start(source):
        watchers.append(Watcher(source))
        return watchers[-1]

    yield start
    for watcher in watchers:
        watcher.finish()
