"""Apply the overrides in fcc-rounds.toml to a file's candidate layouts.

An override with `columns` is a whole layout, which stands beside the built-in ones. Any other changes them all.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ...model.errors import unknown_name
from ...model.layouts import Layout, Layouts, RawTable, builtin_layouts, layout_from, raw_columns, raw_tables
from ...model.overrides import EXTRA, UNMAPPED, Override

_COPIED = ("widths", "skip_lines", "date_order", "decimal", "anonymous", "open_ended")  # from an override to a layout


class Mistake(ValueError):
    """In an override. `word` shows on which line."""

    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word


@cache
def meanings(raw_table: RawTable) -> dict[str, str]:
    """The raw column for each word that `rename` may have. Words such as round and net serve for every table."""
    roles = raw_table.compared | ({"round": raw_table.round} if raw_table.round else {})
    return roles | {name: name for name in ("auction_id", *raw_columns(raw_table))}


def _whole_layout(override: Override, raw_table: RawTable) -> Layout:
    settings = {key: getattr(override, key) for key in ("files", "columns", *_COPIED)}
    named = {"name": override.name or f"my_{raw_table.name}", "table": raw_table.name, "rename": dict(override.rename)}
    layout, valid = layout_from(settings | named, custom=True), meanings(raw_table)
    for name in filter(None, layout.fields):
        if name not in valid:
            problem = unknown_name(f"a column of {raw_table.name}", name, valid)
            raise Mistake(f'{problem} Rename it to "{EXTRA}" or to one of: {", ".join(sorted(valid))}', name)
    layout = replace(layout, fields=tuple(name and valid[name] for name in layout.fields))
    if twice := [name for name in layout.fields if name and layout.fields.count(name) > 1]:
        raise Mistake(f'two columns are both "{twice[0]}"', twice[0])
    if lacking := layout.lacking(layout.fields):
        raise Mistake(f"{raw_table.name} needs {', '.join(lacking)}; name it under rename")
    return layout


@cache
def whole_layouts(override: Override) -> Layouts:
    """One for each table that has the override's columns, unless it says which."""
    if strangers := [name for name, _ in override.rename if name not in override.columns]:
        raise Mistake(f"rename: {unknown_name('in columns', strangers[0], override.columns)}", strangers[0])
    named = {dict(override.rename).get(column, column) for column in override.columns}
    tables = [table for table in raw_tables().values() if table.auction_type and override.table in ("", table.name)]
    found, mistakes = [], []
    for table in sorted(tables, key=lambda table: len(named - meanings(table).keys())):
        try:
            found.append(_whole_layout(override, table))
        except Mistake as mistake:
            mistakes.append(mistake)
    if mistakes and not found:
        raise mistakes[0]
    return tuple(found)


def _changed(layout: Layout, overrides: Sequence[Override]) -> Layout:
    """Of two overrides that say different things, the first counts."""
    last_first = list(reversed(overrides))
    settings = {key: getattr(override, key) for override in last_first for key in _COPIED if getattr(override, key)}
    renamed = dict(pair for override in last_first for pair in override.rename)
    renames = tuple((heading, meanings(layout.raw_table).get(word, word)) for heading, word in renamed.items())
    return replace(layout, renames=renames, **settings) if renames or settings else layout


def overridden_table(overrides: Sequence[Override], sheet: str | None = None) -> str:
    return next(
        (
            override.table
            for override in overrides
            if override.table and not override.columns and override.is_for(sheet)
        ),
        "",
    )


@cache
def _layouts(overrides: tuple[Override, ...], table: str) -> Layouts:
    whole = [layout for override in overrides if override.columns for layout in whole_layouts(override)]
    short = [override for override in overrides if not override.columns]
    possible = (layout for layout in (*whole, *builtin_layouts()) if table in ("", layout.raw_table.name))
    return tuple(_changed(layout, short) for layout in possible)


def layouts_for(overrides: Sequence[Override], sheet: str | None = None) -> Layouts:
    """For a file, or for one sheet or table of it. None for one that is to stay text."""
    table = overridden_table(overrides, sheet)
    own = (replace(override, auction=None, round=None) for override in overrides if override.is_for(sheet))
    return () if table == UNMAPPED else _layouts(tuple(own), table)


def promised_table(overrides: Sequence[Override], sheet: str | None) -> RawTable | None:
    return raw_tables().get(overridden_table(overrides, sheet))


def skips(overrides: Sequence[Override], sheet: str | None = None) -> bool:
    return next(
        (override.skip for override in overrides if override.skip is not None and override.is_for(sheet)), False
    )
