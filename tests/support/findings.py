"""Exchanges with made-up findings, to try the reports apart from the rules."""

from analyzer.checkup import Checkup
from analyzer.finding import Finding, pinned
from dissectors.language import verbatim
from scripts.synthetic import Script
from tests.support.analysis import exchanges_of
from tests.support.till import command


def made(id, severity="error", text=None, **more):
    return Finding(id, severity, verbatim(text or f"It is {id}."), **more)


def with_findings(by_index, count=None):
    """Healthy exchanges of one register, counted from 1, that have these findings."""
    script = Script("shtrih-kkt")
    for _ in range(count or max(by_index)):
        command(script, 0x13)
    exchanges = exchanges_of(script)
    for exchange in exchanges:
        exchange.findings = pinned(by_index.get(exchange.index, ()), exchange.index, exchange.main_event)
    return exchanges


def checked_up(exchanges, overflow=None):
    checkup = Checkup(overflow)
    for exchange in exchanges:
        checkup.add(exchange)
    return checkup
