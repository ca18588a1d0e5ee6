"""Decide what became of a file, and write up its record. `describe` lists the cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...model.errors import ReadError
from ...model.findings import Finding
from ...model.layouts import get_raw_table
from ...model.records import LACKS_AUCTION, FileRecord, Part, Status
from ..assign.auction_and_round import NO_AUCTION, Choice
from ..assign.unmapped import UNMAPPED, is_worth_keeping
from ..detect.documents import DATABASE_FORMATS, TEXT_FORMATS, WORKBOOK_FORMATS, Document
from ..overrides.options import Options
from ..overrides.user_layouts import layouts_for
from .file_findings import odd_value_findings, refusal, unmatched_findings, whole_file_findings
from .parts import own_rounds, parts
from .table_stats import TableStats

_BINARY_FORMATS = ("dbf", "mdb", *WORKBOOK_FORMATS)


@dataclass(frozen=True)
class _Reading:
    document: Document
    all_stats: Sequence[TableStats]
    auction: Choice
    options: Options

    @cached_property
    def mapped(self) -> list[TableStats]:
        return [stats for stats in self.all_stats if stats.raw_table.name != UNMAPPED]

    @cached_property
    def unmatched(self) -> list[Finding]:
        return unmatched_findings(self.document, kept=bool(self.all_stats))

    @cached_property
    def fault(self) -> ReadError | None:
        return self.document.fault or next((table.fault for table in self.document.tables if table.fault), None)

    @cached_property
    def named_part(self) -> tuple[str | None, int | None]:
        """The table and the round that its name promises."""
        hints = self.document.file.hints
        table = hints.table if self.document.format not in ("zip", *DATABASE_FORMATS) else None
        number = self.options.round if hints.any_round is None else hints.any_round
        return (table.name, number if table.round else None) if table else (None, number)

    def record(self, status: Status, findings: Sequence[Finding], rounds: Sequence[int | None]) -> FileRecord:
        document, all_stats = self.document, self.all_stats
        kept, rejected, deleted = (sum(getattr(t, name) for t in all_stats) for name in ("kept", "rejected", "deleted"))
        return replace(
            document.file.new_record(),
            auction_id=self.auction.number,
            status=status,
            sha256=document.sha256,
            format=document.format,
            dialect=next((table.grid.dialect for table in document.tables if table.grid.dialect), None),
            first_round=rounds[0] if rounds else None,
            last_round=rounds[-1] if rounds else None,
            rows_read=kept + rejected + deleted,
            rows_kept=kept,
            rows_rejected=rejected,
            rows_deleted=deleted,
            findings=(*document.findings, *(self.auction.conflicts if all_stats else ()), *findings),
        )


def _owner(mapped: Sequence[TableStats]) -> str | None:
    """A stacked file may have several bidders' downloads."""
    bidders = {stats.owner for stats in mapped if stats.owner and not stats.owner.startswith("markets:")}
    return "*" if len(bidders) > 1 else next(iter(bidders), mapped[-1].owner)


def _with_mapped_tables(reading: _Reading) -> FileRecord:
    document, all_stats, mapped = reading.document, reading.all_stats, reading.mapped
    rounds = sorted(own_rounds(all_stats))
    implied = [
        get_raw_table(t.raw_table.implies) for t in all_stats if t.raw_table.implies and document.format == "xml"
    ]
    found = parts(all_stats, implied, document.format, cut=document.fault is not None)
    lost = [finding for finding in reading.unmatched if finding.severity == "error"]
    its_rounds: Sequence[int | None] = rounds
    found += [Part.unread(finding.table, number) for finding in lost for number in its_rounds or [None]]
    cut = [Finding(document.fault.code, str(document.fault))] if document.fault else []
    found += [Part.unread(None, max(rounds, default=None)) for _ in cut]  # nobody knows what came after it
    of_rows = dict.fromkeys(finding for stats in all_stats for finding in stats.findings)
    findings = [
        *whole_file_findings(document, all_stats, found),
        *of_rows,
        *odd_value_findings(all_stats),
        *reading.unmatched,
        *cut,
    ]

    status = Status.PARTIAL if any(part.damaged for part in found) else Status.CONVERTED
    if all(stats.raw_table.round for stats in mapped) and not rounds and mapped[0].kept and not mapped[0].rounds:
        status = Status.UNPLACED
    return replace(
        reading.record(status, findings, rounds),
        layout=", ".join(sorted({stats.layout for stats in mapped})),
        date_order=next((stats.date_order for stats in mapped if stats.date_order), None),
        owner=_owner(mapped),
        provisional=mapped[-1].provisional,
        latest_entry=mapped[-1].latest_entry,
        parts=tuple(found),
    )


