"""Work out a text file's dialect, header and layout together, since each is evidence for the others."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice

from ....model.catalog import fields
from ....model.errors import ReadError
from ....model.layouts import Layout, Layouts, RawTable
from ....model.limits import MAX_COLUMNS
from ....readers.text.dialect import (
    SPACES,
    UNSPLIT,
    Dialect,
    Span,
    delimited_dialects,
    occupied,
    under_headings,
    usual_width,
)
from ....readers.text.lines import Text
from ....readers.text.rows import TextShape
from ...discover.naming import numbers_in_title
from ...discover.source_file import Series
from ..by_cells import SAMPLE_ROWS, best_fit, misfit, positional_candidates
from ..documents import NearMatch
from ..headings import HEAD_ROWS, Head, Heading, Row, is_header, is_title
from ..matching import Match
from .packed import SAMPLE_LINES, differing_rows, fits, is_row, packings, shared_packings

Line = tuple[int, str]  # its offset and its text
Reading = tuple[TextShape, Heading]
_MOST_RUNS = 40  # of aligned text with no header; the ways to deal more to the fields are too many to try
_WORST_RUN = 0.34  # the misfit of a run of text to a field: one cell in three may be damaged
_BLANK_FIELD = 0.1  # the cost of taking a field to be blank throughout
_RUNS_IN_A_FIELD = {"date": 3, "timestamp": 3, "time": 2}  # as in Dec 3, 1998; text can have any number


@dataclass(frozen=True)
class _Search:
    text: Text
    head: list[Line]
    promised: RawTable | None
    layouts: Layouts
    series: Series | None = None

    def _offset(self, index: int) -> int:
        return self.head[index][0] if index < len(self.head) else self.text.end

    def _reading(self, dialect: Dialect, heading: Heading) -> Reading:
        start = self._offset(heading.first_row)
        return TextShape(dialect, heading.names, start, heading.body, heading.header_cells), heading

    def _of(self, rows: Sequence[Row]) -> Head:
        return Head(rows, [line for _, line in self.head], self.promised, self.layouts)

    def divided_by(self, dialect: Dialect) -> Reading:
        rows = [dialect.split(line.lstrip("\x1a")) for _, line in self.head]
        if usual_width(rows) > MAX_COLUMNS:
            raise ReadError(f"has more columns than the limit of {MAX_COLUMNS:,}", "over_limit")
        return self._reading(dialect, self._of(rows).heading())

    def packed(self) -> Iterator[Reading]:
        """Where the boundaries are in doubt, each line is one cell of a table that matches no layout."""
        first = next((at for at, (_, line) in enumerate(self.head) if is_row(line)), 0)
        promised = None if self.promised and self.promised.by_words else self.promised
        lines = list(islice(self._lines_from(first), SAMPLE_LINES))
        layouts = tuple(positional_candidates(promised, self.layouts))
        shared = shared_packings(self.series.samples, layouts) if self.series else []
        found = shared if shared and all(fits(packing, lines) for packing in shared) else packings(lines, layouts)
        if not found:
            return
        title, dialect = " ".join(line for _, line in self.head[:first]), found[0].dialect
        match = best_fit([(0, packing.match) for packing in found])
        if match and len({packing.rows for packing in found}) == 1:
            heading = Heading(list(match.layout.columns), match, first, self._split_from(first, dialect), title=title)
        else:
            ways = " or as ".join(map(" | ".join, differing_rows(found)))
            reason = f"its packed columns could be split in several ways, as {ways}"
            near_match = NearMatch(found[0].match.layout.raw_table, reason, tuple(packing.widths for packing in found))
            dialect = UNSPLIT
            heading = Heading(["line"], None, first, self._split_from(first, dialect), 0, title, near_match)
        yield self._reading(dialect, heading)

    @cached_property
    def _header(self) -> int | None:
        """The first line whose words are known headings, where spaces part them."""
        for at, (_, line) in enumerate(self.head):
            has_known_words = is_header(line.split(), self.layouts) or is_header(line.split("  "), self.layouts)
            if has_known_words and "auction" not in numbers_in_title(line):
                return at
        return None

    def aligned_under_header(self) -> Iterator[Reading]:
        """Columns lined up with spaces, where a blank cell leaves nothing to count."""
        if (at := self._header) is None:
            return
        for gap in (1, 2):
            if dialect := under_headings(self.head[at][1], self._lines_from(at + 1), gap):
                rows = [*[None] * at, *self._split_from(at, dialect)]
                yield self._reading(dialect, self._of(rows).below(at))

    def aligned_without_header(self) -> Iterator[Reading]:
        first = next((at for at, (_, line) in enumerate(self.head) if not is_title(line)), 0)
        if self._header is None and (found := self._fit_runs(first, occupied(self._lines_from(first)))):
            yield found

    def all_ways(self) -> Iterator[Reading]:
        yield from map(self.divided_by, delimited_dialects([line for _, line in self.head]))
        yield from self.aligned_under_header()
        yield from self.packed()
        yield from self.aligned_without_header()
        yield from (self.divided_by(Dialect(gap)) for gap in SPACES)

    def _lines_from(self, index: int) -> Iterator[str]:
        return (line for _, line in self.text.lines(self._offset(index)))

    def _split_from(self, index: int, dialect: Dialect) -> list[Row]:
        return [dialect.split(line) for _, line in self.head[index:]]

    def _fit_runs(self, first: int, runs: list[Span]) -> Reading | None:
        lines = [line for _, line in self.head[first : first + SAMPLE_ROWS]]
        scored, dialects = [], defaultdict(list)
        for layout in positional_candidates(self.promised, self.layouts) if len(runs) < _MOST_RUNS else ():
            for score, pairs in _pairings(layout, 0, runs, lines):
                match = Match(layout, tuple(slot for slot, _ in pairs))
                dialects[layout, match.slots].append(Dialect(starts=(0, *(start for _, start in pairs[1:]))))
                if match.usable:
                    scored.append((score, match))
        best = best_fit(scored)
        if best is None or len(dialects[best.layout, best.slots]) > 1:
            return None
        names = [best.layout.columns[slot] for slot in best.slots if slot is not None]
        [dialect] = dialects[best.layout, best.slots]
        return self._reading(dialect, Heading(names, best, first, self._split_from(first, dialect)))


def _pairings(
    layout: Layout, slot: int, runs: list[Span], lines: list[str]
) -> Iterator[tuple[float, list[tuple[int, int]]]]:
    """Each way to deal the runs of text to the fields: its cost, and each field's place and start.

    A name or a date can span several runs, and an optional field that is blank throughout has none.
    """
    if slot == len(layout.fields):
        if not runs:
            yield 0.0, []
        return
    name = layout.fields[slot]
    kind = fields()[name].type if name else "text"
    most = len(runs) if kind == "text" else _RUNS_IN_A_FIELD.get(kind, 1)
    for count in range(1, min(most, len(runs)) + 1):
        cut = Dialect(starts=(runs[0][0], runs[count - 1][1]), packed=True)
        cost = misfit(name, [(cut.split(line) or [""])[0] for line in lines])
        if cost <= _WORST_RUN:
            for rest_cost, rest in _pairings(layout, slot + 1, runs[count:], lines):
                yield cost + rest_cost, [(slot, runs[0][0]), *rest]
    if kind in ("code", "account", "date", "time"):
        for rest_cost, rest in _pairings(layout, slot + 1, runs, lines):
            yield rest_cost + _BLANK_FIELD, rest


def _head(text: Text, start: int = 0) -> list[Line]:
    """The first lines. A heading with a line break in its quotes, as a spreadsheet saves it, stays one line."""
    head: list[Line] = []
    for offset, line in islice(text.lines(start), HEAD_ROWS):
        before = head[-1][1] if head else ""
        continues = before.count('"') % 2 and '"' in line and not re.search(r"\d{3}", before + line)
        if continues:
            head[-1] = (head[-1][0], f"{before} {line}")
        else:
            head.append((offset, line))
    return head


def _attempts(text: Text, promised: RawTable | None, layouts: Layouts, series: Series | None) -> Iterator[Reading]:
    """First as the user's widths and lines to skip have it."""
    by_shape: dict[tuple[int, tuple[int, ...]], list[Layout]] = defaultdict(list)
    for layout in layouts:
        if layout.widths or layout.skip_lines:
            by_shape[layout.skip_lines, layout.widths].append(layout)
    for (lines, widths), alike in by_shape.items():
        skipped = re.compile(rb"(?:[^\r\n]*(?:\r\n|\r|\n)){0,%d}" % lines).match(text.data, text.start)
        if head := _head(text, skipped.end() if skipped else 0):
            search, fixed = _Search(text, head, promised, tuple(alike)), (0, *accumulate(widths[:-1]))
            readings = [search.divided_by(Dialect(starts=fixed, packed=True))] if widths else search.all_ways()
            yield from (reading for reading in readings if reading[1].match)
    yield from _Search(text, _head(text), promised, layouts, series).all_ways()


def find_shape(text: Text, promised: RawTable | None, layouts: Layouts, series: Series | None = None) -> Reading:
    """The reading that fits a layout, or else the likeliest one. The text must have a line with data."""
    misses = []
    for shape, heading in _attempts(text, promised, layouts, series):
        if heading.match or heading.near_match:
            return shape, heading
        misses.append((shape, heading))
    return next((miss for miss in misses if len(miss[0].names) > 1), misses[0])
