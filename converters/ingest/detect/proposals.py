"""Record our best reading of a table that was guessed at or refused, from which `draft` writes an override."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ...model.catalog import fields
from ...model.layouts import Layouts, RawTable, aliases, raw_columns, squeeze
from ...model.overrides import EXTRA, UNMAPPED
from ...model.proposal import Proposal, Unread
from ..discover.naming import table_named
from .by_cells import SAMPLE_ROWS, misfit
from .databases import layouts_named
from .documents import DATABASE_FORMATS, MatchedTable
from .header import header_of
from .matching import Match, align, distinct

_WORST_FIT = 0.2  # of the cells of a column that could be a field
_FIELDS_OFFERED = 3
_ALIKE = 0.6  # of two names, as difflib scores them


def could_be(field: str, cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    is_no_name = fields()[field].type == "text" and not any(re.search(r"[^\W\d]", cell) for cell in filled)
    return bool(filled) and not is_no_name and misfit(field, filled) <= _WORST_FIT


def _similarity(heading: str, field: str, raw_table: RawTable) -> float:
    spellings = (field, *aliases(raw_table, field))
    return max(SequenceMatcher(None, squeeze(heading), squeeze(spelling)).ratio() for spelling in spellings)


def _unread(table: MatchedTable, match: Match, columns: Iterable[int], wanted: Sequence[str]) -> list[Unread]:
    """`wanted` are the fields that the table is likeliest to have had."""
    raw_table, headings, sample = match.layout.raw_table, distinct(table.grid.names), table.grid.first_rows(SAMPLE_ROWS)
    found = []
    for at in columns:
        cells = sample[at] if at < len(sample) else []
        similarity = {field: _similarity(headings[at], field, raw_table) for field in raw_columns(raw_table)}
        offered = (f for f in similarity if (f in wanted or similarity[f] >= _ALIKE) and could_be(f, cells))
        best = sorted(offered, key=lambda field: (field not in wanted, -similarity[field]))[:_FIELDS_OFFERED]
        found.append(Unread(headings[at], next((cell.strip() for cell in cells if cell.strip()), ""), best))
    return found


def of_guess(table: MatchedTable, match: Match, doubted: Iterable[int]) -> Proposal:
    """It states the reading of the doubted columns, and of all that aren't the FCC's own."""
    header, headings = header_of(tuple(table.grid.names), match), distinct(table.grid.names)
    columns = [at for at in sorted({*doubted, *header.unexplained}) if table.grid.names[at] or header.fields[at]]
    return Proposal(
        table="" if header.is_by_words else match.layout.raw_table.name,
        sheet=table.name or "",
        rename={headings[at]: header.fields[at] or EXTRA for at in columns},
        unread=_unread(table, match, (at for at in columns if not header.fields[at]), header.perhaps_absent),
    )


class _Nearness(NamedTuple):
    """How good a start a layout is. The first field counts most."""

    matched_columns: int
    needs_no_name: bool
    is_after_1997: bool
    lacking_negated: int
    needs_no_header: bool
    size_gap_negated: int


def nearest_match(table: MatchedTable, of_file: RawTable | None, layouts: Layouts) -> Match:
    """The layout to start from. The name of the table or file counts most, where it promises one."""
    names = tuple(table.grid.names)
    named = layouts_named(table.name or "", layouts)
    promised = named[0].raw_table if named else table_named((table.name or "").lower()) or of_file
    promised = promised or (table.near_match.table if table.near_match else None)
    if table.format in ("dbf", *DATABASE_FORMATS):  # no clock auction was published in these
        layouts = tuple(layout for layout in layouts if layout.raw_table.auction_type == "smr") or layouts
    matches = [align(names, layout) for layout in layouts]
    if any(match.layout.raw_table is promised for match in matches) and (named or not (promised and promised.by_words)):
        matches = [match for match in matches if match.layout.raw_table is promised]

    def nearness(match: Match) -> _Nearness:
        layout = match.layout
        return _Nearness(
            matched_columns=match.matched + (layout.raw_table is promised),
            needs_no_name=not layout.needs_name,
            is_after_1997=not (layout.inferred or "row_kind" in layout.fields),
            lacking_negated=-len(layout.lacking(match.fields)),
            needs_no_header=not layout.needs_header,
            size_gap_negated=0 if layout.raw_table.by_words else -abs(len(layout.columns) - len(names)),
        )

    return max(matches, key=nearness)


def _stand_in(need: Sequence[str], unread: Sequence[Unread], raw_table: RawTable) -> tuple[str, str] | None:
    """The one unread column that could be a needed field, or the one whose heading is like the field's."""
    fitting = [(column.heading, field) for column in unread for field in column.could_be if field in need]
    alike = [(heading, field) for heading, field in fitting if _similarity(heading, field, raw_table) >= _ALIKE]
    return next((pairs[0] for pairs in (fitting, alike) if len({heading for heading, _ in pairs}) == 1), None)


def of_refusal(table: MatchedTable, of_file: RawTable | None, layouts: Layouts) -> Proposal:
    """The nearest table, if a column stands in for each one that it lacks. Else the table stays text."""
    match = nearest_match(table, of_file, layouts)
    layout, header = match.layout, header_of(tuple(table.grid.names), match)
    needs = [need for need in layout.needs(match.fields) if set(need).isdisjoint(match.fields)]
    columns = [at for at in header.unexplained if not header.fields[at]]
    unread = _unread(table, match, columns, [need[0] for need in needs] or header.perhaps_absent)
    stand_ins = dict(filter(None, (_stand_in(need, unread, layout.raw_table) for need in needs)))
    if needs and len(stand_ins) == len(needs) and match.matched > len(table.grid.names) / 2:
        headings = distinct(table.grid.names)
        rename = {headings[at]: header.fields[at] or EXTRA for at in header.unexplained} | stand_ins
        return Proposal(layout.raw_table.name, table.name or "", rename, unread)
    widths = [list(way) for way in table.near_match.widths] if table.near_match else []
    return Proposal(UNMAPPED, table.name or "", {}, unread, layout.raw_table.name, layout.lacking(match.fields), widths)
