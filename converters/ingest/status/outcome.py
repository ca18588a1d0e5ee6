"""Decide what became of a file, and write up its record. `describe` lists the cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...model.errors import ReadError
from ...model.findings import Finding
from ...model.layouts import source_table
from ...model.records import LACKS_AUCTION, FileRecord, Part, Status
from ..assign.auction_and_round import NO_AUCTION, Choice
from ..assign.unmapped import UNMAPPED, is_worth_keeping
from ..detect.documents import DATABASE_FORMATS, TEXT_FORMATS, WORKBOOK_FORMATS, Document
from ..overrides.options import Options
from ..overrides.user_layouts import layouts_for
from .file_findings import refusal, unmatched_findings, whole_file_findings
from .parts import own_rounds, parts
from .table_stats import Tally

_BINARY_FORMATS = ("dbf", "mdb", *WORKBOOK_FORMATS)


@dataclass(frozen=True)
class _Reading:
    document: Document
    tallies: Sequence[Tally]
    auction: Choice
    options: Options

    @cached_property
    def mapped(self) -> list[Tally]:
        return [tally for tally in self.tallies if tally.source.name != UNMAPPED]

    @cached_property
    def unmatched(self) -> list[Finding]:
        return unmatched_findings(self.document, kept=bool(self.tallies))

    @cached_property
    def fault(self) -> ReadError | None:
        return self.document.fault or next((sheet.fault for sheet in self.document.sheets if sheet.fault), None)

    @cached_property
    def named_part(self) -> tuple[str | None, int | None]:
        """The table and the round that its name promises."""
        hints = self.document.source.hints
        table = hints.table if self.document.format not in ("zip", *DATABASE_FORMATS) else None
        number = self.options.round if hints.any_round is None else hints.any_round
        return (table.name, number if table.round else None) if table else (None, number)

    def record(self, status: Status, findings: Sequence[Finding], rounds: Sequence[int | None]) -> FileRecord:
        document, tallies = self.document, self.tallies
        kept, rejected, deleted = (sum(getattr(t, name) for t in tallies) for name in ("kept", "rejected", "deleted"))
        return replace(
            document.source.new_record(),
            auction_id=self.auction.number,
            status=status,
            sha256=document.sha256,
            format=document.format,
            dialect=next((sheet.grid.dialect for sheet in document.sheets if sheet.grid.dialect), None),
            first_round=rounds[0] if rounds else None,
            last_round=rounds[-1] if rounds else None,
            rows_read=kept + rejected + deleted,
            rows_kept=kept,
            rows_rejected=rejected,
            rows_deleted=deleted,
            findings=(*document.findings, *(self.auction.conflicts if tallies else ()), *findings),
        )


def _with_mapped_tables(file: _Reading) -> FileRecord:
    document, tallies, mapped = file.document, file.tallies, file.mapped
    rounds = sorted(own_rounds(tallies))
    implied = [source_table(t.source.implies) for t in tallies if t.source.implies and document.format == "xml"]
    found = parts(tallies, implied, document.format, cut=document.fault is not None)
    lost = [finding for finding in file.unmatched if finding.severity == "error"]
    its_rounds: Sequence[int | None] = rounds
    found += [Part.unread(finding.table, number) for finding in lost for number in its_rounds or [None]]
    cut = [Finding(document.fault.code, str(document.fault))] if document.fault else []
    found += [Part.unread(None, max(rounds, default=None)) for _ in cut]  # nobody knows what came after it
    of_rows = dict.fromkeys(finding for tally in tallies for finding in tally.findings)
    findings = [*whole_file_findings(document, tallies, found), *of_rows, *file.unmatched, *cut]

    status = Status.PARTIAL if any(part.damaged for part in found) else Status.CONVERTED
    if all(tally.source.round for tally in mapped) and not rounds and mapped[0].kept and not mapped[0].rounds:
        status = Status.UNPLACED
    return replace(
        file.record(status, findings, rounds),
        layout=", ".join(sorted({tally.layout for tally in mapped})),
        date_order=next((tally.date_order for tally in mapped if tally.date_order), None),
        owner=mapped[-1].owner,
        provisional=mapped[-1].provisional,
        latest_entry=mapped[-1].latest_entry,
        parts=tuple(found),
    )


def _says_nothing_happened(file: _Reading) -> bool:
    """A round file with no header is empty when its round had no bids or withdrawals."""
    document, (table, _) = file.document, file.named_part
    if not (table and file.fault and file.fault.code == "empty_file" and document.source.hints.promises_data):
        return False
    may_have_no_header = document.format in (*TEXT_FORMATS, "xlsx") and not document.source.problem
    return may_have_no_header and source_table(table).may_be_empty and source_table(table).auction_type == "smr"


def _must_be_readable(file: _Reading) -> bool:
    document, source = file.document, file.document.source
    if source.hints.promises_data or any(sheet.match for sheet in document.sheets):
        return True
    if file.fault and file.fault.code == "empty_file":
        return False
    is_data = document.format in _BINARY_FORMATS or (document.format == "xml" and file.auction.number is not None)
    return bool(source.problem or (source.size and is_data))


def _broken_promise(file: _Reading) -> Finding | None:
    """Why a file that is named for one of our tables isn't that."""
    document, hints = file.document, file.document.source.hints
    is_so_named = hints.promises_data and (hints.table or document.format == "mdb" or not file.tallies)
    if document.sheets and not any(layouts_for(document.source.entries, sheet.name) for sheet in document.sheets):
        return None  # the user says that it stays text
    if not (is_so_named or any(finding.code == "unknown_layout" for finding in file.unmatched)):
        return None
    if document.format == "mdb":
        return Finding("unknown_layout", "has none of the tracking tool's tables")
    if not document.sheets:
        return Finding("unknown_layout", "has no table")
    return refusal(max(document.sheets, key=lambda sheet: len(sheet.grid.rows)), document)


