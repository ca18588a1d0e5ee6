"""The plain parser. expat judges the XML, and its events are gathered into rows."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.parsers import expat

import pyarrow as pa

from ...model.errors import ReadError
from ...model.limits import MAX_COLUMNS, MAX_LINE_BYTES
from ...model.wording import unused
from ..grid import text_column

_MAX_DEPTH = 32
_MAX_ROW_BYTES = 64 * 1024**2  # expat holds an unfinished tag or comment in memory whole
_ENDS_TOO_SOON = [
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
]
Row = dict[str, str]


class Rows(NamedTuple):
    """Some rows of one table. A cell whose element is left out is NULL."""

    table: str
    length: int
    columns: Mapping[str, pa.DictionaryArray]


def own_name(tag: str) -> str:
    """Without a namespace prefix, and with the _x0020_ that Access writes for a space undone."""
    return re.sub(r"_x(00[2-7][0-9A-F])_", lambda code: chr(int(code[1], 16)), tag.rpartition(":")[2])


def _refuse_doctype(*_: object) -> None:
    raise ReadError("has a DOCTYPE, which could pull in other files, and which the FCC's XML never has")


class Parser:
    """Fed a file piece by piece. Pieces of whole rows that were read in another way are passed over."""

    def __init__(self, encoding: str | None = None) -> None:
        """`encoding` outranks the one that the file declares."""
        self._expat = expat.ParserCreate(encoding)
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        self._expat.StartDoctypeDeclHandler = _refuse_doctype
        self._expat.XmlDeclHandler = self._declaration
        self.declared = "utf-8"
        self._tables: dict[str, list[Row]] = {}
        self._names: dict[str, str] = {}
        self._depth = 0
        self._row_depth = 2
        self._path: list[str] = []  # the open elements from the row down
        self._texts: list[str] = []  # the text of each of them
        self._is_leaf = False
        self._row: Row = {}
        self._fed = 0
        self._last_row = (0, "")  # where its closing tag starts, and its tag
        self.between_rows = False  # whether the last piece ended with a row, and so not inside a comment or the like
        self._bytes_passed = self._lines_passed = 0

    def feed(self, piece: bytes, last: bool = False) -> None:
        self._fed += len(piece)
        try:
            self._expat.Parse(piece, last)
        except expat.ExpatError as error:
            line, byte = error.lineno + self._lines_passed, max(self._expat.ErrorByteIndex, 0) + self._bytes_passed
            place = f"line {line:,} (byte {byte:,})"
            if last and error.code in _ENDS_TOO_SOON:
                raise ReadError(f"the XML is cut at {place}; download it again", "truncated") from error
            raise ReadError(
                f"the XML is ill-formed at {place}: {expat.ErrorString(error.code)}", "ill_formed"
            ) from error
        except (LookupError, ValueError) as error:
            raise ReadError(f"its encoding, {self.declared}, can't be read; save it as UTF-8") from error
        start, tag = self._last_row
        closing = f"</{tag}>".encode()
        self.between_rows = piece.endswith(closing) and start + len(closing) == self._fed
        if self._fed - start > _MAX_ROW_BYTES:
            raise ReadError(f"has no whole row in {_MAX_ROW_BYTES // 1024**2} MiB", "over_limit")

    def pass_over(self, piece: bytes, lines: int) -> None:
        self._bytes_passed += len(piece)
        self._lines_passed += lines

    def take(self) -> list[Rows]:
        """The whole rows since the last call."""
        tables, self._tables = self._tables, {}
        found = []
        for table, rows in tables.items():
            names = dict.fromkeys(name for row in rows for name in row)
            if len(names) > MAX_COLUMNS:
                raise ReadError(f"table {table} has more columns than the limit of {MAX_COLUMNS:,}", "over_limit")
            found.append(Rows(table, len(rows), {name: text_column([row.get(name) for row in rows]) for name in names}))
        return found

    def _declaration(self, version: str, encoding: str | None, standalone: int) -> None:
        self.declared = (encoding or self.declared).lower()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise ReadError(f"its elements are nested more than {_MAX_DEPTH} deep", "over_limit")
        name = self._names.get(tag) or self._names.setdefault(tag, own_name(tag))
        if self._depth == 2 and name == "dataroot":  # Access wraps it in another root when it embeds the schema
            self._row_depth = 3
        if self._depth < self._row_depth:
            return
        if self._depth == self._row_depth:
            self._row = {}
        self._path.append(name)
        self._texts.append("")
        self._is_leaf = True
        for key, value in attributes.items():
            if ":" not in key and key != "xmlns":  # the others are about XML itself
                self._put(".".join([*self._path[1:], key]), value)

    def _characters(self, text: str) -> None:
        if self._texts:
            self._texts[-1] += text
            if len(self._texts[-1]) > MAX_LINE_BYTES:
                raise ReadError("a cell is longer than the limit of 1 MiB", "over_limit")

    def _put(self, column: str, value: str) -> None:
        """An element that a row has twice makes a second column."""
        self._row[unused(column, self._row)] = value
        if len(self._row) > MAX_COLUMNS:
            raise ReadError(f"a row has more cells than the limit of {MAX_COLUMNS:,}", "over_limit")

    def _end(self, tag: str) -> None:
        self._depth -= 1
        path = self._path
        if not path:
            self._row_depth = 2
            return
        text = self._texts.pop()
        if len(path) == 2 and self._is_leaf and path[1] not in self._row and len(self._row) < MAX_COLUMNS:
            self._row[path[1]] = text
        elif text.strip() or (self._is_leaf and len(path) > 1):
            self._put(".".join(path[1:]) or path[0], text)
        self._is_leaf = False
        name = path.pop()
        if not path:
            self._last_row = (self._expat.CurrentByteIndex, tag)
            if not (name == "schema" and ":" in tag):
                self._tables.setdefault(name, []).append(self._row)
