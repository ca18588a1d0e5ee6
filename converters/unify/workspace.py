"""The DuckDB database in which one auction is unified."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from string import Template

from ..dataset import engine, parquet
from ..dataset.engine import Connection
from ..duplicates.evidence import with_rankings
from ..ingest.discover.naming import FCC_FILE_NAME
from ..model import resources
from ..model.layouts import RawTable, get_raw_table, raw_tables
from ..model.tables import stored_table
from ..system.parallel import worker_count
from . import staging
from .guards import declared_conditions, guard_of

Job = Callable[[Connection], object]
_STAGED = re.compile(r"\bstaging\.(\w+)")
_FEW_ROWS = 50_000  # a smaller auction is held in tables; a larger stays in views, so that memory is flat


def open_shared(spill: Path) -> Connection:
    """The engine in which each auction gets its database."""
    shared = engine.open_engine(spill)
    # One thread for each query keeps the order of rows without a sort. `together` uses the other cores.
    shared.execute("set threads = 1")
    # Else DuckDB marks a column that happens to have no NULL as required, and files differ in schema.
    shared.execute("set disabled_optimizers = 'statistics_propagation'")
    shared.execute("set global parquet_metadata_cache = true")
    kinds = [
        (code, k["severity"], k.get("guess"), "is_internal" in k) for code, k in resources.toml("findings.toml").items()
    ]
    engine.create_from_rows(
        shared, "kinds", "code varchar, severity varchar, guess varchar, is_internal boolean", kinds
    )
    shared.execute(f"create macro is_fcc_name(path) as regexp_matches(lower(path), {engine.literal(FCC_FILE_NAME)})")
    engine.create_from_arrow(shared, "raw_tables", engine.raw_table_descriptions())
    shared.execute(resources.query("unify/steps", "macros").sql)
    shared.execute(_stand_ins())
    return shared


@cache
def _stand_ins() -> str:
    """SQL for empty tables. An auction's SQL finds them, further down its search path, in place of those it lacks."""
    statements = ["create schema staging"]
    for raw_table in raw_tables().values():
        statements.append(engine.create("table", f"raw.{raw_table.name}", stored_table(raw_table), []))
        if raw_table.license or raw_table.bidder or raw_table.by_frn:
            statements.append(f"create view staging.{raw_table.name} as {staging.rows(raw_table, staging.Joins())}")
    return ";\n".join(statements)


class Workspace:
    """The schema `raw` has the auction's raw layer. `staging` has the same rows with their product_id and bidder_id,
    and what was worked out on the way to those."""

    def __init__(self, shared: Connection, name: str, raw_files: Mapping[RawTable, Path]) -> None:
        self._shared, self._name = shared, name
        self._raw_rows = {raw_table: engine.scan_files([file]) for raw_table, file in raw_files.items()}
        self.raw_tables = list(raw_files)
        self._table_names = {raw_table.name for raw_table in raw_files}
        self._conditions: set[str] = set()
        self._is_small = sum(map(parquet.row_count, raw_files.values())) <= _FEW_ROWS
        self._joins: dict[RawTable, staging.Joins] = {}
        self._amendments: dict[RawTable, list[str]] = defaultdict(list)
        self.db = shared.cursor()
        statements = [
            f"attach ':memory:' as {name}",
            *(f"create schema {name}.{schema}" for schema in ("raw", "ledger", "staging")),
            self._use,
            *(engine.create("view", stored_table(s).name, stored_table(s), [file]) for s, file in raw_files.items()),
        ]
        self.db.execute(";\n".join(statements))

    @property
    def _use(self) -> str:
        schemas = (f"{catalog}.{schema}" for schema in ("main", "raw", "staging") for catalog in (self._name, "memory"))
        return f"set search_path = '{','.join(schemas)}'"

    @contextmanager
    def cursor(self) -> Iterator[Connection]:
        """With temporary tables of its own."""
        with self._shared.cursor() as cursor:
            cursor.execute(self._use)
            yield cursor

    def close(self) -> None:
        self.db.close()
        with self._shared.cursor() as cursor:
            cursor.execute(f"detach {self._name}")

    def filter_rows(self, raw_table: RawTable, template: str) -> None:
        """From now on, the raw table is this query of its `$rows`."""
        query = self._raw_rows[raw_table] = Template(template).substitute(
            rows=self._raw_rows[raw_table], table=raw_table.name
        )
        self.db.execute(f"create or replace view raw.{raw_table.name} as {query}")

    def define_staging(self, raw_table: RawTable, joins: staging.Joins) -> None:
        self._joins[raw_table] = joins
        rows = f"select * exclude (extra) from ({staging.rows(raw_table, joins)})"
        for template in self._amendments[raw_table]:
            rows = Template(template).substitute(rows=rows)
        kind = "table" if self._is_small else "view"
        self.db.execute(f"create or replace {kind} staging.{raw_table.name} as\n{rows}")

    def amend_staging(self, name: str, step: str) -> None:
        """If the step applies, the table under `staging` is from now on that query of its `$rows`."""
        raw_table, template = get_raw_table(name), resources.query("unify/steps", step).sql
        if raw_table in self._joins and self.applies(template):
            self._amendments[raw_table].append(self.prepared(template))
            self.define_staging(raw_table, self._joins[raw_table])

    def holds(self, condition: str) -> bool:
        return declared_conditions([condition]) <= self._conditions

    def set_conditions(self, **conditions: bool) -> None:
        self._conditions.update(name for name in declared_conditions(conditions) if conditions[name])

    def applies(self, sql: str) -> bool:
        return guard_of(sql).allows(self._table_names, self._conditions)

    def prepared(self, sql: str) -> str:
        """The SQL with its rankings. It must not take an empty stand-in for a table that is yet to be staged."""
        unstaged = self._table_names - {raw_table.name for raw_table in self._joins}
        assert unstaged.isdisjoint(_STAGED.findall(sql)), sql
        return with_rankings(sql)

    def branches(self, sql: str) -> list[str]:
        """Those of a file's queries that apply."""
        return [self.prepared(query) for query in resources.branches(sql) if self.applies(query)]

    def step(self, db: Connection, name: str, folder: str = "unify/steps") -> bool:
        """Run a SQL file if it applies, and say whether it did."""
        sql = resources.query(folder, name).sql
        if applies := self.applies(sql):
            db.execute(self.prepared(sql))
        return applies

    def evaluate_conditions(self, name: str, db: Connection | None = None, folder: str = "unify/steps") -> None:
        """If the step applies, its last query gives one row, with a flag for each condition."""
        db = db or self.db
        if self.step(db, name, folder):
            [flags] = db.fetchall()
            self.set_conditions(**{column[0]: flag for column, flag in zip(db.description, flags, strict=True)})

    def together(self, jobs: Iterable[Job]) -> None:
        """Run jobs side by side, unless the auction is so small that threads would only get in each other's way."""
        if self._is_small:
            for job in jobs:
                job(self.db)
            return

        def run(job: Job) -> None:
            with self.cursor() as cursor:
                job(cursor)

        with ThreadPoolExecutor(worker_count()) as pool:
            list(pool.map(run, jobs))
