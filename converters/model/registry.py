"""What is known of each auction apart from its files: auctions.toml and bands.toml, which explain the entries."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import starmap
from typing import Any

import pyarrow as pa
import pyarrow.csv

from . import resources

_COUNTS = ("rounds", "licenses_offered", "licenses_won", "qualified_bidders", "winning_bidders", "winning_stations")
FIGURES = (*_COUNTS, "gross", "net", "compensation")
_TEXT, _INTEGER, _MONEY = pa.string(), pa.int32(), pa.decimal128(18, 4)
_MHZ_IN_UNIT = {"MHz": Decimal(1), "kHz": Decimal("0.001")}


@dataclass(frozen=True)
class Auction:
    auction_id: int | None = None
    name: str | None = None
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    year: int | None = None
    rounds: int | None = None
    licenses_offered: int | None = None
    licenses_won: int | None = None
    qualified_bidders: int | None = None
    winning_bidders: int | None = None
    gross: str | None = None
    net: str | None = None
    winning_stations: int | None = None
    compensation: str | None = None
    source: str = ""
    evidence: str = ""
    notes: str = ""
    year_source: str = ""
    caveat: str | None = None
    caveat_source: str | None = None
    census: int | None = None
    census_evidence: str | None = None
    partial_licenses: list[str] = field(default_factory=list)
    not_won: list[str] = field(default_factory=list)
    package_sizes: dict[str, int] = field(default_factory=dict)
    block: str | None = None
    package_block: str | None = None
    set_aside: list[str] = field(default_factory=list)
    open_to_all: list[str] = field(default_factory=list)
    set_aside_source: str | None = None
    differences: dict[str, dict[str, Any]] = field(default_factory=dict)
    license_size_unit: str = "MHz"
    area_columns: dict[str, str] = field(default_factory=dict)
    block_areas: dict[str, str] = field(default_factory=dict)
    short_areas: dict[str, str] = field(default_factory=dict)

    @property
    def closing_year(self) -> int | None:
        return self.end_date.year if self.end_date else self.year

    @property
    def unexplained(self) -> list[str]:
        """The figures that are known to differ from the announced ones, for no known reason."""
        return [figure for figure, difference in self.differences.items() if difference.get("is_unexplained")]

    @property
    def mhz_in_license_size(self) -> Decimal | None:
        return _MHZ_IN_UNIT.get(self.license_size_unit)


@cache
def auctions() -> dict[int, Auction]:
    return {entry["auction_id"]: Auction(**entry) for entry in resources.toml("auctions.toml")["auction"]}


def auction(number: int | None, mock: bool = False) -> Auction:
    """The entry of an auction; an empty one for a mock auction, or one that the registry lacks."""
    return Auction() if mock or number is None else auctions().get(number, Auction())


def _table(rows: Iterable[Mapping[str, Any]], **columns: pa.DataType) -> pa.Table:
    return pa.Table.from_pylist(list(rows), pa.schema({"auction_id": _INTEGER, **columns}))


def names_and_dates(entries: Iterable[Auction]) -> pa.Table:
    rows = (vars(entry) | {"year": entry.closing_year} for entry in entries)
    return _table(rows, name=_TEXT, start_date=pa.date32(), end_date=pa.date32(), year=_INTEGER)


def caveats() -> pa.Table:
    return _table((vars(entry) for entry in auctions().values() if entry.caveat), caveat=_TEXT, caveat_source=_TEXT)


def special_products() -> pa.Table:
    """One row per product that counts as other than one license when it has a last standing bid."""
    rows = (
        {"auction_id": entry.auction_id, "product_id": product, "licenses_won": count}
        for entry in auctions().values()
        for product, count in (entry.package_sizes | dict.fromkeys(entry.not_won, 0)).items()
    )
    return _table(rows, product_id=_TEXT, licenses_won=_INTEGER)


def usual_blocks() -> pa.Table:
    rows = (vars(entry) for entry in auctions().values() if entry.block or entry.package_block)
    return _table(rows, block=_TEXT, package_block=_TEXT)


def set_asides() -> pa.Table:
    """One row per block or product whose terms of bidding we know."""
    rows = (
        {
            "auction_id": entry.auction_id,
            "name": name,
            "set_aside": name in entry.set_aside,
            "source": entry.set_aside_source,
        }
        for entry in auctions().values()
        for name in (*entry.set_aside, *entry.open_to_all)
    )
    return _table(rows, name=_TEXT, set_aside=pa.bool_(), source=_TEXT)


def unexplained_figures() -> pa.Table:
    rows = (
        {"auction_id": number, "figure": name} for number, entry in auctions().items() for name in entry.unexplained
    )
    return _table(rows, figure=_TEXT)


def _announced_figure(entry: Auction, figure: str) -> dict[str, Any]:
    value, difference = Decimal(getattr(entry, figure)), entry.differences.get(figure, {"by": "0"})
    return {
        "auction_id": entry.auction_id,
        "figure": figure,
        "announced": value,
        "in_rounds": value + Decimal(difference["by"]) if "by" in difference else None,
        "reason": difference.get("reason"),
        "source": entry.source.split()[0],
    }


def announced() -> pa.Table:
    """One row per announced figure. `in_rounds` is what the last round should give; NULL if that is unknown."""
    given = ((entry, name) for entry in auctions().values() for name in FIGURES if getattr(entry, name) is not None)
    rows = starmap(_announced_figure, given)
    return _table(rows, figure=_TEXT, announced=_MONEY, in_rounds=_MONEY, reason=_TEXT, source=_TEXT)


def censuses() -> pa.Table:
    rows = (vars(entry) for entry in auctions().values() if entry.census)
    return _table(rows, census=_INTEGER, census_evidence=_TEXT, partial_licenses=pa.list_(_TEXT))


def populations() -> pa.Table:
    """A row for each area, and a column for each census."""
    return pyarrow.csv.read_csv(pa.BufferReader(resources.text("populations.csv").encode()))


@cache
def band_rows() -> list[dict[str, Any]]:
    """One for each entry, and one for each block that it names. No service, or no block, stands for any."""
    rows = []
    for entry in resources.toml("bands.toml")["band"]:
        of_entry = {"service": None, "block": None, "mhz": None} | entry
        rows.append(of_entry)
        for blocks in entry.get("blocks", ()):
            names = blocks["names"].split()
            own = of_entry | blocks | {"has_own_edge": "frequency_mhz" in blocks and len(names) == 1}
            rows += (own | {"block": name} for name in names)
    return rows


def bands() -> pa.Table:
    columns = {"service": _TEXT, "block": _TEXT, "mhz": pa.float64(), "source": _TEXT}
    return _table(band_rows(), **columns, band=_TEXT, frequency_mhz=pa.float64(), note=_TEXT)


def block_edges() -> pa.Table:
    """The blocks whose frequency in `bands` is their own lower edge, and not that of their band or group."""
    return _table((row for row in band_rows() if row.get("has_own_edge")), service=_TEXT, block=_TEXT)


def samples() -> pa.Table:
    """The start of each simulated sample's SHA-256. `make fixtures` writes the list."""
    heading, *digests = resources.text("samples.csv").split()
    return pa.table({heading: digests})