def _says_nothing_happened(reading: _Reading) -> bool:
    """A round file with no header is empty when its round had no bids or withdrawals."""
    document, (table, _) = reading.document, reading.named_part
    if not (table and reading.fault and reading.fault.code == "empty_file" and document.file.hints.promises_data):
        return False
    may_have_no_header = document.format in (*TEXT_FORMATS, "xlsx") and not document.file.problem
    return may_have_no_header and get_raw_table(table).may_be_empty and get_raw_table(table).auction_type == "smr"


def _must_be_readable(reading: _Reading) -> bool:
    document, file = reading.document, reading.document.file
    if file.hints.promises_data or any(table.match for table in document.tables):
        return True
    if reading.fault and reading.fault.code == "empty_file":
        return False
    is_data = document.format in _BINARY_FORMATS or (document.format == "xml" and reading.auction.number is not None)
    return bool(file.problem or (file.size and is_data))


def _broken_promise(reading: _Reading) -> Finding | None:
    """Why a file that is named for one of our tables isn't that."""
    document, hints = reading.document, reading.document.file.hints
    is_so_named = hints.promises_data and (hints.table or document.format == "mdb" or not reading.all_stats)
    if document.tables and not any(layouts_for(document.file.overrides, table.name) for table in document.tables):
        return None  # the user says that it stays text
    if not (is_so_named or any(finding.code == "unknown_layout" for finding in reading.unmatched)):
        return None
    if document.format == "mdb":
        return Finding("unknown_layout", "has none of the tracking tool's tables")
    if not document.tables:
        return Finding("unknown_layout", "has no table")
    return refusal(max(document.tables, key=lambda table: len(table.grid.rows)), document)


def _failed(reading: _Reading, why: Finding) -> FileRecord:
    """Whatever rows it has are kept as text, or count as rejected."""
    (raw_table, number), grids = reading.named_part, [table.grid for table in reading.document.tables]
    record = reading.record(Status.FAILED, [why._replace(table=raw_table)], [number])
    rejected = max(sum(len(grid.rows) + grid.rejected for grid in grids) - record.rows_kept, 0)
    deleted = sum(grid.deleted for grid in grids)
    return replace(
        record,
        parts=(Part.unread(raw_table, number), *parts(reading.all_stats, (), reading.document.format, cut=False)),
        rows_read=record.rows_kept + rejected + deleted,
        rows_rejected=rejected,
        rows_deleted=deleted,
    )


def _empty(reading: _Reading) -> FileRecord:
    if reading.auction.number is None:
        return _failed(reading, Finding("no_auction", NO_AUCTION))
    table, number = reading.named_part
    return replace(reading.record(Status.CONVERTED, [], [number]), parts=(Part(table, number),))


def _kept_as_text(reading: _Reading) -> FileRecord:
    findings = [*reading.unmatched, *(finding for stats in reading.all_stats for finding in stats.findings)]
    record = reading.record(Status.UNMAPPED, findings, [reading.document.file.hints.any_round])
    return replace(record, parts=tuple(parts(reading.all_stats, (), reading.document.format, cut=False)))


def _skipped(reading: _Reading) -> FileRecord:
    document, hints = reading.document, reading.document.file.hints
    record = replace(reading.record(Status.SKIPPED, [], []), auction_id=None)
    if reading.fault:
        return replace(record, reason="not auction data: it " + str(reading.fault).split(";")[0])
    has_a_table = any(document.format == "xml" or is_worth_keeping(table, hints) for table in document.tables)
    warnings = tuple(finding for finding in reading.unmatched if finding.severity != "note")
    return replace(record, reason=LACKS_AUCTION if has_a_table else "no known layout", findings=warnings)


def describe(document: Document, all_stats: Sequence[TableStats], auction: Choice, options: Options) -> FileRecord:
    """`all_stats` are of the file's tables that were placed; if that failed, the document has the fault."""
    reading = _Reading(document, all_stats, auction, options)
    if reading.mapped:
        return _with_mapped_tables(reading)
    if _says_nothing_happened(reading):
        return _empty(reading)
    if reading.fault and _must_be_readable(reading):
        return _failed(reading, Finding(reading.fault.code, str(reading.fault)))
    if reading.fault and not all_stats:
        return _skipped(reading)
    if broken_promise := _broken_promise(reading):
        return _failed(reading, broken_promise)
    return _kept_as_text(reading) if all_stats else _skipped(reading)
