"""Compare a matched table's header with the FCC's own: which headings are new, and which fields are absent."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ...model.catalog import fields
from .headings import ROW_NAMES
from .holders.editions import edition_match, is_in_any_edition
from .matching import Match, align, field_spelled, renamed_columns, word


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    match: Match

    @cached_property
    def fields(self) -> list[str | None]:
        """For every column, those after the layout's last included."""
        return [*self.match.fields, *[None] * (len(self.names) - len(self.match.fields))]

    @cached_property
    def renamed(self) -> dict[int, str]:
        return renamed_columns(self.names, self.match.layout)

    @property
    def is_by_words(self) -> bool:
        return self.match.layout.raw_table.by_words and not self.match.layout.custom

    def _foreign_to_its_editions(self) -> list[int]:
        seen, foreign = Counter[str](), []
        for at in sorted(range(len(self.names)), key=lambda at: self.fields[at] is None):
            seen[word(self.names[at])] += 1
            if seen[word(self.names[at])] > edition_match(self.names).times(self.names[at]):
                foreign.append(at)
        return sorted(foreign)

    @cached_property
    def foreign(self) -> list[int]:
        """The columns that the FCC's files don't have, or not under that heading."""
        if self.is_by_words:
            return self._foreign_to_its_editions()
        slots = (*self.match.slots, *[None] * len(self.names))
        by_name = align(self.names, self.match.layout).slots if self.match.guessed else slots
        layout = self.match.layout
        added_names = set(layout.raw_table.bidder.values()).difference(layout.fields)
        is_foreign = (
            slots[at] is None or by_name[at] is None or at in self.renamed or self.fields[at] in added_names
            for at in range(len(self.names))
        )
        return [at for at, found in enumerate(is_foreign) if found]

    @cached_property
    def unexplained(self) -> list[int]:
        """Those of them that neither the user nor a program's habit explains."""
        explained = (*self.renamed, *self.match.origin_columns)
        return [at for at in self.foreign if at not in explained and self.names[at] != ROW_NAMES]

    def is_plain(self, at: int) -> bool:
        """Whether a foreign heading leaves no doubt by itself. The field's own name doesn't. Nor does the FCC's word of
        another era for a field that this kind of file needs or has, unless that is an id: people add their own."""
        layout, name, field = self.match.layout, self.names[at], self.fields[at] or ""
        if word(name) == word(field):
            return True
        if not self.is_by_words:
            return layout.raw_table.bidder.get("number") not in self.fields
        of_family = (
            field_spelled(own, layout) for edition in edition_match(self.names).similar for own in edition.headings
        )
        return is_in_any_edition(name) and field in of_family and fields()[field].type != "account"

    def _lacked(self, headings: tuple[str, ...]) -> list[str]:
        layout = self.match.layout
        spelled = dict.fromkeys(filter(None, (field_spelled(heading, layout) for heading in headings)))
        if layout.raw_table.not_after not in spelled and layout.raw_table.not_after in self.fields:
            spelled.pop(layout.raw_table.round, None)  # its Round is that of the bid
        return [field for field in spelled if field not in self.fields]

    @cached_property
    def _lacked_by_edition(self) -> list[list[str]]:
        if self.is_by_words:
            return [self._lacked(edition.headings) for edition in edition_match(self.names).closest]
        return [[field for field in self.match.layout.fields if field and field not in self.fields]]

    @cached_property
    def absent(self) -> list[str]:
        """The fields that it lacks of the FCC's edition that it is nearest to."""
        return min(self._lacked_by_edition, key=len)

    @cached_property
    def surely_absent(self) -> list[str]:
        return [field for field in self.absent if all(field in lacked for lacked in self._lacked_by_edition)]

    @property
    def is_an_extract(self) -> bool:
        """Whether it lacks most of the fields, so that somebody must have chosen a few."""
        return len(self.absent) > sum(map(bool, self.fields))

    @cached_property
    def perhaps_absent(self) -> list[str]:
        """Those that it lacks of any edition that has as many of its headings."""
        return list(dict.fromkeys(field for lacked in self._lacked_by_edition for field in lacked))


@lru_cache(maxsize=256)
def header_of(names: tuple[str, ...], match: Match) -> Header:
    return Header(names, match)
