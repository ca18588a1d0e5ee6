"""Write down our best reading of a table that is in doubt, and what its unread columns could be."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ...model.catalog import fields
from ...model.layouts import Layouts, SourceTable, aliases, source_fields, squeeze
from ...model.overrides import EXTRA, UNMAPPED
from ...model.proposal import Proposal, Unread
from ..discover.naming import table_named
from .by_cells import SAMPLE_ROWS, misfit
from .databases import layouts_named
from .documents import DATABASE_FORMATS, Sheet
from .header import header_of
from .matching import Match, align, distinct

_WORST_FIT = 0.2  # of the cells of a column that could be a field
_FIELDS_OFFERED = 3
_ALIKE = 0.6  # of two names, as difflib scores them


def could_be(field: str, cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    is_no_name = fields()[field].type == "text" and not any(re.search(r"[^\W\d]", cell) for cell in filled)
    return bool(filled) and not is_no_name and misfit(field, filled) <= _WORST_FIT


def _likeness(heading: str, field: str, source: SourceTable) -> float:
    spellings = (field, *aliases(source, field))
    return max(SequenceMatcher(None, squeeze(heading), squeeze(spelling)).ratio() for spelling in spellings)


def _unread(sheet: Sheet, match: Match, columns: Iterable[int], wanted: Sequence[str]) -> list[Unread]:
    """`wanted` are the fields that the table is likeliest to have had."""
    source, headings, sample = match.layout.source, distinct(sheet.grid.names), sheet.grid.first_rows(SAMPLE_ROWS)
    found = []
    for at in columns:
        cells = sample[at] if at < len(sample) else []
        likeness = {field: _likeness(headings[at], field, source) for field in source_fields(source)}
        offered = (f for f in likeness if (f in wanted or likeness[f] >= _ALIKE) and could_be(f, cells))
        best = sorted(offered, key=lambda field: (field not in wanted, -likeness[field]))[:_FIELDS_OFFERED]
        found.append(Unread(headings[at], next((cell.strip() for cell in cells if cell.strip()), ""), best))
    return found


def of_guess(sheet: Sheet, match: Match, doubted: Iterable[int]) -> Proposal:
    """It states the reading of the doubted columns, and of all that aren't the FCC's own."""
    header, headings = header_of(tuple(sheet.grid.names), match), distinct(sheet.grid.names)
    columns = [at for at in sorted({*doubted, *header.unsettled}) if sheet.grid.names[at] or header.fields[at]]
    return Proposal(
        table="" if header.is_by_words else match.layout.source.name,
        sheet=sheet.name or "",
        rename={headings[at]: header.fields[at] or EXTRA for at in columns},
        unread=_unread(sheet, match, (at for at in columns if not header.fields[at]), header.perhaps_absent),
    )


class _Nearness(NamedTuple):
    """How good a start a layout is. The first field counts most."""

    matched_columns: int
    needs_no_name: bool
    lacking_negated: int
    needs_no_header: bool
    size_gap_negated: int


def nearest_match(sheet: Sheet, of_file: SourceTable | None, layouts: Layouts) -> Match:
    """The layout to start from. The name of the table or file counts most, where it promises one."""
    names = tuple(sheet.grid.names)
    named = layouts_named(sheet.name or "", layouts)
    promised = named[0].source if named else table_named((sheet.name or "").lower()) or of_file
    promised = promised or (sheet.likeness.table if sheet.likeness else None)
    if sheet.format in ("dbf", *DATABASE_FORMATS):  # no clock auction was published in these
        layouts = tuple(layout for layout in layouts if layout.source.auction_type == "smr") or layouts
    matches = [align(names, layout) for layout in layouts]
    if any(match.layout.source is promised for match in matches) and (named or not (promised and promised.by_words)):
        matches = [match for match in matches if match.layout.source is promised]

    def nearness(match: Match) -> _Nearness:
        layout = match.layout
        return _Nearness(
            matched_columns=match.matched + (layout.source is promised),
            needs_no_name=not layout.needs_name,
            lacking_negated=-len(layout.lacking(match.fields)),
            needs_no_header=not layout.needs_header,
            size_gap_negated=0 if layout.source.by_words else -abs(len(layout.columns) - len(names)),
        )

    return max(matches, key=nearness)


def _stand_in(need: Sequence[str], unread: Sequence[Unread], source: SourceTable) -> tuple[str, str] | None:
    """The one unread column that could be a needed field, or the one whose heading is like the field's."""
    fitting = [(column.heading, field) for column in unread for field in column.could_be if field in need]
    alike = [(heading, field) for heading, field in fitting if _likeness(heading, field, source) >= _ALIKE]
    return next((pairs[0] for pairs in (fitting, alike) if len({heading for heading, _ in pairs}) == 1), None)


def of_refusal(sheet: Sheet, of_file: SourceTable | None, layouts: Layouts) -> Proposal:
    """The nearest table, if a column stands in for each one that it lacks. Else the sheet stays text."""
    match = nearest_match(sheet, of_file, layouts)
    layout, header = match.layout, header_of(tuple(sheet.grid.names), match)
    needs = [need for need in layout.needs(match.fields) if set(need).isdisjoint(match.fields)]
    columns = [at for at in header.unsettled if not header.fields[at]]
    unread = _unread(sheet, match, columns, [need[0] for need in needs] or header.perhaps_absent)
    stand_ins = dict(filter(None, (_stand_in(need, unread, layout.source) for need in needs)))
    if needs and len(stand_ins) == len(needs) and match.matched > len(sheet.grid.names) / 2:
        headings = distinct(sheet.grid.names)
        rename = {headings[at]: header.fields[at] or EXTRA for at in header.unsettled} | stand_ins
        return Proposal(layout.source.name, sheet.name or "", rename, unread)
    widths = [list(way) for way in sheet.likeness.widths] if sheet.likeness else []
    return Proposal(UNMAPPED, sheet.name or "", {}, unread, layout.source.name, layout.lacking(match.fields), widths)
