"""Words that logs often have. They settle doubts where there are no frames to go by, and never say who is the host."""

import re

from captures.chunk import DEVICE, HOST, Side

CONTROL_NAME = re.compile(r"(?i)\b(?:ENQ|ACK|NAC?K|SYN)\b")
# A frame that is logged again under such a word was sent again, and is no second report of the first.
AGAIN = re.compile(r"(?i)re-?sen[dt]|retr[yia]|repeat|again|повтор")

_OUTWARD = re.compile(
    r"[-=]*>+[-=]*|txd?|(?:re)?sen[dt]\w*|snd|wr|writ\w+|out|req\w*|cmd|command|отпр\w*|переда\w+|запрос|команда"
)
_INWARD = re.compile(
    r"[-=]*<+[-=]*|rxd?|rec[eiv]\w*|rcvd?|rd|read|in|resp\w*|reply|answer|получ\w+|при(?:[её]м|нят\w*)|ответ|чтение"
)


def suggested_side(token: str) -> Side | None:
    token = token.lower()
    return HOST if _OUTWARD.fullmatch(token) else DEVICE if _INWARD.fullmatch(token) else None
