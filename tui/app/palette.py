"""The colours: dark, light, and none at all."""

from dataclasses import dataclass
from typing import Literal

from rich.style import Style
from textual.theme import BUILTIN_THEMES, Theme

from analyzer.reports.marked import Role

# "lit" is what is picked out: a field's bytes, the open tab.
Ink = Role | Literal["accent", "lit"]
# "resting" is the cursor's line in a pane that does not have the keys.
Paper = Literal["page", "panel", "cursor", "resting"]


@dataclass(frozen=True, eq=False)
class Palette:
    theme: Theme
    inks: dict[Ink, Style]
    papers: dict[Paper, Style]


def _coloured(name: str, **colours: str) -> Palette:
    theme = Theme(
        f"tillscope-{name}",
        primary=colours["accent"],
        foreground=colours["plain"],
        background=colours["paper"],
        surface=colours["paper"],
        panel=colours["panel"],
        dark=name == "dark",
        variables={"border-blurred": colours["rule"], "text-muted": colours["faint"]},
    )
    inks: dict[Ink, Style] = {
        "plain": Style(color=colours["plain"]),
        "strong": Style(color=colours["strong"], bold=True),
        "faint": Style(color=colours["faint"]),
        "good": Style(color=colours["good"]),
        "info": Style(color=colours["info"]),
        "warning": Style(color=colours["warning"]),
        "error": Style(color=colours["error"], bold=True),
        "accent": Style(color=colours["accent"]),
        "lit": Style(color=colours["paper"], bgcolor=colours["accent"], bold=True),
    }
    grounds: dict[Paper, str] = {"page": "paper", "panel": "panel", "cursor": "cursor", "resting": "panel"}
    papers = {paper: Style(color=colours["plain"], bgcolor=colours[ground]) for paper, ground in grounds.items()}
    return Palette(theme, inks, papers)


DARK = _coloured(
    "dark",
    paper="#14181f",
    panel="#232a35",
    cursor="#24426b",
    rule="#3a4453",
    plain="#ccd3dd",
    strong="#f0f3f7",
    faint="#8b96a6",
    accent="#6cb6ff",
    good="#7dc98f",
    info="#6fc7d1",
    warning="#e8b95b",
    error="#ff8078",
)
LIGHT = _coloured(
    "light",
    paper="#fcfcfa",
    panel="#e9ecf0",
    cursor="#c9e0fb",
    rule="#b9c1cc",
    plain="#262c35",
    strong="#0d1117",
    faint="#5c6675",
    accent="#0a5cc2",
    good="#17702f",
    info="#0b6d7a",
    warning="#8a5a00",
    error="#c21f2c",
)
COLOURLESS = Palette(
    BUILTIN_THEMES["ansi-dark"],
    dict.fromkeys(DARK.inks, Style())
    | {"strong": Style(bold=True), "error": Style(bold=True), "lit": Style(reverse=True, bold=True)},
    {"page": Style(), "panel": Style(), "cursor": Style(reverse=True), "resting": Style(underline=True)},
)
