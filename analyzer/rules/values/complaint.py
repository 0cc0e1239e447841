"""Something wrong with a request, in words, before it is known how much it matters."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from analyzer.finding import FindingId
from dissectors.declaration import Category
from dissectors.language import Phrase


class Complaint(NamedTuple):
    id: FindingId
    text: Phrase
    advice: Phrase | None
    topic: Hashable
    facts: Mapping[str, object]
    headline: Phrase
    harmful: bool = False
    firm: bool = True
    explains: Category = Category.BAD_VALUE

    @property
    def keys(self) -> list[object]:
        """The fields that it is about; none for a tag."""
        several = self.facts.get("fields")
        return several if isinstance(several, list) else [self.facts["field"]] if "field" in self.facts else []
