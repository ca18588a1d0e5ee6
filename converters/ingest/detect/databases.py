"""Match the named tables of an Access or XML database. Its name says which table one is, or else its columns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache

from ...model.errors import ReadError
from ...model.layouts import Layout, Layouts, squeeze
from ...model.overrides import Override
from ...readers.grid import Grid
from ...readers.jet.tables import JetFile
from ...readers.odbc import open_odbc
from ...readers.xml.stream import read_xml
from ..discover.naming import table_named
from ..overrides.user_layouts import layouts_for, promised_table, skips
from .by_cells import SAMPLE_ROWS, match_named
from .documents import MatchedTable, NearMatch
from .matching import Match, align, by_names, field_spelled

_NEARLY_ALL = 0.8


@lru_cache(maxsize=256)
def layouts_named(name: str, layouts: Layouts) -> Layouts:
    """The layouts for a table of this name."""
    return tuple(layout for layout in layouts if squeeze(name) in map(squeeze, (layout.name, layout.raw_table.name)))


def _match(name: str, grid: Grid, overrides: Sequence[Override], file_format: str) -> Match | None:
    layouts = layouts_for(overrides, name)
    if raw_table := promised_table(overrides, name):
        return by_names(tuple(grid.names), raw_table, layouts)
    if named := layouts_named(name, layouts):
        if file_format == "xml":  # where blank cells are left out, order says nothing
            return by_names(tuple(grid.names), named[0].raw_table, named)
        return match_named(grid.names, lambda: grid.first_rows(SAMPLE_ROWS), named[0].raw_table, named)
    # A table of another name, such as an edited copy, counts only as one of the dbf tables or a user's whole layout.
    promised = table_named(name.lower())
    others = tuple(layout for layout in layouts if layout.custom or layout.raw_table is promised)
    match = by_names(tuple(grid.names), promised, others)
    return match if match and not match.missing else None


def _fits(names: tuple[str, ...], layout: Layout) -> bool:
    match = align(names, layout)
    is_marked = not set(map(squeeze, layout.xml_markers)).isdisjoint(map(squeeze, names))
    if not (is_marked and match.usable and layout.raw_table.round in match.fields):
        return False
    strangers = [name for name, field in zip(names, match.fields, strict=True) if not field]
    # A second word for the amount or the bidder shows a table that only mentions the standing bid.
    vital = {*layout.raw_table.compared.values(), *layout.raw_table.bidder.values()}
    return not strangers or (layout.open_ended and vital.isdisjoint(field_spelled(name, layout) for name in strangers))


def _by_fields(names: tuple[str, ...], layouts: Layouts) -> Layout | None:
    """In doubt, none."""
    fitting = [layout for layout in layouts if _fits(names, layout)]
    return fitting[0] if len(fitting) == 1 else None


def _tracking_table(grid: Grid, layouts: Layouts) -> Match | None:
    """The one table of the tracking tool that has nearly these columns, and nearly no others."""
    matches = (align(tuple(grid.names), layout) for layout in layouts if layout.raw_table.access)
    fitting = [
        m for m in matches if m.usable and m.matched >= _NEARLY_ALL * max(len(grid.names), len(m.layout.columns))
    ]
    return max(fitting, key=lambda match: match.matched, default=None)


def _by_their_columns(tables: list[MatchedTable], overrides: Sequence[Override]) -> Iterator[MatchedTable]:
    """A table counts under any name, unless it has a candidate: one of the two is then a user's copy."""
    layouts = layouts_for(overrides)
    found = [None if s.match else _tracking_table(s.grid, layouts_for(overrides, s.name)) for s in tables]
    claims = Counter(match.layout.raw_table for match in (*found, *(table.match for table in tables)) if match)
    claims.update(
        named[0].raw_table for table in tables if table.fault and (named := layouts_named(table.name, layouts))
    )
    for table, match in zip(tables, found, strict=True):
        if match and claims[match.layout.raw_table] == 1:
            yield replace(table, match=match, by_fields=True)
        elif match:
            guess = f"it has the columns of {match.layout.name}, as another table has"
            yield replace(table, near_match=NearMatch(match.layout.raw_table, guess))
        else:
            yield table


def access_tables(data: bytes, jet: JetFile, overrides: Sequence[Override], driver: str | None) -> list[MatchedTable]:
    tables = []
    with open_odbc(data, driver, jet) if driver else nullcontext(jet) as database:
        for name in (name for name in jet.table_names if not skips(overrides, name)):
            try:
                grid = database.grid(name)
            except ReadError as error:
                tables.append(MatchedTable.unreadable("mdb", name, error))
            else:
                tables.append(MatchedTable(grid, _match(name, grid, overrides, "mdb"), "mdb", name))
    return list(_by_their_columns(tables, overrides))


def xml_tables(blocks: Iterable[bytes], overrides: Sequence[Override]) -> Iterator[MatchedTable]:
    """A large table comes in several chunks. The first decides its layout."""
    chosen: dict[str, tuple[Layout | None, bool]] = {}
    for name, grid in read_xml(blocks):
        if skips(overrides, name):
            continue
        names, layouts = tuple(grid.names), layouts_for(overrides, name)
        if name not in chosen:
            match = _match(name, grid, overrides, "xml")
            chosen[name] = (match.layout, False) if match else (_by_fields(names, layouts), True)
        layout, by_fields = chosen[name]
        yield MatchedTable(
            grid, align(names, layout) if layout else None, "xml", name, by_fields=by_fields and bool(layout)
        )
