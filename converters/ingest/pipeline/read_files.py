"""Read files in batches, so that many small files cost about as much as one large one."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...model.errors import FccRoundsError, ReadError
from ...model.records import LACKS_AUCTION, FileRecord, Siblings
from ..assign.auction_and_round import NO_AUCTION, Choice, choose_auction, named_round, or_the_folders, placed
from ..assign.raw_rows import Placed, RawRows, raw_rows
from ..assign.shares import shares
from ..assign.unmapped import as_unmapped, is_worth_keeping, text_copies
from ..assign.workbooks import placed_sheets
from ..cast.cell_types import cast_tables
from ..cast.typed import TypedTable
from ..detect.documents import DATABASE_FORMATS, Document
from ..detect.opening import open_file
from ..discover.source_file import SourceFile
from ..overrides.options import Options
from ..status.outcome import describe
from ..status.table_stats import table_stats
from .streams import read_stream

OnBytes = Callable[[int], None]
_BATCH_BYTES = 12 * 1024**2
_BATCH_FILES = 1000


@dataclass(frozen=True)
class Batch:
    records: list[FileRecord | None]  # one for each file; None for one to be read again once its siblings are known
    rows: list[Iterable[RawRows]]

    def raw_rows(self) -> Iterator[RawRows]:
        return (found for rows in self.rows for found in rows)


def in_batches(files: Sequence[SourceFile]) -> Iterator[list[SourceFile]]:
    batch: list[SourceFile] = []
    size = 0
    for file in files:
        if batch and (size + file.size > _BATCH_BYTES or len(batch) >= _BATCH_FILES):
            yield batch
            batch, size = [], 0
        batch.append(file)
        size += file.size
    if batch:
        yield batch


def _is_unplaced_download(document: Document, tables: Sequence[TypedTable]) -> bool:
    """Whether this is a clock bidder's file that doesn't give its auction itself. That is usual."""
    hints = document.file.hints
    raw_table = next((typed.raw_table for typed in tables if typed.table.match), hints.table)
    unplaced = hints.any_auction is None and not any(typed.count_by("auction_id") for typed in tables)
    return unplaced and raw_table is not None and bool(raw_table.owner)


class _Placement(NamedTuple):
    record: FileRecord
    stored: list[TypedTable]


def _place_share(document: Document, tables: Sequence[TypedTable], options: Options, siblings: Siblings) -> _Placement:
    hints = document.file.hints
    beside = siblings.of_bidder_files if _is_unplaced_download(document, tables) else None
    auction = or_the_folders(choose_auction(tables, hints, options, beside), siblings.of_all if tables else None)
    stored = []
    try:
        if auction.number is not None and document.format not in DATABASE_FORMATS and len(document.tables) > 1:
            stored = placed_sheets(tables, auction.number, hints, options)
        elif auction.number is not None:
            stored = [placed(typed, auction.number, named_round(hints).number, options.round) for typed in tables]
        elif any(typed.table.match for typed in tables):
            raise ReadError(NO_AUCTION, "no_auction")
    except ReadError as error:
        document = replace(document, fault=error)
    return _Placement(
        describe(document, list(map(table_stats, stored)), auction, options), [*stored, *text_copies(stored, hints)]
    )


def _place_file(
    document: Document, tables: Sequence[TypedTable], options: Options, siblings: Siblings
) -> list[_Placement]:
    """One for each auction that the file has."""
    file, hints = document.file, document.file.hints
    mapped = [typed for typed in tables if typed.table.match]
    if mapped and all(typed.raw_table.no_auction for typed in mapped):
        return [_Placement(describe(document, list(map(table_stats, mapped)), Choice(None, []), options), mapped)]
    tables = [as_unmapped(replace(t.table, match=None), hints) if t.raw_table.no_auction else t for t in tables]
    own, *others = shares(tables, options.auction if hints.any_auction is None else hints.any_auction)
    first = _place_share(document, own, options, siblings)
    # An earlier release kept a whole table of another auction as text.
    whole_sheets = (t for share in others for t in share if t in tables and t.kept and not t.table.origin)
    first.stored.extend(as_unmapped(typed.table, hints) for typed in whole_sheets)
    if first.stored:
        first.stored.extend(as_unmapped(table, hints) for table in document.also_as_text)
    unnamed = replace(file, hints=hints._replace(round=None, folder_round=None))
    parts = (replace(document, file=unnamed, tables=[t.table for t in share], findings=()) for share in others)
    return [first, *(_place_share(part, share, options, siblings) for part, share in zip(parts, others, strict=True))]


def _read_together(
    files: Sequence[SourceFile], options: Options, siblings: Mapping[str, Siblings] | None, on_bytes: OnBytes
) -> Batch:
    documents = [open_file(file, options) for file in files]
    typed_tables = iter(cast_tables([table for document in documents for table in document.tables]))
    records: list[FileRecord | None] = []
    spools: list[Iterable[RawRows]] = []
    to_store: list[Placed] = []
    for file_index, document in enumerate(documents):
        hints = document.file.hints
        beside = (siblings or {}).get(document.file.location.rpartition("/")[0], Siblings())
        tables = [typed for _ in document.tables for typed in next(typed_tables)]
        tables += (as_unmapped(table, hints) for table in document.tables if is_worth_keeping(table, hints))
        if siblings is None and _is_unplaced_download(document, tables):
            records.append(None)
            continue
        placements: list[_Placement] = []
        if document.format == "xml" and not document.fault:
            record, spool = read_stream(document, file_index, options, beside.of_all, on_bytes)
            spools.append(spool)
        else:
            placements = _place_file(document, tables, options, beside)
            record = replace(placements[0].record, shares=tuple(found.record for found in placements[1:]))
        lacks_auction = record.reason == LACKS_AUCTION or record.failed_with("no_auction")
        if siblings is None and lacks_auction:
            records.append(None)
        else:
            records.append(record)
            to_store += (Placed(typed, found.record.key, file_index) for found in placements for typed in found.stored)
    return Batch(records, [raw_rows(to_store), *spools])


def _with_its_fault(file: SourceFile, options: Options, siblings: Mapping[str, Siblings] | None) -> SourceFile:
    """The file, with any exception that reading it alone raises as its problem."""
    try:
        _read_together([file], options, siblings, lambda count: None)
    except (OSError, FccRoundsError):  # such as a full disk, which is no fault of the file
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".partition("\n")[0]
        return replace(file, problem=ReadError(f"is damaged, or has something that we can't read ({cause})"))
    return file


def read_batch(
    files: Sequence[SourceFile],
    options: Options,
    siblings: Mapping[str, Siblings] | None,
    on_bytes: OnBytes = lambda count: None,
) -> Batch:
    """`siblings` says by folder what the other files there belong to, once that is known.

    `on_bytes` is called with the size of each block of a streamed file.
    """
    try:
        return _read_together(files, options, siblings, on_bytes)
    except Exception:
        return _read_together([_with_its_fault(file, options, siblings) for file in files], options, siblings, on_bytes)
