"""A DuckDB connection whose queries are tried under earlier releases' columns, if they fail as ambiguous."""

import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from types import FrameType
from typing import Any

from .earlier_queries import answer, retry_notice
from .engine import Connection


def _as_if_in(frame: FrameType, call: Callable[[], Any]) -> Any:
    """DuckDB looks for the `my_frame` of `from my_frame` among the variables of the Python code that calls it."""
    return eval("_duckdb_call()", frame.f_globals, {**frame.f_locals, "_duckdb_call": call})


def _retrying(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def retrying(db: Connection, query: object, *arguments: Any, **options: Any) -> Any:
        caller = sys._getframe(1)

        def run(statement: object) -> Any:
            return _as_if_in(caller, partial(method, db, statement, *arguments, **options))

        def run_to_its_end(statement: str) -> object:
            return _as_if_in(caller, partial(Connection.execute, db, statement)).fetchall()

        if not isinstance(query, str):
            return run(query)
        result, release = answer(db, query, run, run_to_its_end)
        if release:
            warnings.warn(
                f'{retry_notice(release)} Qualify its names, or pass as_of="{release}" to connect().', stacklevel=2
            )
        return result

    return retrying


class RetryingConnection(Connection):
    __slots__ = ()
    __module__ = Connection.__module__  # by which polars knows that it can fetch through Arrow

    execute = _retrying(Connection.execute)
    sql = _retrying(Connection.sql)
    query = _retrying(Connection.query)
    from_query = _retrying(Connection.from_query)

    def cursor(self) -> Connection:
        return with_retries(super().cursor())

    def duplicate(self) -> Connection:
        return self.cursor()


def with_retries(db: Connection) -> Connection:
    """The same connection. DuckDB makes only its own class, and before version 2 doesn't let that be changed."""
    with suppress(TypeError):
        db.__class__ = RetryingConnection
    return db
