"""Read an XML file sheet by sheet, holding only one at a time."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import pyarrow as pa

from ...model.errors import ReadError
from ...model.findings import Finding
from ...model.records import AuctionKey, FileRecord
from ...readers.grid import TEXT_COLUMN, Grid, row_numbers
from ...system.scratch import ScratchFile
from ..assign.auction_and_round import NO_AUCTION, choose_auction, named_round, or_the_folders, placed
from ..assign.raw_rows import Placed, RawRows, raw_rows
from ..assign.unmapped import UNMAPPED, as_unmapped, is_worth_keeping, text_twins
from ..cast.cell_types import type_sheets
from ..cast.typed import TypedSheet
from ..detect.databases import xml_sheets
from ..detect.documents import Document, Sheet
from ..detect.holders.word_tables import settled
from ..overrides.options import Options
from ..status.outcome import describe
from .duplicate_tables import StreamedTable, losers

_MOST_WAITING = 8  # sheets of unknown tables that wait for a later one to give the auction


class _Spool:
    """The rows of a streamed file, which wait on disk until the file has been read to its end."""

    def __init__(self) -> None:
        self._file = ScratchFile()
        self._starts: list[tuple[str | None, int]] = []

    def add(self, table: str | None, found: RawRows) -> None:
        self._starts.append((table, self._file.tell()))
        self._file.write(pickle.dumps(found))

    def rows(self, lost: Mapping[str | None, Finding]) -> Iterator[RawRows]:
        """Of a table that lost to a rival, only the text. It is mapped nowhere, unless it repeats the winner."""
        with self._file as file:
            for table, start in sorted(self._starts):  # as they are stored
                file.seek(start)
                key, source, rows = pickle.load(file)
                if table in lost and source.name != UNMAPPED:
                    continue
                if table in lost and lost[table].severity != "note":
                    at = rows.schema.get_field_index("mapped_to")
                    rows = rows.set_column(at, "mapped_to", pa.nulls(len(rows), TEXT_COLUMN))
                yield RawRows(key, source, rows)


def _outline(sheet: Sheet) -> Sheet:
    return replace(sheet, grid=Grid(sheet.grid.names, row_numbers(0), [], sheet.grid.dialect))


def _recognized(sheet: Sheet) -> Finding:
    assert sheet.match
    message = f"table {sheet.name}: read as {sheet.match.layout.name}"
    return Finding("matched_by_fields", message, value=sheet.name)


def read_stream(
    document: Document, file: int, options: Options, of_folder: int | None, on_bytes: Callable[[int], None]
) -> tuple[FileRecord, Iterator[RawRows]]:
    """`file` is the file's place in its batch. The first sheet that can settles the auction."""
    source, hints = document.source, document.source.hints
    digest, spool = hashlib.sha256(), _Spool()
    whole = False

    def blocks() -> Iterator[bytes]:
        nonlocal whole
        for block in source.blocks():
            digest.update(block)
            on_bytes(len(block))
            yield block
        whole = True

    tables: dict[str | None, StreamedTable] = {}
    waiting: list[TypedSheet] = []
    auction, fault = choose_auction([], hints, options, None), None
    try:
        for sheet in map(settled, xml_sheets(blocks(), source.entries)):
            tables.setdefault(sheet.name, StreamedTable(sheet)).outline = _outline(sheet)
            waiting += [as_unmapped(sheet, hints)] if is_worth_keeping(sheet, hints) else type_sheets([sheet])[0]
            if not any(table.tallies for table in tables.values()):
                auction = or_the_folders(choose_auction(waiting, hints, options, None), of_folder)
            if auction.number is None:
                if sheet.match or len(waiting) > _MOST_WAITING:
                    raise ReadError(NO_AUCTION, "no_auction")
                continue
            while waiting:
                typed = placed(waiting.pop(0), auction.number, named_round(hints).number, options.round)
                tables[typed.sheet.name].count(typed)
                key = AuctionKey(auction.number, hints.mock)
                for found in raw_rows([Placed(form, key, file) for form in (typed, *text_twins([typed], hints))]):
                    spool.add(typed.sheet.name, found)
    except ReadError as error:
        fault = error
    lost = losers(tables.values())
    counting = [table for name, table in tables.items() if name not in lost]
    outlines = [table.outline for table in counting]
    findings = [*(_recognized(sheet) for sheet in outlines if sheet.by_fields), *lost.values()]
    read = Document(source, "xml", digest.hexdigest() if whole else None, outlines, findings, fault)
    return describe(read, [found for table in counting for found in table.tallies], auction, options), spool.rows(lost)
