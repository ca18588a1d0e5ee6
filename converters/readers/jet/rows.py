"""Find where each cell of a table's rows lies."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.errors import ReadError
from ..grid import Ints, Mask
from .columns import BOOLEAN, JetColumn
from .pages import Pages, numbers_at


class CellSpans(NamedTuple):
    """Where each row starts; then arrays of columns by rows, with offsets from there."""

    rows: Ints
    starts: NDArray[np.int32]
    ends: NDArray[np.int32]
    present: Mask

    def by_column(self) -> Iterator[tuple[Ints, Ints, Mask]]:
        """With offsets from the start of all bytes. An absent cell has both 0."""
        for starts, ends, present in zip(self.starts, self.ends, self.present, strict=True):
            yield (self.rows + starts) * present, (self.rows + ends) * present, present


class _Structure:
    """The structure of all rows of a table, each attribute an array over the rows."""

    def __init__(self, pages: Pages, starts: Ints, ends: Ints, has_variable: bool) -> None:
        self.bytes, self.starts = pages.bytes, starts
        self.word = word = 2 if pages.jet4 else 1
        self._require(ends - starts >= 2 * word)
        self.columns = numbers_at(pages.bytes, starts, word)
        self.mask = ends - (self.columns + 7) // 8
        self._require(self.mask - starts >= word)
        self.variables = np.zeros_like(starts)
        self.offsets: list[Ints] = []
        self.data_end = self.mask - starts
        if has_variable:
            self._read_offsets(np.zeros_like(starts) if pages.jet4 else (ends - starts - 1) // 256)

    @staticmethod
    def _require(sound: Mask) -> None:
        if not sound.all():
            raise ReadError(f"row {int(sound.argmin()) + 1} is damaged")

    def _read_offsets(self, jumps: Ints) -> None:
        """The offsets of the variable columns, and one past the last. They are stored backwards."""
        count_at = self.mask - self.word
        self.variables = numbers_at(self.bytes, count_at, self.word)
        first = count_at - jumps - self.word
        self.data_end = first - self.variables * self.word - self.starts
        self._require((self.data_end >= self.word) & (self.variables <= 255))
        # Jet 3 offsets are single bytes. Its jump table names the first column past each 256 bytes; the
        # last entry is a dummy when only the row's tail lies past that mark.
        real_jumps = np.minimum(jumps, self.data_end // 256)
        previous = np.full_like(first, self.word)
        for slot in range(int(self.variables.max(initial=0)) + 1):
            index = np.minimum(slot, self.variables)
            offset = numbers_at(self.bytes, first - index * self.word, self.word)
            for jump in range(int(real_jumps.max(initial=0))):
                offset += 256 * ((jump < real_jumps) & (self.bytes[count_at - 1 - jump] <= index))
            self._require((previous <= offset) & (offset <= self.data_end))
            self.offsets.append(previous := offset)

    def _presence(self, columns: Sequence[JetColumn]) -> Mask:
        numbers = np.array([[column.number] for column in columns])
        listed = numbers < self.columns
        bits = self.bytes.take(self.mask + numbers // 8, mode="clip")
        present: Mask = listed & (bits & (1 << numbers % 8).astype(np.uint8) != 0)
        return present

    def cells(self, columns: Sequence[JetColumn]) -> CellSpans:
        present = self._presence(columns)
        starts, ends = np.zeros((2, *present.shape), np.int32)
        fixed = [at for at, column in enumerate(columns) if column.fixed and column.type != BOOLEAN]
        if fixed:
            starts[fixed] = [[self.word + columns[at].offset] for at in fixed]
            ends[fixed] = [[self.word + columns[at].offset + columns[at].length] for at in fixed]
            fixed_end = self.offsets[0] if self.offsets else self.data_end
            self._require((~present[fixed] | (ends[fixed] <= fixed_end)).all(axis=0))
        for at, column in enumerate(columns):
            if not column.fixed and column.type != BOOLEAN:
                self._require(~present[at] | (column.slot < self.variables))
                if column.slot + 1 < len(self.offsets):
                    starts[at], ends[at] = self.offsets[column.slot : column.slot + 2]
        return CellSpans(self.starts, starts, ends, present)


def cell_spans(pages: Pages, starts: Ints, ends: Ints, columns: Sequence[JetColumn], has_variable: bool) -> CellSpans:
    """The cells of the rows that lie between these offsets. Raises ReadError if a row is damaged."""
    return _Structure(pages, starts, ends, has_variable).cells(columns)
