"""Keep as text a table that matches no layout, or that matched none in an earlier release."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from ...model.findings import Finding
from ...model.layouts import Layout, get_raw_table, squeeze, words
from ...readers.grid import text_column, trimmed
from ..cast.json_cells import as_json_text, json_lists
from ..cast.typed import TextColumns, TypedTable
from ..detect.documents import DATABASE_FORMATS, WORKBOOK_FORMATS, MatchedTable
from ..detect.matching import Match
from ..discover.naming import Hints

UNMAPPED = "unmapped_rows"
_WORDS = re.compile(r"\W*[A-Za-z]+:? [^,;|\t]+")


@cache
def _match() -> Match:
    return Match(Layout("unmapped", get_raw_table(UNMAPPED), (), ()), ())


def is_worth_keeping(table: MatchedTable, hints: Hints) -> bool:
    """Whether a table that matches no layout is a table at all."""
    if table.match or table.fault or not table.grid.names or not len(table.grid.rows):
        return False
    named_for_a_round = (
        hints.round is not None and len(table.grid.names) > 1 and table.grid.rejected < len(table.grid.rows) / 2
    )
    return hints.promises_data or ((table.is_table or named_for_a_round) and not hints.among_prose)


def _table_name(table: MatchedTable, hints: Hints) -> str:
    if table.name and table.format in DATABASE_FORMATS:
        return table.name
    numbers = r"^\d+(_\d+)?|auction[ _-]*\d+|(round)?[ _-]*\d+$"
    of_file = re.sub(numbers, "", hints.stem).strip(" _-")
    has_own_name = table.format in WORKBOOK_FORMATS and not re.fullmatch(r"sheet ?1?", table.name or "", re.IGNORECASE)
    return f"{of_file} {table.name}".strip() if has_own_name else of_file


def _own_auction(text: TextColumns) -> dict[str, int]:
    """The auction, if the table has a column for it with one number throughout."""
    for name, column in zip(text.tables[0].grid.names, text.cells, strict=False):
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


def as_unmapped(table: MatchedTable, hints: Hints) -> TypedTable:
    """A table with a match is taken to be mapped as well."""
    text = TextColumns(_match(), [table])
    length = len(table.grid.rows)
    names = list(table.grid.names)
    if table.match and names == list(table.match.layout.columns) and (table.match.table_is_open or table.has_no_header):
        names = [f"column_{number}" for number in range(1, len(names) + 1)]
    everywhere = np.zeros(length, np.int32)
    values = {
        "table_name": text_column([_table_name(table, hints)]).take(everywhere),
        "header": text_column([as_json_text(names)]).take(everywhere),
        "cells": json_lists(text.cells),
        "named_round": pa.repeat(pa.scalar(table.title_hints.get("round", hints.any_round), pa.int32()), length),
    }
    if table.match:
        values["mapped_to"] = text_column([", ".join(table.match.layout.raw_table.feeds)]).take(everywhere)
    placed = TextColumns(_match(), [replace(table, title_hints=table.title_hints | _own_auction(text))])
    findings = [_as_footnote(finding, int(table.grid.rows[-1])) for finding in table.grid.findings]
    return TypedTable(placed, values, {}, 0, np.ones(length, bool), findings)


def _was_only_text(typed: TypedTable) -> bool:
    has_a_new_word = not set(map(squeeze, words()["also_as_text"])).isdisjoint(map(squeeze, typed.table.grid.names))
    is_mapped = typed.raw_table.name != UNMAPPED
    is_new = typed.raw_table.also_as_text or has_a_new_word or typed.table.by_fields or typed.text.match.table_is_open
    return is_mapped and is_new and not typed.table.origin  # a stacked file is kept whole


def text_copies(tables: Iterable[TypedTable], hints: Hints) -> list[TypedTable]:
    """Of the tables that earlier releases could only keep as text. Queries of that text must still run."""
    return [as_unmapped(typed.table, hints) for typed in tables if _was_only_text(typed) and len(typed.keep)]
