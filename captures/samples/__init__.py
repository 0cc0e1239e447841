"""The bundled demo: a synthetic shop's day in a minute, made by scripts/make_samples.py."""

from pathlib import Path

from captures.files import open_files
from captures.samples.replay import Replay
from captures.source import Source

DEMO = Path(__file__).with_name("demo.pcapng")


def demo_source(speed: float = 1.0) -> Source:
    """The demo as a live source, `speed` times as fast as its own pace."""
    return Replay("demo", open_files([DEMO]), speed)
