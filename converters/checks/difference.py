"""How two datasets differ, as data and as text."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from ..model.catalog import Table, unified_tables
from ..model.wording import plain


@dataclass(frozen=True)
class TableDiff:
    """The rows of one auction and table that differ. Each example has its `change`, and the `old` and `new` row."""

    auction_id: int | None
    table: str
    added: int
    removed: int
    changed: int
    examples: list[dict[str, Any]]


@dataclass(frozen=True)
class Diff:
    """What `diff` found."""

    tables: list[TableDiff]
    not_compared: list[str]  # columns that an earlier format version of one dataset lacks

    def __str__(self) -> str:
        lines = [line for table in self.tables for line in _lines(table)] or ["The datasets have the same rows."]
        if self.not_compared:
            lines.append(f"Not compared, since only one dataset has them: {', '.join(self.not_compared)}.")
        return "\n".join(map(plain, lines))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    @property
    def exit_code(self) -> int:
        return int(bool(self.tables))

    def to_dict(self) -> dict[str, Any]:
        return {"exit_code": self.exit_code} | asdict(self)


def key_of(table: Table) -> list[str]:
    """The columns that tell an auction's rows apart, as far as any do."""
    return list(dict.fromkeys([*(["round"] if table.merge == "copies" else []), *table.key]))


def _shown(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return "NULL" if value is None else str(value)


def _example(table: Table, change: str, old: dict[str, Any] | None, new: dict[str, Any] | None) -> str:
    row, key = new or old or {}, key_of(table)
    if old and new:
        cells = [f"{name} {_shown(old[name])} -> {_shown(new[name])}" for name in row if old[name] != new[name]]
    else:
        cells = [
            f"{name} {_shown(row[name])}" for name in row if name not in ("auction_id", *key) and row[name] is not None
        ]
    return (
        " ".join([change, ", ".join(f"{name} {_shown(row[name])}" for name in key if name in row)]).strip()
        + ": "
        + ", ".join(cells)
    )


def _lines(found: TableDiff) -> Iterator[str]:
    auction = "" if found.auction_id is None else f"Auction {found.auction_id}, "
    yield f"{auction}{found.table}: {found.added:,} added, {found.removed:,} removed, {found.changed:,} changed"
    yield from (f"  {_example(unified_tables()[found.table], **example)}" for example in found.examples)
