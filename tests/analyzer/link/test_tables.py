"""Each link's table, walked signal by signal. The expected states come from the documents' diagrams."""

import random

import pytest

from analyzer.pipeline.link.choosing import choose, disciplines_of
from dissectors.discipline import PLAIN, Discipline, In, Means, On
from dissectors.framings.bare import BARE
from dissectors.registry import PROTOCOL_IDS
from scripts.synthetic import ACK, ENQ, NAK
from tests.support.links import LINKS, Wire

TABLES = {each.name: each for id in PROTOCOL_IDS for each in disciplines_of(id)} | {"plain": PLAIN}
SHTRIH = ["Shtrih register", "Shtrih-Print"]
UDP, SYNC = "Shtrih-Print over UDP", "Shtrih-Print in sync mode"

# The tables, the signals, and the state and the meaning after the last of them.
WALKS = [
    (SHTRIH, "enq device_nak", "ready", None),
    (SHTRIH, "enq device_ack", "not_ready", "at_work"),
    (SHTRIH, "enq device_ack request", "sent", "sent_while_busy"),
    (SHTRIH, "request device_nak", "refused", "request_refused"),
    (SHTRIH, "request device_nak device_ack", "working", "nothing"),
    (SHTRIH, "request device_nak enq device_nak resend", "sent", "safe_resend"),
    (SHTRIH, "request resend", "sent", "safe_resend"),
    (SHTRIH, "request enq resend", "sent", "safe_resend"),
    (SHTRIH, "request enq device_nak", "refused", "never_arrived"),
    (SHTRIH, "request enq device_ack", "working", "at_work"),
    (SHTRIH, "request host_ack", "done", "reply_unseen"),
    (SHTRIH, "request device_ack host_ack", "done", "reply_unseen"),
    (SHTRIH, "request device_ack enq host_ack", "working_asked", "nothing"),
    (SHTRIH, "request device_ack enq device_ack", "working", "at_work"),
    (SHTRIH, "request device_ack enq device_nak", "forgotten", "nothing"),
    (SHTRIH, "request device_ack resend", "sent", "resent_unasked"),
    (SHTRIH, "request device_ack damaged_reply host_nak", "garbled", "reply_refused"),
    (SHTRIH, "request device_ack damaged_reply host_nak enq device_ack reply", "replied", "nothing"),
    (SHTRIH, "request device_ack damaged_reply resend", "sent", "resent_unasked"),
    (SHTRIH, "request device_ack reply host_nak", "replied", "reply_refused"),
    (SHTRIH, "request device_ack reply enq device_ack", "replied", "still_held"),
    (SHTRIH, "request device_ack reply enq device_nak", "replied", "nothing"),
    (SHTRIH, "request device_ack reply enq device_ack repeated_reply", "replied", "reply_repeated"),
    (SHTRIH, "request device_ack reply host_ack filler", "done", None),
    (["Shtrih 8F"], "request resend", "sent", "safe_resend"),
    (["Shtrih 8F"], "request enq resend", "sent", "safe_resend"),
    (["Shtrih 8F"], "request renumbered", "sent", "resent_renumbered"),
    (["Shtrih 8F"], "request stray_reply", "refused", "nothing"),
    (["Shtrih 8F"], "request stray_reply renumbered", "sent", "safe_resend"),
    (["Shtrih 8F"], "request damaged_reply resend", "sent", "safe_resend"),
    (["Shtrih 8F"], "request damaged_reply renumbered", "sent", "resent_renumbered"),
    (["Shtrih 8F"], "request reply resend", "done", "safe_resend"),
    ([UDP, SYNC], "enq device_ack", "ready", None),
    ([UDP, SYNC], "enq device_nak", "not_ready", "not_ready"),
    ([UDP, SYNC], "enq device_nak request", "sent", "sent_while_busy"),
    ([UDP, SYNC], "enq busy", "idle", "nothing"),
    ([UDP, SYNC], "request device_nak", "refused", "request_refused"),
    ([UDP, SYNC], "request busy enq busy", "refused", "nothing"),
    ([UDP, SYNC], "request enq device_nak", "sent", "not_ready"),
    ([UDP, SYNC], "request device_nak enq device_nak", "refused", "not_ready"),
    ([UDP], "request enq device_ack resend", "sent", "blind_resend"),
    ([SYNC], "request enq device_ack", "refused", "never_arrived"),
    ([SYNC], "request resend", "sent", "resent_unasked"),
    ([SYNC], "request host_ack", "done", "reply_unseen"),
    ([SYNC], "request reply enq device_nak", "replied", "still_held"),
    ([SYNC], "request reply enq device_ack", "done", "nothing"),
    (["Shtrih-Print broadcast"], "request request", "done", None),
    (["Shtrih-Print broadcast in sync mode"], "request", "done", "sync_in_broadcast"),
    (["Pilot", "Pilot over UDP"], "enq device_nak", "not_ready", "not_ready"),
    (["Pilot", "Pilot over UDP"], "enq at_work at_work", "not_ready", "at_work"),
    (["Pilot", "Pilot over UDP"], "enq device_nak request", "sent", "sent_while_busy"),
    (["Pilot", "Pilot over UDP"], "request device_nak renumbered", "sent", "safe_resend"),
    (["Pilot", "Pilot over UDP"], "request enq device_nak", "sent", "not_ready"),
    (["Pilot", "Pilot over UDP"], "request enq device_ack", "sent", "nothing"),
    (["Pilot", "Pilot over UDP"], "request at_work renumbered", "sent", "resent_unasked"),
    (["Pilot", "Pilot over UDP"], "request at_work enq device_nak", "working", "at_work"),
    (["Pilot", "Pilot over UDP"], "request at_work enq device_ack resend", "sent", "blind_resend"),
    (["Pilot", "Pilot over UDP", "PRIM"], "request reply host_nak", "done", "reply_refused"),
    (["Pilot"], "request device_nak device_ack", "working", "nothing"),
    (["PRIM"], "status_request at_work", "idle", "at_work"),
    (["PRIM"], "request status_request at_work resend", "sent", "resent_unasked"),
    (["PRIM"], "request status_request at_work renumbered", "sent", "resent_unasked"),
    (["PRIM"], "request status_request reply_ready renumbered", "sent", "resent_unasked"),
    (["PRIM"], "request status_request reply_ready host_nak resend", "sent", "blind_resend"),
    (["PRIM"], "request status_request printing", "refused", "in_printer_mode"),
    (["PRIM"], "draw draw reply", "done", "routine_reply"),
    (["AS", "PRIM", "Pilot"], "request damaged_reply resend", "sent", "blind_resend"),
    (["AS", "PRIM", "Pilot", "plain"], "request resend", "sent", "blind_resend"),
    (["AS", "plain"], "request device_nak", "sent", "nothing"),
]


