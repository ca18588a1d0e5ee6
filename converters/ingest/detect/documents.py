"""An opened file and its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...model.errors import ReadError
from ...model.findings import Finding
from ...model.layouts import RawTable
from ...readers.grid import Grid, row_numbers
from ..discover.source_file import SourceFile
from .matching import Match

TEXT_FORMATS = ("txt", "csv")
WORKBOOK_FORMATS = ("xls", "xlsx", "ods")
DATABASE_FORMATS = ("mdb", "xml")  # their tables have names, and they may hold all rounds so far


class NearMatch(NamedTuple):
    """The raw table that a table resembles, though it matches no layout."""

    table: RawTable
    reason: str = ""  # why it could not be read as that, if we know more than that its columns don't fit
    widths: tuple[tuple[int, ...], ...] = ()  # that its packed columns could have


@dataclass(frozen=True)
class MatchedTable:
    """One table of a file, and the layout that it matches."""

    grid: Grid
    match: Match | None
    format: str  # of its file
    name: str | None = None  # in its database or workbook
    title_hints: dict[str, int] = field(default_factory=dict)  # the auction and round of its title, name or origin
    is_table: bool = True  # as against prose, where it matches no layout
    fault: ReadError | None = None
    by_fields: bool = False  # a database's table that matches although we don't know its name
    near_match: NearMatch | None = None
    is_promised: bool = False  # a name says that it is this raw table
    origin: str | None = None  # for some rows of a stacked file, the file or round that they came from
    stack: object = None  # the same for all the tables that were split from one
    is_before_withdrawals: bool = False  # high bids that came with a round's bids
    # Of a workbook's sheet, as its Worksheet has them:
    hidden: bool = False
    unsaved: Mapping[int, int] = field(default_factory=dict)
    merged: Mapping[int, int] = field(default_factory=dict)

    @property
    def has_no_header(self) -> bool:
        return self.grid.dialect.endswith("no header")

    def with_findings(self, findings: Sequence[Finding]) -> "MatchedTable":
        return replace(self, grid=replace(self.grid, findings=[*self.grid.findings, *findings]))

    @classmethod
    def unreadable(cls, file_format: str, name: str, fault: ReadError) -> "MatchedTable":
        return cls(Grid([], row_numbers(0)), None, file_format, name, is_table=False, fault=fault)


@dataclass(frozen=True)
class Document:
    file: SourceFile
    format: str | None
    sha256: str | None = None
    tables: Sequence[MatchedTable] = ()
    findings: Sequence[Finding] = ()
    also_as_text: Sequence[MatchedTable] = ()  # whole tables that an earlier release could only keep as text
    fault: ReadError | None = None
