"""Write a query's result as CSV, JSON, Parquet, Stata or a workbook, without changing a value in silence."""

import csv
import datetime as dt
import json
import math
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import duckdb

from ..model.catalog import fields
from ..model.errors import FccRoundsError
from ..model.wording import unused
from .atomic import replacing
from .stata import write_stata

Result = duckdb.DuckDBPyRelation
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LENGTH, _SHEET_DIGITS = 1_048_576, 16_384, 32_767, 15
_NATIVE = re.compile(r"\w*INT|U?INTEGER|DECIMAL.*|FLOAT|DOUBLE|BOOLEAN|VARCHAR|DATE|TIME|TIMESTAMP|STRUCT.*|.*\[\d*\]")
FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_DATE_FORMATS = {dt.datetime: "yyyy-mm-dd hh:mm:ss", dt.date: "yyyy-mm-dd", dt.time: "hh:mm:ss"}

Write = Callable[[str], object]


def column_names(result: Result) -> list[str]:
    """The names, made distinct as after a join they may not be."""
    names: list[str] = []
    for name in result.columns:
        names.append(unused(name, names, first=1))
    return names


def rows(result: Result) -> Iterator[tuple[Any, ...]]:
    # DuckDB spells the types that have no good counterpart in Python.
    casts = ("" if _NATIVE.fullmatch(str(kind)) else "::varchar" for kind in result.types)
    columns = ", ".join(f"#{at}{cast} as c{at}" for at, cast in enumerate(casts, 1))
    for batch in result.project(columns).to_arrow_reader(10_000):
        try:
            values = [column.to_pylist() for column in batch.columns]
        except OverflowError as error:
            raise FccRoundsError("The result has a date outside the years 1 to 9999; cast it to varchar.") from error
        yield from zip(*values, strict=True)


def as_text(value: Any) -> str:
    """A value in full. 7610.0000 is 7610."""
    if isinstance(value, Decimal):
        text = format(value, "f")
        return text.rstrip("0").rstrip(".") if "." in text else text
    if isinstance(value, bool | list | tuple | dict):
        return _json(value)
    return "" if value is None else value.hex() if isinstance(value, bytes) else str(value)


def _json(value: Any) -> str:
    if isinstance(value, Decimal):
        return as_text(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(str(key))}: {_json(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, float) and not math.isfinite(value):
        value = str(value)
    return json.dumps(value, default=as_text)


def write_json(result: Result, write: Write) -> list[str]:
    names, separator = column_names(result), "\n"
    write("[")
    for row in rows(result):
        write(separator + _json(dict(zip(names, row, strict=True))))
        separator = ",\n"
    write("\n]\n")
    return []


def write_csv(result: Result, write: Write) -> list[str]:
    """Returns warnings, as the other writers do."""
    names = column_names(result)
    # With both line-end characters in the terminator, the writer quotes a cell that has either.
    with_line_feeds = SimpleNamespace(write=lambda line: write(line.removesuffix("\r\n") + "\n"))
    writer = csv.writer(with_line_feeds, lineterminator="\r\n")
    writer.writerow(names)
    formulas, example = 0, ""
    for row in rows(result):
        writer.writerow(map(as_text, row))
        for name, value in zip(names, row, strict=True):
            if isinstance(value, str) and FORMULA.match(value):
                formulas, example = formulas + 1, example or f"{value[:40]!r} in {name}"
    advice = "CSV keeps them exactly; to open the result in a spreadsheet, write it with -o FILE.xlsx"
    warning = f"A spreadsheet would take {formulas} text cell(s) as formulas, such as {example}. {advice}."
    return [warning] if formulas else []


def _fits_a_sheet_number(value: float | Decimal) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return len(as_text(value).replace(".", "").lstrip("-0")) <= _SHEET_DIGITS


def _write_xlsx(result: Result, path: Path) -> list[str]:
    import xlsxwriter

    names = column_names(result)
    count = result.limit(_SHEET_ROWS).aggregate("count(*)").fetchall()[0][0]
    if count >= _SHEET_ROWS or len(names) > _SHEET_COLUMNS:
        raise FccRoundsError(
            f"The result has too many rows or columns for a worksheet, which holds {_SHEET_ROWS - 1:,} rows under "
            "its header. Narrow the query, or write .parquet or .csv."
        )
    long_numbers = 0
    with (
        path.open("wb") as file,
        xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": str(path.parent)}) as book,
    ):
        sheet, bold = book.add_worksheet("result"), book.add_format({"bold": True})
        formats = {kind: book.add_format({"num_format": form}) for kind, form in _DATE_FORMATS.items()}
        text_format, whole = book.add_format({"num_format": "@"}), book.add_format({"num_format": "0"})
        sheet.freeze_panes(1, 0)
        for at, name in enumerate(names):
            sheet.set_column(at, at, max(len(name) + 2, 19))
            sheet.write_string(0, at, name, bold)
        for line, row in enumerate(rows(result), 1):
            for at, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(line, at, value)
                elif isinstance(value, int | float | Decimal) and _fits_a_sheet_number(value):
                    sheet.write_number(line, at, value, whole if value == int(value) else None)
                elif type(value) in formats and getattr(value, "year", 1901) > 1900:
                    sheet.write_datetime(line, at, value, formats[type(value)])
                elif value is not None:
                    if len(text := as_text(value)) > _CELL_LENGTH:
                        raise FccRoundsError(f"Row {line}, {names[at]}, is too long for a worksheet cell. Write .csv.")
                    long_numbers += isinstance(value, int | Decimal)
                    sheet.write_string(line, at, text, text_format)
    warning = f"{long_numbers} number(s) have more digits than a spreadsheet keeps, and were written as text."
    return [warning] if long_numbers else []


def write_file(result: Result, target: Path) -> list[str]:
    """Write in the format that the extension names, and return any warnings."""
    extension = target.suffix.lower()
    if extension not in (".parquet", ".csv", ".json", ".xlsx", ".dta"):
        raise FccRoundsError(f"{target}: the name must end in .parquet, .csv, .json, .xlsx or .dta")
    with replacing(target) as path:
        if extension == ".xlsx":
            return _write_xlsx(result, path)
        if extension == ".dta":
            return write_stata(result, path, [fields().get(name) for name in result.columns])
        if extension == ".parquet":
            # Parquet has no 128-bit integer, and DuckDB would store the sum of a BIGINT column as a double.
            casts = ("::decimal(38, 0)" if str(kind) in ("HUGEINT", "UHUGEINT") else "" for kind in result.types)
            names = (name.replace('"', '""') for name in column_names(result))
            columns = (f'#{at}{cast} as "{name}"' for at, (cast, name) in enumerate(zip(casts, names, strict=True), 1))
            result.project(", ".join(columns)).write_parquet(str(path), compression="zstd")
            return []
        with path.open("w", encoding="utf-8", newline="") as stream:
            return (write_csv if extension == ".csv" else write_json)(result, stream.write)
