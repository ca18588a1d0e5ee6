"""Of the sheets that list one round of a table, take the one that the evidence favours. The others stay as text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...duplicates.comparison import compare, continues, disagreement, round_of_copy
from ...duplicates.evidence import ranking, reason
from ...duplicates.listings import Listing, RoundRows, listings, scores, sums_up
from ...model.findings import Finding
from ...model.layouts import RawTable
from ...model.registry import Auction
from ...readers.grid import Mask
from ..cast.typed import TypedTable


class Share(NamedTuple):
    """The rows that one sheet has of one round."""

    sheet: int
    round: int | None


class Resolutions(NamedTuple):
    losers: dict[Share, Finding]
    rounds: dict[int, int]  # that sheets with none take from the sheet whose bids they share


def rows_of(typed: TypedTable, number: int | None) -> Mask:
    if typed.raw_table.round not in typed.numbers:
        return np.ones(len(typed.keep), bool)
    found: Mask = typed.numbers[typed.raw_table.round][typed.span] == number
    return found


def rounds_of(typed: TypedTable) -> list[int | None]:
    return list(typed.count_by(typed.raw_table.round)) if typed.raw_table.round in typed.numbers else [typed.round]


def _table(typed: TypedTable, number: int | None) -> RoundRows:
    title_hints, rows = typed.table.title_hints, typed.keep & rows_of(typed, number)
    facts: dict[str, float | None] = {
        "own_round": typed.raw_table.round in typed.numbers or "round" in title_hints,
        "own_auction": "auction_id" in typed.numbers or "auction" in title_hints,
        "visible": not typed.table.hidden,
        "after_withdrawals": not typed.table.is_before_withdrawals,
    }
    if any(finding.code == "odd_amounts" for finding in typed.findings):
        facts["whole_cents"] = False
    columns = {name: values[typed.span].filter(rows) for name, values in typed.values.items()}
    return RoundRows(typed.table.origin or f'sheet "{typed.table.name}"', typed.raw_table, columns, facts)


def _resolution(winner: Listing, loser: Listing, why: str) -> Finding:
    if winner.facts["after_withdrawals"] and not loser.facts["after_withdrawals"]:
        return Finding("repeats_rival", f"{loser.name} has the high bids from before the withdrawals of {winner.name}")
    found = compare(winner, loser)
    if found.only_repeats:
        return Finding("repeats_rival", f"{loser.name} only repeats {'a part of ' * bool(found.lacking)}{winner.name}")
    if sums_up(loser, winner):
        return Finding("repeats_rival", f"{loser.name} only sums up {winner.name}")
    return Finding("sheets_disagree", disagreement(winner, loser, found, why))


def _resolve_round(candidates: dict[Share, Listing], sheets: Sequence[TypedTable]) -> dict[Share, Finding]:
    shares, all_listings = list(candidates), list(candidates.values())
    evidence = [scores(listing, all_listings) for listing in all_listings]
    best, *others = ranking("sheets", evidence)

    def license_columns(at: int) -> set[str | None]:
        typed = sheets[shares[at].sheet]
        return set(typed.text.match.fields) & set(typed.raw_table.license.values())

    winner, losers = all_listings[best], []
    for at in others:
        if license_columns(at) == license_columns(best) and continues(winner, all_listings[at]):
            winner = replace(winner, rows=[*winner.rows, *all_listings[at].rows])
        else:
            losers.append(at)
    return {
        shares[at]: _resolution(winner, all_listings[at], reason("sheets", evidence[best], evidence[at]))
        for at in losers
    }


def _resolve_table(found: dict[Share, Listing], sheets: Sequence[TypedTable]) -> Resolutions:
    resolutions = Resolutions({}, {})
    rounds = {listing: share.round for share, listing in found.items() if share.round is not None}
    by_round: dict[int | None, dict[Share, Listing]] = defaultdict(dict)
    for share, listing in found.items():
        number = share.round
        if number is None and rounds:
            if (number := round_of_copy(listing, rounds)) is None:
                why = reason("sheets", {"own_round": True}, {"own_round": False})
                resolutions.losers[share] = _resolution(max(rounds, key=rounds.__getitem__), listing, why)
                continue
            resolutions.rounds[share.sheet] = number
        by_round[number][share] = listing
    for candidates in by_round.values():
        resolutions.losers.update(_resolve_round(candidates, sheets))
    return resolutions


def resolve_sheets(sheets: Sequence[TypedTable], auction: Auction) -> Resolutions:
    by_table: dict[RawTable, list[Share]] = defaultdict(list)
    for at, typed in enumerate(sheets):
        if typed.raw_table.compared:
            by_table[typed.raw_table] += (Share(at, number) for number in rounds_of(typed))
    resolutions = Resolutions({}, {})
    for shares in by_table.values():
        rounds = [share.round for share in shares]
        candidates = [s for s in shares if rounds.count(s.round) > 1 or (None in rounds and len(rounds) > 1)]
        found = listings([_table(sheets[share.sheet], share.round) for share in candidates], auction)
        of_table = _resolve_table(dict(zip(candidates, found, strict=True)), sheets)
        resolutions.losers.update(of_table.losers)
        resolutions.rounds.update(of_table.rounds)
    return resolutions
