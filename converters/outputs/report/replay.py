"""The data with which the page replays an auction: what changed in each round, and not every round's holdings."""

import base64
import gzip
import json
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ...dataset.engine import Connection
from .facts import fetch_table

_TABLES = ("rounds", "products", "bidders", "holdings", "states", "events", "bidder_rounds")
_LISTS = {"product": "products", "bidder": "bidders"}  # a column of these names has places in that list
_COMPRESSION = 6  # the highest level takes several times as long, for a few percent


def _columns(table: pa.Table, tables: dict[str, pa.Table]) -> dict[str, list[Any]]:
    found = {}
    for name in table.column_names:
        column = table[name]
        if name in _LISTS:
            column = pc.index_in(column, tables[_LISTS[name]]["id"].combine_chunks())
        found[name] = column.to_pylist()
    return found


def replay_data(db: Connection, auction_id: int) -> str:
    """Each table as its columns, in JSON that is compressed and then spelled in base64."""
    tables = {name: fetch_table(db, name, auction_id, folder="report/replay") for name in _TABLES}
    text = json.dumps({name: _columns(table, tables) for name, table in tables.items()}, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), _COMPRESSION, mtime=0)).decode()
