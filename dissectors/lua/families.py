"""Everything that the runtime is told: each family's commands, errors and particulars, the framings and the tags."""

from collections.abc import Container, Mapping
from string import Formatter

from dissectors.declaration import Command
from dissectors.declaration.layout import EMPTY, NO_CONTEXT
from dissectors.fiscal.tags import MOST_LEVELS, TAGS
from dissectors.framings.bare import BARE
from dissectors.framings.base import END, LENGTH, NUMBER, START, Framing
from dissectors.language import Language, Phrase
from dissectors.lua.filter_fields import BYTES, FLAG, TEXT, FilterFields, FilterType, Form
from dissectors.lua.layouts import Layouts, Table
from dissectors.lua.modules import family_modules, twin_name
from dissectors.lua.plug_in import WiresharkPart, error_table
from dissectors.lua.source import LuaSource
from dissectors.lua.words import WORDS
from dissectors.message import Message
from dissectors.protocol import COMMAND_LABEL, ERROR_LABEL, Protocol
from dissectors.registry import all_protocols, family_module, package_of

_WORD = Form(FilterType.NUMBER, 2)
_MARKER = Form(FilterType.NUMBER, 1, in_hex=True)
_CHECKSUM_STATES = {0: Phrase("bad", "неверна"), 1: Phrase("good", "верна")}

# What every protocol has, beside its command and error.
_COMMON_FIELDS = {
    "is_reply": (Phrase("Is a reply", "Это ответ"), FLAG),
    "request_in": (Phrase("Request in", "Запрос в пакете"), Form(FilterType.REQUEST)),
    "response_in": (Phrase("Reply in", "Ответ в пакете"), Form(FilterType.RESPONSE)),
    "response_time": (Phrase("Response time", "Время ответа"), Form(FilterType.DURATION)),
    "reassembled_in": (Phrase("Reassembled in", "Собран в пакете"), Form(FilterType.PACKET)),
    "control": (Phrase("Control", "Управляющий код"), TEXT),
    "noise": (Phrase("Noise", "Шум"), BYTES),
    "undecoded": (Phrase("Undecoded bytes", "Нераспознанные байты"), BYTES),
    "frame.start": (START, _MARKER),
    "frame.channel": (Phrase("Channel", "Канал"), _WORD),
    "frame.length": (LENGTH, _WORD),
    "frame.number": (NUMBER, _WORD),
    "frame.end": (END, _MARKER),
    "checksum": (Phrase("Checksum", "Контрольная сумма"), BYTES),
    "checksum.status": (
        Phrase("Checksum status", "Состояние контрольной суммы"),
        Form(FilterType.NUMBER, 1, names=_CHECKSUM_STATES),
    ),
}
_EXPERTS = {
    "bad_checksum": Phrase("Bad checksum", "Неверная контрольная сумма"),
    "cut_short": Phrase("The frame is cut short", "Кадр оборван"),
    "device_error": Phrase("The device reports an error", "Устройство сообщает об ошибке"),
    "routine_error": Phrase("A refusal that is normal in healthy work", "Отказ, обычный при нормальной работе"),
    "short_data": Phrase("The data is shorter than its layout", "Данные короче, чем положено команде"),
}
_TAG_FIELDS = {
    "tag": (Phrase("Tag", "Тег"), Form(FilterType.NUMBER, 2, names={number: tag.name for number, tag in TAGS.items()})),
    "length": (LENGTH, _WORD),
    "unread": (Phrase("Value that is not understood", "Нераспознанное значение"), BYTES),
    "text": (Phrase("Text", "Текст"), TEXT),
    "department": (Phrase("Department", "Отдел"), _WORD),
    "tax_group": (Phrase("Tax group", "Налоговая группа"), _WORD),
}


def _own_errors(protocol: Protocol, command: Command) -> dict[int, Table]:
    """The errors that mean something else after this command. The protocol is asked, so its rules stay in one place."""
    own = {}
    for code in (code for code in protocol.errors if 0 < code <= 0xFF):
        payload = protocol.build_head(command.code, code, {})
        head = protocol.reply_head(payload, command.code)
        found = protocol.error_in(Message(protocol, BARE.read(payload), head, command, EMPTY, NO_CONTEXT))
        if found and found != protocol.errors[code]:
            own[code] = error_table(protocol, found)
    return own


def _template(template: Phrase, language: Language) -> list[Table]:
    parts = Formatter().parse(template.say(language))
    return [{"before": before, "path": path.split(".") if path else None} for before, path, _, _ in parts]


def _command(protocol: Protocol, command: Command, layouts: Layouts, errors_vary: bool) -> Table:
    source = layouts.source
    return {
        "title": protocol.title(command.code),
        "request": layouts.nodes(command.request.nodes),
        "reply": layouts.nodes(command.reply.nodes),
        "summary": _template(command.summary, source.language),
        "reply_summary": _template(command.reply_summary, source.language),
        "data_with_error": command.data_with_error or None,
        "request_needs_context": command.request.needs_context or None,
        "reply_needs_context": command.reply.needs_context or None,
        "errors": source.share(_own_errors(protocol, command) if errors_vary else {}),
    }


