"""Jet's column types as Arrow arrays."""

import uuid
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...model.errors import ReadError
from ..grid import Bytes, Ints, Mask, decode_distinct

BOOLEAN, MONEY, SINGLE, DATETIME, BINARY, TEXT, OLE, MEMO, GUID, NUMERIC, BIG_BINARY = (
    1, 5, 6, 8, 9, 10, 11, 12, 15, 16, 17,
)  # fmt: skip
_NUMBERS = {2: "u1", 3: "<i2", 4: "<i4", MONEY: "<i8", SINGLE: "<f4", 7: "<f8", DATETIME: "<f8"}
_DAYS_TO_1970 = 25569  # from 1899-12-30


class JetColumn(NamedTuple):
    name: str
    type: int
    number: int  # its bit in a row's null mask
    slot: int  # its place among the variable-length columns
    fixed: bool
    offset: int
    length: int
    scale: int


class Heap(NamedTuple):
    """The bytes that cells lie in, and what it takes to read them."""

    bytes: Bytes
    encoding: str
    long_value: Callable[[Any], Any] | None = None  # gives a memo, from the field that points to it

    @property
    def jet4(self) -> bool:
        return self.encoding == "utf-16-le"


def cannot_fail(column: JetColumn) -> bool:
    """Whether any bytes at all are a value of this column."""
    if column.type in _NUMBERS:
        return column.fixed and column.type != DATETIME and column.length == np.dtype(_NUMBERS[column.type]).itemsize
    return column.type in (BOOLEAN, TEXT)


def decode_text(heap: Heap, data: bytes) -> str:
    if not heap.jet4 or not data.startswith(b"\xff\xfe"):
        return data.decode(heap.encoding, "replace")
    # Compressed Unicode: one byte for each character, and a NUL to switch to two bytes and back.
    wide, at, compressed = bytearray(), 2, True
    while at < len(data):
        if data[at] == 0:
            compressed, at = not compressed, at + 1
        elif compressed:
            wide += bytes((data[at], 0))
            at += 1
        else:
            wide += data[at : at + 2]
            at += 2
    return wide.decode("utf-16-le", "replace")


def shortest_single(values: NDArray[np.float32]) -> NDArray[np.float64]:
    """Each Single as the double nearest its shortest decimal: 0.35, not 0.3499999940."""
    distinct, inverse = np.unique(values, return_inverse=True)
    return distinct.astype(str).astype(np.float64)[inverse]


def _timestamps(days: NDArray[np.float64]) -> NDArray[np.datetime64]:
    if not ((days > -657435) & (days < 2958466)).all():
        raise ReadError("a date lies outside the years 100 to 9999")
    whole = np.trunc(days)  # before 1899 the days count back, but the time of day still counts forward
    milliseconds = (whole - _DAYS_TO_1970) * 86_400_000 + np.round(np.abs(days - whole) * 86_400_000)
    return milliseconds.astype(np.int64).view("datetime64[ms]")


def _numbers(heap: Heap, column: JetColumn, starts: Ints, ends: Ints, present: Mask) -> pa.Array:
    dtype = np.dtype(_NUMBERS[column.type])
    if (ends - starts != dtype.itemsize)[present].any():
        raise ReadError(f"column {column.name} has the wrong length for its type")
    everywhere: Ints = np.ndarray((len(heap.bytes) - dtype.itemsize + 1,), dtype, heap.bytes, strides=(1,))
    values = everywhere[starts]
    values[~present] = 0
    if column.type == MONEY:
        words = np.stack([values, values >> 63], axis=1)
        validity = pa.py_buffer(np.packbits(present, bitorder="little"))
        return pa.Array.from_buffers(pa.decimal128(19, 4), len(values), [validity, pa.py_buffer(words)])
    convert: dict[int, Callable[..., object]] = {SINGLE: shortest_single, DATETIME: _timestamps}
    return pa.array(convert.get(column.type, np.asarray)(values), mask=~present)


def _binary(heap: Heap, starts: Ints, ends: Ints, present: Mask) -> pa.Array:
    lengths = ends - starts
    offsets = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    places = np.repeat((starts - offsets[:-1]).astype(np.int32), lengths) + np.arange(offsets[-1], dtype=np.int32)
    buffers = [np.packbits(present, bitorder="little"), offsets, heap.bytes.take(places)]
    return pa.Array.from_buffers(pa.binary(), len(starts), [pa.py_buffer(b) for b in buffers])


def _numeric(column: JetColumn, cell: bytes) -> str:
    words = b"".join(cell[at : at + 4][::-1] for at in range(1, 17, 4))
    return format(Decimal(f"{'-' if cell[0] else ''}{int.from_bytes(words)}e-{column.scale}"), "f")


def decode_column(heap: Heap, column: JetColumn, starts: Ints, ends: Ints, present: Mask) -> pa.Array:
    """The column whose cells lie between these offsets. An absent cell has both offsets 0."""
    if column.type == BOOLEAN:
        return pa.array(present)
    if column.type in _NUMBERS:
        return _numbers(heap, column, starts, ends, present)
    cells = _binary(heap, starts, ends, present)
    if column.type in (BINARY, BIG_BINARY):
        return cells
    if column.type in (GUID, NUMERIC) and (ends - starts != (16 if column.type == GUID else 17))[present].any():
        raise ReadError(f"column {column.name} has the wrong length for its type")
    encoded = cells.dictionary_encode()
    if column.type == TEXT and not heap.jet4:
        texts = decode_distinct(encoded.dictionary, lambda cell: decode_text(heap, cell))
        return pa.DictionaryArray.from_arrays(encoded.indices, texts, safe=False)
    long_value = heap.long_value or bytes
    decoders: dict[int, Callable[[bytes], object]] = {
        TEXT: lambda cell: decode_text(heap, cell),
        MEMO: lambda cell: decode_text(heap, long_value(cell)),
        OLE: long_value,
        GUID: lambda cell: f"{{{uuid.UUID(bytes_le=cell)}}}".upper(),
        NUMERIC: lambda cell: _numeric(column, cell),
    }
    if column.type not in decoders:
        raise ReadError(f"column {column.name} has the unknown type {column.type}")
    values = [decoders[column.type](cell) for cell in encoded.dictionary.to_pylist()]
    return pa.array(values, pa.binary() if column.type == OLE else pa.string()).take(encoded.indices)
