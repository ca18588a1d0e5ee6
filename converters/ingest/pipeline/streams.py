"""Read an XML file in chunks, holding only one at a time."""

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
from ..assign.unmapped import UNMAPPED, as_unmapped, is_worth_keeping, text_copies
from ..cast.cell_types import cast_tables
from ..cast.typed import TypedTable
from ..detect.databases import xml_tables
from ..detect.documents import Document, MatchedTable
from ..detect.holders.inference import infer_columns
from ..overrides.options import Options
from ..status.outcome import describe
from .duplicate_tables import StreamedTable, losers

_MOST_WAITING = 8  # tables of unknown tables that wait for a later one to give the auction


class _Spool:
    """The rows of a streamed file, which wait on disk until the file has been read to its end."""

    def __init__(self) -> None:
        self._file = ScratchFile()
        self._starts: list[tuple[str | None, int]] = []

    def add(self, table: str | None, found: RawRows) -> None:
        self._starts.append((table, self._file.tell()))
        self._file.write(pickle.dumps(found))

    def rows(self, lost: Mapping[str | None, Finding]) -> Iterator[RawRows]:
        """Of a table that lost to a candidate, only the text. It is mapped nowhere, unless it repeats the winner."""
        with self._file as file:
            for table, start in sorted(self._starts):  # as they are stored
                file.seek(start)
                key, raw_table, rows = pickle.load(file)
                if table in lost and raw_table.name != UNMAPPED:
                    continue
                if table in lost and lost[table].severity != "note":
                    at = rows.schema.get_field_index("mapped_to")
                    rows = rows.set_column(at, "mapped_to", pa.nulls(len(rows), TEXT_COLUMN))
                yield RawRows(key, raw_table, rows)


def _outline(table: MatchedTable) -> MatchedTable:
    return replace(table, grid=Grid(table.grid.names, row_numbers(0), [], table.grid.dialect))


def _recognized(table: MatchedTable) -> Finding:
    assert table.match
    message = f"table {table.name}: read as {table.match.layout.name}"
    return Finding("matched_by_fields", message, value=table.name)


def read_stream(
    document: Document, file_index: int, options: Options, of_folder: int | None, on_bytes: Callable[[int], None]
) -> tuple[FileRecord, Iterator[RawRows]]:
    """`file_index` is the file's place in its batch. The first table that gives an auction decides it."""
    file, hints = document.file, document.file.hints
    digest, spool = hashlib.sha256(), _Spool()
    whole = False

    def blocks() -> Iterator[bytes]:
        nonlocal whole
        for block in file.blocks():
            digest.update(block)
            on_bytes(len(block))
            yield block
        whole = True

    by_name: dict[str | None, StreamedTable] = {}
    waiting: list[TypedTable] = []
    auction, fault = choose_auction([], hints, options, None), None
    try:
        for table in map(infer_columns, xml_tables(blocks(), file.overrides)):
            by_name.setdefault(table.name, StreamedTable(table)).outline = _outline(table)
            waiting += [as_unmapped(table, hints)] if is_worth_keeping(table, hints) else cast_tables([table])[0]
            if not any(streamed.all_stats for streamed in by_name.values()):
                auction = or_the_folders(choose_auction(waiting, hints, options, None), of_folder)
            if auction.number is None:
                if table.match or len(waiting) > _MOST_WAITING:
                    raise ReadError(NO_AUCTION, "no_auction")
                continue
            while waiting:
                typed = placed(waiting.pop(0), auction.number, named_round(hints).number, options.round)
                by_name[typed.table.name].count(typed)
                key = AuctionKey(auction.number, hints.mock)
                for found in raw_rows(
                    [Placed(form, key, file_index) for form in (typed, *text_copies([typed], hints))]
                ):
                    spool.add(typed.table.name, found)
    except ReadError as error:
        fault = error
    lost = losers(by_name.values())
    counting = [streamed for name, streamed in by_name.items() if name not in lost]
    outlines = [streamed.outline for streamed in counting]
    findings = [*(_recognized(table) for table in outlines if table.by_fields), *lost.values()]
    read = Document(file, "xml", digest.hexdigest() if whole else None, outlines, findings, fault=fault)
    return describe(
        read, [found for streamed in counting for found in streamed.all_stats], auction, options
    ), spool.rows(lost)
