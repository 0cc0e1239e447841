"""What a release has written opens, whole, in every later one. These files are never made anew or edited.

They were recorded by tillscope's own commands from synthetic traffic on ptys and loopback sockets.
"""

from pathlib import Path

import pytest

from analyzer import open_capture
from analyzer.pipeline.analysis import Analysis
from captures.files import open_files

FORMAT_1 = Path(__file__).with_name("format-1")
REGISTER = [
    ("shtrih-kkt", "0205101e0000000b", "021010001e92020200009fdd000000000000ce", "05150606"),
    ("shtrih-kkt", "020a501e000000e204000000a2", "0202504e1c", "0606"),
]
EXPECTED = {
    "tap-two-ports.pcapng": REGISTER,
    "tap-one-port.pcapng": REGISTER,
    "proxy-tcp.pcapng": REGISTER,
    "sniff-udp.pcapng": [("shtrih-print", "02053130303330", "02023100", "")],
    "export.pcapng": REGISTER,
    "export.pcap": REGISTER,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXPECTED)
def test_format_1_opens_whole(name):
    exchanges = list(open_capture(FORMAT_1 / name))
    assert [
        (each.protocol, each.request.data.hex(), each.reply.data.hex(), "".join(e.data.hex() for e in each.events))
        for each in exchanges
    ] == EXPECTED[name]
    assert all(each.time.year == 2026 and each.timing.reply_ms > 5 for each in exchanges)


@pytest.mark.parametrize(
    ("names", "replies", "causes"),
    [
        (["proxy-holes"], 2, ["could not be written"] * 2),
        (["sniff-ring", "sniff-ring_00002"], 4, ["was not running"]),
    ],
)
def test_a_recording_with_holes_gives_the_rest_and_tells_of_them(names, replies, causes):
    source = open_files([FORMAT_1 / f"{name}.pcapng" for name in names])
    assert sum(exchange.reply is not None for exchange in Analysis(source)) == replies
    assert all(cause in notice.en for cause, notice in zip(causes, source.notices, strict=True))


def test_a_redacted_export_opens():
    status, cash_in = open_capture(FORMAT_1 / "export-redacted.pcapng")
    assert (status.reply.checksum, cash_in.request.fields["amount"], cash_in.error.code) == ("ok", "12.50", 0x4E)
    assert cash_in.request.fields["password"] != 30
