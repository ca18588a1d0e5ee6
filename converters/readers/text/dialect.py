"""How a line of text divides into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from ...model.records import UNSPLIT_LINES

Span = tuple[int, int]
DELIMITERS = {",": "comma", "\t": "tab", "|": "pipe", ";": "semicolon"}
MAX_PADDING = 100  # spaces that may have been trimmed from the end of a line of packed columns
SPACES = {"  ": "runs of spaces", " ": "spaces"}
_RULE_OR_BLANK = re.compile(r"(?:[\s\x1a,;|]|\"\x1a?\")*|[\s|+]*[-=]{3}[-=\s|+,;]*|```\w*|\(\d+ rows? affected\)\s*")


def is_blank(line: str) -> bool:
    """A line with no data: nothing, bare delimiters, a rule under the header, or Sybase's count of the rows."""
    return _RULE_OR_BLANK.fullmatch(line) is not None


@dataclass(frozen=True)
class Dialect:
    delimiter: str = ""
    quote: str = '"'
    starts: tuple[int, ...] = ()  # for columns at fixed places, in place of a delimiter
    packed: bool = False  # whether those columns may touch
    line_pattern: re.Pattern[str] | None = None  # that a line fits if none of them has moved

    def __str__(self) -> str:
        if self == UNSPLIT:
            return UNSPLIT_LINES
        if self.starts:
            return "packed columns" if self.line_pattern else "aligned columns"
        quotes = "" if self.quote == '"' else ", single quotes"
        return (DELIMITERS | SPACES).get(self.delimiter, repr(self.delimiter)) + quotes

    def is_in_step(self, line: str) -> bool:
        return not self.line_pattern or self.line_pattern.fullmatch(line + " " * MAX_PADDING) is not None

    def split(self, line: str) -> list[str] | None:
        """The line's cells, or None if it leaves a quote open."""
        quote = self.quote
        if self.starts:
            if not self.packed and any(re.fullmatch(r"\S\S", line[at - 1 : at + 1]) for at in self.starts[1:]):
                return [line]  # it doesn't line up
            if not self.is_in_step(line):
                return [line]
            cells = (line[a:b].strip() for a, b in zip(self.starts, (*self.starts[1:], None), strict=True))
            if quote not in line:
                return list(cells)
            quoted = _patterns(",", quote)[1]
            return [m[1].replace(quote * 2, quote) if (m := quoted.fullmatch(c)) else c for c in cells]
        gap, strict, loose, bare = _patterns(self.delimiter, quote)
        if self.delimiter in SPACES:
            line = line.strip(" ")
        if quote not in line:
            return gap.split(line)
        if not (self.delimiter in SPACES or "\n" in line or f" {quote}" in line):
            with suppress(csv.Error):  # the same answer as below, much sooner, for a line that is well formed
                return next(csv.reader([line], delimiter=self.delimiter, quotechar=quote, strict=True))
        found, at = [], 0
        while True:
            if match := strict.match(line, at):
                found.append(match[1].replace(quote * 2, quote))
            elif (match := bare.match(line, at)) and not match[1].lstrip(" ").startswith(quote):
                found.append(match[1])
            elif match and match[1].count(quote) % 2 == 0 and not match[1].rstrip().endswith(quote):
                found.append(match[1])  # "Big" Co., from a writer that never quotes
            elif match := loose.match(line, at):
                found.append(match[1].replace(quote * 2, quote).replace("\\" + quote, quote))
            else:
                return None
            if not match[2]:
                return found
            at = match.end()


UNSPLIT = Dialect(starts=(0,), packed=True)


@cache
def _patterns(delimiter: str, quote: str) -> tuple[re.Pattern[str], ...]:
    """The delimiter; then a cell with doubled inner quotes, one with any inner quotes, and a bare one."""
    spaced = delimiter in SPACES
    gap = f" {{{len(delimiter)},}}" if spaced else re.escape(delimiter)
    pad = "" if spaced else " *"
    end = rf"({gap}|\Z)"
    strict = rf"{pad}{quote}((?:[^{quote}]|{quote}{quote})*+){quote}{pad}{end}"
    loose = rf"{pad}{quote}(.*?)(?<!\\){quote}{pad}{end}"
    return tuple(re.compile(p, re.DOTALL) for p in (gap, strict, loose, rf"(.*?){end}"))


def usual_width(rows: Iterable[Sequence[str] | None]) -> int:
    widths = Counter(len(row) for row in rows if row)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def delimited_dialects(lines: Sequence[str]) -> list[Dialect]:
    """The delimiters that the lines might have, the likeliest first."""
    sample = "\n".join(lines)
    declared = re.match(r'"?sep=(.)', sample, re.IGNORECASE)
    dialects = []
    for delimiter in dict.fromkeys([*([declared[1]] if declared else []), *DELIMITERS]):
        if delimiter in sample:
            edge = re.escape(delimiter)
            single, double = (
                len(re.findall(rf"(?:^|{edge}) *{q}[^{q}\n]*{q} *(?={edge}|$)", sample, re.MULTILINE))
                if q in sample
                else 0
                for q in "'\""
            )
            dialects.append(Dialect(delimiter, "'" if single > double else '"'))
    if len(dialects) > 1:
        dialects.sort(key=lambda dialect: -usual_width(map(dialect.split, lines[:12])))
    return dialects


def words(line: str, gap: int = 1) -> list[Span]:
    """Where a line has text, broken at `gap` or more spaces."""
    pattern = r"\S+" if gap == 1 else r"\S+(?: \S+)*"
    return [match.span() for match in re.finditer(pattern, line)]


def occupied(lines: Iterable[str]) -> list[Span]:
    """The runs of places at which some row has text. A line of very few words, as in a footer, is no row."""
    listed = list(lines)
    usual = usual_width(line.split() for line in listed[:20])
    taken = 0
    for line in (line for line in listed if len(line.split()) > usual / 3):
        taken |= int(re.sub(r"[^ ]", "1", line)[::-1].replace(" ", "0") or "0", 2)
    return [match.span() for match in re.finditer("1+", f"{taken:b}"[::-1])]


def _joined(*layers: list[Span]) -> list[Span]:
    runs: list[Span] = []
    for start, end in sorted(span for layer in layers for span in layer):
        if runs and start <= runs[-1][1]:
            start, end = runs[-1][0], max(runs.pop()[1], end)
        runs.append((start, end))
    return runs


def under_headings(header: str, body: Iterable[str], gap: int) -> Dialect | None:
    """Columns aligned under the header's words. Text under no heading joins its nearer neighbour."""
    headings = words(header, gap)
    runs = _joined(headings, occupied(body))
    headed = [i for i, (a, b) in enumerate(runs) if any(a <= start < b for start, _ in headings)]
    if len(headed) != len(headings) or len(headed) < 2:
        return None
    starts = [0]
    for left, right in pairwise(headed):
        widest = max(range(left + 1, right + 1), key=lambda i: (runs[i][0] - runs[i - 1][1], i))
        starts.append(runs[widest][0])
    return Dialect(starts=tuple(starts))
