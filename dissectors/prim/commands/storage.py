"""The commands that only models with a fiscal storage have."""

from dissectors.declaration import POLL, READ, REST, Bits, Enum, Fact, Field, Int, Kind, Switch
from dissectors.fiscal import storage
from dissectors.fiscal.tags import TAGS
from dissectors.prim.fields import (
    BYTE,
    DAY,
    DOCUMENT_NUMBER,
    STORAGE_NUMBER,
    TEXT,
    WORD,
    YES_NO,
    B,
    W,
    command,
    private_text,
    undocumented,
    unexplained,
)
from dissectors.prim.kinds import Digits
from dissectors.prim.shapes import TAGGED, ByShape
from dissectors.prim.text_tags import TextTags


def _as_hex_digits(byte: Kind) -> Kind:
    if isinstance(byte, Bits):
        return Bits(B, *byte.bits)
    return Enum(B, byte.names, in_hex=byte.in_hex) if isinstance(byte, Enum) else BYTE


def _passed_on(field: Field) -> Field:
    """A byte of the storage's own record."""
    return Field(field.key, _as_hex_digits(field.kind), *field.label, means=field.means)


_TAG = undocumented("tag", Int(W, names={number: tag.title for number, tag in TAGS.items()}), "Tag", "Тег")
_ONE_BYTE_VALUES = {
    number: [Field("value", _as_hex_digits(tag.kind), *tag.name)]
    for number, tag in TAGS.items()
    if tag.length == 1 and isinstance(tag.kind, Int)
}
_RELEASE = Enum(Digits(), {0: ("debug", "отладочный"), 1: ("production", "серийный")})
_READING_STEP = Enum(B, {3: ("start", "начать"), 4: ("read", "читать")})

# fmt: off
COMMANDS = [
    command(0x29, "Get storage status", "Запрос состояния ФН", [],
        [
            _passed_on(storage.PHASE),
            _passed_on(storage.CURRENT_DOCUMENT),
            Field("document_data", YES_NO, "Document data received", "Данные документа получены"),
            _passed_on(storage.SHIFT_OPEN),
            _passed_on(storage.WARNINGS),
            Field("last_document_time", TEXT, "Time of the last document, DDMMYYHHMM",
                "Время последнего документа, ДДММГГЧЧММ", volatile=True),
            STORAGE_NUMBER,
            DOCUMENT_NUMBER,
            Field("expiry_date", DAY, "Expiry date", "Срок действия"),
            Field("storage_version", TEXT, "Storage version", "Версия ФН"),
            Field("release", _RELEASE, "Storage type", "Тип ФН"),
            Field("shift_number", WORD, "Number of shifts", "Число смен", volatile=True),
        ],
        effect=POLL, reply_summary=("shift {shift_open}", "смена {shift_open}"),
        note=("No driver reads fields 1-3, 5 and 7: their meaning is deduced from the storage's own status record.",
            "Поля 1–3, 5 и 7 не читает ни один драйвер: их назначение выведено из записи состояния самого ФН."),
            tells={Fact.STORAGE_EXPIRY: "expiry_date"}),
    command(0x39, "Get the unsent document count", "Запрос числа неотправленных документов", [],
        [Field("unsent_count", WORD, "Documents not sent to the OFD", "Не передано в ОФД", volatile=True)],
        effect=POLL, reply_summary="{unsent_count}"),
    command(0x67, "Get OFD settings", "Запрос настроек ОФД", [],
        [
            Field("port", WORD, "Port", "Порт"),
            *map(unexplained, (2, 3, 4)),
            Field("server", TEXT, "Server address", "Адрес сервера"),
        ],
        effect=READ, reply_summary="{server}:{port}"),
    command(0x88, "Get a registration tag", "Запрос тега регистрации", [_TAG],
        [Switch("tag", _ONE_BYTE_VALUES, [private_text("value", "Value", "Значение")])],
        effect=READ, summary="{tag}", reply_summary="{value}"),
    command(0x8B, "Read a document's tags", "Чтение тегов документа",
        [DOCUMENT_NUMBER, undocumented("step", _READING_STEP, "Step", "Шаг")],
        [ByShape([TAGGED], [Field("tags", TextTags(REST), "Tags", "Теги")])],
        effect=READ, summary="{document_number} {step}", reply_summary="{tags}"),
    command(0x8F, "Registration summary", "Итоги регистрации",
        [
            Field("print", YES_NO, "Print", "Печатать"),
            undocumented("registration", Int(B, names={0: ("the latest", "последняя")}), "Registration", "Регистрация"),
        ],
        [*map(unexplained, (1, 2, 3)), _passed_on(storage.TAX_SYSTEMS), _passed_on(storage.MODES)],
        effect=READ, reply_summary="{tax_systems}"),
]
# fmt: on
