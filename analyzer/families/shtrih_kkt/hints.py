"""What else the model knows that bears on a refusal of the register."""

from analyzer.exchange import Exchange
from analyzer.families.shtrih_kkt.readings import STORAGE_PHASE
from analyzer.model.device import DeviceModel
from dissectors.declaration import Category, Role
from dissectors.fiscal.tag_versions import OF_REGISTRATION
from dissectors.fiscal.tags import each_entry
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.shtrih_kkt.commands.model import FEATURES

_TABLE_COMMANDS = (0x1E, 0x1F, 0x2D, 0x2E)
_TABLES = {
    "storage_table": Phrase("fiscal storage {number}", "ФН — {number}"),
    "ofd_table": Phrase("OFD {number}", "ОФД — {number}"),
    "ffd_table": Phrase("FFD version {number}", "версия ФФД — {number}"),
}
_BY_MODEL = Phrase(
    "By F7h ({where}), this device's tables are: {tables}.", "По F7h ({where}) таблицы этого устройства: {tables}."
)
_MOST_TAGS = 16
_OF_DOCUMENT = Phrase("Earlier tags of this document: {tags}.", "Прежние теги этого документа: {tags}.")
_OF_ITEM = Phrase("Earlier tags of this item: {tags}.", "Прежние теги этой позиции: {tags}.")

_PASSWORD_SIZE = 4
_SYSTEM_ADMINISTRATOR, _ADMINISTRATOR = 30, 29
# The least operator's number that the document gives a command to. Of the FFxx commands, real registers let cashiers
# send those of a receipt.
_RIGHTS = {
    **dict.fromkeys((0x2C, 0x40, 0x41), _ADMINISTRATOR),
    **dict.fromkeys(
        (0x01, 0x02, 0x03, 0x14, 0x15, 0x1E, 0x1F, 0x21, 0x22, 0x23, 0x24, 0x26, 0x27, 0x2D, 0x2E, 0xFF4A, 0xFF4C,
         0xFF4E, 0xFF60, 0xFF62, 0xFF63, 0xFF0E, *range(0xFF01, 0xFF0C), *range(0xFF30, 0xFF44)),
        _SYSTEM_ADMINISTRATOR,
    ),
}  # fmt: skip
_NEEDS = {
    _ADMINISTRATOR: Phrase(
        "This command needs an administrator's password (operator 29 or 30).",
        "Для этой команды нужен пароль администратора (оператора 29 или 30).",
    ),
    _SYSTEM_ADMINISTRATOR: Phrase(
        "This command needs the system administrator's password (operator 30).",
        "Для этой команды нужен пароль системного администратора (оператора 30).",
    ),
}
_WHO = {
    _ADMINISTRATOR: Phrase("an administrator's", "администратора"),
    _SYSTEM_ADMINISTRATOR: Phrase("the system administrator's", "системного администратора"),
}
_OF_OPERATOR = Phrase(
    "The password is that of operator {operator} (#{index}), and the command needs {who}",
    "Передан пароль оператора {operator} (#{index}), а нужен пароль {who}",
)
_ANOTHER_WORKED = Phrase("Another password was accepted in #{index}.", "В #{index} был принят другой пароль.")
_REVERSED = Phrase("The password seems to be sent high byte first", "Похоже, пароль передан старшим байтом вперёд")
_AS_TEXT = Phrase("The password is sent as text", "Пароль передан текстом")
_AS_NUMBER = Phrase(
    "Send it as a binary number of four bytes, low byte first.",
    "Передавайте его двоичным числом из четырёх байтов, младшим байтом вперёд.",
)

# The bit of F7h that says whether a model has a command.
_FEATURES = {
    0x25: "cutter",
    0x4F: "scaled_graphics",
    0xF1: "presenter_commands",
    **dict.fromkeys((0x4D, 0x4E), "graphics_512"),
    **dict.fromkeys((0xE2, 0xE3), "non_fiscal_documents"),
    **dict.fromkeys((0xE5, 0xE6, 0xE7), "bill_acceptor"),
    **dict.fromkeys((0x2A, 0xE1, *range(0x70, 0x7F)), "slip"),
}
_LACKS = Phrase("By F7h ({where}), this model lacks it: “{feature}”.", "По F7h ({where}) у модели нет: «{feature}».")

_BAD_LIFETIME = 0x05
_REGISTRATION = (0xFF05, 0xFF06, 0xFF34)
_NOT_EXPIRY = Phrase(
    "The storage is not yet registered ({where}), so it is the taxation systems or modes that do not suit its term.",
    "ФН ещё не фискализирован ({where}), значит, к его сроку не подходят системы налогообложения или режимы.",
)
_VALID_UNTIL = Phrase("The storage is valid until {date} ({where}).", "ФН действует до {date} ({where}).")
_REGISTRATION_NEEDS = Phrase(
    "A registration needs tags {tags}, from the register's tables or from FF0Ch; the last two not if it works offline.",
    "Для регистрации нужны теги {tags} из таблиц ККТ или из FF0Ch; в автономном режиме — без двух последних.",
)


