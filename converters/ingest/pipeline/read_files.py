"""Read files in batches, so that many small files cost about as much as one large one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...model.errors import ReadError
from ...model.records import LACKS_AUCTION, FileRecord, Siblings
from ..assign.auction_and_round import NO_AUCTION, Choice, choose_auction, named_round, or_the_folders, placed
from ..assign.raw_rows import Placed, RawRows, raw_rows
from ..assign.shares import shares
from ..assign.unmapped import as_unmapped, is_worth_keeping, text_twins
from ..assign.workbooks import placed_sheets
from ..cast.cell_types import type_sheets
from ..cast.typed import TypedSheet
from ..detect.documents import WORKBOOK_FORMATS, Document
from ..detect.opening import open_file
from ..discover.source_file import SourceFile
from ..overrides.options import Options
from ..status.outcome import describe
from ..status.table_stats import tally
from .streams import read_stream

_BATCH_BYTES = 12 * 1024**2
_BATCH_FILES = 1000


@dataclass(frozen=True)
class Batch:
    records: list[FileRecord | None]  # one for each file; None for one to be read again once its siblings are known
    rows: list[Iterable[RawRows]]

    def raw_rows(self) -> Iterator[RawRows]:
        return (found for rows in self.rows for found in rows)


def in_batches(sources: Sequence[SourceFile]) -> Iterator[list[SourceFile]]:
    batch: list[SourceFile] = []
    size = 0
    for source in sources:
        if batch and (size + source.size > _BATCH_BYTES or len(batch) >= _BATCH_FILES):
            yield batch
            batch, size = [], 0
        batch.append(source)
        size += source.size
    if batch:
        yield batch


def _is_unplaced_download(document: Document, sheets: Sequence[TypedSheet]) -> bool:
    """Whether this is a clock bidder's file that doesn't give its auction itself. That is usual."""
    hints = document.source.hints
    table = next((typed.source for typed in sheets if typed.sheet.match), hints.table)
    unplaced = hints.any_auction is None and not any(typed.count_by("auction_id") for typed in sheets)
    return unplaced and table is not None and bool(table.owner)


class _Placement(NamedTuple):
    record: FileRecord
    stored: list[TypedSheet]


def _place_share(document: Document, sheets: Sequence[TypedSheet], options: Options, siblings: Siblings) -> _Placement:
    hints = document.source.hints
    beside = siblings.of_bidder_files if _is_unplaced_download(document, sheets) else None
    auction = or_the_folders(choose_auction(sheets, hints, options, beside), siblings.of_all if sheets else None)
    stored = []
    try:
        if auction.number is not None and document.format in WORKBOOK_FORMATS and len(document.sheets) > 1:
            stored = placed_sheets(sheets, auction.number, hints, options)
        elif auction.number is not None:
            stored = [placed(typed, auction.number, named_round(hints).number, options.round) for typed in sheets]
        elif any(typed.sheet.match for typed in sheets):
            raise ReadError(NO_AUCTION, "no_auction")
    except ReadError as error:
        document = replace(document, fault=error)
    return _Placement(
        describe(document, list(map(tally, stored)), auction, options), [*stored, *text_twins(stored, hints)]
    )


def _place_file(
    document: Document, sheets: Sequence[TypedSheet], options: Options, siblings: Siblings
) -> list[_Placement]:
    """One for each auction that the file has."""
    source, hints = document.source, document.source.hints
    mapped = [typed for typed in sheets if typed.sheet.match]
    if mapped and all(typed.source.no_auction for typed in mapped):
        return [_Placement(describe(document, list(map(tally, mapped)), Choice(None, []), options), mapped)]
    sheets = [as_unmapped(replace(t.sheet, match=None), hints) if t.source.no_auction else t for t in sheets]
    own, *others = shares(sheets, options.auction if hints.any_auction is None else hints.any_auction)
    first = _place_share(document, own, options, siblings)
    # An earlier release kept a whole sheet of another auction as text.
    first.stored.extend(as_unmapped(t.sheet, hints) for share in others for t in share if t in sheets and t.kept)
    unnamed = replace(source, hints=hints._replace(round=None, folder_round=None))
    parts = (replace(document, source=unnamed, sheets=[t.sheet for t in share], findings=()) for share in others)
    return [first, *(_place_share(part, share, options, siblings) for part, share in zip(parts, others, strict=True))]


def read_batch(
    sources: Sequence[SourceFile],
    options: Options,
    siblings: Mapping[str, Siblings] | None,
    on_bytes: Callable[[int], None] = lambda count: None,
) -> Batch:
    """`siblings` says by folder what the other files there belong to, once that is known.

    `on_bytes` hears of each block of a streamed file.
    """
    documents = [open_file(source, options) for source in sources]
    typed_sheets = iter(type_sheets([sheet for document in documents for sheet in document.sheets]))
    records: list[FileRecord | None] = []
    spools: list[Iterable[RawRows]] = []
    to_store: list[Placed] = []
    for file, document in enumerate(documents):
        hints = document.source.hints
        beside = (siblings or {}).get(document.source.location.rpartition("/")[0], Siblings())
        sheets = [typed for _ in document.sheets for typed in next(typed_sheets)]
        sheets += (as_unmapped(sheet, hints) for sheet in document.sheets if is_worth_keeping(sheet, hints))
        if siblings is None and _is_unplaced_download(document, sheets):
            records.append(None)
            continue
        placements: list[_Placement] = []
        if document.format == "xml" and not document.fault:
            record, spool = read_stream(document, file, options, beside.of_all, on_bytes)
            spools.append(spool)
        else:
            placements = _place_file(document, sheets, options, beside)
            record = replace(placements[0].record, shares=tuple(found.record for found in placements[1:]))
        lacks_auction = record.reason == LACKS_AUCTION or record.failed_with("no_auction")
        if siblings is None and lacks_auction:
            records.append(None)
        else:
            records.append(record)
            to_store += (Placed(typed, found.record.key, file) for found in placements for typed in found.stored)
    return Batch(records, [raw_rows(to_store), *spools])
