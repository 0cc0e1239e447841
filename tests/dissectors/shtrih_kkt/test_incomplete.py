"""Commands whose fields are not all known, through the whole analysis. The captures are synthetic."""

import pytest

from tests.support.analysis import exchanges_in, finding_ids
from tests.support.register import frame


@pytest.mark.parametrize(
    ("asked", "answered", "undecoded", "found"),
    [
        ("FF49 1E000000 010203", "FF49 00 0405", (3, 2), []),
        ("FF49 1E000000 010203", "FF49 33", (3, 0), ["device-error"]),
        ("FF49 1E00", "FF49 7E", (2, 0), ["device-error", "length-mismatch"]),
        ("FF41 1E000000 010203", "FF41 00", (3, 0), ["length-mismatch"]),
    ],
)
def test_unknown_fields_are_no_length_mismatch(tmp_path, asked, answered, undecoded, found):
    capture = tmp_path / "capture.txt"
    request, reply = (frame(bytes.fromhex(payload)).hex(" ") for payload in (asked, answered))
    capture.write_text(f"-> {request}\n<- {reply}\n", encoding="utf-8")
    (exchange,) = exchanges_in(capture)
    assert (exchange.request.undecoded, exchange.reply.undecoded) == undecoded
    assert sorted(finding_ids([exchange], "info", "warning", "error")) == found
