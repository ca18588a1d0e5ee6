"""Load a layouts file, and say exactly what is wrong with it, and on which line, if anything is."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...model.errors import FccRoundsError, unknown_name
from ...model.layouts import SourceTable, source_tables
from ...model.overrides import EXTRA, PLACEHOLDERS, UNMAPPED, LayoutEntry
from ..discover.discovery import location_of
from .user_layouts import Mistake, meanings, whole_layouts

_LARGEST_NUMBER = 2**31 - 1


class _Setting(NamedTuple):
    kind: type
    wanted: str  # for a message
    item_kind: type | None = None
    choices: tuple[str, ...] = ()


_TEXT, _NUMBER, _FLAG = _Setting(str, "text"), _Setting(int, "a number"), _Setting(bool, "true or false")
_SETTINGS = {
    **dict.fromkeys(("name", "table", "sheet"), _TEXT),
    **dict.fromkeys(("auction", "round", "skip_lines"), _NUMBER),
    **dict.fromkeys(("skip", "anonymous", "open_ended"), _FLAG),
    "files": _Setting(str, "a file name pattern"),
    "columns": _Setting(list, "a list of column names", str),
    "rename": _Setting(dict, "a table of names", str),
    "widths": _Setting(list, "a list of numbers", int),
    "date_order": _Setting(str, '"day" or "month"', choices=("day", "month")),
    "decimal": _Setting(str, '"." or ","', choices=(".", ",")),
}


class LayoutsFile(NamedTuple):
    location: str
    content: str
    entries: tuple[LayoutEntry, ...]


def _check_setting(key: str, value: Any) -> None:
    if key not in _SETTINGS:
        raise Mistake(unknown_name("a setting of a layout", key, _SETTINGS), key)
    kind, wanted, item_kind, choices = _SETTINGS[key]
    items = value.values() if isinstance(value, dict) else value
    has_its_type = type(value) is kind and not (item_kind and any(type(item) is not item_kind for item in items))
    if not has_its_type or (choices and value not in choices):
        raise Mistake(f"{key} must be {wanted}", key)
    if kind is int and not 0 <= value <= _LARGEST_NUMBER:
        raise Mistake(f"{key} can't be negative, or above {_LARGEST_NUMBER:,}", key)


def _tables(entry: LayoutEntry) -> list[SourceTable]:
    """Those that the entry may be about."""
    tables = {name: source for name, source in source_tables().items() if source.auction_type}
    if entry.table and entry.table not in (*tables, UNMAPPED):
        raise Mistake(unknown_name("a raw table", entry.table, [*tables, UNMAPPED]), entry.table)
    return [tables[entry.table]] if entry.table in tables else list(tables.values())


def _check_pattern(entry: LayoutEntry) -> None:
    if not (entry.files or entry.columns):
        raise Mistake("files is missing")
    if "}{" in entry.files:
        raise Mistake("nothing in files shows where one number ends; write the auction's number out", "files")
    placeholders = re.findall(r"\{(\w*)\}", entry.files)
    for name in placeholders:
        if name not in PLACEHOLDERS and not entry.columns:
            raise Mistake(unknown_name("a placeholder", name, PLACEHOLDERS), "files")
        if name in PLACEHOLDERS and placeholders.count(name) > 1:
            raise Mistake(f"files has {{{name}}} twice; write * for one", "files")


def _entry(settings: Mapping[str, Any], origin: str, line: int) -> LayoutEntry:
    for key, value in settings.items():
        _check_setting(key, value)
    lists = {key: tuple(settings.get(key, ())) for key in ("columns", "widths")}
    values: dict[str, Any] = {**settings, **lists, "rename": tuple(settings.get("rename", {}).items())}
    entry = LayoutEntry(origin, line, **values)
    tables = _tables(entry)
    if entry.widths and (min(entry.widths) < 1 or len(entry.widths) != len(entry.columns or entry.widths)):
        raise Mistake("widths must give a positive width for each column", "widths")
    if entry.sheet and (entry.auction, entry.round) != (None, None):
        raise Mistake("auction and round are for a whole file; give them in a layout with no sheet", "sheet")
    if entry.columns:
        whole_layouts(entry)
    else:
        valid = {EXTRA, *(name for table in tables for name in meanings(table))}
        for name in (name for _, name in entry.rename if name not in valid):
            raise Mistake(unknown_name(f"a column of {entry.table or 'any raw table'}", name, valid), name)
    _check_pattern(entry)
    return entry


def _line_of(word: str, lines: Sequence[str], first: int) -> int:
    """The first line from there on that has the word outside a comment."""
    alone = re.compile(rf"^[^#]*(?<!\w){re.escape(word)}(?!\w)")
    return next((at for at, line in enumerate(lines, 1) if word and at >= first and alone.search(line)), first)


def load_layouts(path: Path) -> LayoutsFile:
    try:
        data = path.read_bytes()
        # PowerShell's > writes UTF-16.
        content = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        top = tomllib.loads(content)
    except (OSError, ValueError) as error:
        raise FccRoundsError(f"{path}: cannot read the layouts: {error}") from error
    lines, listed = content.splitlines(), top.get("layout", [])
    if not isinstance(listed, list) or not all(isinstance(entry, dict) for entry in listed) or (top and not listed):
        line = _line_of(next(iter(top)), lines, 1)
        raise FccRoundsError(f"{path}, line {line}: no [[layout]] entry; each starts with that line")
    starts = [at for at, line in enumerate(lines, 1) if re.match(r"\s*\[\[\s*layout\s*\]\]", line)]
    entries = []
    for at, settings in enumerate(listed):
        start = starts[at] if at < len(starts) else 1
        try:
            entries.append(_entry(settings, location_of(path), start))
        except Mistake as error:
            raise FccRoundsError(f"{path}, line {_line_of(error.word, lines, start)}: {error}") from error
    return LayoutsFile(location_of(path), content, tuple(entries))
