"""Causes that no declared limit or ban can hold: what some registers let pass, and what takes two facts to see.

Each is looked for only in a request that was refused, and with an error that fits it.
"""

from collections.abc import Iterable, Iterator

from analyzer.exchange import Exchange
from analyzer.families.shtrih_kkt.hints import Operators, password_fault
from analyzer.families.shtrih_kkt.readings import LAST_DOCUMENT_TIME
from analyzer.finding import ERROR, Finding, FindingId
from analyzer.model.aspects import CLOCK
from analyzer.receipts.money import number
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import is_trial
from captures.chunk import HOST
from dissectors.declaration import Category, Role
from dissectors.language import Phrase, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol

_BAD_DATE, _BAD_INTERVAL, _BAD_QUANTITY, _BAD_LENGTH = 0x07, 0x17, 0x62, 0x7E
_SET_TIME, _SET_DATE, _CONFIRM_DATE, _LOAD_DATA, _PRINT_BARCODE = 0x21, 0x22, 0x23, 0xDD, 0xDE
_BLOCK_SIZE = 64
_PASSWORD_TABLE = 2
# The usual commands whose reply names the operator, and those that may give an operator another password.
_NAME_OPERATOR = frozenset({0x10, 0x11, 0x50, 0x51, 0x80, 0x8D, 0xE0})
_WRITE_TABLES = (0x1E, 0x24)
# Those of older firmware.
_TEXT_SIZES = {0x12: 20, **dict.fromkeys((0x17, 0x2F, *range(0x80, 0x88), 0x8A, 0x8B, 0x8E), 40)}

_CLOCK_BEHIND = Phrase(
    "The register's clock, {clock}, is behind its last fiscal document, of {last}",
    "Часы ККТ, {clock}, отстают от её последнего фискального документа от {last}",
)
_DATE_BEHIND = Phrase(
    "The date {clock} is before the last fiscal document, of {last}",
    "Дата {clock} раньше последнего фискального документа от {last}",
)
_SET_CLOCK = Phrase(
    "If the clock is wrong, set it with 21h, 22h and 23h. If the document is dated in the future, do not move the "
    "clock on to it: ask the service centre.",
    "Если неверны часы, установите их командами 21h, 22h и 23h. Если документ датирован будущим, не переводите часы "
    "вперёд под него, а обратитесь в сервисный центр.",
)
_CLOCK_MOVED = Phrase(
    "The clock was set in #{index}, and now disagrees with the storage's own timer",
    "В #{index} часы перевели, и теперь они расходятся с таймером ФН",
)
_KEEP_CLOCK = Phrase(
    "The storage allows a gap of 5 minutes. Check the time that was set; set the clock only with the shift closed.",
    "ФН допускает расхождение в 5 минут. Проверьте заданное время; переводите часы только при закрытой смене.",
)
_NO_TAX_SYSTEM = Phrase(
    "“Taxation system” is 0, so none is given", "Поле «Система налогообложения» равно 0, то есть она не указана"
)
_GIVE_TAX_SYSTEM = Phrase(
    "Set the bit of exactly one registered system. Some registers take 0, but this one seems not to.",
    "Установите бит ровно одной системы из регистрации. Некоторые ККТ принимают 0, но эта, похоже, нет.",
)
_NO_QUANTITY = Phrase(
    "The quantity is 0, which this register does not take", "Количество равно 0, а эта ККТ такого не принимает"
)
_GIVE_QUANTITY = Phrase(
    "One piece is 1000 in 80h-84h, and 1000000 in FF46h.", "Одна штука — это 1000 в 80h–84h и 1000000 в FF46h."
)
_TEXT_SIZE = Phrase(
    "The text has {size} bytes, and older firmware takes exactly {wanted}",
    "Длина текста в байтах — {size}, а старые прошивки принимают ровно {wanted}",
)
_PAD_TEXT = Phrase(
    "Pad a short text with zero bytes, and split a long one.",
    "Короткий текст дополняйте нулевыми байтами, а длинный разбивайте.",
)
_NOT_LOADED = Phrase(
    "The barcode's data length is {length} from block {first}, but DDh has not loaded block {block}",
    "Длина данных штрихкода — {length} начиная с блока {first}, но блок {block} командой DDh не загружен",
)
_LOAD_BLOCKS = Phrase(
    "Load all the data with DDh, 64 bytes to a block, and give its true length in DEh.",
    "Загрузите все данные командой DDh, по 64 байта в блоке, и укажите в DEh их настоящую длину.",
)


def cause(finding_id: FindingId, topic: str, headline: Phrase, advice: Phrase, **facts: object) -> Finding:
    text = verbatim("{text}.").fill(text=headline)
    return Finding(finding_id, ERROR, text, advice, HOST, topic=topic, facts=facts, headline=headline)


