"""Runs the checks of documents over one shared `Till`, so that a receipt is rebuilt once."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from weakref import WeakValueDictionary

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.receipts.readers import READERS
from analyzer.receipts.steps import Step
from analyzer.receipts.till import Till, concerns_receipts, device_key
from analyzer.rules.documents import doubles, duplicate_tags, operations, sums, tag_values
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol

# A check sees a step, and the till as the step met it.
CHECKS: tuple[Callable[[Step, Till], Iterable[Finding]], ...] = (
    duplicate_tags.repeated_tag,
    duplicate_tags.quantity_sent_as_tag,
    tag_values.bad_value,
    tag_values.quantity_of_piece_item,
    tag_values.unit_missing,
    sums.item_amount,
    sums.payment_above_due,
    sums.payments_against_total,
    sums.leftover_payment,
    operations.item_of_another_type,
    operations.correction_of_refund,
    doubles.receipt_sent_again,
)


@dataclass(eq=False)
class _Device:
    till: Till
    # The index and the time of the last exchange that it saw.
    latest: tuple[int, int] = (0, 0)


# A rule belongs to one conversation, but a receipt outlives a reconnection. An entry lasts as long as a conversation
# that uses it; the file in its key, and `latest`, keep one analysis from continuing another's.
_DEVICES: WeakValueDictionary[Hashable, _Device] = WeakValueDictionary()


class DocumentChecks(Rule):
    # For gaps in the capture.
    sees_trouble = True

    _device: _Device | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return concerns_receipts(protocol, code)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        device, protocol = self._device, exchange.protocol
        if device is None or device.till.protocol is not protocol:
            if protocol is None or protocol.id not in READERS:
                return ()
            device = self._device = _device_of(exchange, protocol)
        device.latest = exchange.index, exchange.events[0].time or 0
        till = device.till
        step = till.read(exchange)
        if step is None:
            return ()
        is_judged = step.legible and step.result != "assumed" and not step.is_put_off
        findings = [finding for check in CHECKS for finding in check(step, till)] if is_judged else []
        till.apply(step)
        return findings


def _device_of(exchange: Exchange, protocol: Protocol) -> _Device:
    first = exchange.events[0]
    key = first.chunk.file, device_key(exchange)
    device = _DEVICES.get(key)
    if device is None or exchange.index <= device.latest[0] or (first.time or 0) < device.latest[1]:
        device = _DEVICES[key] = _Device(Till(protocol))
    return device
