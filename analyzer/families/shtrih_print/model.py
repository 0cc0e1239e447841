"""How a Shtrih-Print scale behaves. The bans follow appendix 6 of the vendor's protocol.

A scale has an operator, who enters and leaves its modes unseen, and a clearing ends by itself. So most bans here only
explain a refusal: if the scale takes the command, the mode has ended, and the host has broken no rule.
"""

from collections.abc import Callable, Iterable
from typing import Any

from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.readings import READINGS
from analyzer.model.behaviour import FORGET, AllBut, Ban, Behaviour, Commands, Move, Situation
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import Aspect, DeviceState
from dissectors.declaration import Category
from dissectors.shtrih_print.availability import IDLE_ONLY, PRINTS, WHILE_CLEARING
from dissectors.shtrih_print.errors import ERRORS, PASSWORD_ATTEMPTS_EXHAUSTED, WRONG_MODE, WRONG_PASSWORD
from dissectors.shtrih_print.reported import PAK110

_NewValue = Callable[[ExchangeFields, DeviceState], Any]

_HEAVY_KILOGRAMS = 60
_IN_MODE = ("the scale is in the mode “{value}”", "весы находятся в режиме «{value}»")
_LEAVE_THE_MODE = (
    "Finish or cancel that on the scale's keyboard. The program can wait until 12h shows no mode, and lock the "
    "keyboard (09h) while it works.",
    "Завершите или отмените это действие на клавиатуре весов. Программа может дождаться обычного режима по 12h, а на "
    "время работы блокировать клавиатуру (09h).",
)


def _in_mode(modes: Iterable[str]) -> Situation:
    return Situation(aspects.MODE, tuple(modes), _IN_MODE, advice=_LEAVE_THE_MODE)


CLEARING = Situation(
    aspects.CLEARING,
    ("goods", "totals"),
    ("the scale is still clearing its {value}", "весы ещё очищают {value}"),
    advice=(
        "18h and 19h only start the clearing. Poll 12h until its submode shows the end, before sending anything else.",
        "Команды 18h и 19h лишь запускают очистку. Опрашивайте 12h, пока подрежим не покажет её конец, и до тех пор "
        "ничего больше не подавайте.",
    ),
)
CALIBRATING = Situation(
    aspects.MODE,
    ("calibrating",),
    ("the scale is in calibration mode", "весы находятся в режиме градуировки"),
    advice=(
        "In this mode the scale only tells its state. Have whoever services it end the calibration.",
        "В этом режиме весы только сообщают своё состояние. Завершить градуировку должен тот, кто их обслуживает.",
    ),
    patience=600,
)
FAST_UPLOAD = Situation(
    aspects.FAST_UPLOAD,
    (1,),
    ("fast upload is on", "включена быстрая загрузка"),
    advice=(
        "Turn fast upload off (56h with 0) after every upload, a failed one too: until then the scale neither weighs "
        "nor prints.",
        "Выключайте быструю загрузку (56h со значением 0) после каждой загрузки, даже неудачной: до этого весы не "
        "взвешивают и не печатают.",
    ),
)
_URGENT_MESSAGE = Situation(
    aspects.URGENT_MESSAGE,
    (True,),
    ("the scale shows an urgent message", "весы показывают срочное сообщение"),
    advice=(
        "Have the message dismissed on the scale; 12h shows when it is gone.",
        "Уберите сообщение с экрана весов; когда оно исчезнет, видно по 12h.",
    ),
)
_LISTENING = Situation(
    aspects.BROADCAST, (True,), ("broadcast is already allowed", "широковещание уже разрешено"), missing=[0x0B]
)
_HEAVY_PAK110 = Situation(
    aspects.MODEL,
    (PAK110,),
    ("the PAK110 has a scale for 60 kg or more", "к ПАК110 подключены весы на 60 кг и более"),
    advice=(
        "With such a scale the PAK110 neither gives the weight nor prints a label on command; use its keyboard.",
        "С такими весами ПАК110 не отдаёт вес и не печатает этикетку по команде; работайте с его клавиатуры.",
    ),
)
_BUSY_OPERATOR = _in_mode(aspects.OPERATOR_MODES)
_BUSY_BUT_FOR_TOTAL = _in_mode(mode for mode in aspects.OPERATOR_MODES if mode != "showing_total")
_ENTERING_PASSWORD = _in_mode(["entering_password"])
_SELLING = _in_mode([*list(aspects.OPERATOR_MODES)[:5], "editing_plu_price"])

