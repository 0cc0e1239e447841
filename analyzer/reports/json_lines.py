"""The JSON lines of many exchanges, just as `records` gives them one by one.

Ordinary exchanges of one command differ in few keys. So the first one's record is kept as a form, and those keys are
filled in anew for the others, straight from their rows. A message that comes again is put in as ready text.
"""

from typing import Any

import orjson

from analyzer.exchange import Exchange
from analyzer.reports.records import Record, exchange_record, json_line, message_record
from analyzer.wording.calls import call_record_of
from analyzer.wording.terms import iso_time
from captures.chunk import SECOND, Clock
from dissectors.framer import LONGEST_RECURRING
from dissectors.language import Language
from dissectors.message import Message

_MOST_REMEMBERED = 1024

# A record, and each part of it that has a "time", with the row whose time that is.
_Form = tuple[Record, list[tuple[Record, int]]]


class JsonLines:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._forms: dict[tuple[object, ...], _Form] = {}
        self._texts: dict[Message, orjson.Fragment] = {}
        # The second that the last time was in: its clock, its start, and its text with a place for the microseconds.
        self._second: tuple[Clock | None, int, str] = None, 0, ""

    def line(self, exchange: Exchange) -> bytes:
        rows, request, reply = exchange.folded, exchange.request, exchange.reply
        if rows is None or request is None or reply is None or exchange.findings or exchange.error:
            return json_line(exchange_record(exchange, self._language))
        outline, link, texts = rows.outline, exchange.conversation.link, self._texts
        key = outline, request.command, rows.file, link.name, link.position_unit, link.clock
        form = self._forms.get(key)
        if form is None:
            record = exchange_record(exchange, self._language)
            controls = [step.start for step in outline.steps if step.control]
            if len(self._forms) >= _MOST_REMEMBERED:
                self._forms.clear()
            timed = [(record, outline.request), *zip(record["events"], controls, strict=True)]
            self._forms[key] = record, sorted(timed, key=lambda part: part[1])
            return json_line(record)
        record, timed = form
        record["index"], record[link.position_unit] = exchange.index, rows.positions[outline.request]
        record["call"] = call_record_of(rows.call) if rows.call else None
        self._fill_times(timed, rows.times, link.clock)
        timing = record["timing"]
        timing["enq_ms"], timing["ack_ms"], timing["reply_ms"] = exchange.timing
        try:
            record["request"] = texts.get(request) or self._message(request)
            record["reply"] = texts.get(reply) or self._message(reply)
            return orjson.dumps(record, option=orjson.OPT_APPEND_NEWLINE)
        except TypeError:
            return json_line(exchange_record(exchange, self._language))

    def _fill_times(self, timed: list[tuple[Record, int]], times: tuple[int | None, ...], clock: Clock) -> None:
        last_clock, start, text = self._second
        for part, row in timed:
            time = times[row]
            if time is None:
                part["time"] = None
                continue
            if not 0 <= time - start < SECOND or clock != last_clock:
                start = time - time % SECOND
                last_clock, text = clock, (iso_time(start, clock) or "").replace(".000000", ".%06d")
                self._second = clock, start, text
            part["time"] = text % ((time - start) // 1000)

    def _message(self, message: Message) -> Any:
        record = message_record(message)
        if len(message.frame.wire) > LONGEST_RECURRING or message.layout.needs_context:
            return record
        if len(self._texts) >= _MOST_REMEMBERED:
            self._texts.clear()
        text = self._texts[message] = orjson.Fragment(orjson.dumps(record))
        return text
