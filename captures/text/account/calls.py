"""The calls that one thread of the program has under way."""

from captures.text.account.entries import Entry
from captures.text.account.statements import LONGEST_NOTE

_DEEPEST = 8
_MOST_PROPERTIES = 32


class Calls:
    def __init__(self) -> None:
        # The call that traffic now belongs to, as a chunk gives it.
        self.current = ""
        # The call that a failure now belongs to: a driver says why a call failed after it has ended.
        self.latest = ""
        self._stack: list[tuple[str, str, bool]] = []
        self._properties: dict[str, str] = {}

    def set_property(self, name: str, value: str) -> None:
        if len(self._properties) < _MOST_PROPERTIES or name in self._properties:
            self._properties[name] = value
        if not (self._stack and self._stack[-1][2]):
            self.end_all()
            self.latest = f"Set_{name}({value})"

    def begin(self, entry: Entry) -> None:
        """A call that is not seen to return is taken to end where the next begins."""
        name, arguments = entry.statement.name, entry.statement.arguments
        if self._properties:
            arguments = arguments or ", ".join(map("=".join, self._properties.items()))[:LONGEST_NOTE]
            self._properties = {}
        self.current = self.latest = f"{name}({arguments})" if arguments else name
        outer = [call for call in self._stack[-_DEEPEST:] if call[2]]
        self._stack = [*outer, (name, self.current, entry.returns)]

    def end(self, name: str) -> bool:
        """Whether such a call was under way."""
        for at in reversed(range(len(self._stack))):
            if self._stack[at][0] == name:
                self.latest = self._stack[at][1]
                del self._stack[at:]
                self.current = self._stack[-1][1] if self._stack else ""
                return True
        return False

    def end_all(self) -> None:
        self._stack, self.current = [], ""
