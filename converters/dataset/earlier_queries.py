"""Answer a query that was written for an earlier release, and that columns added since have made ambiguous.

The query is tried again with each of our tables narrowed in its text. Narrowing them in the catalog would not do: a
relation or a user's view binds again whenever it is read.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import duckdb

from ..model.releases import Columns, releases, todays_columns
from .engine import Connection

T = TypeVar("T")
Run = Callable[[str], T]

_NAME = r'(?:\w+|"\w+")'
_DOTTED_NAME = re.compile(rf"{_NAME}(?:\s*\.\s*{_NAME})*")
_OPENS_A_CTE = re.compile(r"\s*(\([^()]*\)\s*)?as\s*((not\s+)?materialized\s*)?\(", re.IGNORECASE)
_ONLY_FITS_A_FROM_CLAUSE = "(a cross join b)"
_USERS_OWN = """select lower(table_name) from duckdb_tables() where temporary
    union select lower(view_name) from duckdb_views() where temporary"""


class Answer(NamedTuple, Generic[T]):
    result: T
    release: str | None = None  # under whose columns it ran, if not today's


class _Identifier(NamedTuple):
    """A name in a statement, perhaps with dots."""

    start: int
    end: int
    parts: tuple[str, ...]  # in lower case, without quotes or the default catalog and schema

    @property
    def name(self) -> str:
        return ".".join(self.parts)


def retry_notice(release: str) -> str:
    return f"The query is ambiguous under today's columns, so it ran under those of release {release}."


def _identifiers(statement: str) -> Iterator[_Identifier]:
    """Those outside strings and comments."""
    encoded, end = statement.encode(), 0
    for offset, _ in duckdb.tokenize(statement):
        start = len(encoded[:offset].decode())
        if start >= end and (found := _DOTTED_NAME.match(statement, start)):
            name, end = re.sub(r'["\s]', "", found[0]).lower(), found.end()
            yield _Identifier(start, end, tuple(name.removeprefix("memory.").removeprefix("main.").split(".")))


def _with(statement: str, identifier: _Identifier, text: str) -> str:
    return f"{statement[: identifier.start]} {text} {statement[identifier.end :]}"


def _statements(db: Connection, query: str) -> list[str]:
    """None, if the query can't be parsed or split."""
    with suppress(duckdb.Error):
        texts = [statement.query for statement in db.extract_statements(query)]
        return texts if all(texts) else []  # DuckDB 1.5 loses the text of a PIVOT
    return []


def _tables_read(db: Connection, statement: str) -> list[_Identifier]:
    """Where the statement reads one of our tables. A column, an alias or the user's own table may have such a name."""
    named = [identifier for identifier in _identifiers(statement) if identifier.name in todays_columns()]
    hidden = {name for (name,) in Connection.execute(db, _USERS_OWN).fetchall()}
    hidden |= {identifier.name for identifier in named if _OPENS_A_CTE.match(statement, identifier.end)}
    ours = (identifier for identifier in named if identifier.name not in hidden)
    return [
        identifier for identifier in ours if _statements(db, _with(statement, identifier, _ONLY_FITS_A_FROM_CLAUSE))
    ]


def _narrowed(db: Connection, statement: str, tables: list[_Identifier], release: Columns) -> str:
    narrowed = set()
    for table in reversed(tables):
        if added := todays_columns()[table.name][len(release[table.name]) :]:
            rows = f"(select * exclude ({', '.join(added)}) from {table.name})"
            under_its_name = _with(statement, table, f"{rows} as {table.parts[-1]}")
            has_an_alias = not _statements(db, under_its_name)
            statement = _with(statement, table, rows) if has_an_alias else under_its_name
            narrowed.add(table.parts)
    # A subquery has no schema, so raw.all_bids.market becomes all_bids.market.
    for column in reversed(list(_identifiers(statement))):
        if len(column.parts) > 2 and column.parts[:2] in narrowed:
            statement = _with(statement, column, statement[column.start : column.end].partition(".")[2])
    return statement


def _retried(db: Connection, statement: str, run: Run[T]) -> Answer[T]:
    try:
        return Answer(run(statement))
    except duckdb.BinderException as error:
        if "ambiguous" not in str(error).partition("\n")[0].lower():
            raise
        tables, tried = _tables_read(db, statement), {statement}
        for name, release in reversed(releases().items()):
            could_be_for_it = all(table.name in release for table in tables)
            if could_be_for_it and (narrowed := _narrowed(db, statement, tables, release)) not in tried:
                tried.add(narrowed)
                with suppress(duckdb.BinderException):
                    return Answer(run(narrowed), name)
        raise


def answer(db: Connection, query: str, run: Run[T], run_to_its_end: Run[object]) -> Answer[T]:
    """`run` takes the query's last statement. Each one before it runs once, through `run_to_its_end`."""
    statements = _statements(db, query) if ";" in query else [query]
    if not statements:
        return Answer(run(query))
    answers = [_retried(db, statement, run_to_its_end) for statement in statements[:-1]]
    last = _retried(db, statements[-1] if answers else query, run)
    return Answer(last.result, last.release or next((found.release for found in answers if found.release), None))
