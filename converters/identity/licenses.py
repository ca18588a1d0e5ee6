"""Give each license of an auction one product_id, however its files spell it. No two licenses share one."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from ..model.layouts import RawTable
from ..model.registry import Auction
from ..model.wording import unused
from .spelled_licenses import Key, License, Spelling, read_licenses

LicenseRef = tuple[RawTable, Spelling]
Occurrences = Callable[[int], Collection[object]]  # the files and rounds in which a reference occurs


class Product(NamedTuple):
    product_id: str
    market: str | None
    block: str | None
    sub_market: int | None
    area: str | None
    service: str | None
    is_package: bool
    is_makeshift: bool  # nothing told it from another license, so its id is numbered
    choices: tuple[str, ...] = ()  # where it is no product itself, but a block that stands for any of these


class _Identity(NamedTuple):
    key: Key
    label: str = ""  # only where several licenses have the key


def joined(market: str, block: str | None, sub_market: int | None) -> str:
    with_block = f"{market}-{block}" if block else market
    return f"{with_block}-{sub_market}" if sub_market else with_block


def _by_fuller_refs(refs: Sequence[LicenseRef], licenses: Sequence[License]) -> list[License]:
    """A table that gives only names takes each one's meaning from a table that gives its market too."""
    fuller: dict[str | None, dict[Key, License]] = defaultdict(dict)
    for found in licenses:
        if found.named and (found.spelled or found.package):
            fuller[found.label][found.key] = found
    adopted = []
    for (_, spelling), found in zip(refs, licenses, strict=True):
        meanings = (
            fuller.get(found.label, {}) if found.named and not found.spelled and not spelling.get("block") else {}
        )
        adopted.append(next(iter(meanings.values())) if len(meanings) == 1 else found)
    return adopted


def _contested_keys(refs: Sequence[LicenseRef], licenses: Sequence[License], occurrences: Occurrences) -> set[Key]:
    """The keys of more than one license: of two services, or with two labels in one file's round."""
    by_key: dict[Key, list[int]] = defaultdict(list)
    for at, found in enumerate(licenses):
        if found.label:
            by_key[found.key].append(at)

    def differ(one: int, other: int) -> bool:
        first, second = licenses[one], licenses[other]
        if first.service and second.service and first.service != second.service:
            return True
        in_one_table = refs[one][0] is refs[other][0]
        return in_one_table and first.label != second.label and not set(occurrences(one)).isdisjoint(occurrences(other))

    shared = {key: members for key, members in by_key.items() if len(members) > 1}
    return {key for key, members in shared.items() if any(differ(*pair) for pair in combinations(members, 2))}


def _run_together(key: Key) -> tuple[str, str]:
    return key.area, f"{key.block}{key.sub_market or ''}"


def _can_be_exact(raw_table: RawTable) -> bool:
    return bool({"name", "sub_market"} & raw_table.license.keys()) or raw_table.auction_type != "smr"


def _is_bare(found: License) -> bool:
    return found.spelled and not found.label


def _coarse_keys(refs: Sequence[LicenseRef], licenses: Sequence[License]) -> dict[Key, list[int]]:
    """Where a table has only a Block column, C can stand for C3, C4 or C5. Each such key, with their references."""
    exact = {found.key for (raw_table, _), found in zip(refs, licenses, strict=True) if _can_be_exact(raw_table)}
    with_sub_market = {_run_together(key) for key in exact if key.sub_market}

    # A row with both the name CWB007C3 and the block C shows that C can mean C3.
    meanings: dict[Key, list[int]] = defaultdict(list)
    for at, found in enumerate(licenses):
        if found.named and found.column_block:
            meanings[Key(found.key.area, found.column_block.upper(), 0)].append(at)

    def is_coarse(key: Key) -> bool:
        meant = {licenses[at].key for at in meanings[key]}
        return len(meant) > 1 or any(_run_together(only) in with_sub_market for only in meant)

    inexact = {found.key for found in licenses} - exact
    return {key: meanings[key] for key in inexact & meanings.keys() if is_coarse(key)}


def _could_be(found: License, round_key: Key, alone_in_area: bool) -> bool:
    """Block C3 could be block C with sub-market 3, or the block in its own column, or no block in a lone license."""
    key = found.key
    run_together = _run_together(round_key) == _run_together(key)
    by_its_column = (round_key.block, round_key.sub_market) == ((found.column_block or "-").upper(), key.sub_market)
    return run_together or by_its_column or (alone_in_area and not (key.block and round_key.block))


