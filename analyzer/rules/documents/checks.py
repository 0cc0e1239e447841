"""Runs the checks of documents over one shared `ReceiptTracker`, so that a receipt is rebuilt once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import Finding
from analyzer.receipts.reader import ReceiptReader, reader_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tracker import ReceiptTracker, concerns_receipts, device_key
from analyzer.rules.documents import doubles, duplicate_tags, operations, sums, tag_values
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol

# A check sees a step, and the tracker as the step met it.
Check = Callable[[Step, ReceiptTracker], Iterable[Finding]]

CHECKS: tuple[Check, ...] = (
    duplicate_tags.repeated_tag,
    tag_values.missing_companion,
    tag_values.inn_padded_with_nuls,
    tag_values.quantity_of_piece_item,
    sums.item_amount,
    sums.payment_above_due,
    sums.payments_against_total,
    sums.leftover_payment,
    operations.item_of_another_type,
)


@dataclass(eq=False)
class _Device:
    tracker: ReceiptTracker
    checks: tuple[Check, ...]
    # The time of the last exchange that it saw.
    latest: int = 0


class DocumentChecks(Rule):
    # For gaps in the capture.
    sees_trouble = True

    _device: _Device | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return concerns_receipts(protocol, code)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        device, protocol = self._device, exchange.protocol
        if device is None or device.tracker.protocol is not protocol:
            if protocol is None or (reader := reader_of(protocol)) is None:
                return ()
            device = self._device = self._device_of(exchange, protocol, reader)
        device.latest = exchange.events[0].time or 0
        tracker = device.tracker
        step = tracker.read(exchange)
        if step is None:
            return ()
        is_judged = step.legible and step.result != "assumed" and not step.is_put_off
        findings = [finding for check in device.checks for finding in check(step, tracker)] if is_judged else []
        tracker.apply(step)
        return findings

    def _device_of(self, exchange: Exchange, protocol: Protocol, reader: ReceiptReader) -> _Device:
        """A receipt outlives a reconnection, so a conversation takes over from an earlier one with the same device."""
        key = DocumentChecks, device_key(exchange)
        device: _Device | None = self.shared.get(key)
        if device is None or (exchange.events[0].time or 0) < device.latest:
            own: tuple[Check, ...] = family_part(protocol.id, "receipts.CHECKS", ())
            checks = (*CHECKS, *own, doubles.receipt_sent_again)
            device = self.shared[key] = _Device(ReceiptTracker(protocol, reader), checks)
        return device
