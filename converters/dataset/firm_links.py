"""Read a user's CSV file of which bidders are one firm."""

import csv
import io
import re
from pathlib import Path

import pyarrow as pa

from ..model.errors import FccRoundsError, ReadError
from ..readers.encoding import to_utf8
from ..readers.text.dialect import delimited_dialects

_SCHEMA = pa.schema(
    {
        "firm": pa.string(),
        "frn": pa.string(),
        "bidder_name": pa.string(),
        "auction_id": pa.int32(),
        "bidder_id": pa.string(),
    }
)
_OTHER_NAMES = {"firm_name": "firm", "parent": "firm", "name": "bidder_name", "auction": "auction_id"}


def _link(cells: dict[str, str]) -> dict[str, object]:
    link: dict[str, object] = {name: cell for name, cell in cells.items() if cell}
    if "firm" not in link:
        raise ValueError("the firm is blank")
    if not ("frn" in link or "bidder_name" in link or {"auction_id", "bidder_id"} <= link.keys()):
        raise ValueError("give an frn, a bidder_name, or an auction_id and a bidder_id")
    for name in ("frn", "auction_id"):
        if name in link and not re.fullmatch(r"[0-9]{1,10}" if name == "frn" else r"-?[0-9]{1,9}", cells[name]):
            raise ValueError(f'{name} "{cells[name]}" is not a whole number')
    if "frn" in link:
        link["frn"] = cells["frn"].zfill(10)
    if "auction_id" in link:
        link["auction_id"] = int(cells["auction_id"])
    return link


def _rows(path: Path) -> list[list[str]]:
    try:
        text = to_utf8(path.read_bytes())[0].decode("utf-8-sig")
        dialects = delimited_dialects(text.splitlines()[:1])
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=dialects[0].delimiter if dialects else ",", strict=True
        )
        return [[cell.strip() for cell in row] for row in reader]
    except (OSError, ReadError, csv.Error) as error:
        raise FccRoundsError(f"{path}: cannot read the links: {getattr(error, 'strerror', None) or error}") from error


def read_links(path: Path | None) -> pa.Table:
    if path is None:
        return _SCHEMA.empty_table()
    header, *rows = _rows(path) or [[]]
    names = [_OTHER_NAMES.get(name, name) for name in (name.lower().replace(" ", "_") for name in header)]
    if "firm" not in names:
        raise FccRoundsError(
            f"{path}: the links need a column `firm`, and `frn`, `bidder_name` or `auction_id` and `bidder_id`"
        )
    links, firms = [], dict[tuple[object, ...], object]()
    for line, row in enumerate(rows, 2):
        try:
            if any(row[len(names) :]):
                raise ValueError("it has more cells than the header; put a name with a comma in quotes")
            if any(row):
                links.append(
                    _link({name: cell for name, cell in zip(names, row, strict=False) if name in _SCHEMA.names})
                )
                bidder = tuple(links[-1].get(name) for name in _SCHEMA.names[1:])
                if firms.setdefault(bidder, links[-1]["firm"]) != links[-1]["firm"]:
                    raise ValueError(f'an earlier row gives this bidder to "{firms[bidder]}"')
        except ValueError as error:
            raise FccRoundsError(f"{path}, row {line}: {error}") from error
    return pa.Table.from_pylist(links, _SCHEMA)
