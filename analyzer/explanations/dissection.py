"""Reads a few bytes that come with no context: frames of any family, a payload with no envelope, or fiscal tags.

Every way to read them is tried and scored, by its checksums and by how well each message fits its command:

    02 05 10 1E 00 00 00 0B    a whole frame            10 1E 00 00 00     its payload
    02 05 10 1E 00             a frame cut short        B3 04 0C 00 ...    a tag

Unlike the pipeline's framer, this trusts that the bytes begin where a frame does, so it can read a damaged one.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyzer.explanations.subjects import REPLY, REQUEST, Match, Subject, error_subject
from analyzer.rules.values.fields import FieldComplaints
from analyzer.rules.values.slips import Clues
from dissectors.fiscal.tags import Tags, each_entry, entry_problems
from dissectors.framings.bare import BARE
from dissectors.framings.base import NEED_MORE, NOT_A_FRAME, Frame, Framing
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol, Resemblance
from dissectors.span import Span

# From here up, a reading is no accident even among other text.
CONVINCING = 4.0
_LEAST_SCORE = 1.5
_DECISIVE_LEAD = 1.5
_CHECKSUM_HOLDS, _LENGTH_HOLDS, _START_HOLDS = 6, 3, 1
_WHOLE_TAGS, _CUT_TAGS = 5, 2.5
_LEFT_OVER = 1
_SHORTEST_UNFITTING_PAYLOAD = 5

_NO_ENVELOPE = Phrase("read as a payload with no envelope", "как данные кадра без обрамления")
_GUESS = Phrase(
    "only a guess: this is no frame, and as a payload it fits the command poorly",
    "лишь догадка: это не кадр, а как данные кадра байты плохо подходят к команде",
)
_NO_START = Phrase("read as a frame without its start byte", "как кадр без стартового байта")
_AS_DATAGRAM = Phrase("read as a UDP datagram", "как датаграмма UDP")
_AS_TAGS = Phrase("read as fiscal tags", "как теги ФФД")
_BAD_CHECKSUM = Phrase(
    "The checksum is {found} and should be {expected}, so any field may be wrong",
    "Контрольная сумма {found}, а должна быть {expected}, поэтому любое поле может быть искажено",
)
_CUT_SHORT = Phrase("The frame is shorter than its length says", "Кадр короче, чем указано в его длине")
_ONLY_THE_END = Phrase(
    "All fields are there, but the frame's end is not, so it cannot be verified",
    "Все поля на месте, но конца кадра нет, поэтому проверить его нельзя",
)
_ENDS_AT = Phrase("The bytes end at the field “{field}”", "Байты кончаются на поле «{field}»")
_UNEXPLAINED = Phrase("Bytes that no field explains: {count}", "Байтов, не отнесённых ни к одному полю: {count}")
_OUTSIDE = Phrase("These bytes belong to no frame: {data}", "Эти байты не входят в кадр: {data}")


class DissectedPart(NamedTuple):
    """A request, a reply, or with no message a run of tags."""

    message: Message | None
    is_request: bool
    data: bytes
    spans: list[Span]

    @property
    def title(self) -> Phrase:
        if self.message is None:
            return join("; ", [join(": ", [span.label, span.text]) for span in self.spans[:3]])
        code = self.message.head.code
        side = REQUEST if self.is_request else REPLY
        return side if code is None else join(" ", [side, self.message.protocol.title(code)])


class Dissection(NamedTuple):
    parts: list[DissectedPart]
    problems: list[Phrase]
    # What the replies report.
    errors: Sequence[Subject] = ()


def by_bytes(data: bytes, families: Sequence[Protocol]) -> list[Match]:
    """The best reading for each family, and as tags; the best first. `score` here has no upper bound."""
    best = [max(_family_readings(data, family), key=lambda match: match.score, default=None) for family in families]
    matches = [match for match in (*best, _as_tags(data)) if match and match.score >= _LEAST_SCORE]
    matches.sort(key=lambda match: -match.score)
    return [match for match in matches if match.score > matches[0].score - _DECISIVE_LEAD]


def _family_readings(data: bytes, family: Protocol) -> Iterator[Match]:
    for framing in family.framings:
        frames, outside = _cut(data, framing)
        if frames:
            yield _reading(family, frames, outside)._replace(how=_AS_DATAGRAM if framing.datagram_only else None)
        for start in framing.starts:
            frames, outside = _cut(bytes([start]) + data, framing)
            if frames and frames[0].checksum == "ok" and not outside:
                reading = _reading(family, frames, outside)
                yield reading._replace(how=_NO_START, score=reading.score - 1)
    bare = _reading(family, [BARE.read(data)], b"")
    fits = bare.score >= Resemblance.FITS
    yield bare._replace(how=_NO_ENVELOPE if fits else _GUESS, exact=fits)


def _cut(data: bytes, framing: Framing) -> tuple[list[Frame], bytes]:
    """The frames, and the bytes that are neither frames nor controls."""
    frames: list[Frame] = []
    outside, position = b"", 0
    while position < len(data):
        byte = data[position]
        size = framing.measure(data, position) if byte in framing.starts else NOT_A_FRAME
        if size == NOT_A_FRAME:
            outside += b"" if byte in framing.controls else bytes([byte])
            position += 1
            continue
        frame = framing.read(data[position:] if size == NEED_MORE else data[position : position + size])
        if frame.checksum != "ok" and (outside or (frames and len(frame.wire) < _SHORTEST_UNFITTING_PAYLOAD)):
            # Among other bytes, only its checksum shows that a start byte is one.
            outside += bytes([byte])
            position += 1
            continue
        frames.append(frame)
        position += len(frame.wire)
    return frames, outside


def _reading(family: Protocol, frames: list[Frame], outside: bytes) -> Match:
    parts: list[DissectedPart] = []
    request: Message | None = None
    memory, total = family.new_memory(), 0.0
    for frame in frames:
        as_request, as_reply = (_fit(family, frame, is_request) for is_request in (True, False))
        answers = request and family.reply_head(frame.payload, request.head.code).code == request.head.code
        is_request = as_request > as_reply or (as_request == as_reply and not answers)
        if is_request:
            message = request = family.read_request(frame, memory)
        else:
            message = family.read_reply(frame, request, memory)
            if message.head.code in memory.watches:
                memory.learn(request, message)
            request = None
        parts.append(DissectedPart(message, is_request, frame.wire, message.value_spans()))
        total += max(as_request, as_reply) + _envelope_score(message)
    problems = [problem for part in parts for problem in _problems(part)]
    if outside:
        problems.append(_OUTSIDE.fill(data=outside.hex(" ").upper()))
    replies = [part.message for part in parts if part.message and not part.is_request]
    errors = [error_subject(family, error) for reply in replies if (error := family.error_in(reply))]
    name = join("; ", [part.title for part in parts[:2]])
    subject = Subject("bytes", None, "", name, Dissection(parts, problems, errors), protocol=family)
    return Match(subject, score=total / len(frames) - _LEFT_OVER * min(len(outside), 2))


def _fit(family: Protocol, frame: Frame, is_request: bool) -> float:
    fit = family.resemblance(frame, is_request)
    # Half of all bytes are some command's code, so a few that fit no layout are not worth a guess.
    if frame.framing is BARE and fit == Resemblance.KNOWN_CODE and len(frame.payload) >= _SHORTEST_UNFITTING_PAYLOAD:
        message = family.read_request(frame) if is_request else family.read_reply(frame)
        if is_request and message.undecoded < len(frame.payload) // 2 and message.fields:
            return _LEAST_SCORE
    return min(fit, Resemblance.DISTINCTIVE)


def _envelope_score(message: Message) -> float:
    frame = message.frame
    if frame.checksum == "ok":
        return _CHECKSUM_HOLDS
    if frame.framing is BARE:
        return 0
    return _LENGTH_HOLDS if message.command and message.fits else _START_HOLDS


def _problems(part: DissectedPart) -> Iterator[Phrase]:
    if message := part.message:
        frame = message.frame
        if frame.checksum == "bad":
            expected, found = (value.hex(" ").upper() for value in frame.framing.checksums(frame))
            yield _BAD_CHECKSUM.fill(expected=expected, found=found)
        if frame.truncated:
            yield _ONLY_THE_END if message.command and message.fits else _CUT_SHORT
        if message.missing:
            yield _ENDS_AT.fill(field=message.missing)
        elif message.undecoded and message.command:
            yield _UNEXPLAINED.fill(count=message.undecoded)
        elif message.command and message.layout is message.command.request and not frame.damaged:
            complaints = FieldComplaints(message, message.command, {}, Clues).of_limits()
            yield from (Phrase(*(text.removesuffix(".") for text in each.text)) for each in complaints)
    for span in (span for top in part.spans for span in top.walk()):
        if isinstance(span.value, dict) and {"tag", "length", "value"} <= span.value.keys():
            yield from (
                verbatim("{tag}: {text}").fill(tag=span.label, text=text) for text in entry_problems(span.value)
            )


def _as_tags(data: bytes) -> Match | None:
    kind = Tags()
    entries = kind.read(data)
    if not entries or entries[0]["key"] is None or entries[0]["length"] is None:
        return None
    part = DissectedPart(None, True, data, kind.parts(data, 0))
    whole = not any(entry.get("truncated") for entry in each_entry(entries))
    subject = Subject("bytes", None, "", part.title, Dissection([part], list(_problems(part))))
    return Match(subject, _AS_TAGS, score=_WHOLE_TAGS if whole else _CUT_TAGS)
