"""A file's parts: for each raw table and round, the rows that it holds or should hold."""

from collections.abc import Sequence

from ...model.layouts import RawTable
from ...model.records import Part
from ..detect.documents import DATABASE_FORMATS
from .table_stats import TableStats

_DOUBTS = ("maybe_cut", "no_final_newline", "row_count")


def own_rounds(all_stats: Sequence[TableStats]) -> set[int]:
    """The rounds that a file describes. A list of earlier withdrawals doesn't count."""
    in_rows = {number for stats in all_stats if not stats.raw_table.cumulative for number in stats.rounds}
    return in_rows or {stats.own_round for stats in all_stats if stats.own_round is not None}


def _table_parts(
    raw_table: RawTable, all_stats: Sequence[TableStats], empty_rounds: set[int], all_lost: bool
) -> list[Part]:
    """No rows say something too: that nothing happened in `empty_rounds`."""
    counts: dict[int | None, list[int]] = {}  # the rows of each table that has the round
    for stats in all_stats:
        has_no_round = not raw_table.round or (stats.kept and not stats.rounds)
        for number, rows in [(None, stats.kept)] if has_no_round else stats.rounds.items():
            counts.setdefault(number, []).append(rows)
    lost = {number for stats in all_stats for number in stats.lost_rounds or ()}
    unsure = all_lost or any(stats.lost_rounds is None for stats in all_stats)
    findings = [finding for stats in all_stats for finding in stats.findings]
    rounds = list(dict.fromkeys([*sorted(lost), *counts, *sorted(empty_rounds)])) or [None]
    promised = sum(stats.promised for stats in all_stats) if len(rounds) == 1 else 0
    damaged = all_lost or any(finding.severity == "error" for finding in findings)
    doubtful = any(finding.code in _DOUBTS for finding in findings)
    anonymous, repeats = any(stats.anonymous for stats in all_stats), any(stats.has_repeats for stats in all_stats)
    found = []
    for number in rounds:
        of_tables = counts.get(number, [])
        kept, has_repeats = sum(of_tables), bool(raw_table.standing) and (repeats or len(of_tables) > 1)
        rows_lost = unsure or number in lost
        found.append(
            Part(
                raw_table.name, number, kept, max(kept, promised), damaged, rows_lost, doubtful, anonymous, has_repeats
            )
        )
    return found


def _empty_rounds(raw_table: RawTable, all_stats: Sequence[TableStats], file_format: str | None) -> set[int]:
    if not raw_table.round:
        return set()
    own = [stats for stats in all_stats if stats.raw_table is raw_table]
    if file_format not in DATABASE_FORMATS and all(stats.rounds for stats in own):
        return set()
    rounds = own_rounds(all_stats)
    if file_format == "xml":  # which has no trace of a table with no rows
        speaking = [stats for stats in all_stats if stats.raw_table.implies] or all_stats
        return own_rounds(speaking) if raw_table.may_be_empty else set()
    if file_format in DATABASE_FORMATS:
        return {max(rounds)} if rounds else set()
    of_empty_tables = (max(rounds, default=None) if t.own_round is None else t.own_round for t in own if not t.rounds)
    return {number for number in of_empty_tables if number is not None}


def parts(
    all_stats: Sequence[TableStats], implied: Sequence[RawTable], file_format: str | None, cut: bool
) -> list[Part]:
    """`implied` are tables that the file speaks for, though it has no row of them."""
    tables = dict.fromkeys([*(stats.raw_table for stats in all_stats), *implied])
    # What a table of two tables has lost may have been of either.
    mixed = any(stats.raw_table.row_kinds and stats.lost_rounds is None for stats in all_stats) and len(all_stats) > 1
    lost = cut or (mixed and file_format not in DATABASE_FORMATS)
    return [
        part
        for raw_table in tables
        for part in _table_parts(
            raw_table,
            [stats for stats in all_stats if stats.raw_table is raw_table],
            _empty_rounds(raw_table, all_stats, file_format),
            lost,
        )
    ]
