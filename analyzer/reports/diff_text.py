"""A comparison as a person reads it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from analyzer.comparison import Change, ComparedValue, Comparison, DeviceSteps, Difference, SentCommand
from analyzer.comparison.values import PASSWORD
from analyzer.reports.marked import Marked, Role
from analyzer.wording.summary import outcome, request_values
from analyzer.wording.terms import place
from dissectors.language import NO_TEXT, Language, Phrase, join, printable, verbatim

_KINDS: dict[str, tuple[str, Role, Phrase]] = {
    "missing": ("-", "error", Phrase("missing in B", "нет в B")),
    "extra": ("+", "good", Phrase("extra in B", "лишняя в B")),
    "reordered": (">", "info", Phrase("reordered", "другой порядок")),
    "changed": ("~", "warning", Phrase("changed", "отличается")),
}
_TRACK = Phrase(
    "{side}: {name}, {protocol}; commands: {count}; polls and retries ignored: {ignored}",
    "{side}: {name}, {protocol}; команд: {count}; пропущено опросов и повторов: {ignored}",
)
_NO_TRACK = Phrase("{side}: no such device", "{side}: такого устройства нет")
_RESULT = Phrase("Result", "Результат")
_ABSENT, _EMPTY = Phrase("(not sent)", "(не передано)"), Phrase("(empty)", "(пусто)")
_SIZE = Phrase("({size} bytes)", "(байт: {size})")
_TOLD_ONCE = Phrase("(not repeated below)", "(ниже не повторяется)")
_SAME = Phrase("No differences.", "Различий нет.")
_TOTAL = Phrase("Differences: {count} ({kinds}).", "Различий: {count} ({kinds}).")


def diff_lines(comparisons: Sequence[Comparison], names: Sequence[str], language: Language) -> Iterator[Marked]:
    yield [("strong", printable(f"A = {names[0]}"))]
    yield [("strong", printable(f"B = {names[1]}"))]
    kinds: Counter[str] = Counter()
    for first, second, differences in comparisons:
        yield []
        yield [("faint", _track("A", first).say(language))]
        yield [("faint", _track("B", second).say(language))]
        for difference in differences:
            kinds[difference.kind] += 1
            yield from _difference(difference, language)
    yield []
    counts = join(
        ", ", (join(": ", [name, verbatim(str(kinds[kind]))]) for kind, (*_, name) in _KINDS.items() if kinds[kind])
    )
    yield [("strong", (_TOTAL.fill(count=kinds.total(), kinds=counts) if kinds else _SAME).say(language))]


def _track(side: str, track: DeviceSteps | None) -> Phrase:
    if track is None:
        return _NO_TRACK.fill(side=side)
    name, count = printable(track.name), len(track.steps)
    return _TRACK.fill(side=side, name=name, protocol=track.protocol.name, count=count, ignored=track.ignored)


def _difference(difference: Difference, language: Language) -> Iterator[Marked]:
    sign, role, name = _KINDS[difference.kind]
    first, second, step = difference.first, difference.second, difference.step
    places = join("; ", (_place(side, each) for side, each in (("A", first), ("B", second)) if each))
    refusal = outcome(step.exchange) if step.exchange.error and not (first and second) else NO_TEXT
    yield [
        (role, f"{sign} {name.say(language)}  "),
        ("strong", step.exchange.title.say(language)),
        ("plain", "".join(f"  {text.say(language)}" for text in (request_values(step.request), refusal) if text.en)),
        ("faint", f"  ({places.say(language)})"),
    ]
    for change in difference.changes:
        yield _both(change.label, *_texts(change), language)
    if difference.results_differ and first and second:
        yield _both(_RESULT, outcome(first.exchange), outcome(second.exchange), language)


def _place(side: str, step: SentCommand) -> Phrase:
    return join(" ", [verbatim(f"{side} #{step.exchange.index}"), place(step.exchange.main_event)])


def _texts(change: Change) -> tuple[Phrase, Phrase]:
    """With their sizes where they read alike, as a padded INN and a bare one do."""
    _, first, second = change
    read_alike = first is not None and second is not None and first.text == second.text

    def text(value: ComparedValue | None) -> Phrase:
        if value is None:
            return _ABSENT
        return join(
            " ", [value.text if value.text.en else _EMPTY, _SIZE.fill(size=value.size) if read_alike else NO_TEXT]
        )

    return text(first), join(" ", [text(second), _TOLD_ONCE if change.path == PASSWORD else NO_TEXT])


def _both(label: Phrase, first: Phrase, second: Phrase, language: Language) -> Marked:
    return [
        ("plain", f"    {label.say(language)}: "),
        ("error", printable(first.say(language))),
        ("faint", " → "),
        ("good", printable(second.say(language))),
    ]
