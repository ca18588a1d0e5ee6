"""Match the header of a list of holders with the FCC's own editions in words.toml."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from ....model.layouts import words
from ..matching import word

_SIMILAR = 0.5  # an edition that has this share of the closest one's headings in common with a list speaks for it too


class Edition(NamedTuple):
    family: str
    headings: tuple[str, ...]
    words: Counter[str]


@cache
def _editions() -> list[Edition]:
    return [
        Edition(name, headings, Counter(map(word, headings)))
        for name, family in words()["editions"].items()
        for headings in ((*family["shared"], *own) for own in family["own"])
    ]


def is_in_any_edition(heading: str) -> bool:
    return any(word(heading) in edition.words for edition in _editions())


def _spelled(headings: Iterable[str]) -> Counter[str]:
    """Only case and spaces don't matter here."""
    return Counter(re.sub(r"\s", "", heading.lower()) for heading in headings)


@dataclass(frozen=True)
class EditionMatch:
    """Of a header with the editions."""

    names: tuple[str, ...]

    def _sharing(self, share: float) -> list[Edition]:
        own = Counter(map(word, self.names))
        common = [(edition.words & own).total() for edition in _editions()]
        return [edition for edition, count in zip(_editions(), common, strict=True) if count >= share * max(common)]

    @cached_property
    def closest(self) -> list[Edition]:
        return self._sharing(1)

    @cached_property
    def similar(self) -> list[Edition]:
        families = {edition.family for edition in self.closest}
        return [edition for edition in self._sharing(_SIMILAR) if edition.family in families]

    def times(self, heading: str) -> int:
        """How often the FCC's files of this family have the heading, in any case and punctuation."""
        return max(edition.words[word(heading)] for edition in self.similar)

    def has_together(self, headings: Sequence[str]) -> bool:
        """Whether one of the FCC's files of this family has just these spellings side by side."""
        editions = self.similar if len(headings) == 1 else self.closest
        return any(_spelled(headings) <= _spelled(edition.headings) for edition in editions)


@lru_cache(maxsize=256)
def edition_match(names: tuple[str, ...]) -> EditionMatch:
    return EditionMatch(names)
