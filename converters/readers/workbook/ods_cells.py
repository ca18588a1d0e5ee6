"""The value of one cell of an OpenDocument spreadsheet. Its value attribute outranks the text that it displays."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

OFFICE, STYLE, TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
UNREADABLE = "#VALUE!"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_PARAGRAPHS = (f"{_TEXT}p", f"{_TEXT}h")
_REMARKS = (f"{_TEXT}note", f"{_TEXT}ruby-text")
_ERROR = re.compile(r"#[A-Z][A-Z/0]*[!?]?|Err:\d+")  # in any language
_ENGLISH_ERRORS = ("#N/A", "#NULL!", "#DIV/0!", "#REF!", "#NAME?", "#NUM!")
_ZONE_OF_A_DAY = re.compile(r"(\d{4}-\d\d-\d\d)(?:T00:00:00(?:\.0+)?)?(?:Z|[+-]\d\d:\d\d)")
_DURATION = re.compile(r"P(?:0+Y)?(?:0+M)?(?:\d+D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")


def count(element: Element, attribute: str) -> int:
    """For a count that moves no other cell, so that 1 will do in place of a bad one."""
    text = element.get(attribute, "").strip()
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else 1


def text_size(cell: Element) -> int:
    """At least the length of its text, found without writing out its runs of spaces."""
    parts = (len(part.text or "") + len(part.tail or "") + count(part, f"{_TEXT}c") for part in cell.iter())
    return sum(parts) + sum(map(len, cell.attrib.values()))


def _is_own_text(element: Element) -> bool:
    """An annotation, a drawing or a footnote has paragraphs too, and may stand inside the cell's own."""
    return element.tag.startswith(_TEXT) and element.tag not in _REMARKS


def _words(element: Element) -> Iterator[str]:
    if element.tag in _SPACES:
        yield _SPACES[element.tag] * count(element, f"{_TEXT}c")
    yield _collapsed(element.text)
    for child in element:
        if _is_own_text(child):
            yield from _words(child)
        yield _collapsed(child.tail)


def _collapsed(text: str | None) -> str:
    """White space that is meant has elements of its own."""
    return re.sub(r"[ \t\r\n]+", " ", text or "")


def _lines(element: Element) -> Iterator[str]:
    for child in filter(_is_own_text, element):
        if child.tag in _PARAGRAPHS:
            yield "".join(_words(child))
        else:
            yield from _lines(child)


def _number(text: str) -> float | str:
    return float(text) if math.isfinite(float(text)) else "#NUM!"


def _date(text: str) -> dt.datetime:
    day = _ZONE_OF_A_DAY.fullmatch(text)
    return dt.datetime.fromisoformat(day[1] if day else text)


def _time(text: str) -> dt.time:
    """A date that is displayed as a time is stored as all the hours since day 0."""
    if not (parts := _DURATION.fullmatch(text)):
        raise ValueError(text)
    hours, minutes, seconds = (float(part or 0) for part in parts.groups())
    return (dt.datetime.min + dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)).time()


# For each type of cell, the attribute that has its value and how that is read.
_TYPES: dict[str | None, tuple[str, Callable[[str], Any]]] = {
    **dict.fromkeys(("float", "percentage", "currency"), ("value", _number)),
    "date": ("date-value", _date),
    "time": ("time-value", _time),
    "boolean": ("boolean-value", lambda text: text in ("true", "1")),
    "string": ("string-value", str),
}


def cell_value(cell: Element) -> Any:
    """An error is text, such as #N/A. So is a value that doesn't fit its type, which typing then reports."""
    attribute, read = _TYPES.get(cell.get(f"{OFFICE}value-type"), _TYPES["string"])
    stored, shown = cell.get(f"{OFFICE}{attribute}", "").strip(), "\n".join(_lines(cell))
    # The standard has no type for an error. Programs display it, and store nothing, 0 or the same text.
    is_computed = read is not str or f"{TABLE}formula" in cell.attrib
    shows_an_error = is_computed and stored in ("", "0", shown) and _ERROR.fullmatch(shown)
    if shows_an_error or cell.get(_LIBREOFFICE_TYPE) == "error":
        return shown if shown in _ENGLISH_ERRORS else UNREADABLE
    try:
        return read(stored) if stored else shown
    except (ValueError, OverflowError):
        return stored
