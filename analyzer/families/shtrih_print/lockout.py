"""A scale allows five wrong passwords, and then locks."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.model.device import DeviceModel
from analyzer.rules.device.device_warnings import OfdQueue
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import WRONG_PASSWORDS
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol
from dissectors.shtrih_print.availability import VENDOR_PASSWORD, WITHOUT_PASSWORD

_ATTEMPTS = 5
_WARN_AT = 3
_CHANGE_PASSWORD = 0x16
_HIGHEST_PASSWORD = 9999

_RUNNING_OUT = Phrase(
    "The scale has refused {passwords}, from #{first} on. It locks after {attempts}.",
    "Весы отвергли {passwords}, начиная с #{first}. После {attempts} ошибок доступ блокируется.",
)
_LOCKED = Phrase(
    "The scale is locked: its {attempts} password attempts are used up.",
    "Весы заблокированы: все {attempts} попыток ввода пароля исчерпаны.",
)
_BY_THIS_HOST = Phrase(
    "This host sent {passwords}, from #{first} on.",
    "Этот хост прислал {passwords}, начиная с #{first}.",
)
_BY_ANOTHER = Phrase(
    "That happened earlier, perhaps through another program.",
    "Это случилось раньше, возможно, из-за другой программы.",
)
_STOP_RETRYING = Phrase(
    "Stop the retries and correct the password: four ASCII digits, 0030 in most drivers.",
    "Остановите повторы и исправьте пароль: это четыре цифры ASCII, в большинстве драйверов 0030.",
)
_RESTART = Phrase("Then try restarting the scale.", "Затем попробуйте перезапустить весы.")

_NOT_DIGITS = Phrase("The password is not four ASCII digits.", "Пароль передан не четырьмя цифрами ASCII.")
_AS_A_NUMBER = Phrase(
    "It looks like a binary number, as a Shtrih register takes it.", "Похоже, это двоичное число, как для ККТ «Штрих»."
)
_SEND_DIGITS = Phrase(
    "Send it as text with its leading zeros: 12 is the bytes 30 30 31 32. Five wrong attempts lock the scale.",
    "Передавайте его текстом с ведущими нулями: 12 — это байты 30 30 31 32. После пяти ошибок весы блокируются.",
)
_OLD_PASSWORD = Phrase(
    "The host sends the old password. 16h changed it at #{index}.",
    "Хост передаёт старый пароль. Он изменён командой 16h в #{index}.",
)
_SEND_NEW = Phrase(
    "Put the new password into the program's settings before five wrong attempts lock the scale.",
    "Укажите новый пароль в настройках программы, пока весы не заблокировались после пяти ошибок.",
)
_NOT_FOR_THIS = Phrase(
    "{title} needs another password. The scale took this one at #{index}, for another command.",
    "Команде {title} нужен другой пароль. Этот весы приняли в #{index} для другой команды.",
)
_ANOTHER_PASSWORD = Phrase(
    "The password differs from the one that the scale took at #{index}.",
    "Пароль отличается от того, который весы приняли в #{index}.",
)


@dataclass
class _Refusals:
    count: int = 0
    first_index: int = 0
    warning: Finding | None = None


class PasswordLockout(Rule):
    runs_after = OfdQueue
    sees_trouble = True

    @cached_property
    def _refusals(self) -> _Refusals:
        """A host may send each attempt from a new port, which is a new conversation."""
        host, device = self.conversation.host_address, self.conversation.device_address
        if host is None or device is None:
            return _Refusals()
        refusals: _Refusals = self.shared.setdefault((_Refusals, host.address, device), _Refusals())
        return refusals

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.failed_with(Category.LOCKED_OUT):
            return (self._locked(exchange),)
        if not exchange.failed_with(Category.WRONG_PASSWORD):
            return ()
        refusals = self._refusals
        refusals.count += 1
        refusals.first_index = refusals.first_index or exchange.index
        if not _WARN_AT <= refusals.count <= _ATTEMPTS:
            return ()
        text = _RUNNING_OUT.fill(
            passwords=WRONG_PASSWORDS(refusals.count), first=refusals.first_index, attempts=_ATTEMPTS
        )
        refusals.warning = Finding(
            "password-lockout", WARNING, text, _STOP_RETRYING, HOST, exchange.main_event, supersedes=refusals.warning
        )
        return (refusals.warning,)

    def _locked(self, exchange: Exchange) -> Finding:
        count, first = self._refusals.count, self._refusals.first_index
        history = _BY_THIS_HOST.fill(passwords=WRONG_PASSWORDS(count), first=first) if count else _BY_ANOTHER
        text, advice = join(" ", [_LOCKED.fill(attempts=_ATTEMPTS), history]), join(" ", [_STOP_RETRYING, _RESTART])
        return Finding("password-lockout", ERROR, text, advice, HOST if count else None, exchange.reply_event)


@dataclass
class _Passwords:
    # The last exchange in which the scale took a password, and the last that changed it.
    taken: Exchange | None = None
    changed: Exchange | None = None


def _password(exchange: Exchange | None) -> bytes | None:
    return exchange.request.frame.payload[1:5] if exchange and exchange.request else None


def password_history(exchange: Exchange, model: DeviceModel) -> Phrase:
    passwords = model.memory(_Passwords)
    taken = passwords.taken
    is_refused = exchange.request is not None and exchange.failed_with(Category.WRONG_PASSWORD)
    if not is_refused or taken is None or taken is passwords.changed:
        return NO_TEXT
    if _password(exchange) != _password(taken):
        return _ANOTHER_PASSWORD.fill(index=taken.index)
    needs_own = exchange.code in VENDOR_PASSWORD and taken.code not in VENDOR_PASSWORD
    return _NOT_FOR_THIS.fill(index=taken.index, title=exchange.title) if needs_own else NO_TEXT


class PasswordFault(Rule):
    """Why a password was refused. No finding quotes one."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in protocol.commands and code not in WITHOUT_PASSWORD and not self.conversation.link.broadcast

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request, passwords = exchange.request, self.model.memory(_Passwords)
        if request is None:
            return ()
        if exchange.error is None:
            if exchange.reply is not None:
                passwords.taken = exchange
            if request.head.code == _CHANGE_PASSWORD:
                passwords.changed = exchange
            return ()
        sent = request.frame.payload[1:5]
        if not exchange.failed_with(Category.WRONG_PASSWORD) or request.frame.damaged or not request.fits:
            return ()
        changed = passwords.changed
        if not sent.isdigit():
            is_number = int.from_bytes(sent, "little") <= _HIGHEST_PASSWORD
            text, advice = join(" ", [_NOT_DIGITS, _AS_A_NUMBER if is_number else NO_TEXT]), _SEND_DIGITS
        elif changed and sent == _password(changed):
            text, advice = _OLD_PASSWORD.fill(index=changed.index), _SEND_NEW
        else:
            return ()
        headline = Phrase(*(each.partition(". ")[0].rstrip(".") for each in text))
        return (Finding("bad-value", ERROR, text, advice, HOST, None, advice.en, {"field": "password"}, headline),)
