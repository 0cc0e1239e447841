"""What one conversation has shown of the questions that the document leaves open, and which report is being read."""

from collections.abc import Mapping
from functools import cache

from dissectors.as_offline.commands import NEXT_REPORT_LINE, RECEIPT_STEP, REFUND, SET_INN, START_REPORT
from dissectors.as_offline.questions import ENCODING, IDENTIFIERS, IMPOSSIBLE, QUESTIONS, UNDECIDED, Question, Undecided
from dissectors.declaration import Layout
from dissectors.declaration.layout import Context
from dissectors.declaration.limits.code_pages import true_reading
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message

_AS_PLAIN_BYTES = {question.key: UNDECIDED for question in QUESTIONS}
_MOST_SAMPLES = 256
_BCD_ORDERS = frozenset({"bcd", "bcd_le"})
LAST_LINE_MARKS = (1, ord("1"))

_INFERRED = Phrase("{subject}: {reading}, inferred from {grounds}.", "{subject}: {reading}, определено по {grounds}.")
_ASSUMED = Phrase(
    "{subject}: {reading} is assumed; neither the document nor the traffic settles it.",
    "{subject}: предположительно {reading}; ни документ, ни обмен этого не подтверждают.",
)
_UNDECIDED = Phrase(
    "{subject}: shown as plain bytes, since neither the document nor the traffic settles their coding.",
    "{subject}: показаны байтами, так как формат не следует ни из документа, ни из обмена.",
)
_REFUND_AS_ITEM = Phrase(
    "The data of a refund is not documented; it is assumed to be that of an item.",
    "Данные возврата в документе не описаны; предполагается, что они такие же, как у товара.",
)


class _Inquiry:
    """The doubt that each reading of one question has gathered. The same bytes count once, however often they come."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._doubts = dict.fromkeys(question.readings, 0)
        self._samples: set[str] = set()
        # A reading, UNDECIDED, or None while the assumed reading is as good as any.
        self.answer: str | None = None

    @property
    def matters(self) -> bool:
        """Bytes have been seen whose value depends on the answer."""
        return bool(self._samples)

    def weigh(self, kind: Undecided, sample: str) -> bool:
        """Whether the sample, in hex, was new."""
        if sample in self._samples or len(self._samples) >= _MOST_SAMPLES:
            return False
        values = dict(kind.values(bytes.fromhex(sample)))
        if len(values) == len(self._doubts) and len(set(values.values())) == 1 and self._question.assumed:
            return False
        if self._question is ENCODING and _is_in_neither_code_page(bytes.fromhex(sample)):
            return False
        self._samples.add(sample)
        for reading in self._doubts:
            self._doubts[reading] += kind.doubt(values[reading]) if reading in values else IMPOSSIBLE
        return True

    def settle(self, identifiers: str | None) -> None:
        """An answer holds until another reading does better. BCD has the byte order that the identifiers have."""
        least = min(self._doubts.values())
        standing = {reading for reading, doubt in self._doubts.items() if doubt < least + self._question.margin}
        if standing == _BCD_ORDERS and identifiers in _BCD_ORDERS:
            standing &= {identifiers}
        if len(standing) == 1:
            self.answer = standing.pop()
        elif self._doubts.get(self.answer or "") != least:
            assumed = self._doubts.get(self._question.assumed or "")
            self.answer = None if assumed is not None and assumed < least + self._question.leeway else UNDECIDED

    def inference(self) -> Phrase:
        question, answer = self._question, self.answer
        template = _UNDECIDED if answer == UNDECIDED else _INFERRED if answer else _ASSUMED
        reading = question.readings.get(answer or question.assumed or "")
        return template.fill(subject=question.subject, reading=reading, grounds=question.grounds)


def _is_in_neither_code_page(raw: bytes) -> bool:
    """Such text is the host's mistake, and says nothing of the device."""
    reading = true_reading(raw, "cp866")
    return reading is not None and reading.encoding.startswith("utf")


@cache
def _open_fields(layout: Layout) -> Mapping[str, Undecided]:
    return {field.key: field.kind for field in layout.fields if isinstance(field.kind, Undecided)}


class AsMemory(Memory):
    watches = (START_REPORT, NEXT_REPORT_LINE)

    def __init__(self) -> None:
        super().__init__()
        self._inquiries = {question.key: _Inquiry(question) for question in QUESTIONS}
        self._answers: Context = {}
        self._report: Context = {}
        self._refund_seen = False

    def study(self, head: Head, layout: Layout, payload: bytes) -> None:
        """Weigh an undamaged frame before it is read, so that it is read with its own evidence."""
        fields = _open_fields(layout)
        if not fields:
            return
        values, end, missing = layout.parse(payload, head.size, _AS_PLAIN_BYTES)
        if missing or end != len(payload):
            return
        if head.code == SET_INN:
            # The status has a date and an INN too. Where the host writes them otherwise, it is the host that is wrong.
            fields = {key: kind for key, kind in fields.items() if not self._is_inferred(kind.question)}
        news = [
            self._inquiries[kind.question.key].weigh(kind, values[key]) for key, kind in fields.items() if key in values
        ]
        if head.code == RECEIPT_STEP and values.get("operation") == REFUND:
            news.append(not self._refund_seen)
            self._refund_seen = True
        if any(news):
            self._conclude()

    def _is_inferred(self, question: Question) -> bool:
        return self._answers.get(question.key) in question.readings

    def _conclude(self) -> None:
        inquiries = {key: inquiry for key, inquiry in self._inquiries.items() if inquiry.matters}
        for inquiry in inquiries.values():
            inquiry.settle(self._inquiries[IDENTIFIERS.key].answer)
        self._answers = {key: inquiry.answer for key, inquiry in inquiries.items() if inquiry.answer}
        self.inferences[:] = [inquiry.inference() for inquiry in inquiries.values()]
        if self._refund_seen:
            self.inferences.append(_REFUND_AS_ITEM)

    def request_context(self, head: Head, payload: bytes) -> Context:
        return self._answers

    def reply_context(self, head: Head, payload: bytes, request: Message | None) -> Context:
        return {**self._answers, **self._report} if head.code == NEXT_REPORT_LINE else self._answers

    def learn(self, request: Message | None, reply: Message) -> None:
        over = reply.fields.get("last_line") in LAST_LINE_MARKS
        if reply.head.code == START_REPORT and not (over or reply.head.error) and "title" in reply.fields:
            self._report = {"title": reply.fields["title"]}
        elif over or reply.head.code == START_REPORT:
            self._report = {}
