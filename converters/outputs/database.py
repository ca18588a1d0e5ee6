"""The dataset as one standalone DuckDB file."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from ..dataset.engine import SCHEMAS, Connection, literal
from ..dataset.reference import REFERENCE_TABLES
from ..dataset.views import create_views
from ..model import catalog
from ..model.catalog import Table
from ..model.errors import FccRoundsError
from .atomic import replacing

_STORAGE_VERSION = "v1.5.0"  # the oldest DuckDB that we support; DuckDB 2 would write what only it can open


def _describe(db: Connection, table: Table) -> None:
    db.execute(f"comment on {catalog.kind(table)} {table.name} is {literal(table.about)}")
    for field in table.fields:
        about = f"{field.about} ({field.unit})" if field.unit else field.about
        db.execute(f'comment on column {table.name}."{field.name}" is {literal(about)}')


def write_database(db: Connection, tables: Sequence[Table], target: Path) -> None:
    if target.suffix.lower() not in (".duckdb", ".ddb", ".db"):
        advice = "For a folder of files, add --format csv, dta or parquet. For one table, use `fcc-rounds sql -o FILE`."
        raise FccRoundsError(f"{target}: the name must end in .duckdb. {advice}")
    if target.stem.lower() in SCHEMAS:
        message = f"DuckDB would confuse the file with its schema {target.stem}; choose another name"
        raise FccRoundsError(f"{target}: {message}")
    stored = [table.name for table in tables if table.name not in catalog.views()]
    with replacing(target) as path:
        try:
            db.execute(f"attach {literal(str(path))} as export (storage_version {literal(_STORAGE_VERSION)})")
            for schema in SCHEMAS:
                db.execute(f"create schema export.{schema}")
            for name in [*stored, *(f"ledger.{name}" for name in REFERENCE_TABLES)]:
                db.execute(f"create table export.{name} as from memory.{name}")
            db.execute("use export; begin")
            create_views(db, live=True)
            for table in tables:
                _describe(db, table)
            db.execute("commit; checkpoint; use memory; detach export")
        except duckdb.Error as error:
            raise FccRoundsError(f"Cannot export to {target}: {error}") from error
