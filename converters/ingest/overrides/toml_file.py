"""Load a file of overrides. An error in it is reported with its line."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...model.errors import FccRoundsError, unknown_name
from ...model.layouts import RawTable, raw_tables
from ...model.limits import MAX_ROUND
from ...model.overrides import EXTRA, PLACEHOLDERS, UNMAPPED, Override
from ..discover.discovery import location_of
from .user_layouts import Mistake, meanings, whole_layouts

_LARGEST_NUMBER = 2**31 - 1
_USE_SLASHES = "write / between folders, since a backslash starts an escape in TOML"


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


class OverridesFile(NamedTuple):
    location: str
    content: str
    overrides: tuple[Override, ...]


def _check_setting(key: str, value: Any) -> None:
    if key not in _SETTINGS:
        raise Mistake(unknown_name("a setting of a layout", key, _SETTINGS), key)
    kind, wanted, item_kind, choices = _SETTINGS[key]
    items = value.values() if isinstance(value, dict) else value
    has_its_type = type(value) is kind and not (item_kind and any(type(item) is not item_kind for item in items))
    if not has_its_type or (choices and value not in choices):
        raise Mistake(f"{key} must be {wanted}", key)
    largest = MAX_ROUND if key == "round" else _LARGEST_NUMBER
    if kind is int and not 0 <= value <= largest:
        raise Mistake(f"{key} can't be negative, or above {largest:,}", key)


def _tables(override: Override) -> list[RawTable]:
    """Those that the override may be about."""
    tables = {name: raw_table for name, raw_table in raw_tables().items() if raw_table.auction_type}
    if override.table and override.table not in (*tables, UNMAPPED):
        raise Mistake(unknown_name("a raw table", override.table, [*tables, UNMAPPED]), override.table)
    return [tables[override.table]] if override.table in tables else list(tables.values())


def _check_pattern(override: Override) -> None:
    if not (override.files or override.columns):
        raise Mistake("files is missing")
    if re.search(r"[\0-\x1f]", override.files):  # as from txt\new.txt
        raise Mistake(_USE_SLASHES, "files")
    if "}{" in override.files:
        raise Mistake("nothing in files shows where one number ends; write the auction's number out", "files")
    placeholders = re.findall(r"\{(\w*)\}", override.files)
    for name in placeholders:
        if name not in PLACEHOLDERS and not override.columns:
            raise Mistake(unknown_name("a placeholder", name, PLACEHOLDERS), "files")
        if name in PLACEHOLDERS and placeholders.count(name) > 1:
            raise Mistake(f"files has {{{name}}} twice; write * for one", "files")


def _override(settings: Mapping[str, Any], origin: str, line: int) -> Override:
    for key, value in settings.items():
        _check_setting(key, value)
    lists = {key: tuple(settings.get(key, ())) for key in ("columns", "widths")}
    values: dict[str, Any] = {**settings, **lists, "rename": tuple(settings.get("rename", {}).items())}
    override = Override(origin, line, **values)
    tables = _tables(override)
    if override.widths and (
        min(override.widths) < 1 or len(override.widths) != len(override.columns or override.widths)
    ):
        raise Mistake("widths must give a positive width for each column", "widths")
    if override.sheet and (override.auction, override.round) != (None, None):
        raise Mistake("auction and round are for a whole file; give them in a layout with no sheet", "sheet")
    if override.columns:
        whole_layouts(override)
    else:
        valid = {EXTRA, *(name for table in tables for name in meanings(table))}
        for name in (name for _, name in override.rename if name not in valid):
            raise Mistake(unknown_name(f"a column of {override.table or 'any raw table'}", name, valid), name)
    _check_pattern(override)
    return override


def _line_of(word: str, lines: Sequence[str], first: int) -> int:
    """The first line from there on that has the word outside a comment."""
    alone = re.compile(rf"^[^#]*(?<!\w){re.escape(word)}(?!\w)")
    return next((at for at, line in enumerate(lines, 1) if word and at >= first and alone.search(line)), first)


def _decoded(data: bytes) -> str:
    """PowerShell 5 writes UTF-16, even where it appends to a file in UTF-8."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16")
    if b"\0" in data:
        raise ValueError("a part of it is in UTF-16, as PowerShell's >> writes it; save the whole file as UTF-8")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError("it is not in UTF-8; save it in that encoding") from None


def load_overrides(path: Path) -> OverridesFile:
    try:
        content = _decoded(path.read_bytes())
        top = tomllib.loads(content)
    except (OSError, ValueError, RecursionError) as error:
        cause = "its brackets are nested too deeply" if isinstance(error, RecursionError) else str(error)
        if re.search(r"Unescaped '\\'|Invalid hex value|not a Unicode scalar", cause):
            cause += f"; {_USE_SLASHES}"
        raise FccRoundsError(f"{path}: cannot read the layouts: {cause}") from error
    lines, listed = content.splitlines(), top.get("layout", [])
    if (
        not isinstance(listed, list)
        or not all(isinstance(override, dict) for override in listed)
        or (top and not listed)
    ):
        line = _line_of(next(iter(top)), lines, 1)
        raise FccRoundsError(f"{path}, line {line}: no [[layout]] entry; each starts with that line")
    starts = [at for at, line in enumerate(lines, 1) if re.match(r"\s*\[\[\s*layout\s*\]\]", line)]
    overrides = []
    for at, settings in enumerate(listed):
        start = starts[at] if at < len(starts) else 1
        try:
            overrides.append(_override(settings, location_of(path), start))
        except Mistake as error:
            raise FccRoundsError(f"{path}, line {_line_of(error.word, lines, start)}: {error}") from error
    return OverridesFile(location_of(path), content, tuple(overrides))
