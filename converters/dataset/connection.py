"""connect(): the dataset as a DuckDB database."""

import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pyarrow as pa

from ..ingest.discover.discovery import printable
from ..model import registry
from ..model.catalog import Table
from ..model.errors import FccRoundsError
from ..model.layouts import terms
from ..model.records import AuctionKey
from ..model.releases import Columns, columns_as_of
from ..model.tables import stored_tables, unmapped_table
from ..system import scratch
from ..system.paths import AnyPath, user_path
from ..version import FORMAT_VERSION
from . import datapackage, engine, parquet, store
from .engine import Connection
from .firm_links import read_links
from .retrying_connection import with_retries
from .views import create_macros, create_views, needed_for

# Tables under `ledger` that come with the program, and not from the dataset.
_REFERENCE: dict[str, Callable[[], pa.Table]] = {
    "raw_tables": engine.raw_table_descriptions,
    "registry": lambda: registry.names_and_dates(registry.auctions().values()),
    "announced": registry.announced,
    "caveats": registry.caveats,
    "special_products": registry.special_products,
    "bands": registry.bands,
    "block_edges": registry.block_edges,
    "usual_blocks": registry.usual_blocks,
    "set_asides": registry.set_asides,
    "terms": terms,
    "censuses": registry.censuses,
    "populations": registry.populations,
    "samples": registry.samples,
}
REFERENCE_TABLES = (*_REFERENCE, "firm_links", "stray_files")


@contextmanager
def readable(out: AnyPath) -> Iterator[None]:
    """Around our own queries, which fail only if the dataset's files can't be read."""
    try:
        yield
    except (duckdb.Error, UnicodeError) as error:
        scratch.blame_if_at_fault(error)
        reason = str(error).splitlines()[0]
        raise FccRoundsError(
            f"Cannot read the dataset in {out}: {reason}. If it is damaged, convert with --rebuild."
        ) from error


def _stored(root: Path) -> store.Stored:
    try:
        return store.stored(root)
    except OSError as error:
        raise FccRoundsError(f"Cannot read the dataset in {root}: {error.strerror or error}") from error


def unmapped_tables(out: AnyPath) -> dict[str, Table]:
    """The dataset's tables in the schema `unmapped`, by their names in SQL."""
    named = ((datapackage.unmapped_name(path), file) for path, file in sorted(_stored(user_path(out)).files.items()))
    tables = (unmapped_table(name, parquet.schema(file)) for name, file in named if name)
    return {table.name: table for table in tables}


def _rows(table: Table, files: Sequence[Path], version: int) -> str:
    """A query for a table's files. The columns that an earlier version lacks are NULL, unless they are known anyway."""
    rows = engine.scan(table, files)
    if table.name == "auctions":  # today's registry outranks the one that the dataset was written with
        own = "a.auction_id, format, is_mock, first_round, last_round"
        registered = "left join ledger.registry as r on r.auction_id = a.auction_id and not is_mock"
        return f"select {own}, r.* exclude (auction_id) from ({rows}) as a {registered} order by a.auction_id"
    lacking = set(table.columns) - set(parquet.schema(files[0]).names) if files and version < FORMAT_VERSION else set()
    if not lacking:
        return rows
    given = dict.fromkeys(lacking, "null") | ({"is_package": "false"} if "is_package" in lacking else {})
    return f"select {engine.typed_columns(table, given)} from ({rows})"


def _define_tables(db: Connection, stored: store.Stored, only: Collection[str] | None) -> None:
    for name, rows in _REFERENCE.items():
        if only is None or name == "registry" or f"ledger.{name}" in only:
            engine.create_from_arrow(db, f"ledger.{name}", rows())
    by_table: dict[str, list[Path]] = {name: [] for name in stored_tables()}
    for path in sorted(stored.files, key=lambda path: (len(path), path)):  # by auction number
        file = stored.files[path].resolve()
        if table := datapackage.table_of(path):
            by_table[table.name].append(file)
        elif only is None:
            db.execute(f"create view unmapped.{datapackage.unmapped_name(path)} as {engine.scan_files([file])}")
    for name, table in stored_tables().items():
        if only is None or name in only:
            kind = "table" if name == "auctions" else "view"  # nearly every query reads it, several times
            db.execute(f"create {kind} {name} as {_rows(table, by_table[name], stored.version)}")


def open_tables(stored: store.Stored, only: Collection[str]) -> Connection:
    """These of the stored tables, and of those that come with the program."""
    db = engine.open_engine(scratch.folder_name())
    _define_tables(db, stored, only)
    return db


def _show_as_released(db: Connection, release: Columns, stored: store.Stored) -> None:
    """Show the tables of the catalog `today` under a release's columns."""
    db.execute("use memory")
    create_macros(db)  # DuckDB 1.5 looks for those of a view here
    for name, columns in release.items():
        listed = ", ".join(f'"{column}"' for column in columns)
        db.execute(f"create view {name} as select {listed} from today.{name}")
    for name in filter(None, map(datapackage.unmapped_name, stored.files)):
        db.execute(f"create view unmapped.{name} as from today.unmapped.{name}")


def connect_for(
    out: AnyPath,
    names: Collection[str] | None,
    links: AnyPath | None = None,
    as_of: str | None = None,
    auctions: Collection[AuctionKey] | None = None,
) -> Connection:
    """With these tables and views and what they rest on, or with all. Defining them is most of the cost.

    With `auctions`, the tables have only the rows of those.
    """
    root, release = user_path(out), None if as_of is None else columns_as_of(as_of)
    stored, firm_links = _stored(root), read_links(None if links is None else user_path(links))
    strays = [[printable(path)] for path in store.stray_files(root, stored.files)]
    if auctions is not None:
        stored = stored.of_auctions(auctions)
    with readable(out):
        db = engine.open_engine(scratch.folder_name())
        if release:
            engine.use_hidden_catalog(db, "today")
        _define_tables(db, stored, None if names is None else needed_for(names))
        engine.create_from_arrow(db, "ledger.firm_links", firm_links)
        engine.create_from_rows(db, "ledger.stray_files", "path varchar", strays)
        create_views(db, names)
        if release:
            _show_as_released(db, release, stored)
        engine.survive_binder_errors(db)
    return db


def link_warnings(out: AnyPath, links: AnyPath | None) -> list[str]:
    """One for each row of the links that matches no bidder."""
    if links is None:
        return []
    with connect_for(out, ["ledger.linked_bidders"], links) as db, readable(out):
        idle = db.execute(
            "select firm, whom from ledger.linked_bidders where bidder_id is null order by all"
        ).fetchall()
    return [f'{links}: the row for "{firm}" matches no bidder: {whom}' for firm, whom in idle]


def connect(out: AnyPath = "out", *, links: AnyPath | None = None, as_of: str | None = None) -> Connection:
    """Open a dataset as an in-memory DuckDB database with every table and view.

    The tables are views of the Parquet files, which are never written to. Connect again after a conversion.

    Args:
        out: The dataset's folder.
        links: A CSV file that says which bidders are one firm, for the view `firms`.
        as_of: A release, such as "0.2", whose tables and columns to show. Without it, and from DuckDB 2 on, a query
            that fails as ambiguous is tried under each earlier release's columns.

    Returns:
        A DuckDB connection.

    Raises:
        FccRoundsError: There is no dataset, or it can't be read.

    Example:
        >>> fcc_rounds.connect("out").sql("select min(auction_id) from winners").fetchall()
        [(20,)]
    """
    db = connect_for(out, None, links, as_of)
    for warning in link_warnings(out, links):
        warnings.warn(warning, stacklevel=2)
    return with_retries(db) if as_of is None else db
