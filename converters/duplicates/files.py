"""Choose between the files that hold the same round of a table, and decide whether to merge the others into it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.wording import dollars
from .comparison import Comparison, compare, continues, disagreement
from .evidence import ranking, reason
from .listings import Listing, scores

_FEWEST_DIFFERENCES = 2  # for one warning to stand for them; a single one is told best row by row


class Resolution(NamedTuple):
    listing: Listing
    winner: Listing
    is_set_aside: bool = False  # it adds nothing to the unified tables
    is_a_part: bool = False  # so the rows that it lacks need no warning
    code: str | None = None  # of its finding
    message: str | None = None


def _is_more_original(one: Listing, other: Listing) -> bool:
    return any(one.facts[evidence] and not other.facts[evidence] for evidence in ("fcc_name", "fcc_headings"))


def _mostly_agree(winner: Listing, loser: Listing, found: Comparison) -> bool:
    """Then the two are merged, and each row that differs is reported."""
    added = found.added if winner.facts["undamaged"] else 0  # else they may be the rows that were lost
    different = found.differing + added
    if found.other_holders or (loser.raw_table.snapshot and not found.shared):
        return False
    is_longer = added or found.doubled or (len(loser.bids) > len(winner.bids) and winner.facts["undamaged"])
    if is_longer and _is_more_original(winner, loser):  # in a merge, the longer would lead
        return False
    overlap = len(winner.bids) - (found.lacking if added else 0)
    return different < _FEWEST_DIFFERENCES or (2 * different <= len(loser.bids) and 2 * overlap >= len(winner.bids))


def _resolution(winner: Listing, loser: Listing, why: str) -> Resolution:
    found = compare(winner, loser)
    if not _mostly_agree(winner, loser, found):
        return Resolution(loser, winner, True, False, "copies_disagree", disagreement(winner, loser, found, why))
    # Rows that only the winner has are news if nobody could tell which licenses they are.
    is_a_part = loser.raw_table.snapshot and bool(found.lacking) and not found.added
    is_a_part &= winner.unreadable <= loser.unreadable
    # The FCC's own files are whole, so the winner's further rows may have been added.
    if found.other_details or (is_a_part and loser.facts["fcc_name"]):
        return Resolution(loser, winner, False, is_a_part, "copies_disagree", disagreement(winner, loser, found, why))
    if is_a_part and found.only_repeats:
        message = f"only repeats a part of {winner.name}: {dollars(loser.total)} of its {dollars(winner.total)}"
        return Resolution(loser, winner, False, True, "repeats_rival", message)
    return Resolution(loser, winner, False, is_a_part)


def _is_a_piece(whole: Listing, loser: Listing) -> bool:
    """The FCC's own files are whole."""
    is_the_fccs = whole.facts["fcc_name"] or loser.facts["fcc_name"]
    return not is_the_fccs and whole.raw_table is loser.raw_table and continues(whole, loser)


def resolve_files(candidates: Sequence[Listing]) -> list[Resolution]:
    """The best first. Where evidence can't decide, the given order does."""
    evidence = [scores(listing, candidates) for listing in candidates]
    best, *others = ranking("files", evidence)
    winner = whole = candidates[best]
    pieces = []
    for at in others:
        if _is_a_piece(whole, candidates[at]):
            pieces.append(at)
            whole = replace(whole, rows=[*whole.rows, *candidates[at].rows])
    losers = (at for at in others if at not in pieces)
    return [
        *(Resolution(candidates[at], winner) for at in (best, *pieces)),
        *(_resolution(whole, candidates[at], reason("files", evidence[best], evidence[at])) for at in losers),
    ]
