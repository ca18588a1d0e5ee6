"""Run the SQL under schemas/unify/ that makes one auction's unified tables from its raw layer."""

from collections.abc import Iterator
from itertools import groupby
from string import Template

import pyarrow as pa

from .. import resources
from ..catalog import Table, unified_tables
from ..intake.records import AuctionKey
from ..layouts import stored_tables
from ..parallel import ordered_map
from . import engine, parquet
from .engine import Connection, literal
from .store import Transaction

_HIDDEN = {
    "copies": "null::varchar as _scope, null::varchar as _detail, null::timestamp as _taken, "
    "null::varchar as _holder, null::boolean as _hidden, null::boolean as _vague",
    "mentions": "null::integer as _priority, null::varchar as source_file, null::bigint as source_row",
}
# Not compared between copies: they follow from the key, or say where a row came from.
_NOT_VALUES = ("auction_id", "round", "source_file", "source_row")
_FROM_KEY = ("market", "block", "bidder_name")


def _given(table: Table) -> str:
    """The table's SQL, with NULL for each column that it leaves out."""
    blank = engine.typed_columns(table, dict.fromkeys(table.columns, "null"))
    sql = resources.query("unify", table.name).sql
    return f"(select {blank}, {_HIDDEN[table.merge]} where false) union all by name (\n{sql}\n)"


def _merge(table: Table, given: str) -> str:
    """The template for the table's kind of merge, filled in."""
    ignored = (*table.key, *_NOT_VALUES, *(_FROM_KEY if table.merge == "copies" else ()))
    values = [field for field in table.fields if field.name not in ignored]

    def each(pattern: str, separator: str = ", ") -> str:
        return separator.join(pattern.format(f'"{field.name}"') for field in values)

    # 8389.5000 reads better as 8389.5.
    plain = r"""regexp_replace("{0}"::varchar, '\.?0+$', '') as "{0}" """
    as_text = (
        (plain if pa.types.is_decimal(field.storage.arrow) else '"{0}"::varchar as "{0}"').format(field.name)
        for field in values
    )
    return Template(resources.query("unify/steps", f"merge_{table.merge}").sql).substitute(
        table=table.name,
        given=given,
        key=", ".join(table.key),
        any_column_differs=each("min({0}) <> max({0})", " or "),
        best_of_twins=each("arg_min(twin.{0}, twin.rank) as {0}"),
        best_of_mentions=each("arg_min({0}, rank) as {0}"),
        filled_in=each("coalesce(leaders.{0}, fills.{0}) as {0}"),
        as_text=", ".join(as_text),
    )


def _prepare(db: Connection, transaction: Transaction, key: AuctionKey) -> None:
    statements = []
    for name, table in stored_tables().items():
        if "." in name or name == "files":
            file = transaction.files.get(f"{table.folder}/{key.file_name}")
            kind = "view" if name.startswith("raw.") else "table"
            statements.append(f"create {kind} {name} as {engine.scan(table, [file] if file else [])}")
    kinds = resources.toml("findings.toml")
    severities = ", ".join(f"({literal(code)}, {literal(entry['severity'])})" for code, entry in kinds.items())
    statements += [
        "set global parquet_metadata_cache = true",
        f"create table sources as {engine.source_descriptions()}",
        f"create table severities as from (values {severities}) as _(code, severity)",
        f"create table found as {engine.scan(unified_tables()['findings'], [])}",
    ]
    db.execute(";\n".join(statements))
    for step in ("macros", "copies", "bidder_ids"):
        db.execute(resources.query("unify/steps", step).sql)


def _window(db: Connection, table: Table, number: str, first: int, last: int, twins: bool) -> pa.Table:
    """Some rounds of a per-round table."""
    rows = f"from ({_given(table)}) where round between {first} and {last}"
    computed = {"auction_id": number, "bidder_name": "coalesce(known_name, bidder_name)"}
    names = "left join (select bidder_id, bidder_name as known_name from bidders) using (bidder_id)"
    with db.cursor() as cursor:
        if twins:
            cursor.execute(_merge(table, rows))
        found = cursor.sql(
            f"select {engine.typed_columns(table, computed)} from ({'from merged' if twins else rows}) "
            f"{names if 'bidder_id' in table.columns else ''} where _hidden is not true "
            f"{'order by round, source_file, source_row, ' + ', '.join(table.key) if twins else ''}"
        ).to_arrow_table()
    return found if twins else parquet.in_order(found, [found[c].to_numpy() for c in ("round", "source_row")])


def _per_round(db: Connection, number: str) -> Iterator[tuple[Table, pa.Table]]:
    tasks = []
    for table in unified_tables().values():
        if table.merge == "copies":
            rounds = db.execute(
                f"select round, sum(row_count), count(*) from copies where target = {literal(table.name)} "
                "and row_count > 0 group by all order by all"
            ).fetchall()
            for first, last in engine.round_windows((r, rows) for r, rows, _ in rounds):
                # With one copy of each round, there is nothing to choose, fill in or compare.
                tasks.append((table, first, last, any(n > 1 for r, _, n in rounds if first <= r <= last)))
    return ordered_map(lambda task: (task[0], _window(db, task[0], number, *task[1:])), tasks)


def unify(transaction: Transaction, key: AuctionKey, auction_id: int | None) -> None:
    """Stage the auction's unified tables. Its raw layer, ledger and `files` must be staged already."""
    number = "null" if auction_id is None else str(auction_id)
    tables = unified_tables()
    written = {"files"}

    def save(table: Table, pieces: Iterator[pa.Table] | list[pa.Table]) -> None:
        parquet.write(transaction.stage(f"{table.folder}/{key.file_name}"), table, pieces)
        written.add(table.name)

    def save_query(table: Table, query: str, order: str) -> None:
        columns = engine.typed_columns(table, {"auction_id": number})
        save(table, [db.sql(f"select {columns} from (\n{query}\n) order by {order}").to_arrow_table()])

    with engine.open_engine(transaction.scratch()) as db:
        _prepare(db, transaction, key)
        if auction_id is not None:
            for table in tables.values():
                if table.merge == "mentions":
                    db.execute(_merge(table, _given(table)))
                    save_query(table, f"from {table.name}", ", ".join(table.key))
            for table, pieces in groupby(_per_round(db, number), lambda piece: piece[0]):
                save(table, (rows for _, rows in pieces))
            save_query(tables["auctions"], resources.query("unify", "auctions").sql, "all")
            for query in resources.queries("unify/findings"):
                db.execute(f"insert into found by name\n{query.sql}")
            for name in tables.keys() - written - {"findings"}:
                save(tables[name], [])
        order = 'round, source_file, source_row nulls first, code, "column", message'
        save_query(tables["findings"], resources.query("unify", "findings").sql, order)