def _failed(file: _Reading, why: Finding) -> FileRecord:
    """Whatever rows it has are kept as text, or count as rejected."""
    (table, number), grids = file.named_part, [sheet.grid for sheet in file.document.sheets]
    record = file.record(Status.FAILED, [why._replace(table=table)], [number])
    rejected = max(sum(len(grid.rows) + grid.rejected for grid in grids) - record.rows_kept, 0)
    deleted = sum(grid.deleted for grid in grids)
    return replace(
        record,
        parts=(Part.unread(table, number), *parts(file.tallies, (), file.document.format, cut=False)),
        rows_read=record.rows_kept + rejected + deleted,
        rows_rejected=rejected,
        rows_deleted=deleted,
    )


def _empty(file: _Reading) -> FileRecord:
    if file.auction.number is None:
        return _failed(file, Finding("no_auction", NO_AUCTION))
    table, number = file.named_part
    return replace(file.record(Status.CONVERTED, [], [number]), parts=(Part(table, number),))


def _kept_as_text(file: _Reading) -> FileRecord:
    findings = [*file.unmatched, *(finding for tally in file.tallies for finding in tally.findings)]
    record = file.record(Status.UNMAPPED, findings, [file.document.source.hints.any_round])
    return replace(record, parts=tuple(parts(file.tallies, (), file.document.format, cut=False)))


def _skipped(file: _Reading) -> FileRecord:
    document, hints = file.document, file.document.source.hints
    record = replace(file.record(Status.SKIPPED, [], []), auction_id=None)
    if file.fault:
        return replace(record, reason="not auction data: it " + str(file.fault).split(";")[0])
    has_a_table = any(document.format == "xml" or is_worth_keeping(sheet, hints) for sheet in document.sheets)
    warnings = tuple(finding for finding in file.unmatched if finding.severity != "note")
    return replace(record, reason=LACKS_AUCTION if has_a_table else "no known layout", findings=warnings)


def describe(document: Document, tallies: Sequence[Tally], auction: Choice, options: Options) -> FileRecord:
    """`tallies` are of the file's sheets that were placed; if that failed, the document has the fault."""
    file = _Reading(document, tallies, auction, options)
    if file.mapped:
        return _with_mapped_tables(file)
    if _says_nothing_happened(file):
        return _empty(file)
    if file.fault and _must_be_readable(file):
        return _failed(file, Finding(file.fault.code, str(file.fault)))
    if file.fault and not tallies:
        return _skipped(file)
    if broken_promise := _broken_promise(file):
        return _failed(file, broken_promise)
    return _kept_as_text(file) if tallies else _skipped(file)
