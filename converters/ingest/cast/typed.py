"""A table with its cells typed. Tables of one shape are typed together, and share their columns."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...model.findings import Finding, as_json
from ...model.layouts import RawTable
from ...readers.grid import Ints, Mask
from ..detect.documents import MatchedTable
from ..detect.matching import Match

ABSENT = -1  # in an array of auction or round numbers


@dataclass(frozen=True, eq=False)
class TextColumns:
    """The cells of some tables, end to end."""

    match: Match
    tables: Sequence[MatchedTable]

    @cached_property
    def cells(self) -> list[pa.DictionaryArray]:
        return self.tables[0].grid.join([table.grid for table in self.tables])

    @cached_property
    def by_field(self) -> dict[str, pa.DictionaryArray]:
        return {name: column for name, column in zip(self.match.fields, self.cells, strict=False) if name}

    @cached_property
    def names(self) -> list[str]:
        """The file's own, made distinct."""
        distinct: list[str] = []
        for at, name in enumerate(self.tables[0].grid.names):
            distinct.append(f"{name or 'column'}_{at + 1}" if not name or name in distinct else name)
        return distinct

    @cached_property
    def lengths(self) -> Ints:
        return np.array([len(table.grid.rows) for table in self.tables])

    @cached_property
    def bounds(self) -> list[int]:
        return [0, *np.cumsum(self.lengths).tolist()]

    @property
    def is_of_one_file(self) -> bool:
        return len(self.tables) == 1 or self.tables[0].stack is not None

    def table_of(self, row: int) -> int:
        return bisect_right(self.bounds, row) - 1

    def tables_with(self, rows: Mask) -> Mask:
        found = np.zeros(len(self.tables), bool)
        filled = self.lengths > 0
        found[filled] = np.logical_or.reduceat(rows, np.array(self.bounds[:-1])[filled])
        return found

    def finding(self, row: int, code: str, field: str, message: str, set_aside: bool = False) -> Finding:
        """About one cell. For a row that is set aside, it keeps the whole row."""
        record = None
        if set_aside:
            record = as_json(
                zip(self.names, ((column[row].as_py() or "").strip() for column in self.cells), strict=True)
            )
            message += ", so the row was set aside"
        index = self.table_of(row)
        table = self.tables[index]
        number = int(table.grid.rows[row - self.bounds[index]])
        cell = (self.by_field[field][row].as_py() or "").strip(" ")
        layout = self.match.layout
        has_own_names = layout.raw_table.by_words or layout.renames or self.match.guessed
        column = self.names[self.match.fields.index(field)] if has_own_names else self.match.column(field)
        return Finding(code, message, number, column, cell, record)


class OddValues(NamedTuple):
    """The cells of one column that are outside its domain."""

    first: Finding  # about the first of them; its message says what is expected
    cells: int
    examples: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TypedTable:
    text: TextColumns
    values: Mapping[str, pa.Array]  # as long as `text`, of which `span` is this table's
    numbers: Mapping[str, Ints]  # the same, for the columns of auction and round numbers
    index: int  # among the tables of `text`
    keep: Mask  # its rows that were not set aside
    findings: Sequence[Finding] = ()
    date_order: str | None = None
    provisional: bool = False
    anonymous: bool = False
    has_repeats: bool = False
    odd_values: Sequence[OddValues] = ()
    round: int | None = None  # that its file or title gives

    @property
    def table(self) -> MatchedTable:
        return self.text.tables[self.index]

    @property
    def raw_table(self) -> RawTable:
        return self.text.match.layout.raw_table

    @property
    def span(self) -> slice:
        return slice(self.text.bounds[self.index], self.text.bounds[self.index + 1])

    @property
    def kept(self) -> int:
        return int(np.count_nonzero(self.keep))

    def kept_numbers(self, field: str) -> Ints:
        """A column of auction or round numbers, absent in rows that were set aside."""
        return np.where(self.keep, self.numbers[field][self.span], ABSENT)

    def count_by(self, field: str) -> dict[int, int]:
        if field not in self.numbers:
            return {}
        numbers, counts = np.unique(self.kept_numbers(field), return_counts=True)
        return {n: count for n, count in zip(numbers.tolist(), counts.tolist(), strict=True) if n != ABSENT}

    def reporting(self, rows: Mask, code: str, field: str, message: str, set_aside: bool = False) -> "TypedTable":
        """The table with a finding for each of these rows."""
        if not rows.any():
            return self
        faulty: Iterable[int] = (self.span.start + np.flatnonzero(rows)).tolist()
        findings = [*self.findings, *(self.text.finding(row, code, field, message, set_aside) for row in faulty)]
        return replace(self, findings=findings, keep=self.keep & ~rows if set_aside else self.keep)
