"""Find the files that hold the same round, and keep conflicting copies out of the unified tables."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..dataset.engine import Connection, create_from_rows, literal
from ..duplicates.comparison import round_of_copy
from ..duplicates.evidence import ranking
from ..duplicates.files import resolve_files
from ..duplicates.listings import Listing, RoundRows, compared_columns, listings
from ..model import resources
from ..model.bidder_names import FCC_NAME, FCC_NUMBERS
from ..model.findings import NO_ROUND
from ..model.layouts import RawTable, get_raw_table
from ..model.registry import Auction
from .staging import is_marked
from .workspace import Workspace


class _Copy(NamedTuple):
    """A row of candidate_copies.sql."""

    table: str
    source_file: str
    round: int | None
    damaged: bool
    has_odd_amounts: bool
    may_take_latest_round: bool
    has_fcc_name: bool
    has_fcc_headings: bool

    @property
    def raw_table(self) -> RawTable:
        return get_raw_table(self.table)


class _Resolution(NamedTuple):
    """A row of `resolutions`, which apply_resolutions.sql explains."""

    source_table: str
    source_file: str
    stored_round: int | None
    round: int | None
    conflict_rank: int = 0
    is_set_aside: bool = False
    is_a_part: bool = False
    code: str | None = None
    message: str | None = None
    other_file: str | None = None


_RESOLUTION_COLUMNS = """source_table varchar, source_file varchar, stored_round integer, round integer,
    conflict_rank integer, is_set_aside boolean, is_a_part boolean, code varchar, message varchar,
    other_file varchar"""


def _totals(db: Connection, raw_table: RawTable) -> Iterator[tuple[tuple[str, str, int | None], object]]:
    counted = [is_marked(raw_table)]
    if number := raw_table.bidder.get("number"):
        counted.append(f'coalesce("{number}" not in {tuple(FCC_NUMBERS)}, true)')
    elif name := raw_table.bidder.get("name"):
        counted.append(f"""not regexp_matches(lower(coalesce("{name}", '')), {literal(FCC_NAME)})""")
    total = f'sum("{raw_table.compared["gross"]}") filter ({" and ".join(counted)})'
    for file, number, amount in db.execute(
        f"select source_file, round, {total} from raw.{raw_table.name} as r group by all"
    ).fetchall():
        yield (raw_table.name, file, number), amount or 0


def _contests(db: Connection, copies: Sequence[_Copy]) -> Iterator[list[_Copy]]:
    """The copies to look at together. Round files with the same total need no look: the merge compares their rows."""
    groups: dict[tuple[str, int | None], list[_Copy]] = defaultdict(list)
    for copy in copies:
        groups["holdings" if copy.raw_table.standing else copy.table, copy.round].append(copy)
    with_snapshots = [group for group in groups.values() if any(copy.raw_table.snapshot for copy in group)]
    has_unplaced = ("holdings", None) in groups
    yield [copy for group in with_snapshots if len(group) > 1 or has_unplaced for copy in group]
    duplicates = [group for group in groups.values() if len(group) > 1 and group not in with_snapshots]
    totals = dict(
        pair
        for raw_table in {copy.raw_table for group in duplicates for copy in group}
        for pair in _totals(db, raw_table)
    )
    yield from (group for group in duplicates if len({totals.get(copy[:3]) for copy in group}) > 1)


def _table(db: Connection, copy: _Copy, fcc_numbers: Callable[[], set[int]]) -> RoundRows:
    """The FCC has its usual number here, whichever it has in the file."""
    selected = {name: f'"{name}"' for name in compared_columns(copy.raw_table)}
    if (number := copy.raw_table.bidder.get("number", "")) in selected:
        selected[number] = f"if(list_contains({sorted(fcc_numbers())}, {number}), {max(FCC_NUMBERS)}, {number})"
    columns = ", ".join(f'{value} as "{name}"' for name, value in selected.items())
    query = f"select {columns} from raw.{copy.table} where source_file = ? and round is not distinct from ?"
    rows = db.sql(query, params=[copy.source_file, copy.round]).to_arrow_table()
    facts = {
        "undamaged": not copy.damaged,
        "round_file": not copy.raw_table.snapshot,
        "own_round": copy.round is not None,
    }
    facts |= {"fcc_name": copy.has_fcc_name, "fcc_headings": copy.has_fcc_headings}
    filled = {name: rows[name] for name in rows.column_names if rows[name].null_count < len(rows)}
    return RoundRows(
        copy.source_file, copy.raw_table, filled, facts | ({"whole_cents": False} if copy.has_odd_amounts else {})
    )


def _without_round(db: Connection, copy: _Copy, is_alone: bool) -> _Resolution:
    """Beside another list of holders, a guessed round would only add a round that never was."""
    query = f"select max({copy.raw_table.not_after}) from raw.{copy.table} where source_file = ?"
    if copy.may_take_latest_round and is_alone and (latest := db.execute(query, [copy.source_file]).fetchall()[0][0]):
        message = f"gives no round of its own; took it for round {latest}, when the last of its bids was placed"
        return _Resolution(*copy[:3], latest, code="round_guessed", message=message)
    return _Resolution(*copy[:3], None, is_set_aside=True, code="no_round", message=NO_ROUND)


def _resolve(db: Connection, copies: dict[Listing, _Copy]) -> Iterator[_Resolution]:
    by_round: dict[int | None, list[Listing]] = defaultdict(list)
    rounds = {listing: c.round for listing, c in copies.items() if c.round is not None and c.raw_table.snapshot}
    for listing, copy in copies.items():
        by_round[round_of_copy(listing, rounds) if copy.round is None else copy.round].append(listing)
    for listing in by_round.pop(None, []):
        yield _without_round(db, copies[listing], is_alone=len(copies) == 1)
    for number, candidates in by_round.items():
        for rank, (listing, winner, set_aside, is_a_part, code, message) in enumerate(resolve_files(candidates)):
            copy = copies[listing]
            if copy.round is None and code is None:
                code, message = "repeats_rival", f"gives no round, but has the standing bids of round {number}"
            other = winner.name if winner.name != listing.name else None
            yield _Resolution(*copy[:3], number, rank, set_aside, is_a_part, code, message, other)


def _are_identical(copies: Sequence[_Copy], tables: Sequence[RoundRows]) -> bool:
    """As an xls and an xlsx of one list are. Their rows then can't rank them, and need no comparison."""
    places = {(copy.table, copy.round, copy.has_odd_amounts) for copy in copies}
    same_rows = all(table.columns == tables[0].columns for table in tables)
    return len(places) == 1 and copies[0].round is not None and same_rows


def resolve_conflicting_files(workspace: Workspace, auction: Auction, fcc_numbers: Callable[[], set[int]]) -> None:
    db = workspace.db
    copies = [_Copy(*row) for row in db.fetchall()] if workspace.step(db, "candidate_copies") else []
    resolutions: list[_Resolution] = []
    for contest in filter(None, _contests(db, copies)):
        tables = [_table(db, copy, fcc_numbers) for copy in contest]
        if _are_identical(contest, tables):
            order = ranking("files", [table.facts for table in tables])
            resolutions += (_Resolution(*contest[at][:3], contest[at].round, rank) for rank, at in enumerate(order))
        else:
            resolutions += _resolve(db, dict(zip(listings(tables, auction), contest, strict=True)))
    if not resolutions:
        return
    create_from_rows(db, "resolutions", _RESOLUTION_COLUMNS, resolutions)
    workspace.step(db, "apply_resolutions")
    for table in {
        resolution.source_table
        for resolution in resolutions
        if resolution.is_set_aside or resolution.stored_round is None
    }:
        workspace.filter_rows(get_raw_table(table), resources.query("unify/steps", "resolved_rows").sql)
