"""Where each raw column goes, as DuckDB's parser reads it from the SQL under schemas/unify/."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import duckdb
from fcc_rounds.model import catalog, layouts, resources

Node = dict[str, Any]
_DECIDING_ONLY = ("when_expr", "filter", "partitions")  # these choose a value, and give none


def _nodes(tree: Any, skipped: tuple[str, ...] = ()) -> Iterator[Node]:
    if isinstance(tree, dict):
        yield tree
        tree = [value for key, value in tree.items() if key not in skipped]
    for branch in tree if isinstance(tree, list) else ():
        yield from _nodes(branch, skipped)


def _columns(expression: Node) -> list[str]:
    return [node["column_names"][-1] for node in _nodes(expression, _DECIDING_ONLY) if "column_names" in node]


def _flows(sql: str) -> Iterator[tuple[str, str, str]]:
    """Each raw table that a query reads, with each column that the query selects and the name that it selects it as."""
    [(serialized,)] = duckdb.execute("select json_serialize_sql(?)", [sql]).fetchall()
    tree = json.loads(serialized)["statements"]
    tables = set(re.findall(r"\b(?:raw|staging)\.(\w+)", sql)) & layouts.raw_tables().keys()
    for item in (item for node in _nodes(tree) for item in node.get("select_list", ())):
        for column in _columns(item):
            yield from ((raw_table, column, item.get("alias") or column) for raw_table in tables)


@cache
def destinations() -> dict[tuple[str, str], list[str]]:
    """For a raw table and column, the unified columns that take its values."""
    found: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for table in (table for table in catalog.unified_tables().values() if table.merge):
        queries = resources.branches(resources.query("unify", table.name).sql)
        for raw_table, column, name in (flow for query in queries for flow in _flows(query)):
            if name in table.columns:
                found[raw_table, column][f"{table.name}.{name}"] = None
    return {key: list(targets) for key, targets in found.items()}