_PRINTING_OFF = Situation(
    aspects.PRINT_MODE,
    (0,),
    ("printing is turned off", "печать выключена"),
    advice=("Allow printing: 27h with 1.", "Разрешите печать: 27h со значением 1."),
)
_NOTHING_TO_COPY = Situation(
    aspects.COPY_POSSIBLE, (False,), ("there is no label to copy", "нет этикетки для копии"), missing=[0x41]
)
_GOODS_SELECTED = Situation(
    aspects.SELECTED_PLU,
    range(1, 1 << 16),
    ("PLU {value} is selected", "выбрано ПЛУ {value}"),
    advice=("Reset the selection first: 37h with 0.", "Сначала сбросьте товар: 37h с номером 0."),
)
_BASKET_EMPTY = Situation(aspects.PURCHASES, (0,), ("the running total is empty", "сумматор пуст"), missing=[0xE1])
_BASKET_IN_USE = Situation(
    aspects.PURCHASES,
    range(1, 1 << 8),
    ("the running total is not empty (purchases: {value})", "сумматор не пуст (покупок: {value})"),
    missing=[0x42, 0xE3],
)
_WRONG_PASSWORD = Situation(aspects.ACCESS, ("refused",), ("the password is refused", "пароль отвергнут"))
_LOCKED = Situation(aspects.ACCESS, ("locked",), ("the scale is locked", "весы заблокированы"))


def _sent(key: str) -> _NewValue:
    return lambda fields, _: fields.request.get(key, FORGET)


def _counted(aspect: Aspect, step: int) -> _NewValue:
    def count(fields: ExchangeFields, state: DeviceState) -> Any:
        known = state.value(aspect)
        return FORGET if known is None or fields.exchange.earlier_runs else max(known + step, 0)

    return count


def _prefix(use: int) -> _NewValue:
    return lambda fields, _: (
        fields.request.get("prefix", FORGET) if fields.request.get("prefix_use", use) == use else None
    )


def _forgotten(*each: Aspect) -> dict[Aspect, Any]:
    return dict.fromkeys(each, FORGET)


_SETTINGS = {
    0x25: aspects.SCALE_NUMBER,
    0x27: aspects.PRINT_MODE,
    0x71: aspects.LABEL_FORMAT,
    0x73: aspects.PREFIX_TYPE,
    0x75: aspects.BARCODE_FORMAT,
}
_GOODS = _forgotten(aspects.PRICE, aspects.TARE, aspects.LOAD, aspects.GOODS_TYPE)
_AFTER_PRINTING = _forgotten(aspects.COPY_POSSIBLE, aspects.LABEL_WAITING, aspects.LABEL_NUMBER)
_AFTER_A_KEY = _forgotten(
    aspects.MODE, aspects.URGENT_MESSAGE, aspects.SELECTED_PLU, aspects.PURCHASES, aspects.PRINT_MODE
)

