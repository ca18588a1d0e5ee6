"""A file's parts: for each raw table and round, the rows that it holds or should hold."""

from collections.abc import Sequence

from ...model.layouts import SourceTable
from ...model.records import Part
from ..detect.documents import DATABASE_FORMATS
from .table_stats import Tally

_DOUBTS = ("maybe_cut", "no_final_newline", "row_count")


def own_rounds(tallies: Sequence[Tally]) -> set[int]:
    """The rounds that a file describes. A list of earlier withdrawals doesn't count."""
    in_rows = {number for tally in tallies if not tally.source.cumulative for number in tally.rounds}
    return in_rows or {tally.own_round for tally in tallies if tally.own_round is not None}


def _table_parts(source: SourceTable, tallies: Sequence[Tally], empty_rounds: set[int], all_lost: bool) -> list[Part]:
    """No rows say something too: that nothing happened in `empty_rounds`."""
    counts: dict[int | None, list[int]] = {}  # the rows of each sheet that has the round
    for tally in tallies:
        has_no_round = not source.round or (tally.kept and not tally.rounds)
        for number, rows in [(None, tally.kept)] if has_no_round else tally.rounds.items():
            counts.setdefault(number, []).append(rows)
    lost = {number for tally in tallies for number in tally.lost_rounds or ()}
    unsure = all_lost or any(tally.lost_rounds is None for tally in tallies)
    findings = [finding for tally in tallies for finding in tally.findings]
    rounds = list(dict.fromkeys([*sorted(lost), *counts, *sorted(empty_rounds)])) or [None]
    promised = sum(tally.promised for tally in tallies) if len(rounds) == 1 else 0
    damaged = all_lost or any(finding.severity == "error" for finding in findings)
    doubtful = any(finding.code in _DOUBTS for finding in findings)
    anonymous, repeats = any(tally.anonymous for tally in tallies), any(tally.has_repeats for tally in tallies)
    found = []
    for number in rounds:
        of_sheets = counts.get(number, [])
        kept, has_repeats = sum(of_sheets), bool(source.standing) and (repeats or len(of_sheets) > 1)
        rows_lost = unsure or number in lost
        found.append(
            Part(source.name, number, kept, max(kept, promised), damaged, rows_lost, doubtful, anonymous, has_repeats)
        )
    return found


def _empty_rounds(source: SourceTable, tallies: Sequence[Tally], file_format: str | None) -> set[int]:
    if not source.round:
        return set()
    own = [tally for tally in tallies if tally.source is source]
    if file_format not in DATABASE_FORMATS and all(tally.rounds for tally in own):
        return set()
    rounds = own_rounds(tallies)
    if file_format == "xml":  # which has no trace of a table with no rows
        speaking = [tally for tally in tallies if tally.source.implies] or tallies
        return own_rounds(speaking) if source.may_be_empty else set()
    if file_format in DATABASE_FORMATS:
        return {max(rounds)} if rounds else set()
    of_empty_sheets = (max(rounds, default=None) if t.own_round is None else t.own_round for t in own if not t.rounds)
    return {number for number in of_empty_sheets if number is not None}


def parts(tallies: Sequence[Tally], implied: Sequence[SourceTable], file_format: str | None, cut: bool) -> list[Part]:
    """`implied` are tables that the file speaks for, though it has no row of them."""
    sources = dict.fromkeys([*(tally.source for tally in tallies), *implied])
    # What a sheet of two tables has lost may have been of either.
    mixed = any(tally.source.mixed and tally.lost_rounds is None for tally in tallies) and len(tallies) > 1
    lost = cut or (mixed and file_format not in DATABASE_FORMATS)
    return [
        part
        for source in sources
        for part in _table_parts(
            source,
            [tally for tally in tallies if tally.source is source],
            _empty_rounds(source, tallies, file_format),
            lost,
        )
    ]
