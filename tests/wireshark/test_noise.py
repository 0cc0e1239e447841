"""In and around noise, the dissector cuts a stream where tillscope does."""

from dissectors.shtrih_serial.framing import LRC
from scripts.synthetic import Script, serial_link
from tests.support.analysis import exchanges_of
from tests.support.foreign import POS2_STATE, played
from tests.support.wireshark import record

INFO = "_ws.col.Info"
BEEP = LRC.build(bytes.fromhex("13 1E000000"))
# The start byte doubled makes 02 02 05 13 14, whose checksum holds.
LUCKY = LRC.build(bytes.fromhex("13 14000000"))
STREAMS = [
    ("shtrih-kkt", b"\x7e\x41\x05", ["noise", "control"]),
    ("shtrih-kkt", b"\x7e\x05\x41", ["noise"]),
    ("shtrih-kkt", b"\x7e\x06\x05" + BEEP, ["noise", "control", "control", "frame"]),
    ("shtrih-kkt", b"\x02" + LUCKY, ["noise", "frame"]),
    ("shtrih-kkt", b"\x7e" + LRC.build(bytes.fromhex("9E 1E000000")) + b"\x05", ["noise", "frame", "control"]),
    ("shtrih-kkt", b"\x7e" + LRC.build(bytes.fromhex("9E 1E000000")) + b"\x41", ["noise"]),
    ("shtrih-kkt", b"\x7e" + BEEP[:-1] + b"\x70", ["noise", "frame"]),
    ("shtrih-print", b"\x7e\x414601234567893\r", ["noise", "control"]),
    ("shtrih-print", b"\x7e94601234567893\r", ["noise"]),
]


def test_the_same_frames_controls_and_noise(shark, tmp_path):
    scripts = []
    for protocol, stream, expected in STREAMS:
        password = {"password": 30 if protocol == "shtrih-kkt" else "0030"}
        script = Script(protocol, serial_link(f"COM{len(scripts)}")).exchange(0x13, password).host(stream, 1000)
        events = [event for exchange in exchanges_of(script) for event in exchange.events][6:]
        assert ["frame" if each.frame else "control" if each.control else "noise" for each in events] == expected
        scripts.append(script)
    shown = shark.column(record(tmp_path / "a.pcapng", *scripts), INFO, "-2")[6::7]
    kinds = {"Noise": "noise", "Reque": "frame"}
    assert [[kinds.get(part[:5], "control") for part in info.split("; ")] for info in shown] == [
        expected for _, _, expected in STREAMS
    ]


def test_a_weighing_module_gets_no_fields_of_the_label_scale(shark, tmp_path):
    path = record(tmp_path / "a.pcapng", played(POS2_STATE * 2))
    assert shark.matching(path, "shtrih_print", "-2") == []
    assert shark.matching(path, "shtrih_print.weight_or_pieces") == []
