"""A first look at the numbers in columns of text, before they are typed."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...duplicates.amounts import Numbers
from ...model.catalog import fields
from ...model.values import Style, loose_number
from ...readers.grid import trimmed

_SHOWS_COMMA = r"\d,(\d\d?|\d{4,})(\D|$)|\.\d{3},\d|(^|[^\d.,])(0|\d{4,}),\d|\d\.\d{3}\.\d{3}"
_SHOWS_POINT = r"\d\.(\d\d?|\d{4,})(\D|$)|,\d{3}\.\d|(^|[^\d.,])(0|\d{4,})\.\d|\d,\d{3},\d{3}"
_LIKELY_THOUSANDS = r"^\D*[1-9]\d{0,2},\d{3}\D*$"  # since nothing here has three decimals
NUMERIC = ("integer", "count", "money", "percent", "fraction", "real", "account")


def decimal_mark(columns: Sequence[pa.DictionaryArray]) -> str:
    """The mark that most of a file's unambiguous numbers have, if any."""
    if not columns:
        return ""
    texts = pa.concat_arrays([column.dictionary for column in columns])
    rows = np.concatenate([np.bincount(c.indices.drop_null(), minlength=len(c.dictionary)) for c in columns])
    commas, points, groups = (
        rows[pc.match_substring_regex(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)].sum()
        for pattern in (_SHOWS_COMMA, _SHOWS_POINT, _LIKELY_THOUSANDS)
    )
    return "," if commas > points and commas >= groups else "." if points else ""


def numbers(column: pa.DictionaryArray, field: str, mark: str) -> Numbers:
    """With all their digits, and NaN for a cell that is no number."""
    style, is_percent = Style(decimal=mark or "."), fields()[field].type == "percent"
    distinct = [loose_number(text, style, is_percent) for text in trimmed(column).to_pylist()]
    found: Numbers = np.array([*distinct, None], np.float64)[column.indices.fill_null(-1).to_numpy()]
    return found
