"""A scale allows five wrong passwords, and then locks."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.rules.device.device_warnings import OfdQueue
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import WRONG_PASSWORDS
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import Phrase, join

_ATTEMPTS = 5
_WARN_AT = 3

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
