"""Gathers the PLU records and messages that a host wrote to its scales into uploads."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any

from analyzer.exchange import Exchange
from analyzer.receipts.collector import UploadCollector
from analyzer.receipts.model import BroadcastReport, PluRow, PluUpload, RowState
from analyzer.receipts.tracker import device_key
from captures.chunk import SECOND
from dissectors.shtrih_print import PROTOCOL
from dissectors.shtrih_print.commands.goods import CLEAR_GOODS, WRITES_PLUS

# Keeps memory flat; no scale holds this many.
MOST_WRITES = 65_536

_END_BROADCAST, _WRITE_MESSAGE, _FAST_UPLOAD = 0x0B, 0x52, 0x56
_LONGEST_PAUSE = 60 * SECOND


class PluUploads(UploadCollector):
    def __init__(self, deliver: Callable[[PluUpload], None]) -> None:
        super().__init__(deliver)
        # Each with the time of its last write.
        self._open: dict[Hashable, tuple[PluUpload, int | None]] = {}

    def add(self, exchange: Exchange) -> None:
        code, request = exchange.code, exchange.request
        if code in WRITES_PLUS or code == _WRITE_MESSAGE:
            if request is not None and not request.frame.damaged and not exchange.repeated:
                (self._write_message if code == _WRITE_MESSAGE else self._write)(exchange, request.fields)
        elif code == _END_BROADCAST:
            self._report(exchange)
        elif exchange.error is None and (
            code == CLEAR_GOODS or (code == _FAST_UPLOAD and request and request.fields.get("fast_upload") == 0)
        ):
            self._end(device_key(exchange))

    def finish(self) -> None:
        for key in list(self._open):
            self._end(key)

    def _write(self, exchange: Exchange, fields: dict[str, Any]) -> None:
        records = fields.get("records") or [{key: value for key, value in fields.items() if key != "password"}]
        records = [record for record in records if record.get("plu") is not None]
        if not records:
            return
        upload = self._upload_for(exchange)
        upload.exchanges.append(exchange.index)
        for record, state in zip(records, _states(exchange, records), strict=True):
            row = PluRow(exchange.index, state, record, exchange.error if state == "rejected" else None)
            (upload.rejected if state in ("rejected", "skipped") else upload.rows)[record["plu"]] = row

    def _write_message(self, exchange: Exchange, fields: dict[str, Any]) -> None:
        if "line" not in fields:
            return
        upload = self._upload_for(exchange)
        upload.exchanges.append(exchange.index)
        state: RowState = "unconfirmed" if not exchange.answered else "rejected" if exchange.error else "written"
        line = {key: value for key, value in fields.items() if key != "password"}
        upload.messages[line["message"], line["line"]] = PluRow(exchange.index, state, line, exchange.error)

    def _upload_for(self, exchange: Exchange) -> PluUpload:
        key, now, link = device_key(exchange), exchange.time, exchange.conversation.link
        upload, last = self._open.get(key, (None, None))
        paused = now is not None and last is not None and now - last > _LONGEST_PAUSE
        if upload is None or paused or upload.reports or len(upload.exchanges) >= MOST_WRITES:
            self._end(key)
            upload = PluUpload(link.name, PROTOCOL.id, now, link.clock, broadcast=link.broadcast)
        self._open[key] = upload, now
        return upload

    def _report(self, exchange: Exchange) -> None:
        """Each scale is asked on its own address, so the broadcast stays open for the others' reports."""
        reply = exchange.reply
        if reply is None or not exchange.succeeded or reply.missing:
            return
        report = BroadcastReport(exchange.conversation.name, reply.fields["received"], reply.fields["succeeded"])
        for upload, _ in self._open.values():
            if upload.broadcast and all(known.conversation != report.conversation for known in upload.reports):
                upload.reports.append(report)
                upload.exchanges.append(exchange.index)

    def _end(self, key: Hashable) -> None:
        if key in self._open:
            self._deliver(self._open.pop(key)[0])


def _states(exchange: Exchange, records: list[dict[str, Any]]) -> Iterator[RowState]:
    """A bad record ends its block: those before it are stored, and the reply names it."""
    numbers = [record["plu"] for record in records]
    stopped_at = exchange.reply.fields.get("plu") if exchange.reply and exchange.error else None
    for position in range(len(records)):
        if not exchange.answered:
            yield "unconfirmed"
        elif exchange.error is None:
            yield "written"
        elif stopped_at not in numbers or position == numbers.index(stopped_at):
            yield "rejected"
        else:
            yield "written" if position < numbers.index(stopped_at) else "skipped"


COLLECTOR = PluUploads
