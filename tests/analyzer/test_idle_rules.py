"""Rules that follow up trouble are spared clean exchanges, and find just what they would if they saw them all."""

import pytest

from analyzer.pipeline.analysis import Analysis
from analyzer.rules.device.errors import RefusedCommand
from analyzer.rules.device.put_off import DroppedCommand
from analyzer.rules.link.outcomes import ShownOutcome
from captures.files import open_files
from captures.pcap.writer import CaptureWriter
from tests.support.links import Wire


def _refused_then_taken(path, polls):
    wire = Wire("register", polls=20)
    wire.exchange(*wire.command, error=True)
    for _ in range(polls):
        wire.exchange(*wire.query)
    wire.exchange(*wire.command)
    for _ in range(60):
        wire.exchange(*wire.query)
    with path.open("wb") as stream:
        writer = CaptureWriter(stream)
        for chunk in wire.chunks:
            writer.write(chunk)
        writer.flush()


@pytest.mark.parametrize("polls", [0, 40])
def test_a_refusal_is_followed_to_its_end_and_no_further(tmp_path, monkeypatch, polls):
    _refused_then_taken(tmp_path / "capture", polls)
    seen, check = [], RefusedCommand.check
    monkeypatch.setattr(RefusedCommand, "check", lambda rule, each: seen.append(each.index) or check(rule, each))

    def findings():
        exchanges = Analysis(open_files([tmp_path / "capture"]))
        return [(each.index, one.id, one.severity, one.text) for each in exchanges for one in each.findings]

    spared = findings()
    assert spared
    assert 21 in seen
    assert not {10, 75 + polls} & set(seen)
    for rule in (RefusedCommand, DroppedCommand, ShownOutcome):
        monkeypatch.setattr(rule, "follows_trouble", False)
    assert findings() == spared
    assert {10, 75 + polls} <= set(seen)