_MOVES = [
    *(Move([code], {aspect: _sent(aspect.key)}) for code, aspect in _SETTINGS.items()),
    Move([0x08], _AFTER_A_KEY | _GOODS | _AFTER_PRINTING),
    Move([0x0A], {aspects.BROADCAST: True}),
    Move([0x0B], {aspects.BROADCAST: False}),
    Move([0x17], _forgotten(*_SETTINGS.values(), *aspects.PREFIXES)),
    Move([0x18], {aspects.CLEARING: "goods", aspects.SELECTED_PLU: FORGET}),
    Move([0x19], {aspects.CLEARING: "totals"}),
    Move([0x30, 0x31], _forgotten(aspects.TARE, aspects.LOAD)),
    Move([0x32], {aspects.TARE: _sent("tare"), aspects.LOAD: FORGET}),
    Move([0x33], {aspects.PRICE: _sent("price")}),
    Move([0x34], {aspects.LOAD: _sent("quantity")}),
    Move([0x35], {aspects.GOODS_TYPE: _sent("goods_type"), aspects.LOAD: FORGET}),
    Move([0x37], {**_GOODS, aspects.SELECTED_PLU: _sent("plu")}),
    Move([0x40], _forgotten(aspects.LABEL_POSITIONED, aspects.LABEL_WAITING)),
    Move(PRINTS, _AFTER_PRINTING),
    Move([0x41], {aspects.LABEL_NUMBER: _counted(aspects.LABEL_NUMBER, 1)}),
    Move([0x42], _forgotten(aspects.PURCHASES)),
    Move([0x56], {aspects.FAST_UPLOAD: _sent("fast_upload")}),
    Move([0x77], {prefix: _prefix(use) for use, prefix in enumerate(aspects.PREFIXES)}),
    Move([0x98], {aspects.URGENT_MESSAGE: True}),
    Move([0xE1], {aspects.PURCHASES: _counted(aspects.PURCHASES, 1)}),
    Move([0xE2], {aspects.PURCHASES: _counted(aspects.PURCHASES, -1)}),
    Move([0xE3], {aspects.PURCHASES: 0}),
]


def _is_heavy(_: ExchangeFields, state: DeviceState) -> bool:
    """The maximum weight reads 0 where it does not fit in a byte."""
    kilograms = state.value(aspects.MAX_WEIGHT)
    return kilograms is not None and not 0 < kilograms < _HEAVY_KILOGRAMS


def _explains(situation: Situation, commands: Commands) -> Ban:
    return Ban(situation, commands, documented=False, if_refused=True)


_MODE_BANS = [
    _explains(CLEARING, AllBut(*WHILE_CLEARING, reads=True)),
    Ban(CALIBRATING, AllBut(0x11, 0x12, 0xFC, reads=True), documented=False),
    Ban(FAST_UPLOAD, {*IDLE_ONLY, *PRINTS, 0x36, 0x40}),
    Ban(_LISTENING, [0x0A]),
    _explains(_BUSY_OPERATOR, IDLE_ONLY),
    _explains(_BUSY_BUT_FOR_TOTAL, [0x36]),
    _explains(_ENTERING_PASSWORD, [0x08]),
    _explains(_SELLING, [0x17]),
    _explains(_URGENT_MESSAGE, {*IDLE_ONLY - {0xB3}, 0x36, 0x42, 0x43, 0x98}),
    Ban(_HEAVY_PAK110, [0x38, 0x39, 0x3A, 0x41], documented=False, if_refused=True, when=_is_heavy),
]
# The document does not say which commands these errors come to.
_AT_THE_COUNTER = {*IDLE_ONLY, *PRINTS, 0x17, 0x20, 0x2B, 0x36, 0x50, 0x54, 0x55, 0x56, 0x57}

BEHAVIOUR = Behaviour(
    readings=READINGS,
    moves=_MOVES,
    bans=[
        *_MODE_BANS,
        _explains(_PRINTING_OFF, PRINTS),
        _explains(_NOTHING_TO_COPY, [0x43]),
        _explains(_GOODS_SELECTED, _AT_THE_COUNTER),
        _explains(_BASKET_IN_USE, _AT_THE_COUNTER),
        _explains(_BASKET_EMPTY, [0x42, 0xE2]),
    ],
    errors_show={WRONG_PASSWORD: _WRONG_PASSWORD, PASSWORD_ATTEMPTS_EXHAUSTED: _LOCKED},
    errors_fit={
        # Each of these names its own reason, which no situation may take over.
        **{code: () for code, each in ERRORS.items() if each.category & (Category.WRONG_STATE | Category.BAD_VALUE)},
        WRONG_MODE: [ban.situation for ban in _MODE_BANS],
        115: [_PRINTING_OFF],
        127: [_NOTHING_TO_COPY],
        141: [_GOODS_SELECTED],
        145: [_BASKET_IN_USE],
        146: [_BASKET_EMPTY],
        148: [_BASKET_EMPTY],
        149: [_PRINTING_OFF],
    },
)
