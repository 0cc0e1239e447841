"""Everything that the runtime is told: each family's commands, errors and particulars, the framings and the tags."""

from collections.abc import Callable, Mapping
from string import Formatter
from typing import NamedTuple

from dissectors.as_offline import commands as as_commands
from dissectors.declaration import Command, DeviceError
from dissectors.declaration.layout import EMPTY, NO_CONTEXT
from dissectors.fiscal.tags import MOST_LEVELS, TAGS
from dissectors.framings.bare import BARE
from dissectors.framings.base import END, LENGTH, NUMBER, START, Control, Framing
from dissectors.language import Language, Phrase
from dissectors.lua.filter_fields import BYTES, FLAG, TEXT, FilterFields, FilterType, Form
from dissectors.lua.layouts import Layouts, Table
from dissectors.lua.source import LuaSource, UnsupportedError
from dissectors.lua.words import WORDS
from dissectors.message import Head, Message
from dissectors.pilot import errors as pilot_errors
from dissectors.pilot.commands.pass_through import PASS_THROUGH
from dissectors.prim import controls as prim_controls
from dissectors.prim import errors as prim_errors
from dissectors.prim import heads as prim_heads
from dissectors.prim import memory as prim_memory
from dissectors.prim.fields import EXTRA
from dissectors.protocol import COMMAND_LABEL, ERROR_LABEL, Protocol
from dissectors.registry import all_protocols
from dissectors.shtrih_kkt.commands import model, tables
from dissectors.shtrih_print import plu, scanner
from dissectors.shtrih_print.commands import goods, keyboard, status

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
# Those that `framings.lua` has.
_FRAMINGS = frozenset({"lrc", "stuffed", "channel", "datagram", "pilot", "as", "prim", "bare"})


def _control(control: Control, layouts: Layouts) -> Table:
    return {
        "kind": control.kind,
        "name": control.name,
        "from_host": control.from_host,
        "size": control.size,
        "layout": layouts.nodes(control.layout.nodes) if control.layout else None,
    }


def _heads(layouts: Layouts, **heads: Head) -> Table:
    return {name: layouts.nodes(head.layout.nodes) for name, head in heads.items()}


def _usual_heads(protocol: Protocol, layouts: Layouts) -> Table:
    payload = bytes(8)
    return _heads(layouts, request=protocol.request_head(payload), reply=protocol.reply_head(payload, None))


def _shtrih_kkt(protocol: Protocol, layouts: Layouts) -> Table:
    long = b"\xff\x01\x00"
    return {
        "heads": _usual_heads(protocol, layouts)
        | _heads(layouts, long_request=protocol.request_head(long), long_reply=protocol.reply_head(long, None)),
        "device_type": model.DEVICE_TYPE.code,
        "register_type": model.REGISTER_TYPE,
        "table_structure": tables.TABLE_STRUCTURE.code,
        "field_structure": tables.FIELD_STRUCTURE.code,
        "read_table": tables.READ_TABLE.code,
        "write_table": tables.WRITE_TABLE.code,
        "cashiers_table": tables.CASHIERS_TABLE,
        "longest_number": max(tables.NUMBER_SIZES),
        "field_types": {member.name.lower(): member.value for member in tables.FieldType},
        "value_types": {member.name.lower(): member.value for member in tables.ValueType},
    }


def _shtrih_print(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": _usual_heads(protocol, layouts),
        "get_status": status.GET_STATUS,
        "device_type": status.GET_DEVICE_TYPE,
        "scale_type": status.SCALE,
        "variant_s": status.VARIANT_S,
        "get_group_code_use": goods.GET_GROUP_CODE_USE,
        "set_group_code_use": goods.SET_GROUP_CODE_USE,
        "as_production_date": goods.AS_PRODUCTION_DATE,
        "keypad": {"key": keyboard.KEYPAD, "s": keyboard.KEYPAD_S, "s_4_5": keyboard.KEYPAD_S_4_5},
        "plu_format": {"key": plu.PLU_FORMAT, "newer": plu.FORMAT_1_6, "dated": plu.FORMAT_1_6_DATED},
        "scan": _control(scanner.SCAN, layouts),
        "scan_end": _control(scanner.SCAN_END, layouts),
    }


def _pilot(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": _usual_heads(protocol, layouts),
        "pass_through": PASS_THROUGH.code,
        "storage_base": pilot_errors.STORAGE_BASE,
    }


def _as_offline(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": _usual_heads(protocol, layouts),
        "start_report": as_commands.START_REPORT,
        "next_report_line": as_commands.NEXT_REPORT_LINE,
    }


def _prim(protocol: Protocol, layouts: Layouts) -> Table:
    code, result = b"!00\x1c", b"00\x1c0000\x1c0000\x1c"
    shorter = {"no_status": protocol.reply_head(code, None), "no_printer": protocol.reply_head(code + result, None)}
    whole = {"request": layouts.nodes(prim_heads.REQUEST.nodes), "reply": layouts.nodes(prim_heads.REPLY.nodes)}
    return {
        "heads": whole | _heads(layouts, **shorter),
        "unnamed_fields": layouts.nodes([EXTRA]),
        "details": {
            code: {
                detail: _error(protocol, prim_errors.with_detail(protocol.error(code), detail)) for detail in details
            }
            for code, details in prim_errors.DETAILS.items()
        },
        "printing_failed": _error(protocol, prim_errors.PRINTING_FAILED),
        "printing_failed_detail": prim_errors.PRINTING_FAILED_DETAIL,
        "device_info": prim_memory.DEVICE_INFO,
        "enter_printer_mode": prim_memory.ENTER_PRINTER_MODE,
        "load_graphic_header": prim_memory.LOAD_GRAPHIC_HEADER,
        "status_request": _control(prim_controls.STATUS_REQUEST, layouts),
        "statuses": {asked: _control(answer, layouts) for asked, answer in prim_controls.STATUSES.items()},
        "leave_printer_mode": _control(prim_controls.LEAVE_PRINTER_MODE, layouts),
        "printer_data": _control(prim_controls.PRINTER_DATA, layouts),
        "bitmap": _control(prim_controls.BITMAP, layouts),
    }


