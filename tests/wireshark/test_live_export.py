"""The live export writes each byte once, whether or not it waits for the exchange to end."""

import pytest

from analyzer.pipeline.analysis import Analysis
from analyzer.reports import pcap_export as export
from captures.files import open_files
from scripts.synthetic import Script


@pytest.mark.parametrize(("patience", "has_findings"), [(0, False), (3600, True)])
def test_every_byte_goes_out_once(tmp_path, monkeypatch, patience, has_findings):
    monkeypatch.setattr(export, "_LIVE_PATIENCE", patience)
    script = Script("prim").exchange(0x01).exchange(0x03, error=0x01).exchange(0x70)
    script.host(b"a run of text ").host(b"that keeps ").host(b"growing").host("1B 1B")
    source = script.source()
    source.live = True
    path = tmp_path / "live.pcapng"
    with path.open("wb") as stream:
        export.export_live(Analysis(source), stream, "en", lambda: None)
    assert b"".join(chunk.data for chunk in open_files([path])) == b"".join(chunk.data for chunk in script.chunks)
    assert (b" | device-error: " in path.read_bytes()) == has_findings
