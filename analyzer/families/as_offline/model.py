"""What the status of the AS off-line protocol shows. Of its document states only "finished" is described."""

from analyzer.model.aspects import DOCUMENT
from analyzer.model.behaviour import Behaviour, Changes, Reading
from analyzer.receipts.reader import ExchangeFields
from dissectors.as_offline.commands import STATUS


def _status(fields: ExchangeFields) -> Changes:
    return {DOCUMENT: "none" if fields.reply.get("document_state") == 0 else None}


BEHAVIOUR = Behaviour(readings=[Reading([STATUS], _status)])