def table_numbers(exchange: Exchange, model: DeviceModel) -> Phrase:
    """Drivers assume table numbers, which differ between firmware lines."""
    known = model.state.reported("model_parameters")
    if known is None or exchange.code not in _TABLE_COMMANDS:
        return NO_TEXT
    tables = [name.fill(number=known.value[key]) for key, name in _TABLES.items() if known.value.get(key)]
    return _BY_MODEL.fill(where=known.reference, tables=join(", ", tables)) if tables else NO_TEXT


def earlier_tags(exchange: Exchange, model: DeviceModel) -> Phrase:
    """A register refuses a tag, or a marking code, for what came before it, and does not say for what."""
    draft = model.tracker.draft if model.tracker else None
    if draft is None or not exchange.role & (Role.SENDS_TAGS | Role.SENDS_ITEM_TAGS | Role.BINDS_MARKING_CODE):
        return NO_TEXT
    template, sent = (
        (_OF_DOCUMENT, draft.receipt.tags) if Role.SENDS_TAGS in exchange.role else (_OF_ITEM, draft.item_tags)
    )
    tags = [
        f"{entry['tag']} (#{tag.origin.exchange})"
        for tag in sent[-_MOST_TAGS:]
        for entry in each_entry([tag.entry])
        if entry["tag"] is not None
    ]
    return template.fill(tags=", ".join(tags)) if tags else NO_TEXT


class Operators:
    """Whose each accepted password is, by the operator's number in the replies: that number, and the exchange."""

    def __init__(self) -> None:
        self.by_password: dict[bytes, tuple[int, int]] = {}

    def learn(self, exchange: Exchange) -> None:
        password = _password_of(exchange)
        if password and password not in self.by_password and len(self.by_password) < _SYSTEM_ADMINISTRATOR:
            operator = exchange.reply.fields.get("operator") if exchange.reply else None
            self.by_password[password] = operator or 0, exchange.index


def _password_of(exchange: Exchange) -> bytes:
    request = exchange.request
    return request.frame.payload[request.head.size : request.head.size + _PASSWORD_SIZE] if request else b""


def _is_password_refused(exchange: Exchange) -> bool:
    request = exchange.request
    return exchange.failed_with(Category.WRONG_PASSWORD) and request is not None and "password" in request.fields


def password_fault(exchange: Exchange, model: DeviceModel) -> tuple[Phrase, Phrase] | None:
    """What is plainly wrong with a refused password, and the advice. The password itself is never quoted."""
    if not _is_password_refused(exchange):
        return None
    raw, accepted = _password_of(exchange), model.memory(Operators).by_password
    if raw in accepted:
        (operator, index), rights = accepted[raw], _RIGHTS.get(exchange.code or 0)
        if rights and 0 < operator < rights:
            return _OF_OPERATOR.fill(operator=operator, index=index, who=_WHO[rights]), _NEEDS[rights]
        return None
    if raw[::-1] in accepted or 0 < int.from_bytes(raw, "big") <= _SYSTEM_ADMINISTRATOR:
        return _REVERSED, _AS_NUMBER
    return (_AS_TEXT, _AS_NUMBER) if len(digits := raw.rstrip(b"\0")) > 1 and digits.isdigit() else None


def password_rights(exchange: Exchange, model: DeviceModel) -> Phrase:
    accepted = model.memory(Operators).by_password
    if not _is_password_refused(exchange) or _password_of(exchange) in accepted or password_fault(exchange, model):
        return NO_TEXT
    another = _ANOTHER_WORKED.fill(index=max(index for _, index in accepted.values())) if accepted else NO_TEXT
    return join(" ", [another, _NEEDS.get(_RIGHTS.get(exchange.code or 0, 0), NO_TEXT)])


def missing_feature(exchange: Exchange, model: DeviceModel) -> Phrase:
    known, key = model.state.reported("model_parameters"), _FEATURES.get(exchange.code or 0)
    if known is None or not exchange.failed_with(Category.UNSUPPORTED) or known.value["features"].get(key, True):
        return NO_TEXT
    return _LACKS.fill(where=known.reference, feature=next(bit.label for bit in FEATURES.bits if bit.key == key))


def storage_lifetime(exchange: Exchange, model: DeviceModel) -> Phrase:
    """Error 05h has two meanings, and only the storage's own status tells them apart."""
    if exchange.error is None or exchange.error.code != _BAD_LIFETIME:
        return NO_TEXT
    phase, expiry = model.state.known.get(STORAGE_PHASE), model.state.reported("storage_expiry")
    if phase and phase.value == "new" and exchange.code in _REGISTRATION:
        return _NOT_EXPIRY.fill(where=phase.reference)
    return _VALID_UNTIL.fill(date=expiry.value, where=expiry.reference) if expiry else NO_TEXT


def registration_tags(exchange: Exchange, model: DeviceModel) -> Phrase:
    if exchange.code in _REGISTRATION and exchange.failed_with(Category.MISSING_TAGS):
        return _REGISTRATION_NEEDS.fill(tags=", ".join(map(str, OF_REGISTRATION)))
    return NO_TEXT
