"""Keep a table as text, each row as a list: one that matches no layout, or matched none in an earlier release."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from ...model.findings import Finding
from ...model.layouts import Layout, source_table, squeeze
from ...readers.grid import text_column, trimmed
from ..cast.json_cells import as_json_text, json_lists
from ..cast.typed import TextColumns, TypedSheet
from ..detect.documents import DATABASE_FORMATS, WORKBOOK_FORMATS, Sheet
from ..detect.matching import Match
from ..discover.naming import Hints

UNMAPPED = "unmapped_rows"
_WORDS = re.compile(r"\W*[A-Za-z]+:? [^,;|\t]+")


@cache
def _match() -> Match:
    return Match(Layout("unmapped", source_table(UNMAPPED), (), ()), ())


def is_worth_keeping(sheet: Sheet, hints: Hints) -> bool:
    """Whether a sheet that matches no layout is a table at all."""
    if sheet.match or sheet.fault or not sheet.grid.names or not len(sheet.grid.rows):
        return False
    named_for_a_round = (
        hints.round is not None and len(sheet.grid.names) > 1 and sheet.grid.rejected < len(sheet.grid.rows) / 2
    )
    return hints.promises_data or ((sheet.is_table or named_for_a_round) and not hints.among_prose)


def _table_name(sheet: Sheet, hints: Hints) -> str:
    if sheet.name and sheet.format in DATABASE_FORMATS:
        return sheet.name
    numbers = r"^\d+(_\d+)?|auction[ _-]*\d+|(round)?[ _-]*\d+$"
    of_file = re.sub(numbers, "", hints.stem).strip(" _-")
    has_own_name = sheet.format in WORKBOOK_FORMATS and not re.fullmatch(r"sheet ?1?", sheet.name or "", re.IGNORECASE)
    return f"{of_file} {sheet.name}".strip() if has_own_name else of_file


def _own_auction(text: TextColumns) -> dict[str, int]:
    """The auction, if the table has a column for it with one number throughout."""
    for name, column in zip(text.sheets[0].grid.names, text.cells, strict=False):
        if squeeze(name) == "auctionid":
            numbers = set(trimmed(column).to_pylist()) - {""}
            if len(numbers) == 1 and re.fullmatch(r"\d{1,9}", number := numbers.pop()):
                return {"auction": int(number)}
    return {}


def _as_footnote(finding: Finding, last_row: int) -> Finding:
    """A line of plain words below the table is no damaged row of it."""
    if finding.code == "ragged_row" and (finding.row or 0) > last_row and _WORDS.fullmatch(finding.value or ""):
        return Finding("not_data", "left out a line below the table", value=finding.value)
    return finding


def as_unmapped(sheet: Sheet, hints: Hints) -> TypedSheet:
    """A sheet with a match is taken to be mapped as well."""
    text = TextColumns(_match(), [sheet])
    length = len(sheet.grid.rows)
    names = list(sheet.grid.names)
    if sheet.match and names == list(sheet.match.layout.columns) and sheet.match.table_is_open:  # it has no header
        names = [f"column_{number}" for number in range(1, len(names) + 1)]
    everywhere = np.zeros(length, np.int32)
    values = {
        "table_name": text_column([_table_name(sheet, hints)]).take(everywhere),
        "header": text_column([as_json_text(names)]).take(everywhere),
        "cells": json_lists(text.cells),
        "named_round": pa.repeat(pa.scalar(sheet.said.get("round", hints.any_round), pa.int32()), length),
    }
    if sheet.match:
        values["mapped_to"] = text_column([", ".join(sheet.match.layout.source.feeds)]).take(everywhere)
    placed = TextColumns(_match(), [replace(sheet, said=sheet.said | _own_auction(text))])
    findings = [_as_footnote(finding, int(sheet.grid.rows[-1])) for finding in sheet.grid.findings]
    return TypedSheet(placed, values, {}, 0, np.ones(length, bool), findings)


def text_twins(sheets: Iterable[TypedSheet], hints: Hints) -> list[TypedSheet]:
    """Of the sheets that earlier releases could only keep as text. Queries of that text must still run."""
    twinned = (t.sheet for t in sheets if t.source.also_as_text or t.sheet.by_fields or t.text.match.table_is_open)
    return [as_unmapped(sheet, hints) for sheet in twinned if len(sheet.grid.rows)]
