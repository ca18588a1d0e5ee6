"""connect(): the dataset as a DuckDB database."""

import re
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pyarrow as pa

from ..ingest.discover.discovery import printable
from ..model.catalog import Table
from ..model.errors import FccRoundsError
from ..model.records import AuctionKey
from ..model.releases import Columns, columns_as_of
from ..model.tables import unmapped_table
from ..system import scratch
from ..system.paths import AnyPath, user_path
from . import datapackage, engine, parquet, store
from .engine import Connection
from .firm_links import read_links
from .reference import REFERENCE_TABLES
from .retrying_connection import with_retries
from .table_views import table_statements
from .views import create_views, needed_for

_SIGNS_OF_DAMAGE = re.compile(
    r"^(?!Out of Memory|.*(Permission denied|Too many open|Access is denied|used by another))"
    r".*(parquet|zstd|thrift|protocol|corrupt|decode|unicode|utf-?8|column|invalid input)",
    re.IGNORECASE,
)


@contextmanager
def readable(out: AnyPath) -> Iterator[None]:
    """Around our own queries. A rebuild drops all that a dataset holds, so only signs of damage get that advice."""
    try:
        yield
    except (duckdb.Error, UnicodeError) as error:
        scratch.blame_if_at_fault(error)
        reason = str(error).splitlines()[0]
        advice = " If it is damaged, convert with --rebuild." if _SIGNS_OF_DAMAGE.search(reason) else ""
        raise FccRoundsError(f"Cannot read the dataset in {out}: {reason}.{advice}") from error


def stored_dataset(root: Path) -> store.Stored:
    try:
        return store.stored(root)
    except OSError as error:
        raise FccRoundsError(f"Cannot read the dataset in {root}: {error.strerror or error}") from error


def unmapped_tables(out: AnyPath) -> dict[str, Table]:
    """The dataset's tables in the schema `unmapped`, by their names in SQL."""
    named = (
        (datapackage.unmapped_name(path), file) for path, file in sorted(stored_dataset(user_path(out)).files.items())
    )
    tables = (unmapped_table(name, parquet.schema(file)) for name, file in named if name)
    return {table.name: table for table in tables}


def _define_tables(
    db: Connection, stored: store.Stored, only: Collection[str] | None, given: Mapping[str, pa.Table] | None = None
) -> None:
    """`given` has the rows of some reference tables, in place of the usual ones."""
    for name, usual in REFERENCE_TABLES.items():
        if only is None or name == "registry" or f"ledger.{name}" in only:
            engine.create_from_arrow(db, f"ledger.{name}", given[name] if given and name in given else usual())
    for statement in table_statements(stored.files, stored.version, lambda path: stored.files[path].resolve(), only):
        db.execute(statement)


def open_tables(stored: store.Stored, only: Collection[str]) -> Connection:
    """These of the stored tables, and of those that come with the program."""
    db = engine.open_engine(scratch.folder_name())
    _define_tables(db, stored, only)
    return db


def _show_as_released(db: Connection, release: Columns, stored: store.Stored) -> None:
    """Show the tables of the catalog `today` under a release's columns."""
    db.execute("use memory")
    create_views(db, [])  # for the macros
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
    stored, firm_links = stored_dataset(root), read_links(None if links is None else user_path(links))
    strays = pa.array(map(printable, store.stray_files(root, stored.files)), pa.string())
    if auctions is not None:
        stored = stored.of_auctions(auctions)
    with readable(out):
        db = engine.open_engine(scratch.folder_name())
        if release:
            engine.use_hidden_catalog(db, "today")
        given = {"firm_links": firm_links, "stray_files": pa.table({"path": strays})}
        _define_tables(db, stored, None if names is None else needed_for(names), given)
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
            that fails as ambiguous is tried under each earlier release's columns, with a warning.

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