def _round_files_keys(
    refs: Sequence[LicenseRef], licenses: Sequence[License], contested: set[Key], coarse: Collection[Key]
) -> dict[Key, Key]:
    """For a license that the round files know under another block, or none, the key that they have for it.

    A round file gives a bare market and block. A list gives a name, a description or an area's full code.
    """
    round_keys = {found.key for found in licenses if _is_bare(found) and found.key not in coarse}
    listed: dict[Key, License] = {}
    lists: dict[Key, set[RawTable]] = defaultdict(set)
    for (raw_table, _), found in zip(refs, licenses, strict=True):
        if not _is_bare(found):
            listed[found.key] = found
            lists[found.key].add(raw_table)
    by_area: dict[str, list[Key]] = defaultdict(list)
    for key in round_keys:
        by_area[key.area].append(key)
    keys_in_area = Counter(key.area for key in round_keys | listed.keys())

    def candidates(key: Key) -> list[Key]:
        # A table that lists both knows them to be two licenses.
        free = (other for other in by_area[key.area] if lists[other].isdisjoint(lists[key]))
        return [other for other in free if _could_be(listed[key], other, alone_in_area=keys_in_area[key.area] == 2)]

    # Only a pair that has no other candidate on either side is one license.
    unpaired = listed.keys() - round_keys - contested
    pairs = {key: fitting[0] for key in unpaired if len(fitting := candidates(key)) == 1}
    claims = Counter(pairs.values())
    return {key: round_key for key, round_key in pairs.items() if claims[round_key] == 1}


def _markets(licenses: Iterable[License]) -> dict[str, str]:
    """Each area's one spelling: the round files' own, and of those the one in the files with no license names."""
    best: dict[str, tuple[bool, bool, str]] = {}
    for found in licenses:
        rank, area = (not found.spelled, found.named, found.market), found.key.area
        best[area] = min(best.get(area, rank), rank)
    return {area: market for area, (_, _, market) in best.items()}


def _by_label(found: License, plain_id: str) -> str:
    if found.label and found.named:
        has_block = not found.column_block or found.label.upper().endswith(found.column_block.upper())
        return found.label if has_block else f"{found.label}-{found.column_block}"
    return f"{plain_id} ({found.label})" if found.label else plain_id


def _product(identity: _Identity, spellings: Sequence[License], market: str, taken: Collection[str]) -> Product:
    best = min(
        spellings, key=lambda found: (found.key != identity.key, not found.spelled, found.named, found.block or "")
    )
    sub_market = next((s.sub_market for s in (best, *spellings) if s.sub_market == identity.key.sub_market), None)
    product_id = joined(market, best.block, sub_market)
    if identity.label or product_id in taken:
        product_id = unused(_by_label(best, product_id), taken, "{} #{}")
    if best.package:
        return Product(product_id, None, None, None, None, None, True, False)
    service = next((found.service for found in spellings if found.service), None)
    is_makeshift = not best.label and " #" in product_id
    return Product(product_id, market, best.block, sub_market, best.area, service, False, is_makeshift)


def identify_licenses(refs: Sequence[LicenseRef], auction: Auction, occurrences: Occurrences) -> list[Product]:
    """The product that each reference means."""
    licenses = _by_fuller_refs(refs, list(read_licenses(refs, auction)))
    contested = _contested_keys(refs, licenses, occurrences)
    coarse = _coarse_keys(refs, licenses)
    moved = _round_files_keys(refs, licenses, contested, coarse)
    identities = [
        _Identity(found.key, found.label or "")
        if found.key in contested
        else _Identity(moved.get(found.key, found.key))
        for found in licenses
    ]
    spellings: dict[_Identity, list[License]] = defaultdict(list)
    for identity, found in zip(identities, licenses, strict=True):
        spellings[identity].append(found)
    markets = _markets(licenses)
    products: dict[_Identity, Product] = {}
    taken: set[str] = set()
    # Licenses with nothing else to go by choose first.
    for identity in sorted(spellings, key=lambda identity: (any(s.label for s in spellings[identity]), identity)):
        products[identity] = _product(identity, spellings[identity], markets[identity.key.area], taken)
        taken.add(products[identity].product_id)
    for key, members in coarse.items():
        choices = tuple(sorted({products[identities[at]].product_id for at in members}))
        products[_Identity(key)] = products[_Identity(key)]._replace(choices=choices)
    return [products[identity] for identity in identities]
