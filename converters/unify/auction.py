"""Run the SQL under schemas/unify/ that makes one auction's unified tables from its raw layer."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ..dataset import engine, parquet
from ..dataset.engine import Connection, literal
from ..dataset.store import Transaction
from ..model import registry, resources
from ..model.catalog import Table, unified_tables
from ..model.layouts import RawTable, get_raw_table, raw_tables
from ..model.records import AuctionKey
from ..model.tables import stored_order, stored_table, stored_tables
from ..system.parallel import ordered_map
from . import staging
from .conflicting_files import resolve_conflicting_files
from .merges import narrowed, script, stacked
from .questions import Corrections, ask_about_files, ask_about_high_bids, ask_about_rows, ask_for_fcc_numbers
from .staging_bidders import find_bidders, find_bidders_by_frn, list_bidder_spellings
from .staging_products import find_products
from .unmapped import stage_unmapped
from .workspace import Workspace

_MOST_CORRECTIONS = 3  # of files, then of the rounds of rows, and then of dates
_FINDINGS_ORDER = 'round, source_file, source_row nulls first, code, "column", message'


@dataclass(frozen=True)
class _Auction:
    workspace: Workspace
    transaction: Transaction
    key: AuctionKey
    auction_id: int | None

    @property
    def entry(self) -> registry.Auction:
        return registry.auction(self.key.number, self.key.mock)

    @cached_property
    def fcc_numbers(self) -> set[int]:
        return ask_for_fcc_numbers(self.workspace)

    def load(self) -> None:
        """Add the ledger, `files` and the registry's entry to the tables that the SQL sees."""
        workspace, db, entry = self.workspace, self.workspace.db, self.entry
        statements = [engine.create("table", "found", unified_tables()["findings"], [])]
        for name in ("files", "ledger.parts", "ledger.read_findings"):
            table = stored_tables()[name]
            statements.append(engine.create("table", name, table, [self.transaction.files[self.key.path_of(table)]]))
        db.execute(";\n".join(statements))
        unit = pa.array([entry.mhz_in_license_size], pa.decimal128(9, 3))
        engine.create_from_arrow(db, "registered", registry.names_and_dates([entry]).append_column("mhz_in_size", unit))
        workspace.step(db, "start")
        workspace.evaluate_conditions("conditions")

    def identify(self) -> None:
        """Resolve conflicting copies, make the schema `staging`, and find the rows that repeat a holding."""
        workspace, db = self.workspace, self.workspace.db
        ask_about_high_bids(workspace)
        resolve_conflicting_files(workspace, self.entry, lambda: self.fcc_numbers)
        joins = self._look_up_products_and_bidders()
        for raw_table, needed in joins.items():
            workspace.define_staging(raw_table, needed)
        ask_about_rows(workspace)
        workspace.step(db, "copies")
        workspace.step(db, "coarse_blocks")
        for raw_table in self._tables_with_repeats():
            workspace.define_staging(raw_table, joins[raw_table]._replace(repeats=True))

    def _look_up_products_and_bidders(self) -> dict[RawTable, staging.Joins]:
        """Returns what each table's view under `staging` must join."""
        workspace = self.workspace
        numbered = [raw_table for raw_table in workspace.raw_tables if raw_table.bidder]
        by_frn = [raw_table for raw_table in workspace.raw_tables if raw_table.by_frn]
        need_lookup, fcc_numbers, with_bare_names = set(), set(), set()

        def products(cursor: Connection) -> None:
            need_lookup.update(find_products(workspace, cursor, self.entry))

        def bidders(cursor: Connection) -> None:
            if numbered:
                list_bidder_spellings(cursor, numbered)
                fcc_numbers.update(self.fcc_numbers)
            if by_frn and find_bidders_by_frn(workspace, cursor, by_frn):
                with_bare_names.update(by_frn)

        workspace.together([products, bidders])
        plain = {
            raw_table: staging.Joins(licenses=raw_table in need_lookup, bidders=raw_table in with_bare_names)
            for raw_table in workspace.raw_tables
            if raw_table.license or raw_table.bidder or raw_table.by_frn
        }
        return plain | (find_bidders(workspace, numbered, need_lookup, fcc_numbers) if numbered else {})

    def _tables_with_repeats(self) -> list[RawTable]:
        """Those that list a license twice in a file's round. `left_out` then has the rows that don't count."""
        workspace, db = self.workspace, self.workspace.db
        suspects = db.execute(
            "select distinct source_table from ledger.parts where has_repeats is not false"
        ).fetchall()
        standing = [
            raw_table for raw_table in workspace.raw_tables if raw_table.standing and (raw_table.name,) in suspects
        ]
        if standing:
            db.execute(f"create view standing_bids as {staging.standing_bids(standing)}")
            workspace.evaluate_conditions("repeat_conditions")
        if not any([workspace.step(db, "repeats"), workspace.step(db, "clock_repeats")]):
            return []
        return [get_raw_table(name) for (name,) in db.execute("select distinct source_table from left_out").fetchall()]

    def correct(self, corrections: Corrections) -> None:
        """Each table gets a new file, since the engine remembers what it has read under a path."""
        for name, rows in corrections.items():
            table, file = stored_tables()[name], self.transaction.scratch()
            order = ", ".join(f"{column} nulls first" for column in stored_order(table))
            engine.copy(self.workspace.db, f"{self._select(table, rows)} order by {order}", file)
            self.transaction.files[self.key.path_of(table)] = file
            if name.startswith("raw.") and not parquet.row_count(file):
                del self.transaction.files[self.key.path_of(table)]

    def _target(self, table: Table) -> Path:
        return self.transaction.stage(self.key.path_of(table))

    def _select(self, table: Table, rows: str, **computed: str) -> str:
        number = "null" if self.auction_id is None else str(self.auction_id)
        return f"select {engine.typed_columns(table, computed | {'auction_id': number})} from (\n{rows}\n)"

    def _save(self, db: Connection, table: Table, rows: str, order: str, **computed: str) -> None:
        engine.copy(db, f"{self._select(table, rows, **computed)} order by {order}", self._target(table))

    def save(self, db: Connection, name: str, order: str) -> None:
        """A table that needs no merge."""
        self._save(db, unified_tables()[name], self.workspace.prepared(resources.query("unify", name).sql), order)

    def merge(self, table: Table, db: Connection) -> None:
        branches = self.workspace.branches(resources.query("unify", table.name).sql)
        if not branches and table.optional:
            self.transaction.files.pop(self.key.path_of(table), None)
        elif not branches:
            parquet.write(self._target(table), table, [])
            if table.name == "bidders":  # which other tables look names up in
                db.execute(engine.create("table", table.name, table, []))
        elif table.merge == "copies":
            self._merge_copies(table, stacked(table, branches, blank=table.columns), db)
        else:
            self._merge_values(table, stacked(table, branches), db)

    def _merge_values(self, table: Table, rows: str, db: Connection) -> None:
        """Most files give few of a table's columns, and only those are merged."""
        db.execute(script("rank_candidates", table, rows))
        given = narrowed(table, db.table("candidates").columns)
        is_repeated = db.execute(script(f"merge_{table.merge}", given)).fetchall() == [(True,)]
        if is_repeated and table.merge == "values":
            db.execute(script("compare_values", given))
        absent = {name: "null" for name in table.columns if name not in given.columns}
        self._save(db, table, f"from {table.name}", ", ".join(table.key), **absent)

    def _shown(self, table: Table, rows: str) -> str:
        """The table's own columns, with each bidder's name as `bidders` has it."""
        query = self._select(table, rows, bidder_name="coalesce(known_name, bidder_name)")
        if "bidder_id" in table.columns:
            query += " left join (select bidder_id, bidder_name as known_name from bidders) using (bidder_id)"
        return f"{query} where _hidden is not true"

    def _merge_copies(self, table: Table, given: str, db: Connection) -> None:
        rounds = _rounds(db, f"copies where target = {literal(table.name)} and row_count > 0")
        if any(found.copies > 1 for found in rounds):
            db.execute(script("distinct_copies", table, given))
            given = f"from ({given}) semi join distinct_{table.name} using (round, source_file)"
            rounds = _rounds(db, f"distinct_{table.name}")
        duplicated = any(found.copies > 1 for found in rounds)
        windows = engine.round_windows((found.number, found.rows) for found in rounds)
        target = self._target(table)
        if len(windows) > 1 and not duplicated:
            # The raw layer is sorted, and so is this, unless rounds come from different raw tables.
            with self.workspace.cursor() as cursor:
                batches = engine.batches(cursor, self._shown(table, given))
                if parquet.write_if_sorted(target, table, batches, ("round", "source_row")):
                    return

        def rows_of(window: tuple[int, int]) -> pa.Table:
            first, last = window
            rows = f"from ({given}) where round between {first} and {last}"
            order = ", ".join(("round", "source_file", "source_row", *table.key))
            with self.workspace.cursor() as cursor:
                rows = _merged(cursor, table, rows, {r.copies for r in rounds if first <= r.number <= last})
                return cursor.sql(f"{self._shown(table, rows)} order by {order}").to_arrow_table()

        parquet.write(target, table, ordered_map(rows_of, windows) if duplicated else map(rows_of, windows))

    def merge_all(self) -> None:
        """Files of no auction fill only the optional tables."""
        workspace, db = self.workspace, self.workspace.db
        if self.auction_id is None:
            for table in (table for table in unified_tables().values() if table.optional):
                self.merge(table, db)
            return
        merges = {name: partial(self.merge, table) for name, table in unified_tables().items() if table.merge}
        merges.pop("bidders")(db)
        largest_first = [
            merges.pop(name) for name in ("results", "product_status", "bidder_status", "bids", "products")
        ]
        unmapped = partial(stage_unmapped, workspace, self.transaction, self.key, self.auction_id)
        workspace.together([*largest_first, self.add_findings, *merges.values(), unmapped])
        self.save(db, "auctions", "all")

    def add_findings(self, db: Connection) -> None:
        for query in resources.queries("unify/findings"):
            for branch in self.workspace.branches(query.sql):
                db.execute(f"insert into found by name\n{branch}")


