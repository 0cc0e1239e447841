"""The register's own rules, and advice in its own terms."""

from analyzer.families.shtrih_kkt import hints
from analyzer.families.shtrih_kkt.causes import PasswordOwners, RefusalCauses
from analyzer.families.shtrih_kkt.health import RegisterHealth
from analyzer.families.shtrih_kkt.marking_codes import MarkingCodes
from analyzer.rules.device.states import AWAITING_CONTINUE
from dissectors.language import Phrase

_SEND_CONTINUE = Phrase(
    "The paper is back, and the register will wait for ever: the POS must send B0h.",
    "Бумага уже есть, и сама ККТ печать не продолжит: программа должна подать B0h.",
)


RULES = (RegisterHealth, PasswordOwners, RefusalCauses, MarkingCodes)
HINTS = (
    hints.table_numbers,
    hints.earlier_tags,
    hints.password_rights,
    hints.missing_feature,
    hints.storage_lifetime,
    hints.registration_tags,
)
ADVICE = {AWAITING_CONTINUE: _SEND_CONTINUE}
