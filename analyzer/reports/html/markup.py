"""Builds HTML so that text is escaped unless it was built here."""

from collections.abc import Iterable
from html import escape

from analyzer.reports.marked import Marked
from dissectors.language import printable


class Html(str):
    """Markup, as opposed to text."""


Content = str | Iterable["Content"]


def html(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    if isinstance(content, str):
        return Html(escape(printable(content)))
    return Html("".join(map(html, content)))


def tag(name: str, /, *content: Content, **attributes: object) -> Html:
    """`name` may carry classes, as "div.card.error". In an attribute's name, _ stands for -; False leaves it out."""
    element, *classes = name.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    written = "".join(
        f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items() if value is not False
    )
    return Html(f"<{element}{written}>{html(content)}</{element}>")


def marked(line: Marked) -> Html:
    return html(text if role == "plain" else tag(f"span.{role}", text) for role, text in line)


def preformatted(lines: Iterable[Marked]) -> Html:
    return tag("pre", Html("\n".join(map(marked, lines))))
