import pytest

from analyzer.explanations.anything import answers
from dissectors.registry import PROTOCOL_IDS, protocol_by_id


def read(text):
    subject = answers(text)[0].subject
    return subject.protocol and subject.protocol.id, subject.name.en, [each.en for each in subject.declaration.problems]


@pytest.mark.parametrize(
    "text",
    [
        "02 05 E0 1E 00 00 00 FB",
        "0205e01e000000fb",
        "{0x02, 0x05, 0xE0, 0x1E, 0x0, 0x0, 0x0, 0xFB}",
        "< 02-05-E0-1E-00-00-00-FB",
        "02:05:e0:1e:00:00:00:fb",
        r"\x02\x05\xe0\x1e\x00\x00\x00\xfb",
        "02h 05h FFFFFFE0 1Eh 00h 00h 00h FFFFFFFB",
        "[02.03.2026 10:00:00.120] DEBUG -> 02 05 E0 1E\n[02.03.2026 10:00:00.121] DEBUG -> 00 00 00 FB",
        "05 E0 1E 00 00 00 FB",
        "E0 1E 00 00 00",
    ],
)
def test_one_request_however_it_is_written(text):
    assert read(text) == ("shtrih-kkt", "Request E0h Open shift", [])


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("02 05 10 1E 00 00 00 0C", "The checksum is 0C and should be 0B"),
        ("02 05 10 1E 00 00 00", "All fields are there"),
        ("02 0A 50 1E 00 00 00 E2", "The bytes end at the field “Amount”"),
        ("02 05 10 1E 00 00 00 0B AA BB", "belong to no frame: AA BB"),
        ("CC 04 0A 00 37 37 30 30 30 30 30 30 30 39", "must be padded"),
    ],
)
def test_damage_is_named(text, problem):
    assert problem in " ".join(read(text)[2])


def test_the_scale_is_told_from_the_register_by_its_password():
    for text in ("02 05 18 30 30 33 30 1E", "18 30 30 33 30"):
        assert read(text) == ("shtrih-print", "Request 18h Clear goods and messages", [])


def test_bytes_that_fit_nothing_are_only_a_guess():
    assert all(not match.exact for match in answers("DE AD BE EF 11 22"))


@pytest.mark.parametrize("protocol_id", PROTOCOL_IDS)
def test_a_frame_of_every_family_whole_and_damaged(protocol_id):
    protocol = protocol_by_id(protocol_id)
    code = max(protocol.commands, key=lambda code: (protocol.commands[code].effect == "poll", -code))
    fields = {"password": "0030"} if "print" in protocol_id else {}
    wire = protocol.framings[0].build(protocol.build_request(code, fields), 1)
    for data in (wire, wire[:-1], wire[:-1] + bytes([wire[-1] ^ 1])):
        family, name, problems = read(data.hex(" "))
        assert (family, name) == (protocol_id, f"Request {protocol.title(code).en}")
        assert bool(problems) == (data != wire)


@pytest.mark.parametrize("name", ["pilot", "shtrih-kkt-standard", "shtrih-kkt-stuffed"])
def test_real_frames_by_themselves(cases, name):
    lines = (cases / "real" / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    frames = {line for line in lines if line[:2] in ("->", "<-") and len(line.split()) > 8}
    assert len(frames) > 10
    for line in frames:
        subject = answers(line)[0].subject
        assert name.startswith(subject.protocol.id), line
        assert subject.declaration.parts[0].is_request == line.startswith("->"), line
