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
from ...model.layouts import SourceTable
from ...model.registry import Auction
from ...readers.grid import Mask
from ..cast.typed import TypedSheet


class Share(NamedTuple):
    """The rows that one sheet has of one round."""

    sheet: int
    round: int | None


class Rulings(NamedTuple):
    losers: dict[Share, Finding]
    rounds: dict[int, int]  # that sheets with none take from the sheet whose bids they share


def rows_of(typed: TypedSheet, number: int | None) -> Mask:
    if typed.source.round not in typed.numbers:
        return np.ones(len(typed.keep), bool)
    found: Mask = typed.numbers[typed.source.round][typed.span] == number
    return found


def rounds_of(typed: TypedSheet) -> list[int | None]:
    return list(typed.count_by(typed.source.round)) if typed.source.round in typed.numbers else [typed.round]


def _table(typed: TypedSheet, number: int | None) -> RoundRows:
    said, rows = typed.sheet.said, typed.keep & rows_of(typed, number)
    facts: dict[str, float | None] = {
        "own_round": typed.source.round in typed.numbers or "round" in said,
        "own_auction": "auction_id" in typed.numbers or "auction" in said,
        "visible": not typed.sheet.hidden,
    }
    if any(finding.code == "odd_amounts" for finding in typed.findings):
        facts["whole_cents"] = False
    columns = {name: values[typed.span].filter(rows) for name, values in typed.values.items()}
    return RoundRows(f'sheet "{typed.sheet.name}"', typed.source, columns, facts)


def _ruling(winner: Listing, rival: Listing, why: str) -> Finding:
    found = compare(winner, rival)
    if found.only_repeats:
        return Finding("repeats_rival", f"{rival.name} only repeats {'a part of ' * bool(found.lacking)}{winner.name}")
    if sums_up(rival, winner):
        return Finding("repeats_rival", f"{rival.name} only sums up {winner.name}")
    return Finding("sheets_disagree", disagreement(winner, rival, found, why))


def _settle_round(rivals: dict[Share, Listing], sheets: Sequence[TypedSheet]) -> dict[Share, Finding]:
    shares, all_listings = list(rivals), list(rivals.values())
    evidence = [scores(listing, all_listings) for listing in all_listings]
    best, *others = ranking("sheets", evidence)

    def license_columns(at: int) -> set[str | None]:
        typed = sheets[shares[at].sheet]
        return set(typed.text.match.fields) & set(typed.source.license.values())

    winner, losers = all_listings[best], []
    for at in others:
        if license_columns(at) == license_columns(best) and continues(winner, all_listings[at]):
            winner = replace(winner, rows=[*winner.rows, *all_listings[at].rows])
        else:
            losers.append(at)
    return {
        shares[at]: _ruling(winner, all_listings[at], reason("sheets", evidence[best], evidence[at])) for at in losers
    }


def _settle_table(found: dict[Share, Listing], sheets: Sequence[TypedSheet]) -> Rulings:
    rulings = Rulings({}, {})
    rounds = {listing: share.round for share, listing in found.items() if share.round is not None}
    by_round: dict[int | None, dict[Share, Listing]] = defaultdict(dict)
    for share, listing in found.items():
        number = share.round
        if number is None and rounds:
            if (number := round_of_copy(listing, rounds)) is None:
                why = reason("sheets", {"own_round": True}, {"own_round": False})
                rulings.losers[share] = _ruling(max(rounds, key=rounds.__getitem__), listing, why)
                continue
            rulings.rounds[share.sheet] = number
        by_round[number][share] = listing
    for rivals in by_round.values():
        rulings.losers.update(_settle_round(rivals, sheets))
    return rulings


def settle_sheets(sheets: Sequence[TypedSheet], auction: Auction) -> Rulings:
    by_table: dict[SourceTable, list[Share]] = defaultdict(list)
    for at, typed in enumerate(sheets):
        if typed.source.compared:
            by_table[typed.source] += (Share(at, number) for number in rounds_of(typed))
    rulings = Rulings({}, {})
    for shares in by_table.values():
        rounds = [share.round for share in shares]
        rivals = [s for s in shares if rounds.count(s.round) > 1 or (None in rounds and len(rounds) > 1)]
        found = listings([_table(sheets[share.sheet], share.round) for share in rivals], auction)
        of_table = _settle_table(dict(zip(rivals, found, strict=True)), sheets)
        rulings.losers.update(of_table.losers)
        rulings.rounds.update(of_table.rounds)
    return rulings
