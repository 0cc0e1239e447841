"""The fiscal storage's records, as a Shtrih register passes them on.

A row is: the code, the request and its values, the reply and its values.
"""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import KKT, SIGN, SIGNED, TIME, TIMED, code_of, pair, values
from tests.support.literal import bits, headings, wrong_names

NOTHING = "", {}

# fmt: off
REGISTRATION = "'7700000009  ' '0000000001012345    ' 02 08"
REGISTERED = dict(inn="7700000009", registration_number="0000000001012345", tax_systems="simplified_income",
                  modes="services")
EXTENSION, EXTENDED = "04 '770000000082'", dict(extra_modes="lottery", ofd_inn="770000000082")
STATUS = f"03 04 00 01 08 {TIME} '9999078900001234' 01020300"
CODE_TAG = "3C08 0100 0B", [dict(tag=2108, key="unit", length=1, value=11)]

FOUND_DOCUMENTS = [
    (1, REGISTRATION, REGISTERED),
    (1, f"{REGISTRATION} {EXTENSION}", REGISTERED | EXTENDED),
    (11, f"{REGISTRATION} 03", REGISTERED | dict(reason=3)),
    (11, f"{REGISTRATION} {EXTENSION} 00002000", REGISTERED | EXTENDED | dict(reasons="ffd_version")),
    *((kind, "0201", dict(shift_number=258)) for kind in (2, 5)),
    (5, "0201 04", dict(shift_number=258, warnings="almost_full")),
    *((kind, "02 3930000001", dict(operation=2, total="42949796.41")) for kind in (3, 4, 31, 41)),
    (6, "'7700000009  ' '0000000001012345    '", dict(inn="7700000009", registration_number="0000000001012345")),
    (21, "85000000 1A020D", dict(unsent_count=133, first_unsent_date="2026-02-13")),
]
REGISTRATION_RESULTS = [
    (SIGN, SIGNED),
    (f"03 {SIGN}", SIGNED | dict(reason=3)),
    (f"{SIGN} 1A020D0809", SIGNED | dict(document_datetime="2026-02-13 08:09")),
    (f"{EXTENSION} 00002000 {SIGN}", SIGNED | EXTENDED | dict(reasons="ffd_version")),
]

