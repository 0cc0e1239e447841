"""Makes the state that some changes lead to."""

from typing import Any

from analyzer.exchange import Exchange
from analyzer.model.aspects import Tally
from analyzer.model.behaviour import FORGET, Changes
from analyzer.state import DeviceState, Known

_MOST_REPORTS = 8192
# Three times as quick as a named tuple's own constructor, and every step of a receipt makes several.
_new_tuple = tuple.__new__


def changed(state: DeviceState, changes: Changes, exchange: Exchange, caused: bool) -> DeviceState:
    """The very same state if they are no news. A counter that a reply confirms is news: it was only worked out."""
    known, reports = state
    new_known: dict[Any, Known] | None = None
    new_reports: dict[Any, Known] | None = None
    code = None
    for key, value in changes.items():
        is_report = type(key) is tuple
        old = reports.get(key) if is_report else known.get(key)
        if old is None:
            if value is None or value is FORGET:
                continue
        elif value is None or (old.value == value and (caused or not old.caused or not isinstance(key, Tally))):
            continue
        if is_report:
            if new_reports is None:
                new_reports = {**reports} if len(reports) < _MOST_REPORTS else {}
            target = new_reports
        else:
            target = new_known = {**known} if new_known is None else new_known
        if value is FORGET:
            target.pop(key, None)
        else:
            code = code or exchange.code
            target[key] = _new_tuple(Known, (value, exchange.index, code, caused))
    if new_known is None and new_reports is None:
        return state
    parts = known if new_known is None else new_known, reports if new_reports is None else new_reports
    return _new_tuple(DeviceState, parts)
