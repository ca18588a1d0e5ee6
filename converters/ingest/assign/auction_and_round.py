"""Decide which auction and rounds a file's rows belong to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import ReadError
from ...model.findings import NO_ROUND, Finding
from ..cast.typed import ABSENT, TypedTable
from ..detect.documents import DATABASE_FORMATS, WORKBOOK_FORMATS
from ..discover.naming import Hints
from ..overrides.options import Options

NO_AUCTION = "nothing gives its auction number; pass --auction"


class Choice(NamedTuple):
    number: int | None
    conflicts: list[Finding]


def _first_given(what: str, givers: dict[str, int | None]) -> Choice:
    given = [(giver, number) for giver, number in givers.items() if number is not None]
    if not given:
        return Choice(None, [])
    (chosen_by, chosen), *others = given
    messages = ((f"{chosen_by} says {what} {chosen}, but {giver} says {n}; used {chosen}", n) for giver, n in others)
    return Choice(chosen, [Finding(f"{what}_conflict", text, value=str(n)) for text, n in messages if n != chosen])


def _auction_in_rows(tables: Sequence[TypedTable], hints: Hints) -> tuple[int, int] | None:
    """The auction that most rows give, and the number of the first such row."""
    having = [typed for typed in tables if "auction_id" in typed.numbers]
    votes: Counter[int] = Counter()
    for typed in having:
        votes.update(typed.count_by("auction_id"))
    for typed in () if votes else having:  # rows that were all set aside can still say where they belong
        votes.update(number for number in typed.numbers["auction_id"][typed.span][:1].tolist() if number != ABSENT)
    if not votes:
        return None
    auction = max(votes, key=lambda number: (votes[number], number == hints.any_auction))
    rows = (typed.table.grid.rows[typed.numbers["auction_id"][typed.span] == auction] for typed in having)
    return auction, int(next(found[0] for found in rows if len(found)))


def choose_auction(tables: Sequence[TypedTable], hints: Hints, options: Options, siblings: int | None) -> Choice:
    in_rows, row = _auction_in_rows(tables, hints) or (None, None)
    speakers = [typed for typed in tables if typed.table.match] or tables
    title_hints = (typed.table.title_hints["auction"] for typed in speakers if "auction" in typed.table.title_hints)
    givers = {
        "the auction column": in_rows,
        "the table itself": next(title_hints, None),
        "the file name": hints.auction,
        "the folder": hints.folder_auction,
        "a file beside it": siblings,
        "--auction": options.auction,
    }
    auction, conflicts = _first_given("auction", givers)
    if auction is None:
        auction = next(filter(None, (typed.table.title_hints.get("auction_in_name") for typed in speakers)), None)
    if in_rows is not None:
        conflicts = [finding._replace(row=row, column="auction_id", value=str(in_rows)) for finding in conflicts]
    return Choice(auction, conflicts)


def or_the_folders(auction: Choice, of_folder: int | None) -> Choice:
    """`of_folder` is the auction of all the other files there."""
    if auction.number is not None or of_folder is None:
        return auction
    return Choice(of_folder, [Finding("auction_assumed", f"took it for auction {of_folder}; else pass --auction")])


def named_round(hints: Hints) -> Choice:
    return _first_given("round", {"the file name": hints.round, "the folder": hints.folder_round})


def _in_auction(typed: TypedTable, auction: int) -> TypedTable:
    if "auction_id" not in typed.numbers:
        return typed
    numbers = typed.kept_numbers("auction_id")
    others = (numbers != auction) & (numbers != ABSENT)
    return typed.reporting(others, "other_auction", "auction_id", f"the other rows say {auction}", set_aside=True)


def _with_own_rounds(typed: TypedTable, named: int | None) -> TypedTable:
    column = typed.raw_table.round
    may_have_earlier_rounds = typed.raw_table.cumulative or typed.table.format in (*DATABASE_FORMATS, *WORKBOOK_FORMATS)
    is_ahead = named is not None and typed.count_by(column).keys() == {named + 1}
    if is_ahead and typed.raw_table.name == "maximum_eligibility":
        typed = _left_open(typed, "round_ahead", "its rows give the round after that of its name", named)
    for number in typed.count_by(column):
        if named is not None and (number > named or (number < named and not may_have_earlier_rounds)):
            message = f"the row says round {number}, but the file is named for round {named}; used {number}"
            typed = typed.reporting(typed.kept_numbers(column) == number, "round_conflict", column, message)
    return typed


def _left_open(typed: TypedTable, code: str, message: str, given_round: int | None) -> TypedTable:
    """The table with the finding by which unifying knows to ask the auction's other files."""
    finding = Finding(code, message, value=None if given_round is None else str(given_round))
    return replace(typed, findings=[*typed.findings, finding])


def placed(typed: TypedTable, auction: int, named: int | None, fallback: int | None) -> TypedTable:
    """The table with its round, and without the rows of other auctions.

    `named` is the round that its file's path gives, and `fallback` the one for a file that gives none.
    """
    typed = _in_auction(typed, auction)
    raw_table = typed.raw_table
    if not raw_table.round:
        return typed
    if typed.table.origin:
        named = typed.table.title_hints.get("round", named)
    number, conflicts = _first_given(
        "round", {"the table itself": typed.table.title_hints.get("round"), "its path": named}
    )
    typed = replace(typed, round=fallback if number is None else number)
    if typed.text.match.table_is_open:
        typed = _left_open(typed, "open_table", "nothing in it says whether it has bids or withdrawals", number)
    rows_give_it = raw_table.round in typed.numbers and len(typed.keep) > 0
    round_is_open = number is None and not rows_give_it and raw_table.is_round_file and typed.table.name is None
    if round_is_open:
        typed = _left_open(typed, "open_round", NO_ROUND, fallback)
    if raw_table.round in typed.numbers:
        return _with_own_rounds(typed, named)
    if typed.round is None:
        if round_is_open or (raw_table.snapshot and typed.kept):  # the auction's other files may yet show it
            return typed
        raise ReadError(NO_ROUND, "no_round")
    if conflicts:
        typed = replace(typed, findings=[*typed.findings, *conflicts])
    if raw_table.not_after in typed.numbers:
        later = typed.kept_numbers(raw_table.not_after) > (typed.round or 0)
        message = f"is later than the file's round, {typed.round}"
        return typed.reporting(later, "round_conflict", raw_table.not_after, message)
    return typed