LAYOUTS = [
    *((code, *NOTHING, *NOTHING) for code in ("FF08", "FF35", "FF37", "FF3D", "FF41", "FF42", "FF62", "FF64")),
    ("E0", *NOTHING, f"07 {SIGN} {TIME}", dict(operator=7) | SIGNED | TIMED),
    ("FF01", *NOTHING, STATUS,
     dict(phase=3, current_document=4, document_data=0, shift_open=1, warnings="ofd_overdue", **TIMED,
          storage_number="9999078900001234", document_number=197121)),
    ("FF02", *NOTHING, "'9999078900001234'", dict(storage_number="9999078900001234")),
    ("FF03", *NOTHING, "1B030E", dict(date="2027-03-14")),
    ("FF03", *NOTHING, "1B030E 0B 02", dict(date="2027-03-14", registrations_left=11, registrations_done=2)),
    ("FF04", *NOTHING, "'fn_v_1_2':16 01", dict(version="fn_v_1_2", build_type=1)),
    ("FF05", "02", dict(report_type=2), *NOTHING),
    ("FF06", REGISTRATION, REGISTERED, f"{SIGN} {TIME}", SIGNED | TIMED),
    ("FF07", "16", dict(request_code=22), *NOTHING),
    *((*request, f"{TIME} {REGISTRATION} {rest}", TIMED | REGISTERED | got)
      for request in (("FF09", *NOTHING), ("FF4C", "02", dict(registration=2))) for rest, got in REGISTRATION_RESULTS),
    *(("FF0A", "01020300", dict(document_number=197121), f"{kind:02X} 00 {TIME} {SIGN} {rest}",
       dict(document_type=kind, acknowledged=0) | TIMED | SIGNED | got) for kind, rest, got in FOUND_DOCUMENTS),
    ("FF0B", *NOTHING, f"0201 {SIGN}", dict(shift_number=258) | SIGNED),
    *((code, "02 3C08", dict(registration=2, tag=2108), CODE_TAG[0], dict(tags=CODE_TAG[1]))
      for code in ("FF0E", "FF60")),
    ("FF30", *NOTHING, "0201 F8", dict(size=258, longest_block=248)),
    ("FF31", "0201 03", dict(offset=258, size=3), "AB*3", dict(data="ababab")),
    ("FF32", "0201", dict(size=258), "F8", dict(longest_block=248)),
    ("FF33", "0201 03 AB*3", dict(offset=258, size=3, data="ababab"), *NOTHING),
    ("FF34", f"{REGISTRATION} 03", REGISTERED | dict(reason=3), SIGN, SIGNED),
    ("FF34", "03", dict(reason=3), SIGN, SIGNED),
    ("FF38", *NOTHING, f"{SIGN} 85000000 1A020D {TIME}",
     SIGNED | dict(unsent_count=133, first_unsent_date="2026-02-13") | TIMED),
    ("FF39", *NOTHING, f"02 01 8500 01020300 {TIME}",
     dict(exchange_status="message_waiting", reading_message=1, unsent_count=133, first_unsent_number=197121,
          first_unsent_datetime="2026-03-14 15:42")),
    ("FF3A", "01020300", dict(document_number=197121), "0300 0201", dict(document_type=3, length=258)),
    ("FF3B", *NOTHING, CODE_TAG[0], dict(tags=CODE_TAG[1])),
    ("FF3C", "01020300", dict(document_number=197121), f"{TIME} AB*18 01020300",
     dict(ofd_sign="ab" * 18, document_number=197121) | TIMED),
    ("FF3E", *NOTHING, f"{SIGN} {TIME}", SIGNED | TIMED),
    ("FF3F", *NOTHING, "8501", dict(unsent_count=389)),
    ("FF40", *NOTHING, "01 0201 0403", dict(shift_open=1, shift_number=258, receipt_number=772)),
    ("FF43", *NOTHING, f"0201 {SIGN} {TIME}", dict(shift_number=258) | SIGNED | TIMED),
    ("FF63", *NOTHING, "01020300 02010000", dict(documents_left=197121, free_space=258)),
    ("FF74", *NOTHING, "'FN-1.2':48", dict(edition="FN-1.2")),
    ("FF75", *NOTHING, "01020300 02010000", dict(document_size=197121, notice_size=258)),
    # Marked goods. The forms of document 1.16 come second.
    ("FF61", f"02 00 04 05 'CODE' {CODE_TAG[0]}",
     dict(planned_status=2, processing_mode=0, code_length=4, tags_length=5, marking_code="CODE", tags=CODE_TAG[1]),
     f"01 02 03 07 00 08 {CODE_TAG[0]}",
     dict(code_check="code_checked", local_reason=2, marking_code_type=3, online_length=7, online_result=0,
          item_check="status_correct", tags=CODE_TAG[1])),
    ("FF61", "09 1F 02", dict(new_status=9, code_length=31, check_mode=2), "03 00 01 07 04 05 02",
     dict(local_result=3, processing_code=0, sale_forbidden=1, status=7, server_error=4, server_status=5, symbology=2)),
    ("FF67", "04 'CODE' FF", dict(code_length=4, marking_code="CODE", volume_accounting=255), "444D 03 01 02 04 00",
     dict(product_code_type=0x444D, data_matrix_kind=3, code_check="code_checked", local_reason=2, marking_code_type=4,
          online_length=0)),
    ("FF68", *NOTHING, f"02 8500 01020300 {TIME} 32",
     dict(exchange_state=2, notice_count=133, first_unsent_number=197121, first_unsent_datetime="2026-03-14 15:42",
          fill_percent=50)),
    ("FF68", *NOTHING, f"02 01 8500 01020300 {TIME} 02010000",
     dict(exchange_state=2, reading_message=1, notice_count=133, first_unsent_number=197121,
          first_unsent_datetime="2026-03-14 15:42", free_space=258)),
    ("FF69", "01", dict(decision=1), "08", dict(item_check="status_correct")),
    ("FF70", *NOTHING, "04 01 02 05 06 03 8500",
     dict(check_state=4, notice_begun=1, allowed="keep", kept_count=5, notice_code_count=6, fill_level=3,
          notice_count=133)),
    ("FF71", *NOTHING, "8500 01020300 0201", dict(notice_count=133, notice_number=197121, notice_size=258)),
    ("FF72", *NOTHING, "01020300 0201 0400 ABAB", dict(notice_number=197121, notice_size=258, offset=4, data="abab")),
    ("FF73", "01020300 02010000", dict(notice_number=197121, crc=258), *NOTHING),
]

WARNINGS = pair("FF01", "", STATUS.replace(" 08 ", " ?? "))
BITS = [
    (WARNINGS, "warnings", ("replace_urgently expires_soon almost_full ofd_overdue format_check_failed needs_setup"
                            " ofd_annulled critical_error")),
    (pair("FF06", "20*32 ?? 00", SIGN), "tax_systems",
     "general simplified_income simplified_profit imputed agricultural patent"),
    (pair("FF06", "20*32 00 ??", SIGN), "modes", "encryption offline automatic services bso internet"),
    (pair("FF09", "", f"{TIME} {REGISTRATION} ?? 20*12 00*4 {SIGN}"), "extra_modes",
     "excise gambling lottery printer_in_machine"),
    (pair("FF39", "", "?? 00*12"), "exchange_status",
     "connected message_waiting awaiting_acknowledgement ofd_command settings_changed awaiting_command_reply"),
    (pair("FF69", "01", "??"), "item_check", "code_checked code_valid status_checked status_correct offline"),
]

