"""What every reader returns.

A column is dictionary-encoded text. Round files repeat themselves, so later steps that look at each
distinct text once do far less work than one look per cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..model.findings import Finding

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
_MOSTLY_DISTINCT = 0.9  # of a column's cells; looking for repeats is then a waste
TEXT_COLUMN = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True)
class Grid:
    """One table of a file, as text."""

    names: Sequence[str]
    rows: Ints  # each row's record number in its file, from 1
    columns: Sequence[pa.DictionaryArray] = ()  # to be had through `join`, since a subclass may put off making them
    dialect: str = ""
    findings: Sequence[Finding] = ()
    rejected: int = 0
    deleted: int = 0
    promised: int = 0  # live records that the file says it has, where it says so

    @property
    def shape(self) -> object:
        """Grids of equal shape can be joined."""
        return tuple(self.names)

    @classmethod
    def join(cls, grids: Sequence[Self]) -> list[pa.DictionaryArray]:
        """The columns of several grids, end to end."""
        return [concatenate(pieces) for pieces in zip(*(grid.columns for grid in grids), strict=True)]

    def whole(self) -> "Grid":
        """The grid in the form to keep, once its file's bytes have been let go."""
        return self

    def first_rows(self, count: int) -> list[list[str]]:
        """Column by column, with "" for a blank."""
        return [cell_texts(column[:count]) for column in self.join([self])]

    def take(self, rows: Ints) -> "Grid":
        """These rows alone, with none of the findings and counts of the whole."""
        columns = [compacted(column.take(rows)) for column in self.join([self])]
        return Grid(self.names, self.rows[rows], columns, self.dialect)

    def only(self, keep: Mask) -> "Grid":
        """The grid with only these rows."""
        columns = [compacted(column.filter(keep)) for column in self.join([self])]
        promised = max(self.promised - int(np.count_nonzero(~keep)), 0)
        return Grid(
            self.names, self.rows[keep], columns, self.dialect, self.findings, self.rejected, self.deleted, promised
        )


def cell_texts(column: pa.DictionaryArray) -> list[str]:
    """With "" for a blank. Arrow lists plain text many times as fast as a dictionary's."""
    texts: list[str] = column.dictionary_decode().fill_null("").to_pylist()
    return texts


def row_numbers(count: int, after: int = 0) -> Ints:
    return np.arange(after + 1, after + 1 + count, dtype=np.int64)


def compacted(column: pa.DictionaryArray) -> pa.DictionaryArray:
    """Without the texts that no row has."""
    used = column.indices.dictionary_encode()
    return with_texts(used, column.dictionary.take(used.dictionary))


def rows_where(column: pa.DictionaryArray, of_texts: pa.Array) -> Mask:
    """Spread a test of the distinct texts over the rows."""
    found: Mask = of_texts.take(column.indices).fill_null(False).to_numpy(zero_copy_only=False)
    return found


def trimmed(column: pa.DictionaryArray) -> pa.Array:
    """The column's distinct texts, without their padding."""
    return pc.ascii_trim(column.dictionary, " \t\0")


def concatenate(chunks: Sequence[pa.DictionaryArray]) -> pa.DictionaryArray:
    if len(chunks) == 1:
        return chunks[0]
    if not chunks:
        return text_column([])
    sizes = [len(chunk.dictionary) for chunk in chunks]
    if sum(sizes) > _MOSTLY_DISTINCT * sum(map(len, chunks)):
        firsts = accumulate(sizes, initial=0)
        indices = [pc.add(c.indices, pa.scalar(first, pa.int32())) for c, first in zip(chunks, firsts, strict=False)]
        texts = pa.concat_arrays([chunk.dictionary for chunk in chunks])
    else:
        unified = pa.chunked_array(chunks, TEXT_COLUMN).unify_dictionaries().chunks
        indices, texts = [chunk.indices for chunk in unified], unified[0].dictionary
    return pa.DictionaryArray.from_arrays(pa.concat_arrays(indices), texts, safe=False)


def text_column(values: Sequence[str | None]) -> pa.DictionaryArray:
    return pa.array(values, pa.string()).dictionary_encode()


def with_texts(encoded: pa.DictionaryArray, texts: pa.Array) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(encoded.indices, texts, safe=False)


def decode_distinct(values: pa.Array, decode: Callable[[bytes], str]) -> pa.Array:
    """Binary values as text, for encodings that agree with ASCII. Only the others go through Python."""
    texts = values.cast(pa.binary()).view(pa.string())
    plain = pc.string_is_ascii(texts)
    if not plain.false_count:
        return texts
    others = pc.invert(plain.fill_null(True))
    decoded = [decode(value) for value in values.filter(others).to_pylist()]
    return pc.replace_with_mask(texts, others, pa.array(decoded, pa.string()))


def spell(value: Any) -> str:
    """A typed value as text that loses nothing."""
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    if isinstance(value, bytes):
        return value.hex()
    return format(value, "f") if hasattr(value, "as_tuple") else str(value)


def spell_column(values: pa.Array) -> pa.DictionaryArray:
    encoded = values.dictionary_encode()
    distinct = encoded.dictionary
    if pa.types.is_floating(distinct.type) or pa.types.is_binary(distinct.type):
        return with_texts(encoded, pa.array([spell(value) for value in distinct.to_pylist()], pa.string()))
    return with_texts(encoded, distinct.cast(pa.string()))
