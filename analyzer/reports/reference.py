"""The reference pages, in Markdown. What several commands share is written once on a page, and linked to."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from analyzer.explanations.articles import EVIDENCE, FACT_LABELS, Article, Section, article_on, head_sections
from analyzer.explanations.layouts import LayoutRow, Rows, Value, flattened, rows_of
from analyzer.explanations.subjects import MANUAL_TOPICS, Subject, Topic, subjects
from dissectors.framings.base import Control
from dissectors.protocol import Protocol

_GENERATED = "<!-- Generated from the declarations by `python -m scripts.make_reference`. Do not edit. -->"
_HOW_TO_READ = """\
Offsets count from the start of the payload, which is a frame without its envelope; they are left out where they depend
on the bytes. Numbers are little-endian unless marked BE, and `× 0.01` is the worth of one unit. The key is the field's
name in JSON and in filters. Each layout is marked *seen on the wire*, *from the document* (the vendor's), or *inferred*
(from a driver's code, or deduced). For one entry, in English or Russian: `tillscope explain {id} command CODE`."""
_UNCHECKED = "**This protocol has not been checked against device traffic.**"
_MANUAL_TITLES = {"method": "OPOS methods", "directio": "DirectIO codes", "result": "OPOS result codes"}
_TAGS_INTRODUCTION = """\
The tags of the fiscal data format (ФФД), which all registers with a fiscal storage share. A tag on the wire is a
16-bit number, a 16-bit length and a value, all little-endian; a text protocol sends `<number>value`. A length is
given only where it is certain. For one tag: `tillscope explain tag NUMBER`."""
_INDEX_INTRODUCTION = """\
Every command, field, error and fiscal tag that tillscope knows. `tillscope explain` shows one entry, in English or
Russian.

The last three columns count layouts by how they are known. A command has one for its request and, if it is answered,
one for its reply."""

TAGS_PAGE = "fiscal-tags.md"

_LAYOUT_COLUMNS = ("Offset", "Size", "Field", "Key", "Type and values")
_MOST_VALUES_INLINE = 4
_LEAST_FIELDS_SHARED = 4


def _escaped(text: str) -> str:
    return re.sub(r"([\\|<*`\[~])", r"\\\1", text)


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join("|" + "|".join("" if cell is None else str(cell) for cell in line) + "|" for line in lines)


def _link(text: str, heading: str) -> str:
    anchor = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    return f"[{_escaped(text)}](#{anchor})"


def _page(blocks: Iterable[str]) -> str:
    return "\n\n".join([_GENERATED, *blocks]) + "\n"


def _first_offset(rows: Rows) -> int | None:
    return next((row.offset for _, row in flattened(rows) if row.offset is not None), None)


def _moved_back(rows: Rows, by: int) -> Rows:
    return tuple(
        row._replace(offset=None if row.offset is None else row.offset - by, children=_moved_back(row.children, by))
        for row in rows
    )


def _shape(rows: Rows) -> Rows:
    """The rows with offsets from their own start, so that they compare equal wherever they lie."""
    return _moved_back(rows, _first_offset(rows) or 0)


def _inline(values: Sequence[Value]) -> str:
    return "; ".join(
        f"bit {value.spelled} {_escaped(value.name.en)} (`{value.key}`)"
        if value.key
        else f"{value.spelled} = {_escaped(value.name.en)}"
        for value in values
    )


class _Appendix:
    """The shapes and the lists of values that a page links to."""

    def __init__(self, layouts: Iterable[Rows] = ()) -> None:
        self._uses: Counter[Rows] = Counter()
        self._shapes: dict[Rows, str] = {}
        self._lists: dict[tuple[Value, ...], str] = {}
        self._titles: Counter[str] = Counter()
        for rows in layouts:
            self._count(rows)

    def _count(self, rows: Rows) -> None:
        shape = _shape(rows)
        self._uses[shape] += 1
        # What lies inside a shared shape is written once with it.
        if self._uses[shape] == 1 or not self._is_shared(shape):
            for row in rows:
                self._count(row.children)

    def _is_shared(self, shape: Rows) -> bool:
        return self._uses[shape] > 1 and sum(bool(row.key) for _, row in flattened(shape)) >= _LEAST_FIELDS_SHARED

    def _heading(self, title: str) -> str:
        self._titles[title] += 1
        return title if self._titles[title] == 1 else f"{title} ({self._titles[title]})"

    def values(self, title: str, values: tuple[Value, ...]) -> str:
        if len(values) <= _MOST_VALUES_INLINE and not any(value.values for value in values):
            return _inline(values)
        if values not in self._lists:
            self._lists[values] = self._heading(f"Values: {title}")
        return _link("list", self._lists[values])

    def shared(self, rows: Rows) -> str | None:
        shape = _shape(rows)
        if not self._is_shared(shape):
            return None
        if shape not in self._shapes:
            labels = [row.label.en for _, row in flattened(rows) if row.key]
            self._shapes[shape] = self._heading(f"Shape: {labels[0]} to {labels[-1]}")
        start = _first_offset(rows)
        return _link(self._shapes[shape], self._shapes[shape]) + ("" if start is None else f", from offset {start}")

    def layout(self, rows: Rows) -> str:
        return _table(_LAYOUT_COLUMNS, self._cells(rows, 0))

    def _cells(self, rows: Rows, depth: int) -> Iterator[Sequence[object]]:
        for row in rows:
            shared = self.shared(row.children)
            details = [_escaped(row.type.en), self.values(row.label.en, row.values), shared]
            allowed = row.allowed.en and f"Allowed: {_escaped(row.allowed.en)}"
            told = ". ".join(filter(None, [": ".join(filter(None, details)), allowed]))
            yield row.offset, row.size, _label(row, depth), row.key and f"`{row.key}`", told
            if not shared:
                yield from self._cells(row.children, depth + 1)

    def blocks(self) -> Iterator[str]:
        if self._shapes:
            yield from ("## Shared shapes", "Offsets here count from the start of the shape.")
        written = 0
        # Writing a shape may name further ones.
        while written < len(self._shapes):
            shape, heading = list(self._shapes.items())[written]
            yield from (f"### {_escaped(heading)}", self.layout(shape))
            written += 1
        if self._lists:
            yield "## Lists of values"
        for values, heading in self._lists.items():
            yield from (f"### {_escaped(heading)}", _values_table(values))


def _label(row: LayoutRow, depth: int) -> str:
    label = _escaped(row.label.en)
    return "&emsp;" * depth + (label if row.key else f"*{label}*" + ("" if row.children else ": nothing"))


def _values_table(values: Sequence[Value]) -> str:
    if not values[0].key:
        rows = ((value.spelled, *map(_escaped, value.name)) for value in values)
        return _table(("Value", "Meaning", "По-русски"), rows)
    bits = ((bit.spelled, _escaped(bit.name.en), f"`{bit.key}`", _inline(bit.values)) for bit in values)
    return _table(("Bit", "Meaning", "Key", "Values"), bits)


def _fact(article: Article, key: str) -> str:
    return _escaped(article.facts[key].en) if key in article.facts else ""


def _documented(table: Iterable[Subject]) -> list[Subject]:
    """The pages leave out the drivers that have no manual."""
    return [subject for subject in table if subject.from_manual or not subject.glossary]


def _spellings(related: Iterable[Subject]) -> str:
    return ", ".join(
        f"`{each.spelled}`" if each.glossary else f"{each.topic} {each.spelled}" for each in _documented(related)
    )


def _articles(protocol: Protocol | None, topic: Topic) -> list[Article]:
    return [article_on(subject) for subject in _documented(subjects(protocol, topic))]


def _section(section: Section, appendix: _Appendix) -> Iterator[str]:
    title = f"**{section.title.en}**" + (f" ({EVIDENCE[section.evidence].en})" if section.evidence else "")
    if not section.rows:
        yield f"{title}: {section.caveat.en.lower() if section.caveat else 'no fields'}."
        return
    if shared := appendix.shared(section.rows):
        yield f"{title}: {shared}."
    else:
        yield from (title, appendix.layout(section.rows))
    if section.caveat:
        yield f"{section.caveat.en}."


def _command(article: Article, appendix: _Appendix) -> Iterator[str]:
    subject = article.subject
    yield _escaped(f"### {subject.spelled} {subject.name.en} — {subject.name.ru}")
    remarks = [subject.alias and f"`{subject.alias}`", _fact(article, "effect"), _fact(article, "note")]
    remarks += [_fact(article, "limits"), _fact(article, "ways") and f"May be sent {_fact(article, 'ways')}"]
    remarks.append(_spellings(article.related) and f"In OPOS: {_spellings(article.related)}")
    yield " ".join(remark.removesuffix(".") + "." for remark in remarks if remark)
    for section in article.sections:
        yield from _section(section, appendix)


def _controls(controls: dict[int, Control], appendix: _Appendix) -> Iterator[str]:
    senders = {True: "host", False: "device", None: "either side"}
    rows = [(f"{byte:02X}h", each.name.en, senders[each.from_host], each.size) for byte, each in controls.items()]
    yield from ("## Bytes outside frames", _table(("First byte", "Name", "Sent by", "Size"), rows))
    for control in controls.values():
        if control.layout:
            yield from (f"**{control.name.en}**", appendix.layout(rows_of(control.layout)))


def _overview(protocol: Protocol) -> str:
    facts = {
        "Protocol id": f"`{protocol.id}`",
        "Framings": "; ".join(f"{framing.name.en} (`{framing.id}`)" for framing in protocol.framings),
        "Serial speeds": ", ".join(map(str, sorted(protocol.speeds))),
        "Network ports": ", ".join(map(str, protocol.ports)),
        "Byte timeout": protocol.byte_timeout_ms and f"{protocol.byte_timeout_ms} ms",
    }
    return "\n".join(f"- {name}: {fact}" for name, fact in facts.items() if fact)


def _error_row(article: Article) -> Sequence[object]:
    subject, opos = article.subject, _spellings(article.related)
    advice = ". ".join(filter(None, [_fact(article, "note"), _fact(article, "advice"), opos and f"In OPOS: {opos}"]))
    return f"{subject.code:02X}h", subject.code, *map(_escaped, subject.name), advice


def _opos_row(article: Article) -> Sequence[object]:
    subject = article.subject
    on_the_wire = _spellings(article.related) or _fact(article, "on_the_wire")
    return f"`{subject.spelled}`", subject.code, _escaped(subject.name.en), on_the_wire


def page_name(protocol: Protocol) -> str:
    return f"{protocol.id}.md"


def _index_row(protocol: Protocol) -> Sequence[object]:
    layouts = Counter(section.evidence for article in _articles(protocol, "command") for section in article.sections)
    link = f"[{_escaped(protocol.name.en)}]({page_name(protocol)})"
    return link, f"`{protocol.id}`", len(protocol.commands), len(protocol.errors), *(layouts[each] for each in EVIDENCE)


def index_page(protocols: Iterable[Protocol]) -> str:
    columns = ("Protocol", "Id", "Commands", "Errors", *(name.en.capitalize() for name in EVIDENCE.values()))
    tags = f"Registers with a fiscal storage share {len(subjects(None, 'tag'))} [fiscal tags]({TAGS_PAGE})."
    return _page(["# Protocol reference", _INDEX_INTRODUCTION, _table(columns, map(_index_row, protocols)), tags])


def protocol_page(protocol: Protocol) -> str:
    commands = _articles(protocol, "command")
    appendix = _Appendix(section.rows for article in commands for section in article.sections)
    blocks = [f"# {protocol.name.en} — {protocol.name.ru}", *([] if protocol.seen_on_wire else [_UNCHECKED])]
    blocks += [_overview(protocol), _HOW_TO_READ.format(id=protocol.id), "## How a payload begins"]
    for section in head_sections(protocol):
        blocks += [f"**{section.title.en}**", appendix.layout(section.head)]
    if controls := {byte: each for framing in protocol.framings for byte, each in framing.controls.items()}:
        blocks += _controls(controls, appendix)
    blocks += ["## Commands", *(block for article in commands for block in _command(article, appendix))]
    columns = ("Hex", "Decimal", "Meaning", "По-русски", FACT_LABELS["advice"].en)
    blocks += ["## Errors", _table(columns, map(_error_row, _articles(protocol, "error")))]
    for topic in MANUAL_TOPICS:
        if rows := [_opos_row(article) for article in _articles(protocol, topic)]:
            blocks += [f"## {_MANUAL_TITLES[topic]}", _table(("Name", "Decimal", "Meaning", "On the wire"), rows)]
    return _page([*blocks, *appendix.blocks()])


def tags_page() -> str:
    appendix = _Appendix()

    def row(article: Article) -> Sequence[object]:
        tag = article.subject
        kind = ": ".join(filter(None, [_fact(article, "type"), appendix.values(tag.name.en, article.values)]))
        names = map(_escaped, tag.name)
        limits = _fact(article, "limits") and f"Allowed: {_fact(article, 'limits')}"
        notes = ". ".join(filter(None, [limits, _fact(article, "place"), _fact(article, "note")]))
        return tag.code, *names, f"`{tag.alias}`", kind, _fact(article, "length"), notes

    table = _table(("Tag", "Name", "По-русски", "Key", "Type", "Bytes", "Note"), map(row, _articles(None, "tag")))
    return _page(["# Fiscal tags — Теги ФФД", _TAGS_INTRODUCTION, table, *appendix.blocks()])