def _add_fields(fields: FilterFields, prefix: str, wanted: Mapping[str, tuple[Phrase, Form]]) -> dict[str, int]:
    return {key: fields.add(f"{prefix}.{key}", label, form) for key, (label, form) in wanted.items()}


def _envelope_sizes(protocol: Protocol, framing: Framing) -> Table:
    """For a framing that has no Lua: how many bytes stand before and behind a payload."""
    frame = framing.read(framing.build(protocol.build_request(min(protocol.commands), {})))
    end = framing.wire_offset(frame, len(frame.payload))
    return {"header_size": framing.wire_offset(frame, 0), "trailer_size": len(frame.wire) - end}


def _framing(protocol: Protocol, framing: Framing, layouts: Layouts, modules: Container[str]) -> Table:
    has_twin = framing is BARE or twin_name(type(framing).__module__) in modules
    return {
        **({} if has_twin else _envelope_sizes(protocol, framing)),
        "id": framing.id,
        "starts": layouts.source.share(dict.fromkeys(framing.starts, True)),
        "strong": framing.strong,
        "datagram_only": framing.datagram_only,
        "controls": {byte: layouts.control(control) for byte, control in framing.controls.items()},
    }


def _family(protocol: Protocol, source: LuaSource, fields: FilterFields, modules: Container[str]) -> Table:
    declared = family_module(protocol.id, "wireshark")
    part: WiresharkPart = declared.WIRESHARK if declared else WiresharkPart((protocol.short_name or protocol.name).en)
    module = twin_name(f"{package_of(protocol.id)}.protocol")
    name, in_hex = protocol.id.replace("-", "_"), protocol.spell_error(0).endswith("h")
    titles = {code: command.name for code, command in protocol.commands.items()}
    meanings = {0: WORDS["no_error"]} | {code: error.text for code, error in protocol.errors.items()}
    head_fields = {
        "command": (COMMAND_LABEL, Form(FilterType.NUMBER, 2, in_hex=in_hex, names=titles)),
        "error": (ERROR_LABEL, Form(FilterType.NUMBER, 2, in_hex=in_hex, names=meanings)),
    }
    common = _add_fields(fields, name, head_fields | _COMMON_FIELDS)
    layouts = Layouts(source, fields, name, common, part.types)
    bare = () if protocol.framings[0].strong else (BARE,)
    return {
        "name": name,
        "title": protocol.name,
        "column": part.column,
        "module": module if module in modules else None,
        "fields": common,
        "in_hex": in_hex,
        "ports": protocol.ports,
        "framings": [_framing(protocol, framing, layouts, modules) for framing in (*protocol.framings, *bare)],
        "commands": {
            code: source.share(_command(protocol, one, layouts, part.errors_vary_by_command))
            for code, one in protocol.commands.items()
        },
        "errors": {code: source.share(error_table(protocol, error)) for code, error in protocol.errors.items()},
        "facts": part.facts(protocol, layouts),
    }


def _fiscal(source: LuaSource, fields: FilterFields) -> Table:
    common = _add_fields(fields, "fiscal", _TAG_FIELDS)
    layouts = Layouts(source, fields, "fiscal", common)
    tags = {
        number: source.share(
            layouts.value(tag.key, tag.title, tag.kind)
            | {"type": tag.type.value, "length": tag.length, "doubtful": tag.doubtful or None}
        )
        for number, tag in TAGS.items()
    }
    title = Phrase("Fiscal data format tags", "Теги ФФД")
    return {"name": "fiscal", "title": title, "fields": common, "tags": tags, "most_levels": MOST_LEVELS}


def _undetected(fields: FilterFields) -> Table:
    """Stands in for the family until a frame has told it."""
    common = {key: _COMMON_FIELDS[key] for key in ("control", "noise", "reassembled_in")}
    title = Phrase("POS device (tillscope)", "Кассовое оборудование (tillscope)")
    return {"name": "tillscope", "title": title, "column": "POS", "fields": _add_fields(fields, "tillscope", common)}


def declarations(language: Language) -> str:
    source, fields, modules = LuaSource(language), FilterFields(), family_modules()
    families = [_family(protocol, source, fields, modules) for protocol in all_protocols()]
    return source.module(
        {
            "words": WORDS,
            "experts": _EXPERTS,
            # An export's comments may be in either language.
            "cut_short_comments": list(WORDS["cut_short"]),
            "families": families,
            "family_modules": list(modules),
            "fiscal": _fiscal(source, fields),
            "undetected": _undetected(fields),
            "fields": [source.share(field) for field in fields.table()],
        }
    )
