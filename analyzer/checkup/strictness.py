"""`check --strict`: a departure from the protocol is a warning, though the device let it pass."""

from collections.abc import Iterable, Iterator
from copy import copy

from analyzer.exchange import Exchange
from analyzer.finding import INFO, WARNING


def strictly(exchanges: Iterable[Exchange]) -> Iterator[Exchange]:
    for exchange in exchanges:
        if not any(finding.departure for finding in exchange.findings):
            yield exchange
            continue
        # The rules may look back at the exchange, and must find it as they left it.
        judged = copy(exchange)
        judged.findings = [
            finding.copy_with(severity=WARNING) if finding.departure and finding.severity == INFO else finding
            for finding in exchange.findings
        ]
        yield judged
