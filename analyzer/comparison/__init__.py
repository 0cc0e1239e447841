"""Compares what two hosts asked of a device, whatever the polling, retries, framing, clocks and counters."""

from analyzer.comparison.differences import Comparison, Difference, compare
from analyzer.comparison.steps import Step, Track, tracks_of
from analyzer.comparison.values import Change, Value

__all__ = ["Change", "Comparison", "Difference", "Step", "Track", "Value", "compare", "tracks_of"]
