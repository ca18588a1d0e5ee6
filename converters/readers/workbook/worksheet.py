"""One sheet of a workbook, whatever its format."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ...model.errors import ReadError
from ...model.limits import MAX_COLUMNS, MAX_SHEET_CELLS
from ..grid import spell

Place = tuple[int, int]  # a row and a column, from 0
_EXACT_INTEGERS = 2**53


class Worksheet(NamedTuple):
    name: str
    rows: list[list[str]]  # those that have something, each as long as the longest
    hidden: bool
    unsaved: Mapping[int, int]  # by column, the formulas with no saved value; they are blank in `rows`
    merged: Mapping[int, int]  # by column, the cells that took a number from a merged cell above


class Workbook(NamedTuple):
    dialect: str
    sheets: list[Worksheet]


class Merge(NamedTuple):
    """The first column of a merged range. Rows and columns count from 0."""

    column: int
    first_row: int
    last_row: int


def _to_the_millisecond(moment: dt.datetime) -> dt.datetime:
    """A date cell is a fraction of days, so 10:00:00 can come as 09:59:59.999997."""
    half = dt.timedelta(microseconds=500)
    rounded = min(moment, dt.datetime.max.replace(tzinfo=moment.tzinfo) - half) + half
    return rounded.replace(microsecond=rounded.microsecond // 1000 * 1000)


@lru_cache(maxsize=1 << 14, typed=True)
def _text(value: Any) -> str:
    """The stored value, whatever its cell displays."""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < _EXACT_INTEGERS:
            return str(int(value))
        return repr(value).upper() if abs(value) >= _EXACT_INTEGERS else spell(value)  # the exponent shows the loss
    if isinstance(value, dt.datetime):
        moment = _to_the_millisecond(value)
        return str(moment.date() if moment.time() == dt.time() else moment)
    if isinstance(value, dt.time):
        return str(_to_the_millisecond(dt.datetime.combine(dt.date.min, value)).time())
    return str(value)


def too_wide(name: str) -> ReadError:
    message = f"sheet {name} has cells beyond the limit of {MAX_COLUMNS:,} columns; delete them"
    return ReadError(message, "over_limit")


def _filled_rows(name: str, values: Iterable[tuple[int, Sequence[Any]]]) -> dict[int, list[str]]:
    rows = {}
    for number, cells in values:
        row = [cell if isinstance(cell, str) else _text(cell) for cell in cells]
        while row and not row[-1].strip():
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise too_wide(name)
        if row:
            rows[number] = row
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > MAX_SHEET_CELLS:
        raise ReadError(f"sheet {name} spans more than the limit of {MAX_SHEET_CELLS:,} cells", "over_limit")
    return {number: row + [""] * (width - len(row)) for number, row in rows.items()}


def _unsaved_by_column(unsaved: Collection[Place], last_row: int) -> Counter[int]:
    """A single row of nothing but such formulas, under a table of several rows, has its totals."""
    below = {number for number, _ in unsaved if number > last_row}
    totals = below if len(below) == 1 and last_row > 1 else set()
    return Counter(column for number, column in unsaved if number not in totals)


def worksheet(
    name: str,
    values: Iterable[tuple[int, Sequence[Any]]],
    hidden: bool,
    merges: Iterable[Merge],
    unsaved: Collection[Place] = (),
) -> Worksheet:
    """`values` are the rows, each with its number.

    A merged cell holds for each row that it spans, as when pandas writes an index. Across columns it is a title.
    """
    rows = _filled_rows(name, values)
    last, merged = max(rows, default=0), Counter[int]()
    for column, first_row, last_row in merges:
        text = "".join(rows.get(first_row, [])[column : column + 1])
        for number in range(first_row + 1, min(last_row, last) + 1) if text else ():
            if number in rows and not rows[number][column]:
                rows[number][column] = text
                merged[column] += text[0].isdigit()
    return Worksheet(name, list(rows.values()), hidden, _unsaved_by_column(unsaved, last), +merged)
