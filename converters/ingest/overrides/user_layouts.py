"""The layouts that a file may have, once the user's entries for it are heard.

An entry with `columns` is a whole layout, which stands beside the built-in ones. Any other changes them all.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ...model.errors import unknown_name
from ...model.layouts import Layout, Layouts, SourceTable, builtin_layouts, layout_from, source_fields, source_tables
from ...model.overrides import EXTRA, UNMAPPED, LayoutEntry

_COPIED = ("widths", "skip_lines", "date_order", "decimal", "anonymous", "open_ended")  # from an entry to a layout


class Mistake(ValueError):
    """In an entry. `word` shows on which line."""

    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word


@cache
def meanings(source: SourceTable) -> dict[str, str]:
    """The raw column for each word that `rename` may have. Words such as round and net serve for every table."""
    roles = source.compared | ({"round": source.round} if source.round else {})
    return roles | {name: name for name in ("auction_id", *source_fields(source))}


def _whole_layout(entry: LayoutEntry, source: SourceTable) -> Layout:
    settings = {key: getattr(entry, key) for key in ("files", "columns", *_COPIED)}
    named = {"name": entry.name or f"my_{source.name}", "table": source.name, "rename": dict(entry.rename)}
    layout, valid = layout_from(settings | named, custom=True), meanings(source)
    for name in filter(None, layout.fields):
        if name not in valid:
            problem = unknown_name(f"a column of {source.name}", name, valid)
            raise Mistake(f'{problem} Rename it to "{EXTRA}" or to one of: {", ".join(sorted(valid))}', name)
    layout = replace(layout, fields=tuple(name and valid[name] for name in layout.fields))
    if twice := [name for name in layout.fields if name and layout.fields.count(name) > 1]:
        raise Mistake(f'two columns are both "{twice[0]}"', twice[0])
    if lacking := layout.lacking(layout.fields):
        raise Mistake(f"{source.name} needs {', '.join(lacking)}; name it under rename")
    return layout


@cache
def whole_layouts(entry: LayoutEntry) -> Layouts:
    """One for each table that has the entry's columns, unless it says which."""
    if strangers := [name for name, _ in entry.rename if name not in entry.columns]:
        raise Mistake(f"rename: {unknown_name('in columns', strangers[0], entry.columns)}", strangers[0])
    named = {dict(entry.rename).get(column, column) for column in entry.columns}
    tables = [table for table in source_tables().values() if table.auction_type and entry.table in ("", table.name)]
    found, mistakes = [], []
    for table in sorted(tables, key=lambda table: len(named - meanings(table).keys())):
        try:
            found.append(_whole_layout(entry, table))
        except Mistake as mistake:
            mistakes.append(mistake)
    if mistakes and not found:
        raise mistakes[0]
    return tuple(found)


def _changed(layout: Layout, entries: Sequence[LayoutEntry]) -> Layout:
    """Of two entries that say different things, the first counts."""
    last_first = list(reversed(entries))
    settings = {key: getattr(entry, key) for entry in last_first for key in _COPIED if getattr(entry, key)}
    renamed = dict(pair for entry in last_first for pair in entry.rename)
    said = tuple((heading, meanings(layout.source).get(word, word)) for heading, word in renamed.items())
    return replace(layout, said=said, **settings) if said or settings else layout


def said_table(entries: Sequence[LayoutEntry], sheet: str | None = None) -> str:
    return next((entry.table for entry in entries if entry.table and not entry.columns and entry.is_for(sheet)), "")


@cache
def _layouts(entries: tuple[LayoutEntry, ...], table: str) -> Layouts:
    whole = [layout for entry in entries if entry.columns for layout in whole_layouts(entry)]
    short = [entry for entry in entries if not entry.columns]
    possible = (layout for layout in (*whole, *builtin_layouts()) if table in ("", layout.source.name))
    return tuple(_changed(layout, short) for layout in possible)


def layouts_for(entries: Sequence[LayoutEntry], sheet: str | None = None) -> Layouts:
    """For a file, or for one sheet or table of it. None for one that is to stay text."""
    table = said_table(entries, sheet)
    own = (replace(entry, auction=None, round=None) for entry in entries if entry.is_for(sheet))
    return () if table == UNMAPPED else _layouts(tuple(own), table)


def promised_table(entries: Sequence[LayoutEntry], sheet: str | None) -> SourceTable | None:
    return source_tables().get(said_table(entries, sheet))


def skips(entries: Sequence[LayoutEntry], sheet: str | None = None) -> bool:
    return next((entry.skip for entry in entries if entry.skip is not None and entry.is_for(sheet)), False)
