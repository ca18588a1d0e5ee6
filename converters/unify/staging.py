"""Build the views of the schema `staging`: each raw table with the product and the bidder that its rows mean.

The distinct spellings are fetched, identified in Python, and joined back. A table whose spellings all mean what they
plainly say, as is usual for the large ones, needs no join. Each view adds to its raw table:

    product_id, product_market, product_block   for a table with `license` in raw_tables.toml
    bidder_id, is_fcc, is_ambiguous             for one with `bidder`
    bidder_id, is_ambiguous                     for one with `by_frn`
    is_held                                     for one with `standing`, which also loses the rows that repeat a license
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..dataset.engine import literal
from ..model.bidder_names import FCC_NUMBERS, NOT_AUCTIONED
from ..model.layouts import RawTable, builtin_layouts

STANDING_ROLES = {"amount": "decimal(18, 4)", "placed": "integer", "day": "date", "time": "time"}


class Joins(NamedTuple):
    """What a table's view must look up."""

    licenses: bool = False
    bidders: bool = False
    holders: bool = False  # by their standing bids, where a row has no name or one that fits several bidders
    repeats: bool = False  # the rows to leave out


def role_column(roles: Mapping[str, str], role: str, kind: str = "varchar") -> str:
    return f'r."{roles[role]}"' if role in roles else f"null::{kind}"


def auctioned_rows(raw_table: RawTable) -> str:
    if not raw_table.snapshot:
        return f"raw.{raw_table.name} as r"
    holder = f"lower(coalesce(\"{raw_table.bidder['name']}\", ''))"
    return f"(from raw.{raw_table.name} where not regexp_matches({holder}, {literal(NOT_AUCTIONED)})) as r"


def same_roles(roles: Mapping[str, str], alias: str) -> str:
    return " and ".join(f'{alias}."{role}" is not distinct from {role_column(roles, role)}' for role in roles)


def occurrence_of(raw_table: RawTable) -> str:
    return "hash(r.source_file, r.round)" if raw_table.round else "hash(r.source_file)"


def with_products(raw_table: RawTable, joins: Joins) -> str:
    roles = raw_table.license
    if not roles:
        return f"select r.* from {auctioned_rows(raw_table)}"
    if joins.licenses:
        lookup = f"left join staging.{raw_table.name}_licenses as l on {same_roles(roles, 'l')}"
        return f"select r.*, l.product_id, l.product_market, l.product_block from {auctioned_rows(raw_table)} {lookup}"
    market, block, sub_market = (role_column(roles, role) for role in ("market", "block", "sub_market"))
    product = f"product_key({market}, {block}, {sub_market}::integer) as product_id"
    return (
        f"select r.*, {product}, {market} as product_market, {block} as product_block from {auctioned_rows(raw_table)}"
    )


def may_be_anonymous(raw_table: RawTable) -> bool:
    return raw_table.snapshot or any(layout.anonymous and layout.raw_table is raw_table for layout in builtin_layouts())


def is_marked(raw_table: RawTable) -> str:
    """Whether a row stands, in a table that flags those that do."""
    return role_column(raw_table.standing, "holds") if "holds" in raw_table.standing else "true"


def _is_held(raw_table: RawTable) -> str:
    """A number makes a holder at any amount. With a name, or none, it takes one above 0."""
    amount, number = role_column(raw_table.standing, "amount"), role_column(raw_table.bidder, "number")
    named = "true" if may_be_anonymous(raw_table) else "bidder_id is not null"
    marked = is_marked(raw_table)
    has_a_holder = f"({number} is not null and {amount} is not null) or ({amount} > 0 and {named})"
    return f"coalesce(not is_fcc and {marked} and ({has_a_holder}), false)"


def with_bidders_by_frn(query: str, joins: Joins) -> str:
    """A row with no FRN takes that of its name, where there are any such rows."""
    if not joins.bidders:
        return f"select r.*, frn as bidder_id, false as is_ambiguous from ({query}) as r"
    columns = "coalesce(frn, n.bidder_id) as bidder_id, frn is null and n.is_ambiguous as is_ambiguous"
    return f"select r.*, {columns} from ({query}) as r left join staging.clock_names as n using (bidder)"


def rows(raw_table: RawTable, joins: Joins) -> str:
    query = with_products(raw_table, joins)
    if raw_table.bidder and joins.bidders:
        spellings = f"(from staging.bidders where source_table = '{raw_table.name}') as b"
        lookup = f"left join {spellings} on {same_roles(raw_table.bidder, 'b')}"
        bidder, ambiguous = "b.bidder_id", "coalesce(b.is_ambiguous, false)"
        if joins.holders:
            amount, placed = (role_column(raw_table.standing, role) for role in ("amount", "placed"))
            bid = f"h.product_id = r.product_id and h.amount = {amount} and h.placed = coalesce({placed}, -r.round)"
            lookup += f" left join staging.holders as h on h.ref_id = b.ref_id and {bid}"
            bidder, ambiguous = "coalesce(h.bidder_id, b.bidder_id)", f"{ambiguous} and h.bidder_id is null"
        columns = f"{bidder} as bidder_id, coalesce(b.is_fcc, false) as is_fcc, {ambiguous} as is_ambiguous"
        query = f"select r.*, {columns} from ({query}) as r {lookup}"
    elif raw_table.bidder:
        number = role_column(raw_table.bidder, "number", "integer")
        is_fcc = f"coalesce({' or '.join(f'{number} = {fcc}' for fcc in FCC_NUMBERS)}, false)"
        query = (
            f"select r.*, {number}::varchar as bidder_id, {is_fcc} as is_fcc, false as is_ambiguous from ({query}) as r"
        )
    if raw_table.by_frn:
        query = with_bidders_by_frn(query, joins)
    if raw_table.standing:
        query = f"select r.*, {_is_held(raw_table)} as is_held from ({query}) as r"
    if joins.repeats:
        repeats = f"(from left_out where source_table = '{raw_table.name}')"
        query = f"from ({query}) anti join {repeats} using (source_file, source_row)"
    return query


def frn_rows(tables: Sequence[RawTable]) -> str:
    return " union all ".join(f"select bidder, frn, source_file, source_row from raw.{s.name}" for s in tables)


def standing_bids(tables: Sequence[RawTable]) -> str:
    """A query for the rows of all tables of standing bids, under the names of their roles."""
    return " union all ".join(
        f"select '{s.name}' as source_table, source_file, source_row, round, product_id, bidder_id, is_held, "
        f"{may_be_anonymous(s)} as lists_once, "
        + ", ".join(f'{role_column(s.standing, role, kind)} as "{role}"' for role, kind in STANDING_ROLES.items())
        + f" from staging.{s.name} as r"
        + (" where is_held" if "holds" in s.standing else "")
        for s in tables
    )
