"""Match the named tables of an Access or XML database. Its name says which table one is, or else its columns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import lru_cache

from ...model.errors import ReadError
from ...model.layouts import Layout, Layouts, squeeze
from ...model.overrides import LayoutEntry
from ...readers.grid import Grid
from ...readers.jet.tables import JetFile
from ...readers.odbc import open_odbc
from ...readers.xml.stream import read_xml
from ..discover.naming import table_named
from ..overrides.user_layouts import layouts_for, promised_table, skips
from .by_cells import SAMPLE_ROWS, match_named
from .documents import Likeness, Sheet
from .matching import Match, align, by_names, field_spelled

_NEARLY_ALL = 0.8


@lru_cache(maxsize=256)
def layouts_named(name: str, layouts: Layouts) -> Layouts:
    """The layouts for a table of this name."""
    return tuple(layout for layout in layouts if squeeze(name) in map(squeeze, (layout.name, layout.source.name)))


def _match(name: str, grid: Grid, entries: Sequence[LayoutEntry], file_format: str) -> Match | None:
    layouts = layouts_for(entries, name)
    if table := promised_table(entries, name):
        return by_names(tuple(grid.names), table, layouts)
    if named := layouts_named(name, layouts):
        if file_format == "xml":  # where blank cells are left out, order says nothing
            return by_names(tuple(grid.names), named[0].source, named)
        return match_named(grid.names, lambda: grid.first_rows(SAMPLE_ROWS), named[0].source, named)
    # A table of another name, such as an edited copy, counts only as one of the dbf tables or a user's whole layout.
    promised = table_named(name.lower())
    others = tuple(layout for layout in layouts if layout.custom or layout.source is promised)
    match = by_names(tuple(grid.names), promised, others)
    return match if match and not match.missing else None


def _fits(names: tuple[str, ...], layout: Layout) -> bool:
    match = align(names, layout)
    is_marked = not set(map(squeeze, layout.xml_marks)).isdisjoint(map(squeeze, names))
    if not (is_marked and match.usable and layout.source.round in match.fields):
        return False
    strangers = [name for name, field in zip(names, match.fields, strict=True) if not field]
    # A second word for the amount or the bidder shows a table that only mentions the standing bid.
    vital = {*layout.source.compared.values(), *layout.source.bidder.values()}
    return not strangers or (layout.open_ended and vital.isdisjoint(field_spelled(name, layout) for name in strangers))


def _by_fields(names: tuple[str, ...], layouts: Layouts) -> Layout | None:
    """In doubt, none."""
    fitting = [layout for layout in layouts if _fits(names, layout)]
    return fitting[0] if len(fitting) == 1 else None


def _tracking_table(grid: Grid, layouts: Layouts) -> Match | None:
    """The one table of the tracking tool that has nearly these columns, and nearly no others."""
    matches = (align(tuple(grid.names), layout) for layout in layouts if layout.source.access)
    fitting = [
        m for m in matches if m.usable and m.matched >= _NEARLY_ALL * max(len(grid.names), len(m.layout.columns))
    ]
    return max(fitting, key=lambda match: match.matched, default=None)


def _by_their_columns(sheets: list[Sheet], entries: Sequence[LayoutEntry]) -> Iterator[Sheet]:
    """A table counts under any name, unless it has a rival: one of the two is then a user's copy."""
    layouts = layouts_for(entries)
    found = [None if s.match else _tracking_table(s.grid, layouts_for(entries, s.name)) for s in sheets]
    claims = Counter(match.layout.source for match in (*found, *(sheet.match for sheet in sheets)) if match)
    claims.update(named[0].source for sheet in sheets if sheet.fault and (named := layouts_named(sheet.name, layouts)))
    for sheet, match in zip(sheets, found, strict=True):
        if match and claims[match.layout.source] == 1:
            yield replace(sheet, match=match, by_fields=True)
        elif match:
            doubt = f"it has the columns of {match.layout.name}, as another table has"
            yield replace(sheet, likeness=Likeness(match.layout.source, doubt))
        else:
            yield sheet


def access_sheets(data: bytes, jet: JetFile, entries: Sequence[LayoutEntry], driver: str | None) -> list[Sheet]:
    sheets = []
    with open_odbc(data, driver, jet) if driver else nullcontext(jet) as tables:
        for name in (name for name in jet.table_names if not skips(entries, name)):
            try:
                grid = tables.grid(name)
            except ReadError as error:
                sheets.append(Sheet.unreadable("mdb", name, error))
            else:
                sheets.append(Sheet(grid, _match(name, grid, entries, "mdb"), "mdb", name))
    return list(_by_their_columns(sheets, entries))


def xml_sheets(blocks: Iterable[bytes], entries: Sequence[LayoutEntry]) -> Iterator[Sheet]:
    """A large table comes as several sheets. The first settles its layout."""
    chosen: dict[str, tuple[Layout | None, bool]] = {}
    for name, grid in read_xml(blocks):
        if skips(entries, name):
            continue
        names, layouts = tuple(grid.names), layouts_for(entries, name)
        if name not in chosen:
            match = _match(name, grid, entries, "xml")
            chosen[name] = (match.layout, False) if match else (_by_fields(names, layouts), True)
        layout, by_fields = chosen[name]
        yield Sheet(grid, align(names, layout) if layout else None, "xml", name, by_fields=by_fields and bool(layout))
