"""Every finding id, with a title and what it means. Scripts rely on the ids, so none is ever renamed.

A new id is one entry in the module of its kind.
"""

from analyzer.catalogue import device, documents, inputs, link
from analyzer.catalogue.entry import FindingKind

__all__ = ["CATALOGUE", "FINDING_IDS", "FindingKind"]

CATALOGUE = {kind.id: kind for module in (link, inputs, documents, device) for kind in module.KINDS}
FINDING_IDS = tuple(CATALOGUE)