class _Family(NamedTuple):
    # For Wireshark's Protocol column.
    column: str
    # What the family's own module in the runtime needs.
    facts: Callable[[Protocol, Layouts], Table]
    errors_vary_by_command: bool = True


_FAMILIES = {
    "shtrih-kkt": _Family("Shtrih-KKT", _shtrih_kkt),
    "shtrih-print": _Family("Shtrih-Print", _shtrih_print),
    "pilot": _Family("Pilot", _pilot),
    "as-offline": _Family("AS-Offline", _as_offline, errors_vary_by_command=False),
    "prim": _Family("PRIM", _prim, errors_vary_by_command=False),
}


def _error(protocol: Protocol, error: DeviceError) -> Table:
    spelled = protocol.spell_error(error.code)
    return {"spelled": spelled, "text": error.text, "advice": error.advice, "routine": error.routine or None}


def _own_errors(protocol: Protocol, command: Command) -> dict[int, Table]:
    """The errors that mean something else after this command. The protocol is asked, so its rules stay in one place."""
    own = {}
    for code in (code for code in protocol.errors if 0 < code <= 0xFF):
        payload = protocol.build_head(command.code, code, {})
        head = protocol.reply_head(payload, command.code)
        found = protocol.error_in(Message(protocol, BARE.read(payload), head, command, EMPTY, NO_CONTEXT))
        if found and found != protocol.errors[code]:
            own[code] = _error(protocol, found)
    return own


def _template(template: Phrase, language: Language) -> list[Table]:
    parts = Formatter().parse(template.say(language))
    return [{"before": before, "path": path.split(".") if path else None} for before, path, _, _ in parts]


def _command(protocol: Protocol, command: Command, layouts: Layouts) -> Table:
    source = layouts.source
    varies = _FAMILIES[protocol.id].errors_vary_by_command
    return {
        "title": protocol.title(command.code),
        "request": layouts.nodes(command.request.nodes),
        "reply": layouts.nodes(command.reply.nodes),
        "summary": _template(command.summary, source.language),
        "reply_summary": _template(command.reply_summary, source.language),
        "data_with_error": command.data_with_error or None,
        "request_needs_context": command.request.needs_context or None,
        "reply_needs_context": command.reply.needs_context or None,
        "errors": source.share(_own_errors(protocol, command) if varies else {}),
    }


def _add_fields(fields: FilterFields, prefix: str, wanted: Mapping[str, tuple[Phrase, Form]]) -> dict[str, int]:
    return {key: fields.add(f"{prefix}.{key}", label, form) for key, (label, form) in wanted.items()}


def _framing(framing: Framing, layouts: Layouts) -> Table:
    if framing.id not in _FRAMINGS:
        raise UnsupportedError(f"the Lua runtime has no framing {framing.id}")
    return {
        "id": framing.id,
        "starts": layouts.source.share(dict.fromkeys(framing.starts, True)),
        "strong": framing.strong,
        "datagram_only": framing.datagram_only,
        "controls": {byte: _control(control, layouts) for byte, control in framing.controls.items()},
    }


def _family(protocol: Protocol, source: LuaSource, fields: FilterFields) -> Table:
    if protocol.id not in _FAMILIES:
        raise UnsupportedError(f"the Lua runtime has no family {protocol.id}")
    name, in_hex = protocol.id.replace("-", "_"), protocol.spell_error(0).endswith("h")
    titles = {code: command.name for code, command in protocol.commands.items()}
    meanings = {0: WORDS["no_error"]} | {code: error.text for code, error in protocol.errors.items()}
    head_fields = {
        "command": (COMMAND_LABEL, Form(FilterType.NUMBER, 2, in_hex=in_hex, names=titles)),
        "error": (ERROR_LABEL, Form(FilterType.NUMBER, 2, in_hex=in_hex, names=meanings)),
    }
    common = _add_fields(fields, name, head_fields | _COMMON_FIELDS)
    layouts = Layouts(source, fields, name, common)
    bare = () if protocol.framings[0].strong else (BARE,)
    return {
        "name": name,
        "title": protocol.name,
        "column": _FAMILIES[protocol.id].column,
        "fields": common,
        "in_hex": in_hex,
        "ports": protocol.ports,
        "framings": [_framing(framing, layouts) for framing in (*protocol.framings, *bare)],
        "commands": {code: source.share(_command(protocol, one, layouts)) for code, one in protocol.commands.items()},
        "errors": {code: source.share(_error(protocol, error)) for code, error in protocol.errors.items()},
        "facts": _FAMILIES[protocol.id].facts(protocol, layouts),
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
    source, fields = LuaSource(language), FilterFields()
    families = [_family(protocol, source, fields) for protocol in all_protocols()]
    return source.module(
        {
            "words": WORDS,
            "experts": _EXPERTS,
            # An export's comments may be in either language.
            "cut_short_comments": list(WORDS["cut_short"]),
            "families": families,
            "fiscal": _fiscal(source, fields),
            "undetected": _undetected(fields),
            "fields": [source.share(field) for field in fields.table()],
        }
    )
