"""Find the layout of a table by its column names."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from ...model.layouts import Layout, Layouts, RawTable, aliases, raw_columns, squeeze, words
from ...model.wording import unused

_DBF_NAME_LENGTH = 10
_NUMBERED_ENDING = 2  # characters that a writer adds to tell cut names apart, as in ~1


class _Slot(NamedTuple):
    """A column that a file of some layout may have."""

    column: str
    field: str | None
    spellings: tuple[str, ...]  # the best first


@cache
def _slots(layout: Layout) -> list[_Slot]:
    """The layout's own columns, and then those of the table's other editions."""
    pairs: list[tuple[str, str | None]] = list(zip(layout.columns, layout.fields, strict=True))
    if not layout.custom or layout.renames:
        pairs += [(field, field) for field in raw_columns(layout.raw_table) if field not in layout.fields]
    if any(field == "auction_id" for _, field in layout.renames) and all(field != "auction_id" for _, field in pairs):
        pairs.append(("auction_id", "auction_id"))
    return [
        _Slot(column, field, (column,) if field is None else (column, field, *aliases(layout.raw_table, field)))
        for column, field in pairs
    ]


@dataclass(frozen=True)
class Match:
    layout: Layout
    slots: tuple[int | None, ...]  # for each column of the file, its index among the layout's slots
    guessed: bool = False  # the names did not decide it, and the order did
    table_is_open: bool = False  # it fits the table that this one looks like just as well
    odd_field: str | None = None  # whose cells don't fit, though the file's name and its other columns do
    origin_columns: tuple[int, ...] = ()  # that say which file each row of a stacked table came from

    @cached_property
    def fields(self) -> list[str | None]:
        return [None if slot_index is None else _slots(self.layout)[slot_index].field for slot_index in self.slots]

    @cached_property
    def matched(self) -> int:
        return sum(slot_index is not None for slot_index in self.slots)

    @cached_property
    def missing(self) -> list[str]:
        return [name for index, name in enumerate(self.layout.columns) if index not in self.slots]

    @cached_property
    def usable(self) -> bool:
        return not self.layout.lacking(self.fields)

    def column(self, field: str) -> str:
        """What the layout calls a field."""
        return next(slot.column for slot in _slots(self.layout) if slot.field == field)

    def reading(self, at: int, field: str | None) -> "Match":
        """The match with one column read as another field."""
        slot_index = next(
            (index for index, slot in enumerate(_slots(self.layout)) if field and slot.field == field), None
        )
        return replace(self, slots=(*self.slots[:at], slot_index, *self.slots[at + 1 :]))


@cache
def _by_spelling(layout: Layout) -> dict[str, tuple[int, int]]:
    """For each spelling, its rank among those of its slot, and that slot."""
    found: dict[str, tuple[int, int]] = {}
    for index, slot in enumerate(_slots(layout)):
        for rank, spelling in enumerate(slot.spellings):
            is_own = index < len(layout.columns)
            if squeeze(spelling) not in found or (is_own and rank == 0):
                found[squeeze(spelling)] = (rank, index)
    return found


@lru_cache(maxsize=1 << 12)
def word(name: str) -> str:
    """A column's name without what says only how its cells are displayed."""
    return squeeze(re.sub(words()["display_mark"], "", name.strip(), flags=re.IGNORECASE))


def field_spelled(name: str, layout: Layout) -> str | None:
    """The field that a heading is a word for, in a table of words."""
    found = _by_spelling(layout).get(word(name))
    return _slots(layout)[found[1]].field if found else None


@cache
def vocabulary(layouts: Layouts) -> frozenset[str]:
    names = [name for layout in layouts for slot in _slots(layout) for name in slot.spellings]
    names += (heading for layout in layouts for heading, _ in layout.renames)
    return frozenset(squeeze(form) for name in names for form in (name, name[:_DBF_NAME_LENGTH]))


