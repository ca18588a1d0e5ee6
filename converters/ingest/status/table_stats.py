"""Count a table's rows, rounds and findings for its file's record, so that its cells can be freed."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow.compute as pc

from ...model.findings import Finding
from ...model.layouts import RawTable
from ..cast.typed import ABSENT, OddValues, TypedTable
from ..detect.documents import DATABASE_FORMATS


class TableStats(NamedTuple):
    raw_table: RawTable
    layout: str
    rounds: dict[int, int]  # kept rows by round
    own_round: int | None  # that its file or title gives
    lost_rounds: set[int] | None  # those that lost rows; None where any of them may have
    findings: Sequence[Finding]
    odd_values: Sequence[OddValues]
    kept: int
    rejected: int
    deleted: int
    promised: int
    anonymous: bool
    has_repeats: bool
    date_order: str | None
    owner: str | None
    provisional: bool
    latest_entry: dt.datetime | None


def _layout_findings(typed: TypedTable) -> list[Finding]:
    match, grid, raw_table = typed.text.match, typed.table.grid, typed.raw_table
    found = []
    if match.odd_field and not any(finding.column == match.column(match.odd_field) for finding in typed.findings):
        column = match.column(match.odd_field)
        message = (
            f"column {match.fields.index(match.odd_field) + 1} doesn't look like {column}; read it so all the same"
        )
        found.append(Finding("odd_column", message, column=column))
    if match.missing and typed.table.format != "xml" and not match.layout.is_open:  # XML leaves blank cells out
        found.append(Finding("missing_column", f"{match.layout.name} also has {', '.join(match.missing)}"))
    if not len(grid.rows) + grid.rejected:
        if match.missing and any(finding.code == "no_final_newline" for finding in grid.findings):
            found.append(Finding("truncated", "the file ends inside its header"))
        elif raw_table.names and not raw_table.may_be_empty and typed.table.format not in DATABASE_FORMATS:
            found.append(Finding("no_rows", "has no rows"))
    return found


def _lost_rounds(typed: TypedTable, findings: Sequence[Finding], kept: int) -> set[int] | None:
    if typed.table.grid.rejected or any(finding.code == "truncated" for finding in findings):
        return None
    if kept == len(typed.keep):
        return set()
    if typed.raw_table.round not in typed.numbers:
        return {typed.round} if typed.table.origin and typed.round is not None else None
    rounds = set(typed.numbers[typed.raw_table.round][typed.span][~typed.keep].tolist())
    return None if ABSENT in rounds else rounds


def _owner(typed: TypedTable) -> str | None:
    column = typed.raw_table.owner
    name = next((n for n in (column, "bidder") if n in typed.values), None) if column else None
    if name is None:
        return None
    values = typed.values[name][typed.span]
    indices = values.indices.filter(typed.keep).drop_null().unique()
    found = sorted(values.dictionary.take(indices).to_pylist())
    if not found:
        return None
    if column != "frn":
        return "markets:" + hashlib.sha256("\n".join(found).encode()).hexdigest()[:12]
    return str(found[0]) if len(found) == 1 else "*"


def _rounds(typed: TypedTable) -> dict[int, int]:
    if typed.raw_table.round in typed.numbers:
        return typed.count_by(typed.raw_table.round)
    return {} if typed.round is None else {typed.round: typed.kept}


def table_stats(typed: TypedTable) -> TableStats:
    grid, raw_table = typed.table.grid, typed.raw_table
    findings = sorted([*typed.findings, *_layout_findings(typed)], key=lambda finding: finding.row or 0)
    kept = typed.kept
    times = typed.values.get(raw_table.timed_by) if typed.provisional else None
    return TableStats(
        raw_table=raw_table,
        layout=typed.text.match.layout.name,
        rounds=_rounds(typed),
        own_round=typed.round,
        lost_rounds=_lost_rounds(typed, findings, kept),
        findings=[finding._replace(table=raw_table.name) for finding in findings],
        odd_values=typed.odd_values,
        kept=kept,
        rejected=grid.rejected + len(grid.rows) - kept,
        deleted=grid.deleted,
        promised=grid.promised,
        anonymous=typed.anonymous,
        has_repeats=typed.has_repeats,
        date_order=typed.date_order,
        owner=_owner(typed),
        provisional=typed.provisional,
        latest_entry=None if times is None else pc.max(times[typed.span]).as_py(),
    )