DOCUMENT_TYPES = {1: "registration", 2: "shift opening", 3: "receipt", 4: "form", 5: "shift closing",
                  6: "storage closing", 7: "acknowledgement", 11: "re-registration", 21: "state",
                  31: "correction receipt", 41: "correction form"}
NAMES = [
    (pair("FF01", "", "?? 00*29"), {0: "setup", 1: "ready", 3: "fiscal", 7: "closed", 15: "archive"}),
    (pair("FF01", "", "03 ?? 00*28"), {
        0x00: "none", 0x01: "registration", 0x02: "shift opening", 0x04: "receipt", 0x08: "shift closing",
        0x10: "storage closing", 0x11: "form", 0x12: "re-registration new", 0x13: "re-registration",
        0x14: "correction receipt", 0x15: "correction form", 0x17: "state"}),
    (pair("FF01", "", "03 00 ?? 00*27"), {0: "no", 1: "yes"}),
    (pair("FF01", "", "03 00 00 ?? 00*26"), {0: "closed", 1: "open"}),
    (WARNINGS, {0x01: "3 days", 0x02: "30 days", 0x04: "full", 0x08: "overdue", 0x10: "format", 0x20: "reconfigur",
                0x40: "annulled", 0x80: "critical"}),
    (pair("FF04", "", "20*16 ??"), {0: "debug", 1: "production"}),
    (pair("FF05", "??"), {0: "registration", 1: "re-registration new", 2: "re-registration same"}),
    (pair("FF0A", "00*4", f"?? 00 {TIME} {SIGN}"), DOCUMENT_TYPES),
    (pair("FF3A", "00*4", "??00 0000"), DOCUMENT_TYPES),
    (pair("FF34", "??", SIGN), {1: "storage", 2: "OFD", 3: "details", 4: "settings"}),
    (pair("FF40", "", "?? 00*4"), {0: "closed", 1: "open"}),
    (pair("FF61", "?? 00 01 00 'C'", "00*4"), {1: "piece sold", 2: "measured", 3: "piece returned", 4: "part"}),
    (pair("FF61", "?? 1F 00", "00*7"), dict(enumerate([
        "created", "ready", "issued", "released", "not used", "packed", "unpacked", "withdrawn", "retail", "measure",
        "lost", "suspended", "forbidden", "consumed", "duplicated"], 1))),
    (pair("FF61", "09 1F ??", "00*7"), {0: "full", 1: "online", 2: "local"}),
    (pair("FF61", "09 1F 00", "?? 00*6"), {0: "symmetric", 1: "genuine", 2: "not genuine", 3: "key"}),
    (pair("FF61", "09 1F 00", "00*4 ?? 00 00"),
     {0: "changed", 1: "database", 2: "format", 3: "cryptographic", 4: "forbidden", 5: "list"}),
    (pair("FF61", "09 1F 00", "00*6 ??"), {0: "asymmetric", 1: "symmetric", 2: "tobacco"}),
    (pair("FF67", "01 'C'", "444D ??"), {0: "88", 1: "symmetric", 2: "tobacco", 3: "44"}),
    (pair("FF69", "??"), {0: "reject", 1: "accept"}),
]
# fmt: on


@pytest.mark.parametrize("row", LAYOUTS, ids=code_of)
def test_layout(row):
    code, request, sent, reply, got = row
    assert values(code, request, reply) == (sent, got)


@pytest.mark.parametrize(("frames", "path", "keys"), BITS)
def test_bits(frames, path, keys):
    assert bits(KKT, *frames, path) == dict(enumerate(keys.split()))


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(KKT, *frames, key_words) == {}


def test_product_code_types():
    """They are big-endian on the wire, so each number here has its bytes the other way round."""
    key_words = {
        0x4D44: "Matrix", 0x0D45: "EAN-13", 0x0845: "EAN-8", 0x0E49: "ITF-14", 0x4652: "fur", 0x14C5: "EGAIS 2.0",
        0x1EC5: "EGAIS 3.0", 0x014F: "volume", 0: "not",
    }  # fmt: skip
    assert wrong_names(KKT, *pair("FF67", "01 'C'", "?? 00"), key_words, size=2) == {}


def test_summaries():
    status, unsent = headings(KKT, [pair("FF01", "", STATUS), pair("FF39", "", f"02 01 8500 01020300 {TIME}")])
    assert all(word in status for word in ("fiscal", "open", "overdue"))
    assert "133" in unsent
