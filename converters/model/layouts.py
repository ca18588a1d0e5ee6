"""The FCC's raw tables and their built-in layouts."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import pyarrow as pa

from . import resources

_FLAGS = ("needs_header", "needs_name", "anonymous", "open_ended", "inferred")
_SETTINGS = ("skip_lines", "date_order", "decimal", "files", *_FLAGS)


@dataclass(frozen=True, eq=False)
class RawTable:
    """An entry of raw_tables.toml, which explains the attributes."""

    name: str
    about: str
    auction_type: str
    names: str = ""
    loose_name: bool = False
    round: str = ""
    required: list[str] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    feeds: list[str] = field(default_factory=list)
    may_be_empty: bool = False
    not_after: str = ""
    cumulative: bool = False
    no_substitute: bool = False
    owner: str = ""
    closed_by: str = ""
    timed_by: str = ""
    by_name: bool = False
    by_frn: bool = False
    also: dict[str, str] = field(default_factory=dict)
    added: list[str] = field(default_factory=list)
    instead: dict[str, str] = field(default_factory=dict)
    by_words: bool = False
    telling: list[str] = field(default_factory=list)
    words_of: str = ""
    access: bool = False
    also_as_text: bool = False
    snapshot: bool = False
    no_auction: bool = False
    partial: bool = False
    implies: str = ""
    looks_like: str = ""
    row_kinds: dict[str, str] = field(default_factory=dict)
    not_stored: list[str] = field(default_factory=list)
    domains: dict[str, str] = field(default_factory=dict)
    license: dict[str, str] = field(default_factory=dict)
    bidder: dict[str, str] = field(default_factory=dict)
    standing: dict[str, str] = field(default_factory=dict)
    compared: dict[str, str] = field(default_factory=dict)

    @property
    def is_round_file(self) -> bool:
        """Whether the FCC gave each round of an SMR auction a dbf or txt file of this table."""
        return self.auction_type == "smr" and bool(self.names and self.round) and "number" in self.bidder

    @property
    def stated_round(self) -> str:
        """The column of a round file that has a round: the row's own, or that of its bid."""
        return self.not_after or self.round

    def is_like(self, other: "RawTable") -> bool:
        """Whether a file of this table may well have the other's name: it tells the same facts, or its own words
        show it to be of another kind of auction, whose files are also called bids.csv."""
        return self.feeds == other.feeds if self.auction_type == other.auction_type else bool(self.telling)

    def __reduce__(self) -> tuple[object, tuple[str]]:
        """Unpickling gives the same entry again, since entries are compared by identity."""
        return get_raw_table, (self.name,)


@dataclass(frozen=True, eq=False)
class Layout:
    name: str
    raw_table: RawTable
    columns: tuple[str, ...]  # as the file spells them, in its order
    fields: tuple[str | None, ...]  # the raw column of each; None goes to `extra`
    custom: bool = False
    widths: tuple[int, ...] = ()
    skip_lines: int = 0
    date_order: str = ""
    decimal: str = ""
    files: str = ""
    needs_header: bool = False  # it is never matched by the order of its columns
    needs_name: bool = False  # its words are so common that only the name of a file or table can vouch for it
    anonymous: bool = False  # its rows need name no bidder
    open_ended: bool = False  # we know only some of its columns, so others are no surprise
    inferred: bool = False  # we have seen neither such a file nor its notice
    xml_markers: tuple[str, ...] = ()  # words of which one shows that an XML table of any name is this
    renames: tuple[tuple[str, str], ...] = ()  # headings, each with the raw column that the user says it is

    @property
    def is_open(self) -> bool:
        """Whether a file may lack some of its columns, and have others, with no remark."""
        return self.open_ended or self.raw_table.by_words

    def needs(self, fields: Collection[str | None], in_every_row: bool = False) -> list[list[str]]:
        """The columns that a file with these fields must have, each need as its alternatives."""
        raw_table = self.raw_table
        groups = [need.split("|") for need in raw_table.required + ([] if in_every_row else raw_table.present)]
        if self.anonymous:
            groups = [group for group in groups if not set(group) <= set(raw_table.bidder.values())]
        for group in groups:
            stand_in = raw_table.instead.get(group[0])
            if stand_in and stand_in in fields and not any(name in fields for name in group):
                group.append(stand_in)
        return groups

    def lacking(self, fields: Collection[str | None]) -> list[str]:
        """The columns that a file with these fields would still need."""
        return [" or ".join(group) for group in self.needs(fields) if not any(name in fields for name in group)]


@lru_cache(maxsize=1 << 14)
def squeeze(name: str) -> str:
    """A name without case, spaces or punctuation, unless punctuation is all it has."""
    return re.sub(r"[\W_]+", "", name.lower()) or name.strip()


Layouts = tuple[Layout, ...]


@cache
def raw_tables() -> dict[str, RawTable]:
    return {name: RawTable(name, **entry) for name, entry in resources.toml("raw_tables.toml")["table"].items()}


def get_raw_table(name: str) -> RawTable:
    return raw_tables()[name]


def words() -> dict[str, Any]:
    return resources.toml("words.toml")


def terms() -> pa.Table:
    """One row per heading that states a term of a sale, with the cells that say yes and no."""
    marks = words()["marks"]
    rows = [
        {"term": term, "heading": squeeze(heading), "place": place, **marks.get(term, {})}
        for term, headings in words()["terms"].items()
        for place, heading in enumerate(headings)
    ]
    texts = pa.list_(pa.string())
    return pa.Table.from_pylist(
        rows, pa.schema({"term": pa.string(), "heading": pa.string(), "place": pa.int32(), "yes": texts, "no": texts})
    )


def aliases(raw_table: RawTable, name: str) -> list[str]:
    """The other spellings of one of the table's columns, the best first."""
    spellings = words()["auction_type"].get(raw_table.auction_type, {}) | words()["table"].get(
        raw_table.words_of or raw_table.name, {}
    )
    return list(spellings.get(name, ()))


def layout_from(entry: Mapping[str, Any], custom: bool = False) -> Layout:
    rename = entry.get("rename", {})
    fields = (rename.get(column, column.lower().replace(" ", "_")) for column in entry["columns"])
    return Layout(
        entry["name"],
        raw_tables()[entry["table"]],
        tuple(entry["columns"]),
        tuple(None if name == "extra" else name for name in fields),
        custom,
        tuple(entry.get("widths", ())),
        xml_markers=tuple(entry.get("xml_markers", ())),
        **{key: entry[key] for key in _SETTINGS if key in entry},
    )


@cache
def builtin_layouts() -> tuple[Layout, ...]:
    files = (resources.toml(f"layouts/{name}.toml") for name in resources.listing("layouts", ".toml"))
    return tuple(layout_from(entry) for file in files for entry in file["layout"])


@cache
def raw_columns(raw_table: RawTable) -> tuple[str, ...]:
    """Every column that some edition of the table has."""
    editions = (layout for layout in builtin_layouts() if layout.raw_table is raw_table)
    return tuple(dict.fromkeys([*(name for layout in editions for name in layout.fields if name), *raw_table.added]))
