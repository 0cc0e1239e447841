"""Frames of real devices, with the values that their drivers logged."""

import pytest

from dissectors.declaration import WIRE
from dissectors.shtrih_kkt import PROTOCOL
from dissectors.shtrih_kkt.probes import is_probe, is_refused_probe
from tests.support.shtrih_kkt import messages_in

LOGS = ["javapos.log", "opos-tcp.log", "drvfr.log", "drvfr-stuffed.log"]


@pytest.fixture(scope="module")
def logged(cases):
    return [seen for name in LOGS for seen in messages_in(cases / "driver-logs" / name)]


@pytest.fixture(scope="module")
def real(cases, logged):
    return [seen for path in sorted(cases.glob("real/shtrih-kkt-*")) for seen in messages_in(path)] + logged


def test_every_frame_is_explained_to_the_last_byte(cases, real):
    synthetic = [seen for path in cases.glob("incidents/*.txt") for seen in messages_in(path)]
    misfits = [seen.message for seen in real + synthetic if seen.message.command is None or not seen.message.fits]
    assert len(real) > 700
    assert {message.frame.payload.hex() for message in misfits} == {"26", "c0", "c4", "c5", "de", "ff45"}
    assert all(is_probe(message) for message in misfits)


def test_no_value_is_invalid_and_the_tree_covers_the_frame(real):
    for _, message, _ in real:
        tree = message.tree()
        assert sum(span.stop - span.start for span in tree) == len(message.wire)
        assert not [span.key for top in tree for span in top.walk() if "not a valid value" in span.text.en]


def test_each_frame_looks_most_like_its_own_side(real):
    for is_request, message, _ in real:
        assert PROTOCOL.resemblance(message.frame, is_request) > PROTOCOL.resemblance(message.frame, not is_request)


def test_only_what_was_captured_is_marked_as_seen_on_the_wire(real):
    seen = {(message.head.code, is_request) for is_request, message, _ in real if not message.head.error}
    marked = {
        (code, is_request)
        for code, command in PROTOCOL.commands.items()
        for is_request, evidence in zip((True, False), command.evidence, strict=True)
        if evidence is WIRE
    }
    # These two stand for replies whose request is not known.
    assert marked - {(0xFE, False), (0xFF, False)} == seen


def test_every_error_in_the_healthy_driver_logs_is_excused(logged):
    errors = [(seen, PROTOCOL.error_in(seen.message)) for seen in logged if seen.message.head.error]
    faults = {
        error.code for seen, error in errors if not error.routine and not is_refused_probe(seen.request, seen.message)
    }
    assert len(errors) > 10
    assert faults <= {0x30}


@pytest.mark.parametrize(
    ("is_request", "code", "values"),
    [
        (
            False,
            0x10,
            {
                "operator": 1,
                "battery_voltage": "3.04",
                "supply_voltage": "4.67",
                "memory_error": 204,
                "eklz_error": 200,
            },
        ),
        (
            False,
            0x11,
            {
                "firmware_version": "A4",
                "firmware_build": 10796,
                "firmware_date": "2007-10-12",
                "document_number": 167,
                "mode": {"number": 8, "status": 2},
            },
        ),
        (False, 0x11, {"firmware_build": 28109, "firmware_date": "2016-11-09", "mode": {"number": 4, "status": 0}}),
        (False, 0x11, {"date": "2019-03-12", "time": "09:37:37", "port": 128, "inn": 7700000009}),
        (False, 0x1F, {"value": "НАЛИЧНЫМИ"}),
        (False, 0x1F, {"value": "0000000000012345"}),
        (False, 0x1F, {"value": 1800}),
        (False, 0xAD, {"datetime": "2016-10-25 13:14", "kpk_number": 298}),
        (False, 0xF7, {"storage_table": 13, "ffd_table": 10, "ffd_field": 29}),
        (False, 0xFC, {"device_name": "ШТРИХ-СМАРТПОС-Ф"}),
        (False, 0xFF3F, {"unsent_count": 133}),
        (False, 0xFF45, {"change": "2.50"}),
        (True, 0x8D, {"receipt_type": 2}),
        (True, 0xFF61, {"planned_status": 1, "processing_mode": 0, "code_length": 31}),
        (
            True,
            0xFF46,
            {
                "operation": 2,
                "quantity": "1.000000",
                "price": "100.00",
                "amount": "100.00",
                "vat_amount": "10.00",
                "vat": 0xCB,
                "department": 1,
                "payment_method": 1,
                "item_kind": 33,
                "name": "Товар",
            },
        ),
    ],
)
def test_values_agree_with_the_drivers(real, is_request, code, values):
    found = [seen.message.fields for seen in real if (seen.is_request, seen.message.head.code) == (is_request, code)]
    assert values in [{key: fields.get(key) for key in values} for fields in found]


@pytest.mark.parametrize(("code", "tax_count"), [(0xFF76, 10), (0xFF78, 12)])
def test_the_sums_of_a_close_are_in_order(real, code, tax_count):
    fields = next(seen.message.fields for seen in real if seen.message.head.code == code)
    assert list(fields["payments"].values()) == [f"{n}.00" for n in (100, 1, *range(5, 16), 2, 3, 4)]
    assert list(fields["taxes"].values()) == [f"{n}.00" for n in range(1, tax_count + 1)]
    assert fields["text"] == "Строка для печати"
