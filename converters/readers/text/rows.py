"""Read delimited or aligned text.

Arrow parses each block of the file that is plainly well formed. Any other block goes line by line
through the tolerant splitter, so one bad line costs neither the other rows nor much time.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...model.findings import Finding, excerpt
from ...system.parallel import ordered_map
from ..grid import TEXT_COLUMN, Grid, Ints, concatenate, row_numbers, text_column, trimmed, with_texts
from .dialect import DELIMITERS, Dialect, is_blank, usual_width
from .lines import LINE, Text

Pieces = Sequence[list[pa.DictionaryArray]]  # of each column
BLOCK_BYTES = 4 * 1024**2
_MAX_LINES_IN_CELL = 20
_LAST_LINE_BYTES = 4096
_PRINTABLE = bytes(range(0x20, 0x7F))
_ALL_TO_ZERO = bytes(ord("0") if bytes([byte]).isalnum() else byte for byte in range(256))
_FEW_BLOCKS = 2  # not worth starting threads for


@dataclass(frozen=True)
class TextShape:
    dialect: Dialect
    names: list[str]
    start: int  # the offset of the first row
    sample: Sequence[list[str] | None]  # the first rows
    header_cells: int = 0  # 0 where there is no header

    @cached_property
    def cells_in_line(self) -> int:
        """With those that trailing delimiters make."""
        return max(len(self.names), self.header_cells, usual_width(self.sample))

    @cached_property
    def least_reach(self) -> int:
        """Aligned columns have no delimiters to count. A row is short if it stops well before most others do."""
        reaches = sorted(_reach(row) for row in self.sample if row) if self.dialect.starts else []
        return reaches[len(reaches) // 2] - 1 if reaches else 0


@dataclass(frozen=True, kw_only=True)
class TextGrid(Grid):
    """Columns still in the pieces of their blocks."""

    pieces: Pieces

    @classmethod
    def join(cls, grids: Sequence[Self]) -> list[pa.DictionaryArray]:
        columns = zip(*(grid.pieces for grid in grids), strict=True)
        return [concatenate([piece for pieces in column for piece in pieces]) for column in columns]

    def whole(self) -> Grid:
        return Grid(self.names, self.rows, self.join([self]), self.dialect, self.findings, self.rejected)


def _blocks(text: Text, shape: TextShape) -> Iterator[tuple[int, int]]:
    at, quote = shape.start, shape.dialect.quote.encode()
    while at < text.end:
        stop = text.end
        if at + BLOCK_BYTES < text.end:
            # Stop after a line that is a whole row, not in a cell that has a line break.
            lines = LINE.finditer(text.data, at + BLOCK_BYTES, text.end)
            stop = next(lines).end()
            for _, line in zip(range(_MAX_LINES_IN_CELL), lines, strict=False):
                stop = line.end()
                if line[1].count(quote) % 2 == 0 and _is_row(line[1].decode(), shape):
                    break
        yield at, stop
        at = stop


def _is_row(line: str, shape: TextShape) -> bool:
    return len(shape.dialect.split(line) or ()) >= len(shape.names)


def _parse_plain(text: Text, shape: TextShape, span: tuple[int, int]) -> list[pa.DictionaryArray] | None:
    """The block's columns by Arrow's parser, or None if it has anything that the parser might misread."""
    start, stop = span
    data, dialect, width = text.data, shape.dialect, len(shape.names)
    if dialect.delimiter not in DELIMITERS or data.find(b"\x1a", start, stop) >= 0:
        return None
    names = [str(index) for index in range(shape.cells_in_line)]
    block = np.frombuffer(data, np.uint8, stop - start, start)
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(block)),
            csv.ReadOptions(column_names=names, block_size=len(block) + 1, use_threads=False),
            csv.ParseOptions(delimiter=dialect.delimiter, quote_char=dialect.quote),
            csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT_COLUMN), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    last_line = data[max(start, data.rfind(b"\n", start, stop) + 1) : stop]
    quote = dialect.quote.encode()
    # An open quote swallows line ends, so the rows fall short of the lines.
    if len(table) != np.count_nonzero(block == 10) + bool(last_line) or last_line.count(quote) % 2:
        return None
    columns = [concatenate(column.chunks) for column in table.columns]
    if any(value.strip() for column in columns[width:] for value in column.dictionary.to_pylist()):
        return None
    if not pc.all(pc.match_substring_regex(columns[0].dictionary, "[[:alnum:]]")).as_py():
        return None  # perhaps a line with no data
    if data.find(quote, start, stop) >= 0:
        # Arrow drops the quotes of "Big" Co., and keeps those that follow a space.
        quotes = block == ord(quote)
        edges = quotes | (block == ord(dialect.delimiter)) | (block <= 13)
        if (quotes[1:-1] & ~(edges[:-2] | edges[2:])).any():
            return None
        distinct = pa.concat_arrays([column.dictionary for column in columns])
        for value in distinct.filter(pc.match_substring(distinct, dialect.quote)).to_pylist():
            if data.find(quote + value.encode().replace(quote, quote * 2) + quote, start, stop) < 0:
                return None
    return columns[:width]


@lru_cache(maxsize=1 << 14)
def _reach_in_step(line: bytes, dialect: Dialect) -> int:
    """0 for a line that has no data, or whose columns have moved."""
    text = line.decode()
    return _reach(dialect.split(text) or []) if dialect.is_in_step(text) and not is_blank(text) else 0


def _parse_packed(text: Text, shape: TextShape, span: tuple[int, int]) -> list[pa.DictionaryArray] | None:
    """The same for packed columns. None unless the block is printable ASCII with no quote, and has only whole rows."""
    dialect, block = shape.dialect, text.data[slice(*span)]
    if not block or block.translate(None, _PRINTABLE + b"\r\n") or dialect.quote.encode() in block:
        return None
    # Whether a line is whole depends on where its characters are, and most lines are alike in that.
    outlines = set(block.translate(_ALL_TO_ZERO).splitlines())
    if min(_reach_in_step(outline, dialect) for outline in outlines) < max(shape.least_reach, 1):
        return None
    lines = pa.array(block.splitlines(), pa.binary())
    spans = pairwise((*dialect.starts, len(block)))
    columns = (pc.binary_slice(lines, start, stop).view(pa.string()).dictionary_encode() for start, stop in spans)
    return [with_texts(column, trimmed(column)) for column in columns]


def _split_rows(lines: Sequence[str], shape: TextShape) -> Iterator[tuple[str, list[str] | None]]:
    """Each row's first line and cells; no cells where a quote stays open."""
    split, at = shape.dialect.split, 0
    while at < len(lines):
        line, first = lines[at], at
        at += 1
        if is_blank(line):
            continue
        cells = split(line.removeprefix("\x1a"))
        # A line that ends in a doubled quote also splits as if that closed its cell, but into too few cells.
        if cells is None or (len(cells) < len(shape.names) and line.count(shape.dialect.quote) % 2):
            # A line break inside quotes, unless the lines that follow are rows of their own.
            for stop in range(at, min(at + _MAX_LINES_IN_CELL, len(lines))):
                if lines[stop].count(shape.dialect.quote) % 2 == 0 and _is_row(lines[stop], shape):
                    break
                if (joined := split("\n".join(lines[first : stop + 1]))) is not None:
                    if len(joined) in (len(shape.names), shape.cells_in_line):
                        cells, at = joined, stop + 1
                    break
        if cells is None or any(cell.strip() for cell in cells):
            yield line, cells


