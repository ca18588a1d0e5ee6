"""Fetch the spellings of an auction's licenses, and store the products that they mean."""

from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import pyarrow as pa

from ..dataset.engine import Connection, create_from_arrow, create_from_rows
from ..identity.licenses import LicenseRef, Product, identify_licenses, joined
from ..model import registry
from ..model.layouts import RawTable
from ..model.license_names import is_permit, widest_mhz
from ..model.registry import Auction
from .staging import auctioned_rows, occurrence_of, role_column
from .workspace import Workspace

_PRODUCT_COLUMNS = """product_id varchar, market varchar, block varchar, sub_market integer, area varchar,
    service varchar, is_package boolean, is_makeshift boolean, bandwidth_mhz double, is_permit boolean,
    widest_mhz integer, supply integer, source_table varchar"""


def _license_spellings(db: Connection, raw_table: RawTable, with_occurrences: bool = False) -> pa.Table:
    columns = ", ".join(f'{role_column(raw_table.license, role)} as "{role}"' for role in raw_table.license)
    occurrences = f", list(distinct {occurrence_of(raw_table)}) as occurrences" if with_occurrences else ""
    order = ", ".join(f'"{role}"' for role in raw_table.license)
    query = f"select {columns}{occurrences} from {auctioned_rows(raw_table)} group by all order by {order}"
    found: pa.Table = db.sql(query).to_arrow_table()
    return found


def _is_plain(spelling: Mapping[str, Any], product: Product) -> bool:
    market, block = spelling.get("market"), spelling.get("block")
    same_parts = market is not None and (market, block) == (product.market, product.block)
    return same_parts and product.product_id == joined(market or "", block, spelling.get("sub_market"))


def _bandwidths(auction: Auction) -> dict[tuple[str | None, str | None], float | None]:
    rows = (row for row in registry.band_rows() if row["auction_id"] == auction.auction_id)
    return {(row["service"], row["block"]): row["mhz"] for row in rows}


def _save_products(db: Connection, products: Mapping[Product, RawTable], auction: Auction) -> None:
    bandwidths = _bandwidths(auction)

    def bandwidth(product: Product) -> float | None:
        keys = ((product.service, product.block), (None, product.block), (product.service, None), (None, None))
        return None if product.is_package else next((bandwidths[key] for key in keys if key in bandwidths), None)

    def row(product: Product, raw_table: RawTable) -> tuple[object, ...]:
        *own, _choices = product
        of_service = is_permit(product.service, product.area), widest_mhz(product.service)
        return *own, bandwidth(product), *of_service, 1 if raw_table.auction_type == "smr" else None, raw_table.name

    create_from_rows(
        db, "staging.products", _PRODUCT_COLUMNS, [row(p, s) for p, s in products.items() if not p.choices]
    )
    if coarse := [(product.product_id, product.choices) for product in products if product.choices]:
        create_from_rows(db, "staging.coarse_blocks", "product_id varchar, choices varchar[]", coarse)


class _LicenseRefs:
    """The distinct spellings of all tables. One with no name means the same in every round file, and is listed once."""

    def __init__(self) -> None:
        self.listed: list[LicenseRef] = []
        self.rows: list[int] = []  # of each, among its table's spellings
        self._indices: dict[tuple[object, ...], int] = {}

    def add(self, raw_table: RawTable, spellings: pa.Table) -> list[int]:
        """Returns where each of the table's spellings is listed."""
        given = {
            role: spellings[role].to_pylist()
            for role in raw_table.license
            if spellings[role].null_count < len(spellings)
        }
        roles = tuple(given)
        kind = (roles, raw_table if raw_table.snapshot or "name" in roles else None)
        indices = []
        for row, values in enumerate(zip(*given.values(), strict=True)):
            indices.append(at := self._indices.setdefault((kind, values), len(self.listed)))
            if at == len(self.listed):
                self.listed.append((raw_table, dict(zip(roles, values, strict=True))))
                self.rows.append(row)
        return indices


def find_products(workspace: Workspace, db: Connection, auction: Auction) -> set[RawTable]:
    """Make staging.products and the tables to look them up in. Returns the raw tables that need theirs."""
    tables = {raw_table: _license_spellings(db, raw_table) for raw_table in workspace.raw_tables if raw_table.license}
    refs = _LicenseRefs()
    indices = {raw_table: refs.add(raw_table, table) for raw_table, table in tables.items()}

    @cache
    def all_occurrences(raw_table: RawTable) -> pa.ChunkedArray:
        return _license_spellings(db, raw_table, with_occurrences=True)["occurrences"]

    def occurrences(at: int) -> Collection[object]:
        return list(all_occurrences(refs.listed[at][0])[refs.rows[at]].as_py())

    products = identify_licenses(refs.listed, auction, occurrences)
    pairs = list(zip(products, refs.listed, strict=True))
    _save_products(db, {product: raw_table for product, (raw_table, _) in pairs}, auction)
    workspace.set_conditions(
        makeshift_ids=any(product.is_makeshift for product in products),
        coarse_blocks=any(product.choices for product in products),
    )
    not_plain = {at for at, (product, (_, spelling)) in enumerate(pairs) if not _is_plain(spelling, product)}
    need_lookup = {raw_table for raw_table in tables if not not_plain.isdisjoint(indices[raw_table])}
    for raw_table in need_lookup:
        table = tables[raw_table]
        for part, name in enumerate(("product_id", "product_market", "product_block")):
            table = table.append_column(name, pa.array([products[at][part] for at in indices[raw_table]], pa.string()))
        create_from_arrow(db, f"staging.{raw_table.name}_licenses", table)
    return need_lookup
