"""What one spelling of a license means, taken alone.

A spelling is a row's values for the roles under `license` in raw_tables.toml: its `name`; `market`, `block` and
`sub_market`; the tracking tool's `major` and `minor` groupings; a `description`; and columns of bare area numbers.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from ..model.layouts import RawTable
from ..model.license_names import Name, ShortAreas, block_or_none, is_package, numbered_area, read_name, spellings
from ..model.registry import Auction

Spelling = Mapping[str, Any]


class Key(NamedTuple):
    """What all spellings of one license share."""

    area: str
    block: str
    sub_market: int


class License(NamedTuple):
    key: Key
    market: str  # as the file spells it, else the full code
    area: str | None = None
    block: str | None = None
    sub_market: int | None = None
    service: str | None = None
    label: str | None = None  # what else tells it apart: its name, or its description
    named: bool = False  # the label is a name
    column_block: str | None = None  # which can be coarser than the name's
    spelled: bool = False  # `market` is a round file's own spelling
    package: bool = False


@cache
def area_key(area: str) -> str:
    """FM001 and FM1 are one area."""
    return re.sub(r"^([A-Z]+)0+(?=\d+$)", r"\1", area.upper())


@cache
def _area_of(market: str, short_areas: ShortAreas) -> str:
    name = read_name(market, short_areas)
    is_just_an_area = name and name.is_certain and not (name.service or name.block or name.sub_market)
    return name.area if name and is_just_an_area else market


def _block_and_sub_market(
    name: Name | None, block: str | None, sub_market: int | None
) -> tuple[str | None, int | None]:
    """The name's block is the license's, unless the name is cut, or only runs the two columns together."""
    if name is None or name.block is None:
        return block, sub_market
    if block and (block.upper().startswith(name.block) or name.block == f"{block.upper()}{sub_market}"):
        return block, sub_market or name.sub_market or sub_market
    return name.block, name.sub_market or sub_market


def _in_area_columns(spelling: Spelling, auction: Auction, short_areas: ShortAreas) -> Name | None:
    """The area, where a market analysis has it: in the narrowest column of codes or numbers, or in the description."""
    columns = {"market": "", **auction.area_columns}
    columns |= {role: kind for role, kind in spellings()["area_columns"].items() if role not in columns}
    if spelling.get("mta") and "area_number" not in auction.area_columns:
        columns["area_number"] = columns["bta"]  # beside a column of MTAs, it numbers their parts
    of_block = next((k for blocks, k in auction.block_areas.items() if spelling.get("block") in blocks.split()), None)
    described = read_name(spelling.get("description") or "", short_areas)
    for role, kind in columns.items():
        text = str(spelling.get(role) or "")
        if kind and re.fullmatch(r"\d{1,3}(\.0*)?", text):
            if described and described.is_certain:
                return described
            area = numbered_area(of_block or kind, int(text.partition(".")[0]))
            return Name(None, area, None, None, True) if area else None
        if name := read_name(text, short_areas):
            return name
    return described if described and (described.is_certain or described.block) else None


def _grouping_in_name(spelling: Spelling) -> str | None:
    groupings = (spelling.get(role) for role in ("minor", "major"))
    numbered = [text for text in groupings if text and any(map(str.isdigit, text))]
    return next((text for text in numbered if text.upper() in (spelling.get("name") or "").upper()), None)


def _round_files_market(spelling: Spelling, name: Name | None, short_areas: ShortAreas) -> str | None:
    """The market as a round file spells it. Of the tracking tool's two groupings, the license's name decides."""
    if spelling.get("market"):
        return str(spelling["market"])
    groupings = [spelling[role] for role in ("minor", "major") if spelling.get(role)]
    if name and name.is_certain:
        return next((text for text in groupings if area_key(_area_of(text, short_areas)) == area_key(name.area)), None)
    return _grouping_in_name(spelling) or next(iter(groupings), None)


def _anything(spelling: Spelling) -> str:
    """What a license with no name and no code goes by."""
    return str(next(filter(None, map(spelling.get, ("market", "description", *spellings()["area_columns"])))))


def _read_license(spelling: Spelling, raw_table: RawTable, auction: Auction, short_areas: ShortAreas) -> License:
    label = spelling.get("name")
    column_block = block_or_none(spelling.get("block"))
    name = read_name(label, short_areas) if label else None
    certain = name is not None and name.is_certain
    lacks_its_market = "market" in raw_table.license and not raw_table.snapshot and not spelling.get("market")
    if label and (is_package(label) or (lacks_its_market and not certain)):
        return License(Key(label.upper(), "", 0), label, label=label, named=True, package=True)

    market = None if raw_table.snapshot else _round_files_market(spelling, name, short_areas)
    spelled = market is not None
    if market is None and not certain:
        market = _grouping_in_name(spelling)
        name = name if market else _in_area_columns(spelling, auction, short_areas) or name
    area = _area_of(market, short_areas) if market else name.area if name else None
    if name and area and area_key(name.area) != area_key(area):
        name = None
    block, sub_market = _block_and_sub_market(name, column_block, spelling.get("sub_market"))

    market = market or area or label or _anything(spelling)
    named = label is not None
    if not named and raw_table.snapshot:
        label = " ".join(str(spelling[r]) for r in ("description", "sort_col_1", "sort_col_2") if spelling.get(r))
    service = name.service if name else None
    key = Key(area_key(area or market), (block or "").upper(), sub_market or 0)
    return License(key, market, area, block, sub_market, service, label or None, named, column_block, spelled)


def read_licenses(refs: Iterable[tuple[RawTable, Spelling]], auction: Auction) -> Iterator[License]:
    short_areas = tuple(auction.short_areas.items())
    return (_read_license(spelling, raw_table, auction, short_areas) for raw_table, spelling in refs)
