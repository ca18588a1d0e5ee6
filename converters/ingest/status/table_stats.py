"""Count what a placed sheet holds. That is all that its file's record needs, so its cells can go."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow.compute as pc

from ...model.findings import Finding
from ...model.layouts import SourceTable
from ..cast.typed import ABSENT, TypedSheet
from ..detect.documents import DATABASE_FORMATS


class Tally(NamedTuple):
    source: SourceTable
    layout: str
    rounds: dict[int, int]  # kept rows by round
    own_round: int | None  # that its file or title gives
    lost_rounds: set[int] | None  # those that lost rows; None where any of them may have
    findings: Sequence[Finding]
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


def _layout_findings(typed: TypedSheet) -> list[Finding]:
    match, grid, source = typed.text.match, typed.sheet.grid, typed.source
    found = []
    if match.odd_field and not any(finding.column == match.column(match.odd_field) for finding in typed.findings):
        column = match.column(match.odd_field)
        message = (
            f"column {match.fields.index(match.odd_field) + 1} doesn't look like {column}; read it so all the same"
        )
        found.append(Finding("odd_column", message, column=column))
    if match.missing and typed.sheet.format != "xml" and not match.layout.is_open:  # XML leaves blank cells out
        found.append(Finding("missing_column", f"{match.layout.name} also has {', '.join(match.missing)}"))
    if not len(grid.rows) + grid.rejected:
        if match.missing and any(finding.code == "no_final_newline" for finding in grid.findings):
            found.append(Finding("truncated", "the file ends inside its header"))
        elif source.names and not source.may_be_empty and typed.sheet.format not in DATABASE_FORMATS:
            found.append(Finding("no_rows", "has no rows"))
    return found


def _lost_rounds(typed: TypedSheet, findings: Sequence[Finding], kept: int) -> set[int] | None:
    if typed.sheet.grid.rejected or any(finding.code == "truncated" for finding in findings):
        return None
    if kept == len(typed.keep):
        return set()
    if typed.source.round not in typed.numbers:
        return None
    rounds = set(typed.numbers[typed.source.round][typed.span][~typed.keep].tolist())
    return None if ABSENT in rounds else rounds


def _owner(typed: TypedSheet) -> str | None:
    column = typed.source.owner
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


def _rounds(typed: TypedSheet) -> dict[int, int]:
    if typed.source.round in typed.numbers:
        return typed.count_by(typed.source.round)
    return {} if typed.round is None else {typed.round: typed.kept}


def tally(typed: TypedSheet) -> Tally:
    grid, source = typed.sheet.grid, typed.source
    findings = sorted([*typed.findings, *_layout_findings(typed)], key=lambda finding: finding.row or 0)
    kept = typed.kept
    times = typed.values.get(source.timed_by) if typed.provisional else None
    return Tally(
        source=source,
        layout=typed.text.match.layout.name,
        rounds=_rounds(typed),
        own_round=typed.round,
        lost_rounds=_lost_rounds(typed, findings, kept),
        findings=[finding._replace(table=source.name) for finding in findings],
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