def _reach(cells: Sequence[str]) -> int:
    """How many cells there are up to the last that is not blank."""
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1].strip()), 0)


class _Parsed(NamedTuple):
    """A block of the file."""

    rows: Ints  # the numbers of its good rows, counted from the block's start
    columns: list[pa.DictionaryArray]
    all_rows: int  # how many it has
    findings: Sequence[Finding] = ()


def _ragged(line: str, cells: Sequence[str], shape: TextShape) -> str:
    """What is wrong with a line that doesn't fit."""
    width = len(shape.names)
    if shape.dialect.starts or _reach(cells) > width or len(cells) < width:
        found = _reach(cells) if shape.dialect.starts or _reach(cells) > width else len(cells)
        return f"{excerpt(line)} has {found} cells where {width} are expected"
    return (
        f"{excerpt(line)} has {len(cells) - 1} delimiters where other lines have {shape.cells_in_line - 1}, "
        "so its cells may have moved"
    )


def _parse_lines(block: str, shape: TextShape) -> _Parsed:
    width = len(shape.names)
    usual = shape.cells_in_line
    last_is_filled = all(row[width - 1].strip() for row in shape.sample if row and len(row) == usual)
    lines = re.split(r"\r\n|\r|\n", block)
    numbers, rows, findings, number = [], [], [], 0
    for number, (line, cells) in enumerate(_split_rows(lines, shape), 1):
        if cells is None:
            findings.append(Finding("unclosed_quote", f"{excerpt(line)} leaves a quote open", number, value=line))
        elif (
            len(cells) < width
            or _reach(cells) < shape.least_reach
            or any(cell.strip(" \t\x1a") for cell in cells[width:])
            # Blank cells at the end could also be a row pushed along by one delimiter too many, or too few.
            or (len(cells) != usual and not (last_is_filled and cells[width - 1].strip()))
        ):
            findings.append(Finding("ragged_row", _ragged(line, cells, shape), number, value=line))
        else:
            numbers.append(number)
            rows.append(cells[:width])
            if line.startswith("\x1a"):
                message = "the line starts with an end-of-file byte; read it and went on"
                findings.append(Finding("stray_eof", message, number, value=line))
    while lines and is_blank(lines[-1]):  # a closing 0x1A, which a spreadsheet may have padded with delimiters
        lines.pop()
    for line in lines:
        if "\x1a" in line and is_blank(line):
            findings.append(Finding("stray_eof", "a line has only an end-of-file byte; read on", value=line))
    columns = [text_column([row[at] for row in rows]) for at in range(width)]
    return _Parsed(np.array(numbers, np.int64), columns, number, findings)


