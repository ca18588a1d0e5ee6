"""Findings about a file as a whole, and about its tables that match no layout."""

import re
from collections.abc import Sequence

from ...model.findings import Finding
from ...model.layouts import Layouts, SourceTable, builtin_layouts, source_tables
from ...model.records import Part
from ..assign.auction_and_round import named_round
from ..assign.unmapped import is_worth_keeping
from ..detect.databases import layouts_named
from ..detect.documents import DATABASE_FORMATS, WORKBOOK_FORMATS, Document, Sheet
from ..detect.matching import ranked
from ..detect.proposals import of_refusal
from ..overrides.user_layouts import layouts_for
from .parts import own_rounds
from .table_stats import Tally

_FEWEST_KNOWN_COLUMNS = 3  # and half of all, for an unknown table to come close to a layout


def _why_unknown(sheet: Sheet, promised: SourceTable | None, layouts: Layouts) -> tuple[str, bool]:
    """Why a sheet matches no layout, and whether it comes close to one."""
    if sheet.likeness and sheet.likeness.doubt:
        return sheet.likeness.doubt, True
    names = sheet.grid.names
    matches = ranked(tuple(names), promised, layouts)
    close = bool(matches) and matches[0].matched >= max(_FEWEST_KNOWN_COLUMNS, len(names) / 2)
    lacking = matches[0].layout.lacking(matches[0].fields) if close else []
    why = f" ({matches[0].layout.name} would need {', '.join(lacking)})" if lacking else ""
    if sheet.likeness and not why:
        why = f", though they look much like those of {sheet.likeness.table.name}"
    return f"its {len(names)} columns match no one layout{why}", close or sheet.likeness is not None


def refusal(sheet: Sheet, document: Document) -> Finding:
    """Of a file that is named for one of our tables, and isn't that."""
    promised, layouts = (
        document.source.hints.table,
        layouts_for(document.source.entries, sheet.name) or builtin_layouts(),
    )
    record = of_refusal(sheet, promised, layouts).to_json()
    return Finding("unknown_layout", _why_unknown(sheet, promised, layouts)[0], record=record)


def _is_a_summary(sheet: Sheet, document: Document) -> bool:
    """Whether it is shorter than a sheet of its workbook that we read, and has only headings of that one."""
    others = (other.grid for other in document.sheets if other.match and sheet.format in WORKBOOK_FORMATS)
    own = {re.sub(r"^(sum|count|average) of ", "", name.lower()) for name in sheet.grid.names}
    return any(
        len(grid.rows) >= len(sheet.grid.rows) and own < {name.lower() for name in grid.names} for grid in others
    )


def _unmatched_finding(sheet: Sheet, document: Document, kept: bool) -> Finding:
    hints, layouts = document.source.hints, layouts_for(document.source.entries, sheet.name)
    label = f"{'table' if sheet.format in DATABASE_FORMATS else 'sheet'} {sheet.name}: " if sheet.name else ""
    named = layouts_named(sheet.name or "", layouts) if sheet.format in DATABASE_FORMATS else ()
    table = named[0].source if named else None
    if sheet.fault:
        return Finding(
            "unreadable_table", f"{label}{sheet.fault}", value=sheet.name, table=table.name if table else None
        )
    if not layouts:
        return Finding("unmapped_table", f"{label}stays text, as your layout says", value=sheet.name)
    why, close = _why_unknown(sheet, table or hints.table, named or layouts)
    close = close and sheet.format != "xml" and not _is_a_summary(sheet, document)
    if table or close or sheet.format in ("mdb", "dbf"):
        resembled = table or (sheet.likeness.table if sheet.likeness else None)
        record = of_refusal(sheet, hints.table, layouts).to_json()
        code = "unknown_layout" if table else "unknown_table"
        return Finding(code, label + why, value=sheet.name, record=record, table=resembled.name if resembled else None)
    if kept and (sheet.format == "xml" or is_worth_keeping(sheet, hints)):  # an XML sheet here has shed its rows
        return Finding("unmapped_table", f"{label}{why}; `fcc-rounds inspect` shows how to map it", value=sheet.name)
    lines = [cell for column in sheet.grid.first_rows(3) for cell in column if cell]
    return Finding("not_data", f"{label}left out, as it holds no table", value=" | ".join([*sheet.grid.names, *lines]))


def unmatched_findings(document: Document, kept: bool) -> list[Finding]:
    return [_unmatched_finding(sheet, document, kept) for sheet in document.sheets if not sheet.match]


def whole_file_findings(document: Document, tallies: Sequence[Tally], found_parts: Sequence[Part]) -> list[Finding]:
    hints, findings = document.source.hints, []
    tables = {tally.source for tally in tallies}
    if any(entry.files and (entry.table or entry.columns or entry.rename) for entry in document.source.entries):
        findings.append(Finding("said", "the user says what it is"))
    named = named_round(hints)
    if any(table.round for table in tables):
        findings += named.conflicts
    last = max(own_rounds(tallies), default=None) if document.format in DATABASE_FORMATS else None
    if last is not None and last < (named.number or 0):
        message = f"its last round is {last}, but it is named for round {named.number}; used its rows"
        findings.append(Finding("round_conflict", message, value=str(last)))
    if document.format == "mdb":
        if renamed := [f"{s.name} as {s.match.layout.name}" for s in document.sheets if s.match and s.by_fields]:
            others = f", and {len(renamed) - 1} more by their columns" * (len(renamed) > 1)
            findings.append(
                Finding("matched_by_fields", f"read the table {renamed[0]}{others}", value=", ".join(renamed))
            )
        tracking_tables = {source.name for source in source_tables().values() if source.access}
        if absent := sorted(tracking_tables - {part.source_table for part in found_parts}):
            findings.append(Finding("missing_table", f"has no table {', '.join(absent)}"))
    promised, sheet = hints.table, next(sheet for sheet in document.sheets if sheet.match)
    if promised and promised not in tables and sheet.format not in DATABASE_FORMATS and sheet.match:
        source = sheet.match.layout.source
        may_be_so_named = promised.by_words or source.is_like(promised) or (source.by_words and not promised.round)
        if not (sheet.match.layout.custom or may_be_so_named):
            message = f"is named for {promised.name}, but was read as {source.name}"
            findings.append(Finding("name_conflict", message, table=source.name))
    return findings
