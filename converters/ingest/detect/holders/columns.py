"""The columns of a list of holders, as text and as numbers, before they are cast."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from ....duplicates.amounts import Amounts, Numbers
from ....model.catalog import fields
from ....readers.grid import Grid, cell_texts
from ..matching import Match, field_spelled, renamed_columns
from ..numbers import NUMERIC, decimal_mark, numbers
from .editions import edition_match


@dataclass(frozen=True)
class Columns:
    grid: Grid
    match: Match

    @cached_property
    def _cells(self) -> list[pa.DictionaryArray]:
        return self.grid.join([self.grid])

    @cached_property
    def spelled(self) -> list[str | None]:
        """The field that each heading is a word for. Several may be for one."""
        spelled = [field_spelled(name, self.match.layout) for name in self.grid.names]
        return [self.match.fields[at] if at in self.renamed else field for at, field in enumerate(spelled)]

    @cached_property
    def renamed(self) -> dict[int, str]:
        return renamed_columns(tuple(self.grid.names), self.match.layout)

    def are_the_fccs(self, columns: Sequence[int]) -> bool:
        """Whether the FCC's lists of this family have these headings together."""
        return edition_match(tuple(self.grid.names)).has_together([self.grid.names[at] for at in columns])

    @cached_property
    def _decimal_mark(self) -> str:
        pairs = zip(self._cells, self.match.fields, strict=True)
        numeric = [cells for cells, field in pairs if field and fields()[field].type in NUMERIC]
        return self.match.layout.decimal or decimal_mark(numeric)

    def field(self, role: str) -> str:
        return self.match.layout.raw_table.compared[role]

    def index_of(self, role: str) -> int | None:
        """Of the column that is read in one of the roles under `compared` in raw_tables.toml."""
        return self.match.fields.index(self.field(role)) if self.field(role) in self.match.fields else None

    def texts(self, at: int) -> list[str]:
        return [text.strip() for text in cell_texts(self._cells[at])]

    def numbers(self, at: int | None, field: str) -> Numbers:
        if at is None:
            return np.full(len(self.grid.rows), np.nan)
        return numbers(self._cells[at], field, self._decimal_mark)

    def in_role(self, role: str) -> Numbers:
        return self.numbers(self.index_of(role), self.field(role))

    @cached_property
    def amounts(self) -> Amounts:
        return Amounts(*map(self.in_role, Amounts._fields))
