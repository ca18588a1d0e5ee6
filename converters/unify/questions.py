"""Ask an auction's files what the notices leave open. Each question is a file of schemas/questions/, with its evidence.

The answers rest on the raw layer and the ledger alone, and are worked out anew whenever the auction changes. So the
order in which its files were converted doesn't matter.
"""

from collections.abc import Mapping
from functools import partial

from ..dataset.engine import Connection, create_from_rows, typed_columns
from ..model.bidder_names import FCC_NUMBERS
from ..model.layouts import get_raw_table
from ..model.tables import stored_table
from .workspace import Workspace

# In the order in which they are asked, since each may rest on the answers before it.
ABOUT_PLACES = ("round_digits", "bids_or_withdrawals")
ABOUT_DATES = ("day_first",)
ABOUT_BIDDERS = ("fcc_number",)
ABOUT_WAIVERS = ("waiver_letters",)
ABOUT_BIDS = ("standing_among_new",)
ABOUT_WITHDRAWALS = ("withdrawal_round", "repeated_withdrawals")
QUESTIONS = (*ABOUT_PLACES, *ABOUT_DATES, *ABOUT_BIDDERS, *ABOUT_WAIVERS, *ABOUT_BIDS, *ABOUT_WITHDRAWALS)

Corrections = Mapping[str, str]  # for each stored table that is to change, a query for all its rows


def _ask(workspace: Workspace, questions: tuple[str, ...], db: Connection) -> None:
    for name in questions:
        workspace.step(db, name, "questions")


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
    _ask(workspace, ABOUT_PLACES, workspace.db)
    if moved := _names_from(workspace, "moves"):
        return {name: f'from "corrected {name}"' for name in moved}
    _ask(workspace, ABOUT_DATES, workspace.db)
    if redated := _names_from(workspace, "swaps"):
        return {"files": 'from "corrected files"'} | {f"raw.{name}": _with_dates_swapped(name) for name in redated}
    for name in _names_from(workspace, "unplaced"):
        workspace.filter_rows(get_raw_table(name), "from ($rows) where round is not null")
    return {}


def ask_for_fcc_numbers(workspace: Workspace, db: Connection) -> set[int]:
    create_from_rows(db, "fcc_numbers", "bidder_num integer", [[number] for number in FCC_NUMBERS])
    _ask(workspace, ABOUT_BIDDERS, db)
    return {number for (number,) in db.execute("from fcc_numbers").fetchall()}


def ask_about_rows(workspace: Workspace) -> None:
    """Once products and bidders are known. answers.sql has the tables that this fills."""

    def about_bids_and_withdrawals(db: Connection) -> None:
        workspace.step(db, "stood")
        _ask(workspace, ABOUT_BIDS, db)
        workspace.evaluate_conditions("listed_withdrawals", db)
        workspace.step(db, "withdrawable")
        _ask(workspace, ABOUT_WITHDRAWALS, db)
        workspace.step(db, "apply_recounts")

    workspace.step(workspace.db, "answers")
    workspace.together([about_bids_and_withdrawals, partial(_ask, workspace, ABOUT_WAIVERS)])
