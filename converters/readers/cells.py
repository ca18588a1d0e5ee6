"""What every reader returns.

A column is dictionary-encoded text. Round files repeat themselves, so later steps that look at each
distinct text once do far less work than one look per cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ..findings import Finding

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
TEXT_COLUMN = pa.dictionary(pa.int32(), pa.string())


@dataclass
class Cells:
    names: list[str]
    rows: Ints  # each row's record number in its file, from 1
    columns: list[pa.DictionaryArray] = field(default_factory=list)
    dialect: str = ""
    findings: list[Finding] = field(default_factory=list)
    rejected: int = 0
    deleted: int = 0
    promised: int = 0  # live records that the file says it has, where it says so

    @property
    def shape(self) -> object:
        """Tables of equal shape can be joined."""
        return tuple(self.names)

    @classmethod
    def join(cls, tables: Sequence[Self]) -> list[pa.DictionaryArray]:
        """The columns of several tables, end to end."""
        return [concatenate(column) for column in zip(*(table.columns for table in tables), strict=True)]


def concatenate(chunks: Sequence[pa.DictionaryArray]) -> pa.DictionaryArray:
    if len(chunks) == 1:
        return chunks[0]
    if not chunks:
        return text_column([])
    return pa.chunked_array(chunks, TEXT_COLUMN).unify_dictionaries().combine_chunks()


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
