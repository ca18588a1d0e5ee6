"""Fetch the spellings of an auction's bidders, and store who each of them is."""

from collections.abc import Collection, Sequence

from ..dataset.engine import Connection, create_from_rows
from ..identity.bidders import BidderRef, Identity, identify_bidders
from ..model import resources
from ..model.bidder_names import FCC_NUMBERS
from ..model.layouts import RawTable
from . import staging
from .staging import STANDING_ROLES, Joins, role_column, same_roles
from .workspace import Workspace

_BIDDER_ROLES = {"number": "integer", "account": "varchar", "frn": "varchar", "name": "varchar"}
_REAL_IDS = "real_id(account), real_id(frn)"
_IDENTITY_COLUMNS = """ref_id bigint, bidder_id varchar, is_fcc boolean, candidates varchar[], snapshot boolean,
    is_vague boolean"""


def list_bidder_spellings(db: Connection, tables: Sequence[RawTable]) -> None:
    """Make the table `spellings`. The raw layer is sorted, so each spelling's first row is always the same."""

    def of_table(raw_table: RawTable) -> str:
        roles = ", ".join(
            f'{role_column(raw_table.bidder, role, kind)} as "{role}"' for role, kind in _BIDDER_ROLES.items()
        )
        occurrences, counts = "[]::ubigint[]", "true"
        if raw_table.standing:
            number = role_column(raw_table.bidder, "number")
            occurrences = f"coalesce(list(distinct {staging.occurrence_of(raw_table)}) filter ({number} is null), [])"
            counts = f"{number} is not null or {role_column(raw_table.standing, 'amount')} > 0"
        seen = "first(source_file) as source_file, first(source_row) as source_row"
        rows = f"from {staging.auctioned_rows(raw_table)} where {counts} group by all"
        return f"select '{raw_table.name}' as source_table, {roles}, {occurrences} as occurrences, {seen} {rows}"

    rows = " union all ".join(map(of_table, tables))
    order = ", ".join(("source_table", *_BIDDER_ROLES))
    db.execute(f"create table spellings as select row_number() over (order by {order}) - 1 as ref_id, * from ({rows})")


def _same_bids(db: Connection, standing: Sequence[RawTable], need_lookup: Collection[RawTable]) -> list[list[int]]:
    def of_table(raw_table: RawTable) -> str:
        amount, placed = (role_column(raw_table.standing, role, STANDING_ROLES[role]) for role in ("amount", "placed"))
        rows = staging.with_products(raw_table, Joins(licenses=raw_table in need_lookup))
        lookup = (
            f"join (from spellings where source_table = '{raw_table.name}') as b on {same_roles(raw_table.bidder, 'b')}"
        )
        columns = f"ref_id, round, product_id, {amount} as amount, {placed} as placed"
        return f"select {columns} from ({rows}) as r {lookup} where {staging.is_marked(raw_table)}"

    db.execute(f"create view referenced_bids as {' union all '.join(map(of_table, standing))}")
    return [group for (group,) in db.execute(resources.query("unify/steps", "same_bids").sql).fetchall()]


def _is_anonymous(ref: BidderRef) -> bool:
    unnamed = ref.number is None and not (ref.name or ref.account or ref.frn)
    return unnamed and staging.may_be_anonymous(ref.raw_table)


def find_bidders(
    workspace: Workspace, tables: Sequence[RawTable], need_lookup: Collection[RawTable], fcc_numbers: set[int]
) -> dict[RawTable, Joins]:
    """Make staging.bidders from `spellings`. Returns what each of these tables' views must look up."""
    db, by_name = workspace.db, {raw_table.name: raw_table for raw_table in tables}
    spellings = db.execute(
        f"select source_table, number, {_REAL_IDS}, name, occurrences from spellings order by ref_id"
    )
    refs = [
        BidderRef(by_name[table], number, account, frn, name, frozenset(occurrences))
        for table, number, account, frn, name, occurrences in spellings.fetchall()
    ]
    standing = [raw_table for raw_table in tables if raw_table.standing]
    # Standing bids tell who a holder is where it has no number, and where another file or round has that bid too.
    by_bids = workspace.holds("several_parts") and any(m.raw_table.standing and m.number is None for m in refs)
    identities = identify_bidders(refs, _same_bids(db, standing, need_lookup) if by_bids else [], fcc_numbers)

    pairs = list(zip(refs, identities, strict=True))
    vague = {at for at, (ref, identity) in enumerate(pairs) if identity.candidates or _is_anonymous(ref)}
    found = [(at, *identity, ref.raw_table.snapshot, at in vague) for at, (ref, identity) in enumerate(pairs)]
    create_from_rows(db, "identities", _IDENTITY_COLUMNS, found)
    db.execute(
        "create table staging.bidders as select * exclude (occurrences), candidates <> [] as is_ambiguous "
        "from spellings join identities using (ref_id)"
    )
    workspace.set_conditions(smr_bidders=True, ambiguous_names=any(identity.candidates for identity in identities))
    by_holders = {refs[at].raw_table for at in vague if refs[at].raw_table.standing and by_bids}
    if by_holders:
        workspace.step(db, "holders")
    looked_up = by_holders | {ref.raw_table for ref, identity in pairs if identity != _plain_identity(ref)}
    return {
        raw_table: Joins(raw_table in need_lookup, raw_table in looked_up, raw_table in by_holders)
        for raw_table in tables
    }


def _plain_identity(ref: BidderRef) -> Identity:
    return Identity(None if ref.number is None else str(ref.number), ref.number in FCC_NUMBERS)


def find_bidders_by_frn(workspace: Workspace, db: Connection, tables: Sequence[RawTable]) -> bool:
    """Make staging.clock_refs and staging.clock_names. Returns whether any row has a name and no FRN."""
    db.execute(f"create view frn_rows as {staging.frn_rows(tables)}")
    workspace.set_conditions(frn_bidders=True)
    workspace.step(db, "clock_bidders")
    refs = staging.with_bidders_by_frn("from clock_spellings", Joins(bidders=True))
    db.execute(f"create view staging.clock_refs as {refs}")
    return db.execute("select count(*) > 0 from staging.clock_names").fetchall() == [(True,)]