class _Round(NamedTuple):
    number: int
    rows: int  # in all its copies
    copies: int


def _rounds(db: Connection, copies: str) -> list[_Round]:
    query = f"select round, sum(row_count), count(*) from {copies} group by all order by all"
    return [_Round(*row) for row in db.execute(query).fetchall()]


def _merged_as_pairs(db: Connection, table: Table, rows: str) -> bool:
    return db.execute(script("merge_pairs", table, rows)).fetchall() == [(True,)]


def _merged(db: Connection, table: Table, rows: str, copies: set[int]) -> str:
    """A query for each fact of these rows once. `copies` says how many copies their rounds have."""
    if copies == {1}:  # there is nothing to choose, fill in or compare
        return rows
    if not (copies == {2} and _merged_as_pairs(db, table, rows)):
        db.execute(script("merge_copies", table, rows))
    return "from merged"


@contextmanager
def _loaded(
    shared: Connection, transaction: Transaction, key: AuctionKey, auction_id: int | None
) -> Iterator[_Auction]:
    # With no auction, the other tables have only the empty files that show a plain reader their columns.
    tables = (raw_table for raw_table in raw_tables().values() if auction_id is not None or raw_table.no_auction)
    paths = {raw_table: key.path_of(stored_table(raw_table)) for raw_table in tables}
    raw_files = {raw_table: transaction.files[path] for raw_table, path in paths.items() if path in transaction.files}
    with closing(Workspace(shared, key.file_name.removesuffix(".parquet"), raw_files)) as workspace:
        auction = _Auction(workspace, transaction, key, auction_id)
        auction.load()
        yield auction


def unify(shared: Connection, transaction: Transaction, key: AuctionKey, auction_id: int | None) -> None:
    """Stage the auction's unified tables. Its raw layer, ledger and `files` must be staged already.

    Where its files show that one is stored in the wrong place or with the wrong dates, that is put right first.
    """
    corrected: set[str] = set()
    for _ in range(_MOST_CORRECTIONS + 1):
        with _loaded(shared, transaction, key, auction_id) as auction:
            if corrections := ask_about_files(auction.workspace):
                auction.correct(corrections)
                corrected |= {key.path_of(stored_tables()[name]) for name in corrections}
                continue
            auction.workspace.step(auction.workspace.db, "rank_files")
            if auction_id is not None:
                auction.identify()
            auction.merge_all()
            auction.workspace.step(auction.workspace.db, "repairs")
            auction.save(auction.workspace.db, "findings", _FINDINGS_ORDER)
        for path in corrected & transaction.files.keys():
            transaction.files[path].replace(transaction.stage(path))
        return
    raise AssertionError(f"the answers about the files of auction {auction_id} keep changing")
