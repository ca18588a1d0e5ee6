"""Give each bidder of an SMR auction one bidder_id, however its files name it.

A number decides, then an account or an FRN. Two files that give the same standing bid mean the same bidder. Names
count last, whole or cut.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from ..model.bidder_names import CUT_LENGTHS, FCC_NAME, FCC_NUMBERS
from ..model.layouts import RawTable, squeeze


class BidderRef(NamedTuple):
    """One way in which a table names a bidder."""

    raw_table: RawTable
    number: int | None = None
    account: str | None = None
    frn: str | None = None
    name: str | None = None
    occurrences: frozenset[int] = frozenset()  # the files and rounds that list it with a standing bid


class Identity(NamedTuple):
    bidder_id: str | None
    is_fcc: bool = False
    candidates: tuple[str, ...] = ()  # where a name fits several bidders; it is then its own bidder_id


@dataclass(eq=False)
class _Bidder:
    bidder_id: str
    refs: list[BidderRef] = field(default_factory=list)

    def has(self, role: str) -> set[object]:
        return {getattr(ref, role) for ref in self.refs} - {None}

    @property
    def names(self) -> list[str]:
        return [ref.name for ref in self.refs if ref.name]


def _is_fcc_name(name: str | None) -> bool:
    return name is not None and re.search(FCC_NAME, name.lower()) is not None


def _name_key(name: str) -> str:
    return name[: max(CUT_LENGTHS)].rstrip().lower()


def may_be_cut(name: str) -> bool:
    """A cut name loses the space that it ends in."""
    return any(len(name) in (length - 1, length) for length in CUT_LENGTHS)


def _stand_side_by_side(one: BidderRef, other: BidderRef) -> bool:
    """Within one list of standing bids, two names are two bidders."""
    return (
        one.raw_table is other.raw_table
        and one.name != other.name
        and not one.occurrences.isdisjoint(other.occurrences)
    )


def _are_different_bidders(one: BidderRef, other: BidderRef) -> bool:
    if one.number is not None and other.number is not None:
        return one.number != other.number
    return _stand_side_by_side(one, other)


class _Register:
    """The bidders found so far."""

    def __init__(self, refs: Sequence[BidderRef], same_bids: Iterable[Collection[int]]) -> None:
        self.refs = refs
        self.of: dict[int, _Bidder] = {}
        self._by_id: dict[str, _Bidder] = {}
        self._index: dict[tuple[str, str], dict[_Bidder, None]] = defaultdict(dict)
        self._partners: dict[int, set[int]] = defaultdict(set)
        for group in same_bids:
            is_a_tie = any(_are_different_bidders(refs[one], refs[other]) for one, other in combinations(group, 2))
            for at in () if is_a_tie else group:
                self._partners[at].update(group)

    def enter(self, at: int, bidder_id: str) -> None:
        ref = self.refs[at]
        bidder = self.of[at] = self._by_id.setdefault(bidder_id, _Bidder(bidder_id))
        bidder.refs.append(ref)
        keys = {"account": ref.account, "frn": ref.frn, "name": _name_key(ref.name or "")}
        for role, value in keys.items():
            if value:
                self._index[role, value][bidder] = None

    def having(self, role: str, value: str | None) -> list[_Bidder]:
        return list(self._index.get((role, value or ""), ()))

    def with_same_bid(self, at: int) -> list[_Bidder]:
        return list(dict.fromkeys(self.of[other] for other in sorted(self._partners.get(at, ())) if other in self.of))

    def with_name(self, name: str) -> list[_Bidder]:
        found = self.having("name", _name_key(name))
        if len(found) > 1 and (same_case := [bidder for bidder in found if name in bidder.names]):
            found = same_case
        if len(name) <= max(CUT_LENGTHS):
            return found
        cut = (bidder for bidder in found if all(len(other) <= max(CUT_LENGTHS) for other in bidder.names))
        return [bidder for bidder in found if name.lower() in map(str.lower, bidder.names)] or list(cut)

    def with_fuller_name(self, name: str) -> list[_Bidder]:
        start = squeeze(name)
        bidders = self._by_id.values() if may_be_cut(name) else ()
        return [bidder for bidder in bidders if any(squeeze(full).startswith(start) for full in bidder.names)]

    def with_cut_name(self, name: str) -> list[_Bidder]:
        """The bidders known by a long start of this name, as from a file that cuts names and gives numbers."""
        starts = (name[:length] for length in CUT_LENGTHS[1:] if length < len(name))
        return list(dict.fromkeys(bidder for start in starts for bidder in self.having("name", _name_key(start))))


def _by_account_or_frn(at: int, register: _Register) -> str:
    ref = register.refs[at]

    def fits(bidder: _Bidder) -> bool:
        other_account = ref.account and not bidder.has("number") and bidder.has("account") - {ref.account}
        return not (other_account or (ref.frn and bidder.has("frn") - {ref.frn}))

    evidence = (
        register.having("account", ref.account),
        register.having("frn", ref.frn),
        list(filter(fits, register.with_same_bid(at))),
        list(filter(fits, register.with_name(ref.name))) if ref.name else [],
    )
    return next((found[0].bidder_id for found in evidence if len(found) == 1), ref.account or ref.frn or "")


def _by_name(at: int, register: _Register) -> list[_Bidder]:
    """The bidders that a reference with only a name could be."""
    ref = register.refs[at]
    name = ref.name or ""

    def not_beside(bidders: Iterable[_Bidder]) -> list[_Bidder]:
        return [b for b in bidders if not any(_stand_side_by_side(ref, other) for other in b.refs)]

    def possible(bidders: Sequence[_Bidder]) -> list[_Bidder]:
        apart = not_beside(bidders)
        return [bidder for bidder in bidders if bidder in apart or bidder.has("number")]

    by_bid, by_name = possible(register.with_same_bid(at)), possible(register.with_name(name))
    # The tracking tool's names are the cross reference's. Where one of its bids says otherwise, the copies disagree.
    if len(by_name) == 1 and by_name[0].has("number") and not ref.raw_table.snapshot:
        return by_name
    return by_bid or by_name or not_beside(register.with_fuller_name(name)) or not_beside(register.with_cut_name(name))


def identify_bidders(
    refs: Sequence[BidderRef], same_bids: Iterable[Collection[int]], fcc_numbers: Collection[int] = FCC_NUMBERS
) -> list[Identity]:
    """Who each reference is. Each of `same_bids` has the indices of references that hold one standing bid."""
    register = _Register(refs, same_bids)
    fcc_numbers = {*fcc_numbers, *(m.number for m in refs if m.number is not None and _is_fcc_name(m.name))}
    fcc_names = {m.name for m in refs if m.name and m.number in fcc_numbers and not m.raw_table.standing}
    found: dict[int, Identity] = {}
    for at, ref in enumerate(refs):
        if ref.number in fcc_numbers or _is_fcc_name(ref.name) or ref.name in fcc_names:
            found[at] = Identity("FCC" if ref.number is None else str(ref.number), is_fcc=True)
        elif ref.number is not None:
            register.enter(at, str(ref.number))
    fcc_accounts = {refs[at].account for at in found} - {None}
    unnumbered = [at for at in range(len(refs)) if at not in found and at not in register.of]
    # Accounts come first and then the longest names, so that each bidder goes by the best that any file has.
    for at in sorted(unnumbered, key=lambda at: _precedence(refs[at])):
        ref = refs[at]
        if ref.account in fcc_accounts and not register.having("account", ref.account) and not ref.name:
            found[at] = Identity("FCC", is_fcc=True)
        elif ref.account or ref.frn:
            register.enter(at, _by_account_or_frn(at, register))
        elif not ref.name:
            found[at] = Identity(None)
        elif len(candidates := _by_name(at, register)) > 1:
            found[at] = Identity(ref.name, candidates=tuple(sorted(bidder.bidder_id for bidder in candidates)))
        else:
            register.enter(at, candidates[0].bidder_id if candidates else ref.name)
    return [found.get(at) or Identity(register.of[at].bidder_id) for at in range(len(refs))]


def _precedence(ref: BidderRef) -> tuple[bool, bool, int, str, str]:
    name = ref.name or ""
    return not ref.account, not ref.frn, -len(name), name, ref.raw_table.name
