"""The FCC's source tables and their layouts, built in or from the user's TOML file."""

import difflib
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from . import catalog, resources
from .catalog import Table
from .errors import FccRoundsError


@dataclass(frozen=True, eq=False)
class SourceTable:
    """An entry of sources.toml, which explains the attributes."""

    name: str
    about: str
    format: str
    names: str = ""
    round: str = ""
    required: list[str] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    feeds: list[str] = field(default_factory=list)
    may_be_empty: bool = False
    not_after: str = ""
    cumulative: bool = False
    no_twin: bool = False
    owner: str = ""
    closed_by: str = ""
    by_name: bool = False
    also: dict[str, str] = field(default_factory=dict)

    def lacking(self, fields: Iterable[str | None]) -> list[str]:
        """The columns that a file with these fields would still need."""
        have = set(fields)
        return [n.replace("|", " or ") for n in self.required + self.present if not have & set(n.split("|"))]


@dataclass(frozen=True, eq=False)
class Layout:
    name: str
    source: SourceTable
    columns: tuple[str, ...]  # as the file spells them, in its order
    fields: tuple[str | None, ...]  # the raw column of each; None goes to `extra`
    custom: bool = False
    widths: tuple[int, ...] = ()
    skip_lines: int = 0
    date_order: str = ""
    decimal: str = ""
    files: str = ""


@lru_cache(maxsize=1 << 14)
def squeeze(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.lower())


@cache
def source_tables() -> dict[str, SourceTable]:
    return {name: SourceTable(name, **entry) for name, entry in resources.toml("sources.toml")["table"].items()}


def aliases(source: SourceTable, name: str) -> list[str]:
    return list(resources.toml("sources.toml")["aliases"][source.format].get(name, ()))


def _layout(entry: Mapping[str, Any], custom: bool = False) -> Layout:
    rename = entry.get("rename", {})
    fields = (rename.get(column, column.lower().replace(" ", "_")) for column in entry["columns"])
    return Layout(
        entry["name"],
        source_tables()[entry["table"]],
        tuple(entry["columns"]),
        tuple(None if name == "extra" else name for name in fields),
        custom,
        tuple(entry.get("widths", ())),
        **{key: entry[key] for key in ("skip_lines", "date_order", "decimal", "files") if key in entry},
    )


@cache
def builtin_layouts() -> tuple[Layout, ...]:
    files = (resources.toml(f"layouts/{name}.toml") for name in resources.listing("layouts", ".toml"))
    return tuple(_layout(entry) for file in files for entry in file["layout"])


@cache
def source_fields(source: SourceTable) -> tuple[str, ...]:
    """Every column that some edition of the table has."""
    editions = (layout for layout in builtin_layouts() if layout.source is source)
    return tuple(dict.fromkeys(name for layout in editions for name in layout.fields if name))


@cache
def raw_table(source: SourceTable) -> Table:
    place = ("auction_id", "round") if source.round else ("auction_id",)
    columns = (*place, *source_fields(source), *source.also, "extra", "source_file", "source_row")
    return Table(f"raw.{source.name}", source.about, tuple(dict.fromkeys(columns)))


@cache
def stored_tables() -> dict[str, Table]:
    """Every table that a dataset holds as Parquet."""
    raw = {table.name: table for table in map(raw_table, source_tables().values())}
    return catalog.unified_tables() | raw | catalog.ledger_tables()


_ENTRY_TYPES: dict[str, tuple[type, type | None, str]] = {
    "name": (str, None, "text"),
    "table": (str, None, "text"),
    "columns": (list, str, "a list of column names"),
    "rename": (dict, str, "a table of names"),
    "widths": (list, int, "a list of numbers"),
    "skip_lines": (int, None, "a number"),
    "date_order": (str, None, '"day" or "month"'),
    "decimal": (str, None, '"." or ","'),
    "files": (str, None, "a file name pattern"),
}


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1)
    return f'"{name}" is not {what}' + (f'; did you mean "{close[0]}"?' if close else ".")


def all_tables() -> dict[str, Table]:
    """Every table and view that a query can name, the main ones first."""
    return catalog.unified_tables() | catalog.views() | stored_tables()


def unknown_table(name: str) -> str:
    problem = f'"{name}" is a raw table: use raw.{name}.' if f"raw.{name.lower()}" in all_tables() else None
    return f"{problem or unknown_name('a table or view', name, all_tables())} `fcc-rounds schema` lists them all."


def _check_entry(entry: Mapping[str, Any]) -> None:
    for key in ("name", "table", "columns"):
        if not entry.get(key):
            raise ValueError(f"{key} is missing")
    for key, value in entry.items():
        if key not in _ENTRY_TYPES:
            raise ValueError(unknown_name("a setting of a layout", key, _ENTRY_TYPES))
        outer, inner, wanted = _ENTRY_TYPES[key]
        items = value.values() if isinstance(value, dict) else value
        if not isinstance(value, outer) or (inner and not all(isinstance(i, inner) for i in items)):
            raise ValueError(f"{key} must be {wanted}")
    for key, allowed in (("date_order", ("day", "month")), ("decimal", (".", ","))):
        if entry.get(key, allowed[0]) not in allowed:
            raise ValueError(f"{key} must be {_ENTRY_TYPES[key][2]}")
    if entry["table"] not in source_tables():
        raise ValueError(unknown_name("a raw table", entry["table"], source_tables()))
    if strangers := [name for name in entry.get("rename", {}) if name not in entry["columns"]]:
        raise ValueError(f'rename has "{strangers[0]}", which is not in columns')


def _custom(entry: Mapping[str, Any]) -> Layout:
    _check_entry(entry)
    layout = _layout(entry, custom=True)
    known = {"auction_id", *source_fields(layout.source), *(["round"] if layout.source.round else [])}
    named = [name for name in layout.fields if name is not None]
    for name in named:
        if name not in known:
            problem = unknown_name(f"a column of {layout.source.name}", name, known)
            raise ValueError(f'{problem} Rename it to "extra" or to one of: {", ".join(sorted(known))}')
        if named.count(name) > 1:
            raise ValueError(f'two columns are both "{name}"')
    if lacking := layout.source.lacking(named):
        raise ValueError(f"{layout.source.name} needs {', '.join(lacking)}; name it under rename")
    if layout.widths and (len(layout.widths) != len(layout.columns) or min(layout.widths) < 1):
        raise ValueError("widths must give a positive width for each column")
    if layout.skip_lines < 0:
        raise ValueError("skip_lines can't be negative")
    return layout


def load_layouts(path: Path | None) -> tuple[Layout, ...]:
    """The user's layouts, if any, ahead of the built-in ones."""
    if path is None:
        return builtin_layouts()
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8-sig")).get("layout")
    except (OSError, ValueError) as error:
        raise FccRoundsError(f"{path}: cannot read the layouts: {error}") from error
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise FccRoundsError(f"{path}: no [[layout]] entry; `fcc-rounds inspect FILE` prints one to start from")
    custom = []
    for number, entry in enumerate(entries, 1):
        try:
            custom.append(_custom(entry))
        except ValueError as error:
            raise FccRoundsError(f"{path}, layout {entry.get('name', number)}: {error}") from error
    return (*custom, *builtin_layouts())