class RefusalCauses(Rule):
    sees_trouble = True

    _loaded_blocks: frozenset[int] = frozenset()
    _clock_set_at: int | None = None
    _takes_no_tax_system = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (_LOAD_DATA, _SET_TIME, _CONFIRM_DATE) or Role.CLOSES_RECEIPT in protocol.role_of(code)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request, error = exchange.request, exchange.error
        if request is None or not request.fits or request.frame.damaged:
            return ()
        if exchange.code == _LOAD_DATA and exchange.execution != "did-not-run":
            self._loaded_blocks |= {request.fields["block"]}
        if exchange.succeeded:
            self._takes_no_tax_system |= _lacks_tax_system(request)
            if exchange.code in (_SET_TIME, _CONFIRM_DATE):
                self._clock_set_at = exchange.index
        if error is None or is_trial(exchange) or any(each.severity == ERROR for each in exchange.findings):
            return ()
        if fault := password_fault(exchange, self.model):
            return [cause("bad-value", "password", *fault, field="password")]
        if error.code == _BAD_INTERVAL and self._clock_set_at is not None:
            headline = _CLOCK_MOVED.fill(index=self._clock_set_at)
            return [cause("wrong-state", "clock", headline, _KEEP_CLOCK, since=self._clock_set_at)]
        is_vague = Category.BAD_VALUE in error.category and not error.fields
        if is_vague and _lacks_tax_system(request) and not self._takes_no_tax_system:
            return [cause("bad-value", "tax_system", _NO_TAX_SYSTEM, _GIVE_TAX_SYSTEM, field="tax_system", value=0)]
        return [*_of_clock(exchange, request), *_of_values(exchange, request), *self._of_barcode(exchange, request)]

    def _of_barcode(self, exchange: Exchange, request: Message) -> Iterator[Finding]:
        fits = exchange.failed_with(Category.BAD_VALUE) or exchange.failed_with(Category.NO_DATA)
        if exchange.code == _PRINT_BARCODE and fits and self._loaded_blocks:
            first, length = request.fields["block"], request.fields["data_length"]
            needed = range(first, first + -(-length // _BLOCK_SIZE))
            if (block := next((each for each in needed if each not in self._loaded_blocks), None)) is not None:
                headline = _NOT_LOADED.fill(length=length, first=first, block=block)
                yield cause("bad-value", "blocks", headline, _LOAD_BLOCKS, field="data_length", value=length)


class PasswordOwners(Rule):
    """It only keeps whose they are, for a refusal that may come."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in _NAME_OPERATOR or code in _WRITE_TABLES

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.succeeded:
            operators = self.model.memory(Operators)
            if exchange.code in _NAME_OPERATOR:
                operators.learn(exchange)
            elif exchange.request and exchange.request.fields.get("table") in (None, _PASSWORD_TABLE):
                operators.by_password.clear()
        return ()


def _lacks_tax_system(request: Message) -> bool:
    return "tax_system" in request.fields and not any(request.fields["tax_system"].values())


def _of_clock(exchange: Exchange, request: Message) -> Iterator[Finding]:
    known = exchange.state_before.known
    last, clock = known.get(LAST_DOCUMENT_TIME), known.get(CLOCK)
    if last is None:
        return
    words = {"last": last.value}
    if exchange.code in (_SET_DATE, _CONFIRM_DATE):
        date = request.fields["date"]
        if exchange.failed_with(Category.BAD_VALUE) and date and date < last.value[: len(date)]:
            yield cause(
                "bad-value", "date", _DATE_BEHIND.fill(clock=date, **words), _SET_CLOCK, field="date", value=date
            )
    elif exchange.error and exchange.error.code == _BAD_DATE and clock and clock.value < last.value[: len(clock.value)]:
        headline = _CLOCK_BEHIND.fill(clock=clock.value, **words)
        yield cause(
            "wrong-state", "clock", headline, _SET_CLOCK, aspect=CLOCK.key, value=clock.value, since=clock.exchange
        )


def _of_values(exchange: Exchange, request: Message) -> Iterator[Finding]:
    error = exchange.error.code if exchange.error else None
    if error == _BAD_QUANTITY and number(request.fields.get("quantity")) == 0:
        yield cause("bad-value", "quantity", _NO_QUANTITY, _GIVE_QUANTITY, field="quantity", value="0")
    if error == _BAD_LENGTH and (wanted := _TEXT_SIZES.get(exchange.code or 0)):
        size = next(len(span.raw) for span in request.payload_spans() if span.key in ("text", "name"))
        if size != wanted:
            yield cause("length-mismatch", "text", _TEXT_SIZE.fill(size=size, wanted=wanted), _PAD_TEXT, field="text")
