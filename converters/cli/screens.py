"""What the commands print for a person to read."""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..checks.outcome import Audit, audit_lines, audit_tally
from ..model.wording import counted, runs, table_lines
from .shell import quoted
from .terminal import say, show

if TYPE_CHECKING:
    from ..api.inspection import Inspection, TableInspection
    from ..api.summary import Summary
    from ..checks.upload import Verdict

_WORTH_A_LOOK = ("awards", "reverse_awards", "reverse_bids", "products")  # in a dataset with no rounds


def _command(name: str, out: str) -> str:
    program = "fcc-rounds" if shutil.which("fcc-rounds") else sys.argv[0]
    if Path(program).stem != "fcc-rounds":
        program = "fcc-rounds"
    dataset = "" if out == "out" else f" -d {quoted(out)}"
    return f"{quoted(program)} {name}{dataset}"


def _query_command(query: str, out: str) -> str:
    return f'{_command("sql", out)} "{query}"'


def conversion(summary: "Summary") -> None:
    for line in str(summary).split("\n"):
        say(line)
    if not summary.written:
        return
    if summary.errors or summary.warnings:
        say("All findings: " + _query_command("from findings", summary.out))
    query = "select auction_id, round, gross_revenue, new_bids from round_summary"
    unmapped = [name for auction in summary.auctions for name in auction.only_as_text]
    if unmapped:
        say("Tables kept as text: " + _query_command("from unmapped_tables", summary.out))
    if not any(auction.rounds for auction in summary.auctions):
        filled = [name for name in _WORTH_A_LOOK if any(auction.rows.get(name) for auction in summary.auctions)]
        query = "from " + next(iter([*filled, *(f"unmapped.{name}" for name in unmapped)]), "files")
    say("Try: " + _query_command(query, summary.out))
    if summary.checked is None:
        say(
            "To audit the rows against the rules of the auctions, add --check, or run: "
            + _command("check", summary.out)
        )


def _inspected_table(table: "TableInspection") -> None:
    if table.name:
        show()
        show(f"Table {table.name}")
    if table.columns:
        show(f"  Dialect: {table.dialect}")
        show(f"  Rows: {table.row_count:,}")
        show(f"  Layout: {table.layout or f'none; the nearest is {table.nearest_layout}'}")
    if table.missing_columns:
        show(f"  The file lacks: {', '.join(table.missing_columns)}")
    if table.unknown_columns:
        show(f"  The layout lacks: {', '.join(table.unknown_columns)}")
    for problem in table.problems:
        show(f"  Problem: {problem}")
    if table.columns:
        show()
        for line in table_lines(table.columns, [[cell[:80] for cell in row] for row in table.rows]):
            show(f"  {line}")
    if table.starter_layout:
        show()
        show("# A starter layout. Edit it, and add it to fcc-rounds.toml beside the file.")
        for line in table.starter_layout.split("\n"):
            show(line)


def inspection(found: "Inspection") -> None:
    for index, file in enumerate(found.files):
        if index:
            show()
        if file.error:
            (say if found.exit_code else show)(f"{file.path}: {file.error}")
        else:
            show(f"{file.path}: {file.format}")
        for table in file.tables:
            _inspected_table(table)


def audit(result: Audit, list_notes: bool) -> None:
    for line in audit_lines(result, list_notes):
        show(line)
    say(audit_tally(result))


def verdict(result: "Verdict") -> None:
    for violation in result.violations:
        place = f"line {violation.line}" if violation.line else "file"
        show(f"{place}: {violation.code}: {violation.message}. {violation.rule}")
    for rule in result.unjudged:
        lines = f" (line {runs(sorted(set(rule.lines)))})" if rule.lines else ""
        show(f"cannot judge {rule.code}{lines}: the dataset is missing {rule.needs}.")
    if result.auction_closed:
        say(f"Round {result.round - 1} seems to have ended the auction: no next round is announced in the dataset.")
    outcome = (
        f"would be rejected, with {counted(len(result.violations), 'violation')}"
        if result.violations
        else "breaks no rule"
    )
    caveat = f"; {counted(len(result.unjudged), 'rule')} could not be judged" if result.unjudged else ""
    say(f"Auction {result.auction_id}, round {result.round}: the upload {outcome}{caveat}.")
