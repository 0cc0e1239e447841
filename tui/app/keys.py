"""Key bindings that work on a Russian layout too."""

from textual.binding import Binding

_LATIN = "qwertyuiopasdfghjklzxcvbnm"
_RUSSIAN = "йцукенгшщзфывапролдячсмить"
_SAME_KEY = {
    **dict(zip(_LATIN + _LATIN.upper(), _RUSSIAN + _RUSSIAN.upper(), strict=True)),
    "slash": "full_stop",
    "question_mark": "comma",
}


def bind(keys: str, action: str) -> Binding:
    """`keys` are Textual's names, separated by spaces.

    With priority a key acts before the next is read, so what is typed quickly after F reaches the filter's prompt.
    """
    names = keys.split()
    names += [_SAME_KEY[name] for name in names if name in _SAME_KEY]
    return Binding(",".join(names), action, show=False, priority=True)
