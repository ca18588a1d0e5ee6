"""Stack the rows that match no layout into tables of text, one for each set of columns."""

import json
import re
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from ..dataset import datapackage, engine, parquet
from ..dataset.engine import Connection
from ..dataset.store import Transaction
from ..duplicates.evidence import with_rankings
from ..model.catalog import unified_tables
from ..model.records import AuctionKey
from ..model.wording import unused
from .workspace import Workspace

_OURS = ("source_file", "source_row")
_LONGEST_NAME = 60
# A second download of a file adds nothing. Files of other content can't be told from one another, so all count.
_PIECES = """
select table_name, header, source_file, format, count(named_round) > 0, min(mapped_to)
from raw.unmapped_rows
join (
    select source_file, format from files join file_ranks on source_file = path
    qualify row_number() over (partition by coalesce(sha256, path), last_round order by file_rank) = 1
) using (source_file)
group by table_name, header, source_file, format
order by source_file, table_name, length(header)
"""
# XML comes for one round or cumulative, and named or anonymous. Of each round, take the fullest copy.
_ONE_COPY = """
(select *, coalesce({own_round}, named_round::varchar, source_file) as _round from stacked)
semi join (
    select
        coalesce({own_round}, named_round::varchar, source_file) as _round, source_file,
        count(*) as row_count, max(length(header)) as header_length
    from stacked
    join file_ranks using (source_file)
    group by _round, source_file, file_rank
    qualify row_number() over (partition by _round order by $rank_unmapped_xml) = 1
) using (_round, source_file)
order by source_file, source_row
"""


class _Piece(NamedTuple):
    """One file's rows of a table."""

    table_name: str
    header: str
    source_file: str
    format: str
    has_round: bool
    mapped_to: str | None


def _snake(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z][a-z]|[A-Z]+$)", "_", name)
    return re.sub(r"[\W_]+", "_", spaced.lower()).strip("_")


def column_names(header: str) -> list[str]:
    """In lower snake case, and distinct."""
    names: list[str] = []
    for at, name in enumerate(json.loads(header), 1):
        names.append(unused(_snake(name) or f"column_{at}", [*names, *_OURS]))
    return names


def _stacks(pieces: Iterable[_Piece]) -> list[list[_Piece]]:
    stacks: dict[tuple[str, tuple[str, ...]], list[_Piece]] = {}
    for piece in pieces:
        name = piece.table_name if piece.format in ("mdb", "xml") else ""
        # XML leaves blank cells out, so two files of one table can differ in their columns.
        columns = () if piece.format == "xml" else tuple(sorted(column_names(piece.header)))
        stacks.setdefault((name, columns), []).append(piece)
    return [stacks[key] for key in sorted(stacks)]


def _name(key: AuctionKey, stack: Sequence[_Piece], taken: Container[str]) -> str:
    """Only plain letters and digits, since it names a folder."""
    label = re.sub(r"[^a-z0-9]+", "_", _snake(min(piece.table_name for piece in stack)))[:_LONGEST_NAME].strip("_")
    return unused(f"{key.file_name.removesuffix('.parquet')}_{label or 'table'}", taken)


def _query(stack: Sequence[_Piece], columns: Sequence[str]) -> tuple[str, dict[str, object]]:
    """Names from the files reach SQL as parameters, or in snake case."""
    headers = list(dict.fromkeys(piece.header for piece in stack))
    positions = [[names.index(c) + 1 if c in names else 0 for c in columns] for names in map(column_names, headers)]
    cells = [f'cells[positions[{at}]] as "{name}"' for at, name in enumerate(columns, 1)]
    if "round" not in columns and any(piece.has_round for piece in stack):
        cells.append("named_round as round")
    rows = "stacked"
    if stack[0].format == "xml" and len({piece.source_file for piece in stack}) > 1:
        own_round = f"cells[positions[{columns.index('round') + 1}]]" if "round" in columns else "null"
        rows = with_rankings(_ONE_COPY.format(own_round=own_round))
    query = f"""
        with stacked as not materialized (
            select
                * replace (from_json(cells, '["VARCHAR"]') as cells),
                ($positions::integer[][])[list_position($headers, header)] as positions
            from raw.unmapped_rows
            where list_contains($tables, table_name) and list_contains($headers, header)
                and list_contains($files, source_file)
        )
        select {", ".join(cells)}, source_file, source_row from {rows}"""
    tables, files = (list({getattr(piece, name): None for piece in stack}) for name in ("table_name", "source_file"))
    return query, {"positions": positions, "headers": headers, "tables": tables, "files": files}


def stage_unmapped(
    workspace: Workspace, transaction: Transaction, key: AuctionKey, auction_id: int, db: Connection
) -> None:
    transaction.drop(lambda path: datapackage.unmapped_name(path) is not None and path.endswith(f"/{key.file_name}"))
    pieces = db.execute(_PIECES).fetchall() if workspace.applies(_PIECES) else []
    listed: dict[str, tuple[object, ...]] = {}
    for stack in _stacks(_Piece(*piece) for piece in pieces):
        name = _name(key, stack, listed)
        columns = list(dict.fromkeys(column for piece in stack for column in column_names(piece.header)))
        query, parameters = _query(stack, columns)
        path = transaction.stage(f"unmapped/{name}/{key.file_name}")
        engine.copy(db, query, path, parameters)
        [(rows, files)] = db.execute(
            f"select count(*), count(distinct source_file) {engine.scan_files([path])}"
        ).fetchall()
        mapped_to = next((piece.mapped_to for piece in stack if piece.mapped_to), None)
        listed[name] = (auction_id, name, ", ".join(columns), rows, files, mapped_to)
    table = unified_tables()["unmapped_tables"]
    rows_of_table = parquet.from_rows(table.schema, [listed[name] for name in sorted(listed)])
    parquet.write(transaction.stage(key.path_of(table)), table, [rows_of_table])
