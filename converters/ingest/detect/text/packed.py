"""Find the boundaries in fixed-width text whose fields have nothing between them.

The notices give the order of the fields and the widths of the text fields. A number's field ends where its digits do in
every line, or, as Access pads them, starts where they do. One table's files share their widths, so the search is made
once, on lines from several rounds. A file that doesn't fit the result gets a search of its own.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, pairwise, starmap
from typing import NamedTuple

from ....model.catalog import Field, fields
from ....model.errors import ReadError
from ....model.layouts import Layout, Layouts
from ....readers.text.dialect import Dialect
from ....readers.text.lines import decode_text
from ..by_cells import SAMPLE_ROWS, misfit
from ..headings import is_title
from ..matching import Match
from ..numbers import NUMERIC

SAMPLE_LINES = 300
_SHARED_LINES = 120  # fewer will do, since lines of different rounds vary more
_WIDEST_FIELD = 30  # of a number or a date
_NARROWEST_DATE, _USUAL_DATE = 6, 8
_WHOLE_LINES = 0.8  # where this many lines have one length, the others are damaged, and show nothing
_WORST_FIELD = 0.2  # its share of cells that don't fit
# It costs 1 to part two numbers that touch in every line, or to take an odd cell for text.
_BLANK_COST = 2  # of taking a number to be blank throughout
_MANY_DIGITS = re.compile(r"\d{5}")  # as no title has
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?!0?0:00|12:00)\d\d?:\d\d")  # but not the midnight that programs add to a date
_NUMBER = r"[-$(]*(?:\d[\d,]*\.?\d*|\.\d+|\*+)\)?"
_CELLS = {True: re.compile(rf" *(?:{_NUMBER})?"), False: re.compile(rf"(?:{_NUMBER})? *")}  # by `to_the_right`


class Packing(NamedTuple):
    """One way to split the lines."""

    cost: int
    match: Match
    dialect: Dialect
    rows: tuple[tuple[str, ...], ...]
    to_the_right: bool  # its numbers are aligned so

    @property
    def widths(self) -> tuple[int, ...]:
        """The last column takes the rest of the line, whatever its width."""
        last = max(len(row[-1]) for row in self.rows) or 1
        return (*(end - start for start, end in pairwise(self.dialect.starts)), last)


class _Ways(NamedTuple):
    """The cheapest ways to split the rest of the lines: two are enough to show a doubt."""

    cost: int
    ends: list[tuple[int, ...]]


def is_row(line: str) -> bool:
    return bool(_MANY_DIGITS.search(line)) or not is_title(line)


def _is_number(field: Field) -> bool:
    return field.type in NUMERIC and not field.width


def _can_be_packed(layout: Layout) -> bool:
    its_fields = [fields()[name] for name in layout.fields if name]
    is_measured = all(field.width or _is_number(field) or field.type == "date" for field in its_fields)
    return layout.raw_table.auction_type == "smr" and len(its_fields) == len(layout.fields) and is_measured


def _whole(lines: Sequence[str]) -> tuple[str, ...]:
    [(usual, count)] = Counter(len(line.rstrip()) for line in lines).most_common(1)
    if count >= _WHOLE_LINES * len(lines):
        lines = [line for line in lines if len(line.rstrip()) == usual]
    width = max(map(len, lines))
    return tuple(line.ljust(width) for line in lines)


def _text_fits(field: Field, cells: Sequence[str]) -> bool:
    """Text starts at the left of its field, and only a name or a date has a space or a delimiter inside."""
    pattern = r"([^\s,;|].*)? *" if field.type == "text" else r"[^\s,;|]* *"
    if field.type in ("date", "time"):  # 9:04:36 may be padded in front, and FoxPro's blank date is "  /  /  "
        pattern = r" ?(\S.*)? *|[ /:]*"
    if field.type == "date" and any(map(_TIME_OF_DAY.search, cells)):
        return False
    aligned = all(map(re.compile(pattern).fullmatch, cells))
    return aligned and misfit(field.name, cells[:SAMPLE_ROWS]) <= _WORST_FIELD


def _is_usual_date(cells: Sequence[str]) -> bool:
    """Its field is as wide as such a date can be. Else the 1 of 12/3/98 may as well end the account before it."""
    date = next((cell.strip() for cell in cells if any(map(str.isdigit, cell))), "")
    widest = re.sub(r"(?<![\d:])\d(?![\d:])", "00", date.replace("  ", " "))
    has_a_far_year = re.search(r"\b(?!19|20)\d{4}\b", date)
    lost_its_century = re.match(r"[7-9]\d-\d\d-\d\d \d", date)  # no program puts a time after such a year
    return len(cells[0]) == max(len(widest), _USUAL_DATE) and not (has_a_far_year or lost_its_century)


def _is_odd(field: Field, cells: Sequence[str]) -> bool:
    if field.type == "date":
        return not _is_usual_date(cells)
    if field.type == "account":  # which has ten digits, if it has any
        return any(re.search(r"\d", cell) and not cell.isdigit() for cell in cells)
    if field.is_name:  # that all start with a digit have taken it from the account before them
        return all(cell[0].isdigit() for cell in cells)
    # A time may have gone to the date, and a waiver's 0 or 1 to a number.
    return (field.type == "time" or field.width == 1) and not any(map(str.strip, cells))


def _cells(lines: Sequence[str], start: int, end: int) -> list[str]:
    return [line[start:end].ljust(end - start) for line in lines]


def _holds(field: Field, cells: Sequence[str], to_the_right: bool) -> bool:
    return all(map(_CELLS[to_the_right].fullmatch, cells)) if _is_number(field) else _text_fits(field, cells)


@lru_cache(maxsize=1 << 12)
def _number_cost(lines: tuple[str, ...], start: int, end: int, to_the_right: bool) -> int | None:
    """None if these places hold no number. Every numeric field of every layout asks the same."""
    is_a_number = _CELLS[to_the_right].fullmatch
    if not all(is_a_number(line[start:end].ljust(end - start)) for line in lines):
        return None
    return 0 if any(line[start:end].strip() for line in lines) else _BLANK_COST


@lru_cache(maxsize=1 << 12)
def _text_cost(lines: tuple[str, ...], start: int, end: int, field: Field) -> int | None:
    cells = _cells(lines, start, end)
    return _is_odd(field, cells) if _text_fits(field, cells) else None


def _ends(lines: tuple[str, ...], field: Field, start: int, to_the_right: bool) -> Iterator[tuple[int, int]]:
    """Where a field that starts here could end, and at what cost."""
    if field.width:
        widths = range(field.width, field.width + 1)
    else:
        widths = range(1 if _is_number(field) else _NARROWEST_DATE, _WIDEST_FIELD + 1)
    for end in (start + width for width in widths):
        cost = (
            _number_cost(lines, start, end, to_the_right) if _is_number(field) else _text_cost(lines, start, end, field)
        )
        if cost is not None:
            yield end, cost


def _rows(lines: Sequence[str], bounds: Sequence[int]) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(line[start:end].strip() for start, end in pairwise(bounds)) for line in lines)


def _search(lines: tuple[str, ...], wanted: Sequence[Field], to_the_right: bool) -> _Ways | None:
    length = max(len(line.rstrip()) for line in lines)

    @cache
    def touch(at: int) -> bool:
        gap = r"\S " if to_the_right else r" \S"
        return not any(re.fullmatch(gap, line[at - 1 : at + 1]) for line in lines)

    @cache
    def column(start: int, end: int) -> str:
        return "\n".join(line[start:end].strip() for line in lines)

    @cache
    def rest(slot: int, start: int) -> _Ways | None:
        if slot == len(wanted):
            return _Ways(0, [()]) if start >= length else None
        found = []
        for end, cost in _ends(lines, wanted[slot], start, to_the_right):
            if later := rest(slot + 1, end):
                between_numbers = slot + 1 < len(wanted) and all(map(_is_number, wanted[slot : slot + 2]))
                cost += later.cost + (between_numbers and touch(end))
                found += [(cost, (end, *ends)) for ends in later.ends]
        lowest = min((cost for cost, _ in found), default=0)
        by_rows = {tuple(starmap(column, pairwise((start, *ends)))): ends for cost, ends in found if cost == lowest}
        return _Ways(lowest, list(by_rows.values())[:2]) if found else None

    return rest(0, 0)


def _dialect(wanted: Sequence[Field], ends: Sequence[int], to_the_right: bool) -> Dialect:
    """A line that has lost or gained a character has its numbers out of line, and must not be split."""
    patterns = []
    for field, (start, end) in zip(wanted, pairwise((0, *ends)), strict=True):
        rest = f".{{{end - start - 1}}}"
        in_line = rf"{rest}\S" if to_the_right else rf"\S{rest}"
        patterns.append(f"(?:{in_line}| {{{end - start}}})" if _is_number(field) else f".{rest}")
    is_open_ended = not to_the_right and _is_number(wanted[-1])  # later lines may have a longer number there
    pattern = re.compile("".join(patterns) + (r"\S* *" if is_open_ended else " *"))
    return Dialect(starts=(0, *ends[:-1]), packed=True, line_pattern=pattern)


def _is_convincing(layout: Layout, rows: Sequence[Sequence[str]]) -> bool:
    """Nearly any line splits into a number, a code and a name. So it takes all that the table needs, and an account or
    a date besides."""
    columns = {name: cells for name, cells in zip(layout.fields, zip(*rows, strict=True), strict=True) if name}
    filled = [name for name, cells in columns.items() if any(cells)]
    telling = (columns[name] for name in filled if fields()[name].type in ("account", "date"))
    return not layout.lacking(filled) and any(re.search(r"\d", cell) for cells in telling for cell in cells)


def packings(lines: Sequence[str], layouts: Sequence[Layout]) -> list[Packing]:
    """The cheapest ways to split these lines as any of the layouts."""
    lines = _whole(lines)
    found: dict[object, Packing] = {}
    for layout in filter(_can_be_packed, layouts):
        wanted = [fields()[name] for name in layout.fields if name]
        match = Match(layout, tuple(range(len(wanted))))
        for to_the_right in (True, False):
            cost, ways = _search(lines, wanted, to_the_right) or (0, [])
            for ends in ways:
                rows = _rows(lines, (0, *ends))
                if _is_convincing(layout, rows):
                    dialect = _dialect(wanted, ends, to_the_right)
                    found.setdefault((match, rows), Packing(cost, match, dialect, rows, to_the_right))
    lowest = min((packing.cost for packing in found.values()), default=0)
    return [packing for packing in found.values() if packing.cost == lowest]


def _sampled_lines(sample: bytes, count: int) -> list[str]:
    try:
        return list(islice(filter(is_row, (line for _, line in decode_text(sample).lines())), count))
    except ReadError:
        return []


@lru_cache(maxsize=32)
def shared_packings(samples: tuple[bytes, ...], layouts: Layouts) -> list[Packing]:
    """How the lines of several files split, if they all split in one way. Several layouts may have that way."""
    lines = [line for sample in samples for line in _sampled_lines(sample, _SHARED_LINES // len(samples))]
    found = packings(lines, layouts) if lines else []
    return found if len({packing.rows for packing in found}) == 1 else []


def fits(packing: Packing, lines: Sequence[str]) -> bool:
    """Whether the lines are in step, and each field of the first of them holds what it should."""
    starts, wanted = packing.dialect.starts, (fields()[name] for name in packing.match.layout.fields if name)
    spans = pairwise((*starts, max(starts[-1] + 1, *(len(line.rstrip()) for line in lines))))
    return all(map(packing.dialect.is_in_step, lines)) and all(
        _holds(field, _cells(lines[:SAMPLE_ROWS], *span), packing.to_the_right)
        for field, span in zip(wanted, spans, strict=True)
    )


def differing_rows(found: Sequence[Packing]) -> list[tuple[str, ...]]:
    """Two ways to split one line, if the packings differ in that."""
    ways = (list(dict.fromkeys(splits)) for splits in zip(*(packing.rows for packing in found), strict=True))
    return next((splits[:2] for splits in ways if len(splits) > 1), [found[0].rows[0]])