@lru_cache(maxsize=1 << 14)
def _cut_from(name: str, layout: Layout) -> tuple[int, ...]:
    """The slots that a name could be the first 10 characters of, perhaps with an ending like ~1 or _1."""
    name = name.strip()
    if len(name) > _DBF_NAME_LENGTH + _NUMBERED_ENDING:
        return ()
    forms = [name] if len(name) >= _DBF_NAME_LENGTH - name.count("_") else []
    if numbered := re.fullmatch(r"(.{6,})~\d+|(.{7,})_\d+|(.{9})\d", name):
        forms.append(next(group for group in numbered.groups() if group))
    for form in forms:
        found = tuple(
            index
            for index, slot in enumerate(_slots(layout))
            if any(
                len(full) > _DBF_NAME_LENGTH
                and squeeze(full).startswith(squeeze(form))
                and (form != name or len(squeeze(form)) >= len(squeeze(full[:_DBF_NAME_LENGTH])))
                for full in slot.spellings
            )
        )
        if found:
            return tuple(index for index in found if index < len(layout.columns)) or found
    return ()


def distinct(names: Sequence[str]) -> list[str]:
    """The headings as `rename` knows them: a second Gross is "Gross (2)"."""
    found: list[str] = []
    for name in names:
        found.append(unused(name.strip() or "no heading", found, "{} ({})"))
    return found


@lru_cache(maxsize=1 << 12)
def renamed_columns(names: tuple[str, ...], layout: Layout) -> dict[int, str]:
    """What the user says that some of a file's columns are. A heading as it stands counts before a looser spelling."""
    found: dict[int, str] = {}
    headings, waiting = distinct(names) if layout.renames else [], dict(layout.renames)
    for spelled in (str.strip, squeeze):
        slots = {spelled(heading): at for at, heading in reversed(list(enumerate(headings))) if at not in found}
        for heading in [heading for heading in waiting if spelled(heading) in slots]:
            found.setdefault(slots[spelled(heading)], waiting.pop(heading))
    return dict(sorted(found.items()))


def _claims(names: Sequence[str], layout: Layout) -> list[tuple[int, int]]:
    """Each column that is a known word, with its slot. Of two for one slot, the better spelling comes first."""
    renamed, spelled, all_slots = renamed_columns(tuple(names), layout), _by_spelling(layout), _slots(layout)
    by_field = {slot.field: index for index, slot in enumerate(all_slots)}
    keys = map(word if layout.raw_table.by_words and not layout.custom else squeeze, names)
    matched = [(at, *spelled[key]) for at, key in enumerate(keys) if key in spelled and at not in renamed]
    matched.sort(key=lambda found: (found[1], names[found[0]].strip().lower() != all_slots[found[2]].column.lower()))
    by_user = [(at, by_field[field]) for at, field in renamed.items() if field in by_field]
    return by_user + [(at, index) for at, _, index in matched]


@lru_cache(maxsize=1 << 12)
def align(names: tuple[str, ...], layout: Layout) -> Match:
    """Pair the file's columns with the layout's, by name alone."""
    slots: list[int | None] = [None] * len(names)
    renamed = renamed_columns(names, layout)
    for at, index in _claims(names, layout):
        if index not in slots:
            slots[at] = index
    alike: dict[tuple[int, ...], list[int]] = {}
    for at, name in enumerate(names):
        if slots[at] is None and at not in renamed:
            alike.setdefault(tuple(i for i in _cut_from(name, layout) if i not in slots), []).append(at)
    shared = False
    for candidates, group in alike.items():
        # Names that were cut to the same letters are told apart by their order, if all of them are there.
        free = [index for index in candidates if index not in slots]
        if len(free) == len(group):
            shared |= len(group) > 1
            for at, index in zip(group, free, strict=True):
                slots[at] = index
    order = [slot_index for slot_index in slots if slot_index is not None]
    return _with_a_sure_round(Match(layout, tuple(slots), guessed=shared and order != sorted(order)), renamed)


