"""Compares what two hosts asked of a device, whatever the polling, retries, framing, clocks and counters."""

from analyzer.comparison.differences import Comparison, Difference, compare
from analyzer.comparison.steps import DeviceSteps, SentCommand, tracks_of
from analyzer.comparison.values import Change, ComparedValue

__all__ = ["Change", "ComparedValue", "Comparison", "DeviceSteps", "Difference", "SentCommand", "compare", "tracks_of"]
