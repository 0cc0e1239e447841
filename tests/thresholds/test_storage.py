"""Both sides of the limits on the fiscal storage's life and on the queue for the OFD. Captures are of 2026-03-15."""

from datetime import UTC, datetime

import pytest

from tests.support.literal_families import pilot, prim
from tests.support.timeline import Timeline


def unix_time(month, day):
    return int(datetime(2026, month, day, 12, tzinfo=UTC).timestamp()).to_bytes(4, "little").hex()


def lifetimes(month, day):
    date = f"1A{month:02X}{day:02X}"
    return {
        "FF03h": ("shtrih-kkt", ("FF03 1E000000", f"FF03 00 {date}")),
        "112": ("pilot", pilot(112, "00", unix_time(month, day))),
        "200": ("pilot", pilot(200, "30 0100 32", f"0600 00 {date} 0B 01")),
        "29h": ("prim", prim("29", "", f"03;00;00;01;00;1503261142;99;35010000;{day:02}{month:02}26;fn;1;0201;")),
    }


def queues(count, day):
    """Replies with a number of unsent documents, of which the oldest is of this day in March."""
    word, date = f"{count:02X}00", f"1A03{day:02X}"
    return {
        "FF38h": ("shtrih-kkt", ("FF38 1E000000", f"FF38 00 35010000 04050607 {word}0000 {date}")),
        "FF39h": ("shtrih-kkt", ("FF39 1E000000", f"FF39 00 03 00 {word} 01010000 {date}0C00")),
        "117": ("pilot", pilot(117, "00", f"03 00 {word} 01010000 {unix_time(3, day)}")),
        "200": ("pilot", pilot(200, "30 0100 20", f"0E00 00 03 00 {word} 01010000 {date}0C00")),
        "202": ("pilot", pilot(202, "01 0000", f"35010000 04050607 {word}0000 {date}")),
        "FF3Fh": ("shtrih-kkt", ("FF3F 1E000000", f"FF3F 00 {word}")),
        "118": ("pilot", pilot(118, "00", word)),
        "39h": ("prim", prim("39", "", f"{word};")),
    }


def severities(finding_id, protocol, pair):
    """Of a reply that comes twice, since a condition is told once."""
    return Timeline(protocol).talk(pair).talk(pair, at=5).severities(finding_id)


@pytest.mark.parametrize("command", lifetimes(1, 1))
def test_thirty_days_of_life(command):
    assert severities("storage-expiring", *lifetimes(4, 15)[command]) == []
    assert severities("storage-expiring", *lifetimes(4, 14)[command]) == ["warning"]


@pytest.mark.parametrize(("day", "has_expired"), [(15, False), (14, True)])
def test_the_last_day_is_still_valid(day, has_expired):
    protocol, pair = lifetimes(3, day)["FF03h"]
    (finding,) = Timeline(protocol).talk(pair).report()["findings"]
    assert (finding["id"], "has expired" in finding["text"]) == ("storage-expiring", has_expired)


@pytest.mark.parametrize("command", queues(1, 1))
def test_fifty_unsent_documents(command):
    assert severities("ofd-backlog", *queues(49, 15)[command]) == []
    assert severities("ofd-backlog", *queues(50, 15)[command]) == ["warning"]


@pytest.mark.parametrize("command", ["FF38h", "FF39h", "117", "200", "202"])
def test_a_document_has_waited_two_days(command):
    assert severities("ofd-backlog", *queues(1, 14)[command]) == []
    assert severities("ofd-backlog", *queues(1, 13)[command]) == ["warning"]
    assert severities("ofd-backlog", *queues(0, 13)[command]) == []