def _with_a_sure_round(match: Match, renamed: Collection[int]) -> Match:
    """The FCC's high bids and withdrawals have only the round of the bid. A second round is one that a user added."""
    raw_table, fields = match.layout.raw_table, match.fields
    is_added = raw_table.round in raw_table.added and raw_table.round in fields and not match.layout.custom
    if is_added and raw_table.not_after not in fields and fields.index(raw_table.round) not in renamed:
        return match.reading(fields.index(raw_table.round), None)
    return match


def _is_plausible(match: Match, names: Sequence[str], promised: RawTable | None) -> bool:
    """Some tables' words are so common that it takes more than those words to be that table."""
    raw_table = match.layout.raw_table
    if raw_table is promised or match.layout.custom:
        return True
    if match.layout.needs_name:
        return False
    renamed = [field for field in renamed_columns(tuple(names), match.layout).values() if field in match.fields]
    if not raw_table.telling or not set(map(word, [*names, *renamed])).isdisjoint(map(squeeze, raw_table.telling)):
        return True
    # Standing bids have two rounds: the one described and the one of the bid. So have withdrawals.
    two_rounds = raw_table.round in match.fields and raw_table.not_after in match.fields
    other_promise = promised is not None and promised.round != ""
    return not other_promise and (
        (two_rounds and match.matched > len(names) / 2) or (raw_table.by_words and bool(renamed))
    )


class _Nearness(NamedTuple):
    """How well a layout fits. The first field counts most."""

    decided_by_name: bool
    matched_columns: int
    usable: bool
    whole_custom: bool
    not_a_worse_guess: bool  # an inferred layout that fits in part is one, beside a known one that fits exactly
    promised: bool
    has_editions: bool
    own_columns: int
    is_known: bool
    missing_columns_negated: int


@lru_cache(maxsize=256)
def ranked(names: tuple[str, ...], promised: RawTable | None, layouts: Layouts) -> list[Match]:
    """The layouts against the names, the nearest first."""
    matches = [align(names, layout) for layout in layouts]
    has_an_exact_fit = any(m.matched == len(names) == len(m.layout.columns) and not m.missing for m in matches)

    def nearness(match: Match) -> _Nearness:
        raw_table = match.layout.raw_table
        return _Nearness(
            decided_by_name=raw_table is promised and raw_table.by_name and match.usable,
            matched_columns=match.matched,
            usable=match.usable,
            whole_custom=match.layout.custom and not match.missing,
            not_a_worse_guess=not (match.layout.inferred and match.missing and has_an_exact_fit),
            promised=raw_table is promised,
            has_editions=not raw_table.by_words,
            own_columns=len(match.layout.columns) - len(match.missing),
            is_known=not match.layout.inferred,
            missing_columns_negated=-len(match.missing),
        )

    return sorted((match for match in matches if _is_plausible(match, names, promised)), key=nearness, reverse=True)


@lru_cache(maxsize=256)
def by_names(names: tuple[str, ...], promised: RawTable | None, layouts: Layouts) -> Match | None:
    matches = ranked(names, promised, layouts)
    if not matches or not matches[0].usable:
        return None
    best = matches[0]
    raw_table = best.layout.raw_table
    if raw_table is promised:
        return best
    candidates = (m for m in matches if m.matched == best.matched and m.usable)
    if best.missing and any(m.layout.raw_table.feeds != raw_table.feeds for m in candidates):
        return None
    renamed = renamed_columns(names, best.layout)
    strangers = sum(
        bool(name.strip()) and best.slots[at] is None and at not in renamed for at, name in enumerate(names)
    )
    against_its_name = promised is not None and not (
        promised.by_words or promised.loose_name or raw_table.is_like(promised)
    )
    takes_any_columns = raw_table.by_words or (best.layout.open_ended and raw_table.no_auction)
    return (
        best if takes_any_columns or strangers <= (0 if against_its_name and best.missing else best.matched) else None
    )
