"""All tables of a dataset: those that tables.toml declares, and a raw one for each source table."""

from functools import cache

import pyarrow as pa

from . import catalog
from .catalog import Table
from .errors import unknown_name
from .layouts import RawTable, raw_columns, raw_tables


@cache
def stored_table(raw_table: RawTable) -> Table:
    place = ("auction_id", "round") if raw_table.round else ("auction_id",)
    first = [name for name in raw_columns(raw_table) if name not in (*raw_table.added, *raw_table.not_stored)]
    extra = ("extra",) if first else ()
    columns = (*place, *first, *raw_table.also, *extra, "source_file", "source_row", *raw_table.added)
    return Table(f"raw.{raw_table.name}", raw_table.about, tuple(dict.fromkeys(columns)))


@cache
def stored_tables() -> dict[str, Table]:
    """Every table that a dataset holds as Parquet."""
    raw = {table.name: table for table in map(stored_table, raw_tables().values())}
    return catalog.unified_tables() | raw | catalog.ledger_tables()


def stored_order(table: Table) -> list[str]:
    """The columns by which a table of the raw layer, the ledger or `files` is sorted."""
    return [name for name in ("path", "round", "source_file", "table_name", "source_row") if name in table.columns]


def unmapped_table(name: str, schema: pa.Schema) -> Table:
    """A table that matched no layout, from its file's schema. Its own columns are text; the others are ours."""
    own = (column.name for column in schema if column.type == pa.string() and column.name != "source_file")
    fields = tuple(catalog.Field(column, "text", "A column of the source files, as text.") for column in own)
    return Table(f"unmapped.{name}", "A table that matched no layout.", tuple(schema.names), own_fields=fields)


def all_tables() -> dict[str, Table]:
    """Every table and view that a query can name, the main ones first."""
    return catalog.unified_tables() | catalog.views() | stored_tables()


def unknown_table(name: str) -> str:
    """DuckDB names a missing table without the schema that the query gave it."""
    if name.lower() in all_tables():
        problem = f'"{name}" is a main table or view: use it with no schema before it.'
    elif f"raw.{name.lower()}" in all_tables():
        problem = f'"{name}" is a raw table: use raw.{name}.'
    else:
        problem = unknown_name("a table or view", name, all_tables())
    return f"{problem} `fcc-rounds schema` lists them all."