def _parse(text: Text, shape: TextShape, span: tuple[int, int]) -> _Parsed:
    columns = (_parse_packed if shape.dialect.line_pattern else _parse_plain)(text, shape, span)
    if columns is None:
        return _parse_lines(text.data[slice(*span)].decode(), shape)
    return _Parsed(row_numbers(len(columns[0])), columns, len(columns[0]))


def _ending(text: Text, shape: TextShape, rows: Ints, pieces: Pieces) -> list[Finding]:
    """A file cut inside its last cell looks whole, but for the missing line end."""
    if text.data[text.end : text.end + 1] not in (b"", b"\0"):
        return []
    if not len(rows):
        return [Finding("no_final_newline", "the file ends in its header, with no line end")]
    last_line = re.split(rb"[\r\n]", text.data[max(text.start, text.end - _LAST_LINE_BYTES) : text.end])[-1]
    if last_line.endswith(shape.dialect.quote.encode()) or is_blank(last_line.decode(errors="replace")):
        return []
    columns = list(map(concatenate, pieces[-2:]))
    last_column = columns[-1]
    value = (last_column[-1].as_py() or "").strip()
    lengths = pc.utf8_length(pc.utf8_trim_whitespace(last_column.dictionary)).take(last_column.indices[:-1])
    # Where a column's cells vary much in length, a short one is no sign.
    shortest, longest = (pc.min(lengths).as_py(), pc.max(lengths).as_py()) if len(rows) > 2 else (0, 0)
    short = len(value) < shortest and (longest - shortest <= 1 or not value)
    short &= bool(value or len(columns) < 2 or (columns[-2][-1].as_py() or "").strip())  # else the row is just sparse
    short |= bool(shape.dialect.starts) and not value
    message = f"the file ends after {excerpt(value)} with no line end" + (", so it may be cut" if short else "")
    return [Finding("maybe_cut" if short else "no_final_newline", message, int(rows[-1]), shape.names[-1], value)]


def read_text(text: Text, shape: TextShape) -> Grid:
    blocks = list(_blocks(text, shape))
    each = ordered_map if len(blocks) > _FEW_BLOCKS else map
    findings, numbers, count = list(text.findings), [row_numbers(0)], 0
    pieces: list[list[pa.DictionaryArray]] = [[] for _ in shape.names]
    for parsed in each(partial(_parse, text, shape), blocks):
        findings += [finding._replace(row=finding.row and finding.row + count) for finding in parsed.findings]
        numbers.append(parsed.rows + count)
        count += parsed.all_rows
        for column, piece in zip(pieces, parsed.columns, strict=True):
            column.append(piece)
    rows = np.concatenate(numbers)
    if not count or count in rows[-1:]:
        findings += _ending(text, shape, rows, pieces)
    description = f"{text.encoding}, {shape.dialect}, {'header' if shape.header_cells else 'no header'}"
    return TextGrid(shape.names, rows, (), description, findings, rejected=count - len(rows), pieces=pieces)
