import pytest

from dissectors.protocol import Resemblance
from dissectors.shtrih_print import PROTOCOL
from dissectors.shtrih_serial.framing import LRC
from tests.support.scale import PASSWORD, frame, request


@pytest.mark.parametrize(
    ("payload", "as_request", "as_reply"),
    [
        (f"38 {PASSWORD}", "DISTINCTIVE", "NONE"),
        (f"38 {PASSWORD} 00", "FITS", "NONE"),
        (f"ee {PASSWORD}", "KNOWN_CODE", "NONE"),
        ("11", "FITS", "NONE"),
        ("38 00 f401", "NONE", "FITS"),
        ("d0 7a", "NONE", "FITS"),
        ("76 00 141516", "KNOWN_CODE", "FITS"),
        ("fc 00 01 01 01 03 00 00 d8", "NONE", "CONCLUSIVE"),
        ("fc 00 01 03 01 02 00 00 d8", "NONE", "KNOWN_CODE"),
        # A register's traffic.
        ("fc 00 00 00 01 0e 04 00 d8", "NONE", "CONTRADICTS"),
        ("11 1e000000", "NONE", "NONE"),
        ("11 01000000", "NONE", "NONE"),
        ("41 1e000000", "KNOWN_CODE", "NONE"),
        ("80 00 1e", "NONE", "KNOWN_CODE"),
    ],
)
def test_resemblance(payload, as_request, as_reply):
    assert PROTOCOL.resemblance(frame(payload), True).name == as_request
    assert PROTOCOL.resemblance(frame(payload), False).name == as_reply


@pytest.mark.parametrize("code", PROTOCOL.commands, ids="{:02X}".format)
def test_each_side_looks_most_like_itself(code):
    asked = frame(PROTOCOL.build_request(code, {"password": "0030"}))
    assert PROTOCOL.resemblance(asked, True) > max(PROTOCOL.resemblance(asked, False), Resemblance.KNOWN_CODE)
    for error in (0, 122):
        answered = frame(PROTOCOL.build_reply(code, {"device_type": 1, "device_subtype": 1}, error))
        assert PROTOCOL.resemblance(answered, False) > max(PROTOCOL.resemblance(answered, True), Resemblance.KNOWN_CODE)


def test_a_binary_password_disowns_a_request():
    assert PROTOCOL.disowns(request("11 1e000000"))
    assert not PROTOCOL.disowns(request("11"))
    assert not PROTOCOL.disowns(request(f"38 {PASSWORD}"))


def test_no_real_register_frame_looks_much_like_a_scale(cases):
    lines = (cases / "real" / "shtrih-kkt-standard.txt").read_text(encoding="utf-8").splitlines()
    wires = [bytes.fromhex(line[2:]) for line in lines if line.startswith(("-> 02", "<- 02"))]
    assert len(wires) > 100
    for wire in wires:
        assert max(PROTOCOL.resemblance(LRC.read(wire), side) for side in (True, False)) <= Resemblance.FITS
