"""Define the views under schemas/views/, and their helpers under schemas/helpers/, each after those that it uses."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from graphlib import TopologicalSorter
from string import Template

from ..model import catalog, resources
from ..model.bidder_names import FCC_NAME
from ..model.tables import stored_tables
from . import engine
from .engine import Connection

_USED = re.compile(r"\b(?:from|join) (?:main\.)?((?:ledger\.|raw\.)?\w+)")
# Words with which SQL reads the catalog, builds a table's name, or means a table that only the dataset can name.
_REACHES_ANY_TABLE = re.compile(
    r"\b(show|describe|tables|database|information_schema|(duckdb|pg|pragma|sqlite|sql)(_\w+)?|query(_table)?|\w+_sql"
    r"|unmapped|ledger)\b|(^|[;(])\s*desc\b"
)


@cache
def _definitions() -> dict[str, str]:
    found = {f"ledger.{query.name}": query.sql for query in resources.queries("helpers") if query.name != "macros"}
    for name, view in catalog.views().items():
        query = resources.query("views", name)
        found[name] = f"select {engine.typed_columns(view)} from (\n{query.sql}\n) order by {query.tags['order']}"
    return {name: _with_qualified_macros(sql) for name, sql in found.items()}


def _with_qualified_macros(sql: str) -> str:
    """In an attached database, DuckDB 1.5 finds a view's macros only by their schema."""
    names = re.findall(r"create macro (\w+)", resources.query("helpers", "macros").sql)
    return re.sub(rf"\b({'|'.join(names)})\(", r"main.\1(", sql)


def names_in(sql: str) -> list[str]:
    return _USED.findall(sql)


def needed_for(names: Iterable[str]) -> list[str]:
    """These tables and views and all that they rest on, each after what it uses."""
    uses: dict[str, list[str]] = {}
    waiting = list(names)
    while waiting:
        if (name := waiting.pop()) not in uses:
            uses[name] = names_in(_definitions().get(name, ""))
            waiting += uses[name]
    return list(TopologicalSorter(uses).static_order())


def _is_small(name: str) -> bool:
    schema, _, helper = name.partition(".")
    return schema == "ledger" and resources.query("helpers", helper).tags.get("size") == "small"


def view_statements(names: Iterable[str] | None = None, live: bool = False) -> Iterator[str]:
    """The SQL that makes the macros and all views, or only those that these names need.

    A small helper is worked out once, as a table, unless the tables under it are `live` and may change.
    """
    macros = Template(resources.query("helpers", "macros").sql).safe_substitute(fcc_name=engine.literal(FCC_NAME))
    yield _with_qualified_macros(macros).replace("create macro", "create or replace macro").rstrip("; \n")
    for name in needed_for(_definitions() if names is None else names):
        if name in _definitions():
            kind = "table" if _is_small(name) and not live else "view"
            yield f"create or replace {kind} {name} as\n{_definitions()[name]}"


def create_views(db: Connection, names: Iterable[str] | None = None, live: bool = False) -> None:
    for statement in view_statements(names, live):
        db.execute(statement)


def named_by_user(query: str) -> list[str] | None:
    """The tables and views that a user's SQL could mean, by any word of it, even in a string. None stands for all."""
    if _REACHES_ANY_TABLE.search(query.lower()):
        return None
    words = set(re.findall(r"\w+", query.lower()))
    return [name for name in (*stored_tables(), *_definitions()) if name.rpartition(".")[2] in words]
