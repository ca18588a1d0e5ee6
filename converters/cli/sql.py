"""The sql command."""

import os
import re
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

import duckdb

from ..dataset.connection import connect_for, link_warnings
from ..dataset.earlier_queries import answer, retry_notice
from ..dataset.engine import Connection
from ..dataset.views import named_by_user
from ..model.errors import FccRoundsError
from ..model.releases import columns_as_of, todays_columns
from ..model.tables import unknown_table
from ..model.wording import plain, table_lines
from ..outputs import result_files
from ..system import scratch
from ..system.paths import user_path
from .terminal import abandon_stdout, is_a_closed_pipe, say, show

_SCREEN_ROWS = 1000
_LISTEN_SECONDS = 0.2  # on Windows, an endless wait hears no Ctrl-C
_CLEAN_UP_SECONDS = 1  # for an interrupted query to remove its unfinished file
_INTERRUPTED = 130
_FILE_NAME = re.compile(r"[^\n]{1,250}\.sql", re.IGNORECASE)


def query_text(query: str | None, file: Path | None, stdin: TextIO) -> str:
    if query is not None and file is not None:
        raise FccRoundsError("Give a query or --file, not both.")
    if query and _FILE_NAME.fullmatch(query) and (" " not in query or Path(query).is_file()):
        file = Path(query)
    if file is not None:
        from ..readers.encoding import to_utf8

        try:
            query = to_utf8(user_path(file).read_bytes())[0].decode()
        except OSError as error:
            raise FccRoundsError(f"{file}: {error.strerror}") from error
    elif query == "-" or (query is None and not stdin.isatty()):
        query = stdin.read()
    if not query or not query.strip():
        raise FccRoundsError('Give a query, such as: fcc-rounds sql "from auctions"')
    return _without_ending(query.removeprefix("\ufeff"))


def _without_ending(query: str) -> str:
    """Without its last semicolons, and comments after them. DuckDB 2 makes a subquery of the text as it stands."""
    encoded, end = query.encode(errors="surrogateescape"), None
    for offset, kind in reversed(duckdb.tokenize(query)):
        if encoded[offset : offset + 1] == b";":
            end = offset
        elif kind != duckdb.token_type.comment:
            break
    return encoded[:end].decode(errors="surrogateescape") if end else query


def _write_plainly(text: str) -> None:
    """To a terminal, with control characters in the data made visible."""
    sys.stdout.write("\n".join(map(plain, text.split("\n"))))


def _print_table(result: result_files.Result) -> None:
    # Only a terminal gets a shortened table. A pipe gets every row.
    rows = list(islice(result_files.rows(result), _SCREEN_ROWS + 1 if sys.stdout.isatty() else None))
    more = sys.stdout.isatty() and len(rows) > _SCREEN_ROWS
    numeric = [any(type(value) in (int, float, Decimal) for value in column) for column in zip(*rows, strict=True)]
    cells = [
        ["NULL" if value is None else result_files.as_text(value) for value in row] for row in rows[: len(rows) - more]
    ]
    for line in table_lines(result_files.column_names(result), cells, numeric):
        show(line)
    if more:
        say(f"These are the first {_SCREEN_ROWS:,} rows. For all of them, use --format csv or -o FILE.")


def _explained(error: duckdb.Error, as_of: str | None) -> str:
    if missing := re.search(r'Table with name "?(.+?)"? does not exist', str(error)):
        later = () if as_of is None else todays_columns().keys() - columns_as_of(as_of).keys()
        if missing[1].lower() in (name.rpartition(".")[2] for name in later):
            return f'Release {as_of} had no "{missing[1]}"; leave out --as-of to use it.'
        return unknown_table(missing[1])
    return str(error).strip()


def _result(db: Connection, query: str, as_of: str | None) -> result_files.Result | None:
    if as_of is not None:
        return db.sql(query)
    result, release = answer(db, query, db.sql, lambda statement: db.execute(statement).fetchall())
    if release:
        say(f"note {retry_notice(release)} Qualify its names, or pass --as-of {release}.")
    return result


def _answer(db: Connection, query: str, as_of: str | None, form: str, output: Path | None) -> list[str]:
    """Returns warnings."""
    result = _result(db, query, as_of)
    if result is None:
        if output:
            raise FccRoundsError(f"The statement gives no rows, so there is nothing to write to {output}.")
    elif output:
        warnings = result_files.write_file(result, user_path(output))
        say(f"Wrote {output}")
        return warnings
    elif form == "table":
        _print_table(result)
    else:
        write = _write_plainly if sys.stdout.isatty() else sys.stdout.write
        return (result_files.write_csv if form == "csv" else result_files.write_json)(result, write)
    return []


def _interruptible(db: Connection, work: Callable[[], list[str]]) -> list[str]:
    """Python hears of Ctrl-C only in its main thread, and not while DuckDB has that."""
    job = ThreadPoolExecutor(1).submit(work)
    try:
        while not wait([job], _LISTEN_SECONDS).done:
            pass
    except KeyboardInterrupt:
        db.interrupt()
        wait([job], _CLEAN_UP_SECONDS)
        os._exit(_INTERRUPTED)  # the thread may be stuck writing to a full pipe
    return job.result()


def run_query(
    query: str, dataset: Path, form: str, output: Path | None, links: Path | None, as_of: str | None = None
) -> None:
    with connect_for(dataset, named_by_user(query) if as_of is None else None, links, as_of) as db:
        try:
            warnings = _interruptible(db, partial(_answer, db, query, as_of, form, output))
            sys.stdout.flush()
        except duckdb.Error as error:
            scratch.blame_if_at_fault(error)
            raise FccRoundsError(_explained(error, as_of)) from error
        except OSError as error:
            if not is_a_closed_pipe(error):
                raise
            abandon_stdout()
            return
    for warning in (*link_warnings(dataset, links), *warnings):
        say(f"warning {warning}")
