"""Compare a losing copy with the one that was taken, row by row."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..identity.bidders import may_be_cut
from ..model.bidder_names import CUT_LENGTHS
from ..model.layouts import squeeze
from ..model.wording import dollars
from .amounts import CENT
from .listings import ListedRow, Listing

_DETAILS = {"population": "populations", "size": "license sizes", "credit": "credits", "description": "market names"}


class Comparison(NamedTuple):
    shared: int  # licenses that both list
    differing: int  # the candidate's rows for those, with another amount
    added: int  # its bids on licenses that the winner doesn't list
    lacking: int  # the winner's bids on licenses that it doesn't list
    other_holders: bool  # for the same bids
    other_details: list[str]
    doubled: int = 0  # its further rows for a license whose one standing bid it has given already

    @property
    def has_only_its_bids(self) -> bool:
        return not (self.differing or self.added)

    @property
    def only_repeats(self) -> bool:
        return self.has_only_its_bids and not (self.other_holders or self.other_details or self.doubled)


def same_text(one: str, other: str) -> bool:
    """Apart from case, punctuation, and the cutting of long names."""
    short, long = sorted((one, other), key=len)
    return squeeze(short) == squeeze(long) or (may_be_cut(short) and squeeze(long).startswith(squeeze(short)))


def _same_bid(one: ListedRow, other: ListedRow) -> bool:
    same_net = not (one.net and other.net) or abs(one.net - other.net) < CENT / 2
    return abs((one.gross or 0) - (other.gross or 0)) < CENT / 2 and same_net


def _other_holders(pairs: Iterable[tuple[ListedRow, ListedRow]]) -> bool:
    names = {(one.holder, other.holder) for one, other in pairs if one.holder and other.holder}
    sides = [{name[side] for name in names} for side in (0, 1)]
    full = [side for side in sides if any(len(name) > min(CUT_LENGTHS) for name in side)]
    if len(full) == 1:  # the others are nicknames, which need only stand for one bidder each
        return len(full[0]) < len(names)
    return not all(same_text(*pair) for pair in names)


def _differ(one: str | float | None, other: str | float | None) -> bool:
    if isinstance(one, str) and isinstance(other, str):
        return not same_text(one, other)
    return bool(one and other) and one != other


def compare(winner: Listing, loser: Listing) -> Comparison:
    """Holders and details are compared between lists of holders. Other tables name bidders in other ways."""
    pairs, differing, added = [], 0, 0
    for product, row in loser.rows:
        own = winner.by_license.get(product.product_id, [])
        if same := [found for found in own if _same_bid(found, row)]:
            pairs.append((next((found for found in same if found.holder == row.holder), same[0]), row))
        elif own:
            differing += 1
        elif row.gross:
            added += 1
    if not (winner.raw_table.snapshot and loser.raw_table.snapshot):
        pairs = []
    return Comparison(
        shared=len(winner.by_license.keys() & loser.by_license.keys()),
        differing=differing,
        added=added,
        lacking=sum(product.product_id not in loser.by_license for product, _ in winner.bids),
        doubled=max(len(loser.bids) - loser.bid_count - (len(winner.bids) - winner.bid_count), 0),
        other_holders=_other_holders(pairs),
        other_details=[
            what
            for role, what in _DETAILS.items()
            if any(_differ(getattr(a, role), getattr(b, role)) for a, b in pairs)
        ],
    )


def continues(winner: Listing, loser: Listing) -> bool:
    """Whether a long list was split over sheets or files, as by block or by bidder."""

    def facts(listing: Listing) -> set[tuple[str, str | None]]:
        return {(p.product_id, None if listing.raw_table.standing else row.holder) for p, row in listing.rows}

    def areas(listing: Listing, with_block: bool) -> set[str | None]:
        return {product.area for product, _ in listing.rows if bool(product.block) == with_block}

    sums_blocks = areas(loser, False) & areas(winner, True) or areas(loser, True) & areas(winner, False)
    same_total = bool(loser.bids) and abs(loser.total - winner.total) < 1
    alike = bool(loser.unreadable) == bool(winner.unreadable)
    return alike and not (same_total or sums_blocks) and facts(winner).isdisjoint(facts(loser))


def disagreement(winner: Listing, loser: Listing, found: Comparison, why: str) -> str:
    """The one warning about a candidate."""
    differences = [
        ("they share no license", not found.shared),
        (f"{found.differing + found.added:,} of its rows differ", found.shared and not found.has_only_its_bids),
        (f"it lists a license again in {found.doubled:,} rows", found.doubled),
        (f"it lacks {found.lacking:,} of the bids", found.lacking and found.shared and found.only_repeats),
        ("its holders differ", found.other_holders),
        (f"its {' and '.join(found.other_details)} differ", found.other_details),
    ]
    return (
        f"{loser.name} totals {dollars(loser.total)} and {winner.name} {dollars(winner.total)}; "
        f"{', and '.join(text for text, applies in differences if applies)}. Took {winner.name}: {why}"
    )


def _is_copy_of(original: Listing, listing: Listing) -> bool:
    if not (original.bids and listing.bids):
        return False
    same_amounts = sorted(listing.amounts.gross) == sorted(original.amounts.gross)
    return same_amounts or compare(original, listing).has_only_its_bids or compare(listing, original).has_only_its_bids


def round_of_copy(listing: Listing, rounds: Mapping[Listing, int]) -> int | None:
    """For a sheet or file with no round: the latest round whose list has the same bids, or more or fewer of them."""
    return max((number for original, number in rounds.items() if _is_copy_of(original, listing)), default=None)
