"""What a conversion did, as data and as text. The text ends with a row for each auction."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any

from ..checks.outcome import Audit, failure_lines
from ..model import registry
from ..model.findings import explain
from ..model.wording import counted, dollars, first_few, plain, runs, table_lines, where

_NAMES_SHOWN = 3
_LONGEST_NAME = 36


@dataclass(frozen=True)
class AuctionSummary:
    """One auction of a `Summary`, with its totals as in the view `auction_outcomes`."""

    auction_id: int
    format: str | None
    is_mock: bool
    rounds: list[int]
    formats: dict[str, int]  # files by format
    rows: dict[str, int]  # by table
    name: str | None = None
    unmapped: dict[str, int] = field(default_factory=dict)  # rows by table that is kept as text
    # As in auction_outcomes:
    licenses_sold: int | None = None
    gross: Decimal | None = None
    verdict: str = "not compared"
    mapped_to: dict[str, str] = field(default_factory=dict)  # of `unmapped`, the tables that were converted as well
    # Of a reverse auction:
    winning_stations: int | None = None
    compensation: Decimal | None = None
    is_simulated: bool = False  # it has rows of the samples in fixtures/simulated

    @property
    def only_as_text(self) -> dict[str, int]:
        return {name: rows for name, rows in self.unmapped.items() if name not in self.mapped_to}


@dataclass(frozen=True)
class FindingGroup:
    """The findings of one severity and code, with the first few as examples."""

    severity: str
    code: str
    count: int
    files: int
    examples: list[dict[str, Any]]


@dataclass(frozen=True)
class Summary:
    """What `convert` did. It covers the files that the run saw, changed or not, and their auctions as they stand."""

    out: str
    written: bool  # false only where `strict` held the dataset back
    files_read: int
    files_unchanged: int
    auctions: list[AuctionSummary]
    skipped: list[dict[str, str]]
    findings: list[FindingGroup]
    migrated_from: int | None = None  # the format version that the dataset had, if this run raised it
    checked: list[int] | None = None  # with `check`, the auctions that this run changed
    audit: Audit | None = None  # of those, if there are any
    layouts: list[str] = field(default_factory=list)  # the user's layouts files that were read
    folder: str | None = None  # that was given; the text shows paths from there
    fingerprint: str | None = None  # of the dataset, as datapackage.json has it
    changed: bool = False  # whether this run gave it another fingerprint
    gone: list[str] = field(default_factory=list)  # files that are no longer in a given folder; their rows stay

    def __str__(self) -> str:
        return "\n".join(summary_lines(self))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _count(self, severity: str) -> int:
        return sum(group.count for group in self.findings if group.severity == severity)

    @property
    def errors(self) -> int:
        return self._count("error")

    @property
    def warnings(self) -> int:
        return self._count("warning")

    @property
    def exit_code(self) -> int:
        return int(self.errors > 0 or not self.written)

    def to_dict(self) -> dict[str, Any]:
        found = asdict(self)
        for auction in found["auctions"]:  # a double holds any such sum to the cent
            auction |= {name: float(auction[name]) for name in ("gross", "compensation") if auction[name] is not None}
            auction["unexplained"] = registry.auction(auction["auction_id"], auction["is_mock"]).unexplained
        return {"exit_code": self.exit_code, "errors": self.errors, "warnings": self.warnings} | found


def _files(auction: AuctionSummary) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in auction.formats.items()) or "none read"


def _contents(auction: AuctionSummary) -> Iterator[str]:
    """Of an auction with more than its row can show."""
    if auction.rows["bids"] or auction.only_as_text or auction.format == "reverse":
        rounds = f"round{'s' * (len(auction.rounds) > 1)} {runs(auction.rounds)}; " if auction.rounds else ""
        kind = f"{'mock, ' * auction.is_mock}{auction.format or 'unmapped'}"
        yield f"Auction {auction.auction_id} ({kind}): {rounds}files: {_files(auction)}"
        if any(auction.rows.values()):
            yield "  " + ", ".join(f"{table} {count:,}" for table, count in auction.rows.items() if count)
    for name, count in auction.only_as_text.items():
        yield f"  kept as text: unmapped.{name}, {counted(count, 'row')}"


def _skipped(files: Sequence[dict[str, str]]) -> Iterator[str]:
    by_reason = defaultdict(list)
    for file in files:
        by_reason[file["reason"]].append(file["path"].rpartition("/")[2])
    yield f"Skipped {counted(len(files), 'file')}"
    for reason, names in by_reason.items():
        yield f"  {reason}: {first_few(names, _NAMES_SHOWN)}"


def _gone(summary: Summary) -> list[str]:
    names = first_few([_from_folder(summary.folder, path) for path in summary.gone], _NAMES_SHOWN)
    advice = "The rows from there stay in the dataset; --rebuild drops them."
    return [f"Gone since an earlier conversion: {names}. {advice}"] if summary.gone else []


def _findings(group: FindingGroup) -> Iterator[str]:
    yield f"{group.severity} {group.code}, {group.count:,} in {counted(group.files, 'file')}. {explain(group.code)}"
    for row in group.examples:
        yield f"  {where(row)}{', ' + row['column'] if row['column'] else ''}: {row['message']}"
    if group.count > len(group.examples):
        yield f"  and {group.count - len(group.examples):,} more"


def _notes(summary: Summary) -> list[str]:
    notes = [group for group in summary.findings if group.severity == "note"]
    total, codes = counted(sum(group.count for group in notes), "note"), ", ".join(group.code for group in notes)
    return [f"{total}, in the table `findings`: {codes}."] if notes else []


def _from_folder(folder: str | None, line: str) -> str:
    return re.sub(rf"(?<![^\s(]){re.escape(folder)}/", "", line) if folder else line


def _figures(auction: AuctionSummary) -> tuple[str, str]:
    if auction.compensation is not None:
        return f"{auction.winning_stations:,} bought", f"{dollars(auction.compensation)} paid"
    sold = "" if auction.licenses_sold is None else f"{auction.licenses_sold:,}"
    return sold, "" if auction.gross is None else dollars(auction.gross)


def _row(auction: AuctionSummary) -> list[str]:
    name = "Simulated" if auction.is_simulated else "Mock auction" if auction.is_mock else auction.name or ""
    return [
        str(auction.auction_id),
        name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3].rstrip()}...",
        runs(auction.rounds),
        _files(auction),
        *_figures(auction),
        auction.verdict,
    ]


def _outcome(summary: Summary) -> Iterator[str]:
    if simulated := [auction.auction_id for auction in summary.auctions if auction.is_simulated]:
        yield f"Simulated: auction {runs(simulated)}. The sample files' bids are invented, so nothing is compared."
    if differing := [auction.auction_id for auction in summary.auctions if auction.verdict == "differs"]:
        yield f"Not as announced: auction {runs(differing)}. `fcc-rounds check --published` gives the figures."
    tally = f"{counted(summary.errors, 'error')}, {counted(summary.warnings, 'warning')}"
    if not summary.written:
        yield f"Nothing was written, because of --strict: {tally}."
        return
    files = f"{counted(summary.files_read, 'file')} read, {summary.files_unchanged:,} unchanged"
    yield f"{summary.out}: {files}; {tally}." + " Some data is missing." * bool(summary.errors)
    if summary.fingerprint:
        yield f"Fingerprint ({'new' if summary.changed else 'unchanged'}): {summary.fingerprint}"
    if summary.migrated_from:
        yield f"Migrated from format version {summary.migrated_from}."
        yield "Convert its earlier sources again if you have them: today's readers get more of some files right."


def _checks(summary: Summary) -> list[str]:
    if summary.checked is None:
        return []
    if summary.audit is None:
        return ["No auction changed, so none was checked. `fcc-rounds check` audits them all."]
    passed = sum(check.status == "passed" for check in summary.audit.checks)
    scope = counted(len(summary.checked), "changed auction")
    return failure_lines(summary.audit) or [f"All {counted(passed, 'check')} that apply hold for the {scope}."]


def summary_lines(summary: Summary) -> list[str]:
    names = ["auction", "name", "rounds", "files", "sold", "gross", "verdict"]
    right = [name in ("auction", "sold", "gross") for name in names]
    problems = [group for group in summary.findings if group.severity != "note"]
    blocks = [
        [line for auction in summary.auctions for line in _contents(auction)],
        [f"Followed the layouts in {_from_folder(summary.folder, path)}" for path in summary.layouts],
        list(_skipped(summary.skipped)) if summary.skipped else [],
        _gone(summary),
        *([_from_folder(summary.folder, line) for line in _findings(group)] for group in problems),
        _notes(summary),
        table_lines(names, map(_row, summary.auctions), right) if summary.auctions else [],
        [_from_folder(summary.folder, line) for line in _checks(summary)],
        list(_outcome(summary)),
    ]
    return [plain(line) for block in blocks if block for line in ("", *block)][1:]
