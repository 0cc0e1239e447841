"""The limits that a command tells or sets, as its declaration's `reports` say."""

from analyzer.model.behaviour import FORGET, Changes
from analyzer.receipts.reader import ExchangeFields
from dissectors.declaration import WRITE, Command
from dissectors.declaration.nodes import look_up


def reported_limits(command: Command, fields: ExchangeFields) -> Changes:
    """A command that sets a limit and may or may not have run leaves it unknown."""
    exchange, asked, told = fields
    if exchange.execution == "did-not-run" or not (told or command.effect is WRITE):
        return {}
    both = {**asked, **told}
    values = both if exchange.answered else {}
    changes = {}
    for reported, source in command.reports.items():
        try:
            value = look_up(source, values) if isinstance(source, str) else source(values)
        except KeyError:
            value = None
        if None not in (key := reported.key(both)):
            changes[key] = FORGET if value is None else value
    return changes
