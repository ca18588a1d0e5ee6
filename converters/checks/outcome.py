"""What an audit found, as data and as text. What failed comes first."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from ..model.wording import counted, first_few, plain, runs, verdict_tally, where

_LABELS = {"auction ": "auction_id", "round ": "round", "": "product_id", "bidder ": "bidder_id"}
_MOST_FILES = 3
_MOST_AUCTIONS = 8  # to name on a line


@dataclass(frozen=True)
class CheckResult:
    """The result of one check, for all auctions."""

    code: str
    group: str
    explanation: str
    status: str  # passed, failed, note or not_applicable
    judged: dict[int | None, int]  # rows by auction
    failures: dict[int | None, int]
    rows: list[dict[str, Any]]  # that failed: the first of each auction
    failure: str = ""  # what is wrong with such a row, where `explanation` gives the rule


@dataclass(frozen=True)
class Audit:
    """What `check` found."""

    checks: list[CheckResult]
    verdicts: dict[int, str] | None = None  # by auction, as in auction_outcomes, if they were asked for

    def __str__(self) -> str:
        return "\n".join([*audit_lines(self), audit_tally(self)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    @property
    def exit_code(self) -> int:
        return int(any(check.status == "failed" for check in self.checks))

    @property
    def auctions_compared(self) -> int | None:
        """With their announced outcomes. None if that was not asked for."""
        return next((len(check.judged) for check in self.checks if check.code == "published_outcome"), None)

    def to_dict(self) -> dict[str, Any]:
        return {"exit_code": self.exit_code, "auctions_compared": self.auctions_compared} | asdict(self)


def _check_lines(check: CheckResult, width: int) -> Iterator[str]:
    numbers = sorted(auction for auction in check.failures or check.judged if auction is not None)
    auctions = f"auction {runs(numbers)}" if len(numbers) <= _MOST_AUCTIONS else counted(len(numbers), "auction")
    judged, failed = sum(check.judged.values()), sum(check.failures.values())
    scope = f"{failed:,} of {judged:,} fail" if failed else f"{judged:,} judged"
    yield f"{check.status:<7}{check.code:<{width}}  {scope}" + f"; {auctions}" * bool(numbers)
    if failed:
        yield f"         {check.failure}"
    for row in check.rows:
        place = ", ".join(f"{label}{row[key]}" for label, key in _LABELS.items() if row[key] is not None)
        detail = f"{place}: {row['detail']}".removeprefix(": ")
        files = [where(row)] if row["source_file"] else []
        files += [f"compared with {first_few(row['other_files'], _MOST_FILES)}"] if row.get("other_files") else []
        yield plain(f"         - {detail}" + (f" ({'; '.join(files)})" if files else ""))
    if failed > len(check.rows):
        yield f"         and {failed - len(check.rows):,} more; `fcc-rounds check --limit N` lists more"


def audit_lines(result: Audit, list_notes: bool = False) -> Iterator[str]:
    width = max(len(check.code) for check in result.checks)
    for status in ("failed", "note", "passed"):
        checks = [check for check in result.checks if check.status == status]
        only_counted = [c for c in checks if status == "note" and not list_notes and c.group != "published"]
        yield from (line for check in checks if check not in only_counted for line in _check_lines(check, width))
        if counts := ", ".join(f"{check.code} {sum(check.failures.values()):,}" for check in only_counted):
            yield f"note   {counts}; `fcc-rounds check --notes` lists them"
    if idle := [check.code for check in result.checks if check.status == "not_applicable"]:
        yield f"n/a    no data for {', '.join(idle)}"
    if result.verdicts is not None:
        yield verdict_tally(result.verdicts.values())


def failure_lines(result: Audit) -> list[str]:
    failed = [check for check in result.checks if check.status == "failed"]
    width = max((len(check.code) for check in failed), default=0)
    return [line for check in failed for line in _check_lines(check, width)]


def audit_tally(result: Audit) -> str:
    statuses = [check.status for check in result.checks]
    passed, failed, notes, idle = map(statuses.count, ("passed", "failed", "note", "not_applicable"))
    return f"Checks: {passed} passed, {failed} failed, {counted(notes, 'note')}, {idle} did not apply."
