"""Find the values of a column that are outside its domain."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.catalog import Field
from ...model.domains import Domain
from ...model.values import Style
from ...readers.grid import Mask, rows_where, trimmed, with_texts
from .coerce import Coerced, coerce
from .typed import OddValues, TextColumns

ZERO = r"^0([.,]0*)?$"
_EXAMPLES = 3


class Validated(NamedTuple):
    coerced: Coerced
    odd_rows: dict[str, Mask]  # by the code of their finding


def _is_outside(coerced: Coerced, domain: Domain) -> pa.BooleanArray:
    """For each distinct cell. A blank or unreadable one is not outside."""
    if domain.pattern:
        return pc.invert(pc.match_substring_regex(coerced.distinct, f"(?s)^(?:{domain.pattern})$")).fill_null(False)
    if domain.minimum is not None:
        return pc.less(coerced.distinct.cast(pa.float64(), safe=False), domain.minimum).fill_null(False)
    if domain.zero == "odd":
        return pc.match_substring_regex(trimmed(coerced.cells), ZERO)
    return pa.repeat(False, len(coerced.distinct))


def validated(column: pa.DictionaryArray, field: Field, domain: Domain | None, style: Style) -> Validated:
    coerced = coerce(column, field, style)
    if domain is None or not (outside := _is_outside(coerced, domain)).true_count:
        return Validated(coerced, {})
    if domain.zero != "blank":
        return Validated(coerced, {"odd_value": rows_where(column, outside)})
    is_zero = pc.and_(outside, pc.match_substring_regex(trimmed(column), ZERO))
    without_zeros = coerce(with_texts(column, pc.if_else(is_zero, "", column.dictionary)), field, style)
    odd_cells = {"odd_value": pc.and_not(outside, is_zero), "zero_as_blank": is_zero}
    return Validated(without_zeros, {code: rows_where(column, cells) for code, cells in odd_cells.items()})


def odd_values(text: TextColumns, name: str, expected: str, code: str, rows: Mask) -> Iterator[tuple[int, OddValues]]:
    """For each table that has some of these rows: its index, and their number with examples."""
    for index in np.flatnonzero(text.tables_with(rows)).tolist():
        start, end = text.bounds[index : index + 2]
        own = start + np.flatnonzero(rows[start:end])
        examples = text.by_field[name].take(own).unique()[:_EXAMPLES].to_pylist()
        first = text.finding(int(own[0]), code, name, expected)
        yield index, OddValues(first, len(own), tuple(example.strip() for example in examples))
