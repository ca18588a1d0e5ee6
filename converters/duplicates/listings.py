"""Normalize one round of a sheet or file, so that copies in different layouts can be compared."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..identity.licenses import Product, identify_licenses
from ..model.bidder_names import FCC_NAME, FCC_NUMBERS, NOT_AUCTIONED
from ..model.layouts import RawTable
from ..model.license_names import read_name
from ..model.registry import Auction
from .amounts import Amounts, Numbers, sense, total
from .evidence import Scores

_WHOLE = 0.75  # of the most bids that any candidate lists; a damaged original must not lose to just any copy
_READABLE = 0.9


class ListedRow(NamedTuple):
    """One row. Its fields are the roles under `compared` in raw_tables.toml; a license with no bid has no gross."""

    gross: float | None = None
    net: float | None = None
    credit: float | None = None
    minimum: float | None = None
    holder: str | None = None
    population: float | None = None
    size: float | None = None
    description: str | None = None


@dataclass(frozen=True, eq=False)
class Listing:
    name: str  # of its sheet or file
    raw_table: RawTable
    rows: Sequence[tuple[Product, ListedRow]]
    facts: Scores  # the evidence that its rows don't show

    @cached_property
    def by_license(self) -> dict[str, list[ListedRow]]:
        found = defaultdict(list)
        for product, row in self.rows:
            found[product.product_id].append(row)
        return dict(found)

    @cached_property
    def bids(self) -> list[tuple[Product, ListedRow]]:
        return [(product, row) for product, row in self.rows if row.gross]

    @cached_property
    def bid_count(self) -> int:
        """A license has one standing bid, however many rows repeat it."""
        return len({product for product, _ in self.bids} if self.raw_table.standing else self.bids)

    @cached_property
    def amounts(self) -> Amounts:
        def column(role: str) -> Numbers:
            return np.array([getattr(row, role) for _, row in self.bids], np.float64)

        return Amounts(*map(column, Amounts._fields))

    @property
    def total(self) -> float:
        return total(self.amounts.gross)

    @cached_property
    def roles(self) -> set[str]:
        return {role for role in ListedRow._fields if any(getattr(row, role) for _, row in self.rows)}

    @cached_property
    def unreadable(self) -> int:
        return sum(not (product.is_package or read_name(product.area or "")) for product, _ in self.rows)


class RoundRows(NamedTuple):
    """Typed rows of a raw table, of one round."""

    name: str
    raw_table: RawTable
    columns: Mapping[str, pa.Array | pa.ChunkedArray]
    facts: Scores


def compared_columns(raw_table: RawTable) -> list[str]:
    holds = [raw_table.standing["holds"]] if "holds" in raw_table.standing else []
    return list(
        dict.fromkeys([*raw_table.license.values(), *raw_table.compared.values(), *raw_table.bidder.values(), *holds])
    )


@cache
def _matches(pattern: str, name: object) -> bool:
    return isinstance(name, str) and re.search(pattern, name.lower()) is not None


def _listed_row(row: Mapping[str, Any], raw_table: RawTable, product: Product) -> ListedRow:
    given = {role: row[column] for role, column in raw_table.compared.items() if row.get(column) is not None}
    values = {role: value if isinstance(value, str) else float(value) for role, value in given.items()}
    if product.is_package:  # the FCC's own files describe one in several ways
        values.pop("description", None)
    number, name = (row.get(raw_table.bidder.get(role, "")) for role in ("number", "name"))
    if number in FCC_NUMBERS or _matches(FCC_NAME, name) or not values.get("gross"):
        return ListedRow(**values)._replace(gross=None, net=None, holder=None)  # type: ignore[arg-type]
    bidder = next((str(row[column]) for column in raw_table.bidder.values() if row.get(column)), None)
    return ListedRow(**({"holder": bidder} | values))  # type: ignore[arg-type]


def _rows(table: RoundRows) -> list[dict[str, Any]]:
    raw_table = table.raw_table
    rows = pa.table({c: table.columns[c] for c in compared_columns(raw_table) if c in table.columns}).to_pylist()
    name, holds = raw_table.bidder.get("name"), raw_table.standing.get("holds")
    return [row for row in rows if row.get(holds, True) and not _matches(NOT_AUCTIONED, row.get(name))]


def listings(tables: Sequence[RoundRows], auction: Auction) -> list[Listing]:
    """The licenses of all are identified together, so that two spellings of one are the same product."""
    rows = [_rows(table) for table in tables]
    occurrences: dict[tuple[RawTable, tuple[tuple[str, Any], ...]], set[int]] = defaultdict(set)
    spellings = []
    for at, table in enumerate(tables):
        roles = [(role, column) for role, column in table.raw_table.license.items() if column in table.columns]
        own = [tuple((role, row[c]) for role, c in roles if row[c] is not None) for row in rows[at]]
        spellings.append([(table.raw_table, spelling) for spelling in own])
        for spelling in spellings[-1]:
            occurrences[spelling].add(at)
    refs = [(raw_table, dict(spelling)) for raw_table, spelling in occurrences]
    products = dict(
        zip(occurrences, identify_licenses(refs, auction, list(occurrences.values()).__getitem__), strict=True)
    )
    return [
        Listing(
            table.name,
            table.raw_table,
            [
                (products[spelling], _listed_row(row, table.raw_table, products[spelling]))
                for spelling, row in zip(spelled, own, strict=True)
            ],
            table.facts,
        )
        for table, spelled, own in zip(tables, spellings, rows, strict=True)
    ]


def sums_up(summary: Listing, other: Listing) -> bool:
    return summary.bid_count < other.bid_count and abs(summary.total - other.total) < 1


def scores(listing: Listing, candidates: Sequence[Listing]) -> Scores:
    """`candidates` includes the listing itself. A sound file with the FCC's name is never taken for a part."""
    is_the_fccs = listing.facts.get("fcc_name") and listing.facts.get("undamaged")
    peers = [candidate for candidate in candidates if candidate.facts.get("fcc_name") or not is_the_fccs]
    is_a_part = listing.bid_count < _WHOLE * max(candidate.bid_count for candidate in peers)
    shown = {
        "whole": not (is_a_part or any(sums_up(listing, candidate) for candidate in peers)),
        "names_bidders": all(row.holder for _, row in listing.bids),
        "readable_licenses": listing.unreadable <= (1 - _READABLE) * len(listing.rows),
        "most_licenses": len(listing.by_license if listing.raw_table.standing else listing.rows),
        "fullest": len(listing.roles) if listing.raw_table.snapshot else None,
    }
    return {**shown, **sense(listing.amounts, [candidate.amounts.gross for candidate in candidates]), **listing.facts}
