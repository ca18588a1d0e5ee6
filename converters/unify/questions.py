"""Ask an auction's files what the notices leave open. Each question is a file of schemas/questions/, with its evidence.

The answers rest on the raw layer and the ledger alone, and are worked out anew whenever the auction changes. So the
order in which its files were converted doesn't matter. Each question may rest on the answers before it.
"""

from collections.abc import Mapping

from ..dataset.engine import Connection, create_from_rows, typed_columns
from ..model import resources
from ..model.bidder_names import FCC_NUMBERS
from ..model.layouts import get_raw_table
from ..model.tables import stored_table
from .workspace import Workspace

Corrections = Mapping[str, str]  # for each stored table that is to change, a query for all its rows


def _ask(workspace: Workspace, db: Connection, *questions: str) -> None:
    for name in questions:
        workspace.step(db, name, "questions")


def _decide(workspace: Workspace, question: str) -> None:
    """Ask a question whose answer is a condition."""
    workspace.evaluate_conditions(question, folder="questions")


def _names_from(workspace: Workspace, step: str) -> list[str]:
    return [name for (name,) in workspace.db.fetchall()] if workspace.step(workspace.db, step) else []


def _with_dates_swapped(name: str) -> str:
    table = stored_table(get_raw_table(name))
    dates = (f'"{field.name}"' for field in table.fields if field.type in ("date", "timestamp"))
    swapped = {date.strip('"'): f"case when new_order is null then {date} else swapped({date}) end" for date in dates}
    return f"select {typed_columns(table, swapped)} from {table.name} left join swaps using (source_file)"


def ask_about_files(workspace: Workspace) -> Corrections:
    """Which table and round each file is, and how its dates are read. Where that is not how the file is stored, the
    answer is the corrections to make before asking again."""
    workspace.step(workspace.db, "placements")
    _ask(workspace, workspace.db, "round_digits", "bids_or_withdrawals")
    if moved := _names_from(workspace, "moves"):
        return {name: f'from "corrected {name}"' for name in moved}
    workspace.evaluate_conditions("high_bid_lists")
    workspace.evaluate_conditions("round_conditions")
    _ask(workspace, workspace.db, "eligibility_round", "stacked_withdrawals")
    if moved := _names_from(workspace, "new_rounds"):
        return {name: f'from "corrected {name}"' for name in moved}
    _ask(workspace, workspace.db, "day_first")
    if redated := _names_from(workspace, "swaps"):
        return {"files": 'from "corrected files"'} | {f"raw.{name}": _with_dates_swapped(name) for name in redated}
    for name in _names_from(workspace, "unplaced"):
        workspace.filter_rows(get_raw_table(name), "from ($rows) where round is not null")
    return {}


def ask_about_high_bids(workspace: Workspace) -> None:
    """Before copies are compared, since the lists from before and after a round's withdrawals are no copies."""
    _decide(workspace, "high_bids_before_withdrawals")
    if workspace.applies(template := resources.query("unify/steps", "after_withdrawals").sql):
        workspace.filter_rows(get_raw_table("high_bids"), template)


def ask_for_fcc_numbers(workspace: Workspace) -> set[int]:
    with workspace.cursor() as db:
        create_from_rows(db, "fcc_numbers", "bidder_num integer", [[number] for number in FCC_NUMBERS])
        _ask(workspace, db, "fcc_number")
        return {number for (number,) in db.execute("from fcc_numbers").fetchall()}


def ask_about_rows(workspace: Workspace) -> None:
    """Once products and bidders are known. answers.sql has the tables that this fills."""

    def about_bids_and_withdrawals(db: Connection) -> None:
        workspace.step(db, "stood")
        _ask(workspace, db, "standing_among_new")
        workspace.evaluate_conditions("listed_withdrawals", db)
        workspace.step(db, "withdrawable")
        _ask(workspace, db, "withdrawal_round", "repeated_withdrawals")
        workspace.step(db, "apply_recounts")

    def about_waivers(db: Connection) -> None:
        _ask(workspace, db, "waiver_letters")

    workspace.step(workspace.db, "answers")
    workspace.evaluate_conditions("row_conditions")
    _decide(workspace, "high_bid_round")
    workspace.amend_staging("high_bids", "with_placed_rounds")
    _decide(workspace, "bid_counts")
    workspace.together([about_bids_and_withdrawals, about_waivers])
    workspace.amend_staging("high_bids", "with_new_bids")
    _decide(workspace, "eligibility_timing")
    for name in ("eligibility_of_bidders", "bidders_who_reduced"):
        workspace.amend_staging(name, "without_retimed")
    _ask(workspace, workspace.db, "results_first_won")
