"""A capture summed up as it streams by: its devices, its problems with the likely cause first, and its timing."""

from analyzer.checkup.devices import Device, Note
from analyzer.checkup.latency import CommandLatency, Latencies, Point, Spread
from analyzer.checkup.polling import PollingRun
from analyzer.checkup.problem import Occurrence, Problem, Story
from analyzer.checkup.totals import Checkup

__all__ = [
    "Checkup",
    "CommandLatency",
    "Device",
    "Latencies",
    "Note",
    "Occurrence",
    "Point",
    "PollingRun",
    "Problem",
    "Spread",
    "Story",
]
