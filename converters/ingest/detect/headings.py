"""Find a table's title, header and layout among its first rows, whether they come from text or from a worksheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile, zip_longest

from ...model.layouts import Layouts, RawTable, squeeze, words
from ...readers.text.dialect import usual_width
from .by_cells import SAMPLE_ROWS, by_position, match_named, misfit
from .documents import NearMatch
from .matching import Match, vocabulary, word

Row = list[str] | None  # None for a line that can't be split
ROW_NAMES = "row_name"  # what we call the column of row numbers that R or pandas added
HEAD_ROWS = 32  # a header is looked for among these
_KNOWN_WORDS_IN_HEADER = 2
_NUMBERS_IN_A_ROW = 4  # a line with fewer words that have digits can be a title
_WIDE_TABLE = 8  # columns; a row of more has hardly a word of letters alone
_FEWEST_NUMBERED_COLUMNS = 3
_NUMBER = re.compile(r" *[-$]?\d[\d.,]* *")


@dataclass(frozen=True)
class Heading:
    names: list[str]
    match: Match | None
    first_row: int  # the index of the first row of data
    body: Sequence[Row]  # the first rows below the header
    header_cells: int = 0  # 0 where there is no header
    title: str = ""
    near_match: NearMatch | None = None  # where it matches no layout


def _has_number(row: Sequence[str]) -> bool:
    return any(_NUMBER.fullmatch(cell) for cell in row)


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row or ())


def is_title(line: str) -> bool:
    """Whether a line above the table is plainly not one of its rows, whole or broken."""
    found = re.findall(r"[^\s,;|\"']+", line)
    with_digits = [text for text in found if any(map(str.isdigit, text))]
    return len(with_digits) < _NUMBERS_IN_A_ROW and (not with_digits or found[0] != with_digits[0])


def _is_caption(line: str, row: Row, width: int) -> bool:
    """The same, for a table with no header."""
    starts_with_text = row is not None and not _has_number(row[:1])
    wordy = width > _WIDE_TABLE and starts_with_text and len(re.findall(r"\b[A-Za-z]{3,}\b", line)) >= 2
    return (wordy or is_title(line)) and _filled(row) <= max(width / 2, 1)


def is_header(row: Row, layouts: Layouts) -> bool:
    wordy = (cell for cell in row or () if not cell.lstrip()[:1].isdigit())
    return len(vocabulary(layouts).intersection(map(squeeze, wordy))) >= _KNOWN_WORDS_IN_HEADER


def _row_name_columns(names: Sequence[str]) -> int:
    """How many of the first columns are named as R and pandas name their row numbers. Each saving adds one."""
    return next((at for at, name in enumerate(names) if name.strip() not in words()["row_names"]), 0)


def _numbers_its_columns(names: Sequence[str]) -> bool:
    """Whether they are the 0,1,2,... that pandas writes for columns with no names."""
    counts = ([str(number) for number in range(first, first + len(names))] for first in (0, 1))
    return len(names) >= _FEWEST_NUMBERED_COLUMNS and [name.strip() for name in names] in counts


def _columns(rows: Sequence[Row], width: int) -> list[list[str]]:
    usual = max(width, usual_width(rows))
    whole = [row for row in rows if row and len(row) == usual][:SAMPLE_ROWS]
    return [[row[index] for row in whole] for index in range(width)]


def _counts_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if re.fullmatch(r" *\d{1,9} *", cell)]
    return len(set(numbers)) == len(cells)


def _after_row_names(match: Match | None, count: int) -> Match | None:
    return match and replace(match, slots=(*[None] * count, *match.slots))


@dataclass(frozen=True)
class Head:
    """The first rows of a table, and what else is known of it."""

    rows: Sequence[Row]
    lines: Sequence[str]  # the same rows, unsplit
    promised: RawTable | None
    layouts: Layouts

    def _title(self, end: int) -> str:
        pairs = zip(self.rows[:end], self.lines, strict=False)
        return " ".join(" ".join(row or [line]).strip() for row, line in pairs)

    def _match(self, names: Sequence[str], columns: Sequence[Sequence[str]]) -> Match | None:
        return match_named(names, lambda: columns, self.promised, self.layouts)

    def _lacks_first_name(self, names: Sequence[str], body: Sequence[Row]) -> bool:
        """R's write.table gives its row names no heading. A delimiter at the end of each row looks much the same."""
        if usual_width(body) != len(names) + 1:
            return False
        columns = _columns(body, len(names) + 1)
        if not _counts_rows(columns[0]):
            return False
        if all(map(str.strip, columns[-1])) and all(int(a) < int(b) for a, b in pairwise(columns[0])):
            return len(columns[0]) > 1 or int(columns[0][0]) <= 1
        match = self._match(names, columns[1:])
        fields = match.fields if match else []
        return sum(map(misfit, fields, columns[1:])) < sum(map(misfit, fields, columns))

    def _lacks_last_name(self, names: Sequence[str], body: Sequence[Row]) -> bool:
        """As when each row got a note. A delimiter too many in each row would leave some cell in the wrong column."""
        if usual_width(body) != len(names) + 1:
            return False
        *columns, last = _columns(body, len(names) + 1)
        match = self._match(names, columns) if any(map(str.strip, last)) else None
        return match is not None and not any(map(misfit, match.fields, columns)) and not _has_number(last)

    def _joined_to_the_row_above(self, at: int) -> list[str] | None:
        """As with "High" over "Bidder", or "Previous" over several headings. None if that makes no known word."""
        upper, lower = self.rows[at - 1], self.rows[at]
        if not (upper and lower) or _has_number(upper) or _has_number(lower):
            return None
        names, spanning = [], ""
        for above, below in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
            spanning = above or spanning
            above = spanning if below and lower.count(below) > 1 else above
            whole = f"{above} {below}".strip()
            adds_a_word = word(whole) not in (word(below), word(above) if below else "")
            names.append(whole if adds_a_word and word(whole) in vocabulary(self.layouts) else below)
        return names if any(name != cell.strip() for name, cell in zip_longest(names, lower, fillvalue="")) else None

    def _headed(self, headers: Sequence[int]) -> Iterator[Heading]:
        yield from map(self.below, headers)
        for at in sorted({*headers, *(at + 1 for at in headers)} & {*range(1, len(self.rows))}):
            if names := self._joined_to_the_row_above(at):
                yield self.below(at, names)

    def below(self, at: int, joined: Sequence[str] = ()) -> Heading:
        """The table whose header is row `at`, or ends there with these names."""
        names = [cell.strip().lstrip("\ufeff") for cell in joined or self.rows[at] or ()]
        body = self.rows[at + 1 :]
        if self._lacks_first_name(names, body):
            names.insert(0, "")
        elif self._lacks_last_name(names, body):
            names.append("")
        header_cells = len(names)
        while (
            names and not names[-1] and not any(r[len(names) - 1].strip() for r in body if r and len(r) >= len(names))
        ):
            names.pop()
        columns = _columns(body, len(names))
        added = len(list(takewhile(_counts_rows, columns[: _row_name_columns(names)])))
        names[:added] = [ROW_NAMES] * added
        match = _after_row_names(self._match(names[added:], columns[added:]), added)
        # Whole rows above the header, as after sorting in a spreadsheet, are data all the same.
        whole = (i for i, row in enumerate(self.rows[:at]) if row and len(row) >= len(names) and _has_number(row))
        above = (i for i in whole if not is_title(self.lines[i]) and _filled(self.rows[i]) > len(names) / 2)
        first = next(above, at + 1)
        return Heading(names, match, first, body, header_cells, self._title(min(first, at)))

    def _headless(self, first: int, width: int, row_names: int = 0) -> Heading:
        columns = _columns(self.rows[first:], width)[row_names:]
        match = by_position(columns, self.promised, self.layouts) if width > 1 else None
        names = list(match.layout.columns) if match else [f"column_{i + 1}" for i in range(len(columns))]
        names, match = [*[ROW_NAMES] * row_names, *names], _after_row_names(match, row_names)
        return Heading(names, match, first, self.rows[first:], title=self._title(first))

    def _usual_width(self) -> int:
        """Of the rows, where titles have another."""
        if len({len(row) for row in self.rows if row}) == 1:
            return usual_width(self.rows)
        body = [row for row, line in zip(self.rows, self.lines, strict=True) if not is_title(line)]
        return usual_width(body or self.rows)

    def heading(self) -> Heading:
        headers = [at for at, row in enumerate(self.rows) if is_header(row, self.layouts)]
        best = max(self._headed(headers), key=lambda found: found.match.matched if found.match else 0, default=None)
        if best and best.match:
            return best
        width = self._usual_width()
        first = 0
        while first + 1 < len(self.rows) and _is_caption(self.lines[first], self.rows[first], width):
            first += 1
        top = self.rows[first] or []
        if best and headers[0] <= first + 1:  # further down, known words may be cells of an unknown table
            return best
        if _numbers_its_columns(top[_row_name_columns(top) :]):
            numbered = self._headless(first + 1, width, row_names=max(width - len(top), 0) + _row_name_columns(top))
            if numbered.match or top[0].strip() != "1":  # else it may be a row of a table that we don't know
                return numbered
        if _filled(top) > width / 2 and not _has_number(top):
            return self.below(first)
        return best or self._headless(first, width)
