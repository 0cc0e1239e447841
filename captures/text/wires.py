"""Sides for sources that keep two wires apart but only label them."""

import re

from captures.chunk import DEVICE, HOST, Side

_WORDS: dict[Side, set[str]] = {
    HOST: {"host", "pc", "master", "tx", "txd", "хост", "пк"},
    DEVICE: {"device", "dev", "slave", "rx", "rxd", "kkt", "kkm", "ecr", "printer", "scale", "ккт", "ккм", "весы"},
}


def side_by_name(label: str) -> Side | None:
    words = set(re.findall(r"[^\W\d_]+", label.lower().replace("/dev/", "")))
    sides = [side for side, known in _WORDS.items() if words & known]
    return sides[0] if len(sides) == 1 else None