def walk(table, signals):
    state = In.IDLE
    for signal in signals:
        state, meaning, _ = table.moves[state][On(signal)]
    return state, meaning


@pytest.mark.parametrize(("names", "signals", "state", "meaning"), WALKS)
def test_a_walk(names, signals, state, meaning):
    for name in names:
        assert walk(TABLES[name], signals.split()) == (state, meaning), name


def test_every_table_is_walked_and_every_meaning_of_a_table_is_reached():
    assert {name for names, *_ in WALKS for name in names} == set(TABLES)
    declared = {move.meaning for table in TABLES.values() for row in table.moves.values() for move in row.values()}
    of_the_engine = {Means.FRAGMENT, Means.NUMBER_REUSED, Means.ECHO}
    assert {meaning for *_, meaning in WALKS} == declared == {None, *Means} - of_the_engine


@pytest.mark.parametrize("name", TABLES)
def test_an_ordinary_path_means_nothing_at_any_step(name):
    for path in TABLES[name].ordinary:
        assert {walk(TABLES[name], (path * 2)[: step + 1])[1] for step in range(2 * len(path))} == {None}


def test_an_ordinary_path_must_be_a_whole_exchange():
    with pytest.raises(ValueError, match="ends in sent"):
        Discipline("half", ordinary=[(On.REQUEST,)])


def test_a_framing_with_no_table_gets_the_plain_one():
    assert choose("shtrih-kkt", BARE, "stream") == choose(None, None, "stream") == (PLAIN, {})


@pytest.mark.parametrize("name", LINKS)
def test_any_order_of_events_keeps_every_byte(name):
    chance = random.Random(name)
    for _ in range(15):
        wire = Wire(name, polls=3)
        pool = [(wire.host, ENQ), (wire.host, ACK), (wire.host, NAK), (wire.device, ACK), (wire.device, NAK)]
        pool += [(wire.mark, mark) for mark in ("timeout", "failure", "replied", "started")]
        for asked in (wire.query, wire.command, wire.command):
            request, reply = wire.request_frame(asked), wire.reply_frame(asked)
            pool += [(wire.host, request), (wire.device, reply)] * 2 + [
                (wire.device, reply[:-1]),
                (wire.host, request[:-1]),
            ]
        for send, data in chance.choices(pool, k=60):
            wire.wait(chance.choice((0, 30, 2000)))
            send(data)
        exchanges = wire.exchanges()
        assert all(exchange.events for exchange in exchanges)
        assert sum(len(event.data) for each in exchanges for event in each.events) == sum(
            len(c.data) for c in wire.chunks
        )
