"""Findings about a file as a whole, and about its tables that match no layout."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...model.findings import Finding, excerpt
from ...model.layouts import Layouts, RawTable, builtin_layouts, raw_tables
from ...model.records import Part
from ...model.wording import counted
from ..assign.auction_and_round import named_round
from ..assign.unmapped import is_worth_keeping
from ..cast.typed import OddValues
from ..detect.databases import layouts_named
from ..detect.documents import DATABASE_FORMATS, WORKBOOK_FORMATS, Document, MatchedTable
from ..detect.matching import ranked
from ..detect.proposals import of_refusal
from ..overrides.user_layouts import layouts_for
from .parts import own_rounds
from .table_stats import TableStats

_EXAMPLES = 3
_FEWEST_KNOWN_COLUMNS = 3  # and half of all, for an unknown table to come close to a layout


def _why_unknown(table: MatchedTable, promised: RawTable | None, layouts: Layouts) -> tuple[str, bool]:
    """Why a table matches no layout, and whether it comes close to one."""
    if table.near_match and table.near_match.reason:
        return table.near_match.reason, True
    names = table.grid.names
    matches = ranked(tuple(names), promised, layouts)
    close = bool(matches) and matches[0].matched >= max(_FEWEST_KNOWN_COLUMNS, len(names) / 2)
    lacking = matches[0].layout.lacking(matches[0].fields) if close else []
    why = f" ({matches[0].layout.name} would need {', '.join(lacking)})" if lacking else ""
    if table.near_match and not why:
        why = f", though they look much like those of {table.near_match.table.name}"
    return f"its {len(names)} columns match no one layout{why}", close or table.near_match is not None


def refusal(table: MatchedTable, document: Document) -> Finding:
    """Of a file that is named for one of our tables, and isn't that."""
    promised, layouts = (
        document.file.hints.table,
        layouts_for(document.file.overrides, table.name) or builtin_layouts(),
    )
    record = of_refusal(table, promised, layouts).to_json()
    return Finding("unknown_layout", _why_unknown(table, promised, layouts)[0], record=record)


def _is_a_summary(table: MatchedTable, document: Document) -> bool:
    """Whether it is shorter than a table of its workbook that we read, and has only headings of that one."""
    others = (other.grid for other in document.tables if other.match and table.format in WORKBOOK_FORMATS)
    own = {re.sub(r"^(sum|count|average) of ", "", name.lower()) for name in table.grid.names}
    return any(
        len(grid.rows) >= len(table.grid.rows) and own < {name.lower() for name in grid.names} for grid in others
    )


def _unmatched_finding(table: MatchedTable, document: Document, kept: bool) -> Finding:
    hints, layouts = document.file.hints, layouts_for(document.file.overrides, table.name)
    label = f"{'table' if table.format in DATABASE_FORMATS else 'sheet'} {table.name}: " if table.name else ""
    named = layouts_named(table.name or "", layouts) if table.format in DATABASE_FORMATS else ()
    raw_table = named[0].raw_table if named else None
    if table.fault:
        return Finding(
            "unreadable_table", f"{label}{table.fault}", value=table.name, table=raw_table.name if raw_table else None
        )
    if not layouts:
        return Finding("unmapped_table", f"{label}stays text, as your layout says", value=table.name)
    why, close = _why_unknown(table, raw_table or hints.table, named or layouts)
    close = close and table.format != "xml" and not _is_a_summary(table, document)
    if raw_table or close or table.format in ("mdb", "dbf"):
        resembled = raw_table or (table.near_match.table if table.near_match else None)
        record = of_refusal(table, hints.table, layouts).to_json()
        code = "unknown_layout" if raw_table else "unknown_table"
        return Finding(code, label + why, value=table.name, record=record, table=resembled.name if resembled else None)
    if kept and (table.format == "xml" or is_worth_keeping(table, hints)):  # an XML table here has shed its rows
        return Finding("unmapped_table", f"{label}{why}; `fcc-rounds inspect` shows how to map it", value=table.name)
    lines = [cell for column in table.grid.first_rows(3) for cell in column if cell]
    return Finding("not_data", f"{label}left out, as it holds no table", value=" | ".join([*table.grid.names, *lines]))


def unmatched_findings(document: Document, kept: bool) -> list[Finding]:
    return [_unmatched_finding(table, document, kept) for table in document.tables if not table.match]


def odd_value_findings(all_stats: Sequence[TableStats]) -> Iterator[Finding]:
    """One for each column, though a stacked or streamed file is cast in many pieces."""
    by_column: dict[tuple[str, str | None, str], list[OddValues]] = defaultdict(list)
    for stats in all_stats:
        for odd in stats.odd_values:
            by_column[stats.raw_table.name, odd.first.column, odd.first.code].append(odd)
    for (table, _, code), pieces in by_column.items():
        first, cells = pieces[0].first, sum(odd.cells for odd in pieces)
        examples = list(dict.fromkeys(example for odd in pieces for example in odd.examples))[:_EXAMPLES]
        such_as = ", ".join(map(excerpt, examples))
        message = f"{counted(cells, 'value')} {'is' if cells == 1 else 'are'} not {first.message}: {such_as}"
        yield first._replace(message=message + "; took 0 for a blank" * (code == "zero_as_blank"), table=table)


def whole_file_findings(
    document: Document, all_stats: Sequence[TableStats], found_parts: Sequence[Part]
) -> list[Finding]:
    hints, findings = document.file.hints, []
    own_tables = {stats.raw_table for stats in all_stats}
    if any(
        override.files and (override.table or override.columns or override.rename)
        for override in document.file.overrides
    ):
        findings.append(Finding("said", "the user says what it is"))
    named = named_round(hints)
    if any(raw_table.round for raw_table in own_tables):
        findings += named.conflicts
    last = max(own_rounds(all_stats), default=None) if document.format in DATABASE_FORMATS else None
    if last is not None and last < (named.number or 0):
        message = f"its last round is {last}, but it is named for round {named.number}; used its rows"
        findings.append(Finding("round_conflict", message, value=str(last)))
    if document.format == "mdb":
        if renamed := [f"{s.name} as {s.match.layout.name}" for s in document.tables if s.match and s.by_fields]:
            others = f", and {len(renamed) - 1} more by their columns" * (len(renamed) > 1)
            findings.append(
                Finding("matched_by_fields", f"read the table {renamed[0]}{others}", value=", ".join(renamed))
            )
        tracking_tables = {raw_table.name for raw_table in raw_tables().values() if raw_table.access}
        if absent := sorted(tracking_tables - {part.source_table for part in found_parts}):
            findings.append(Finding("missing_table", f"has no table {', '.join(absent)}"))
    promised, table = hints.table, next(table for table in document.tables if table.match)
    if (
        promised
        and not promised.loose_name
        and promised not in own_tables
        and table.format not in DATABASE_FORMATS
        and table.match
    ):
        raw_table = table.match.layout.raw_table
        may_be_so_named = (
            promised.by_words or raw_table.is_like(promised) or (raw_table.by_words and not promised.round)
        )
        if not (table.match.layout.custom or may_be_so_named):
            message = f"is named for {promised.name}, but was read as {raw_table.name}"
            findings.append(Finding("name_conflict", message, table=raw_table.name))
    return findings
