"""Fetch the spellings of an auction's bidders, and store who each of them is."""

from collections.abc import Collection, Sequence

from ..dataset.engine import Connection, create_from_rows
from ..identity.bidders import Identity, Mention, identify_bidders
from ..model import resources
from ..model.bidder_names import FCC_NUMBERS
from ..model.layouts import SourceTable
from . import staging as known
from .staging import STANDING_ROLES, Joins, role_column, same_roles
from .workspace import Workspace

_BIDDER_ROLES = {"number": "integer", "account": "varchar", "frn": "varchar", "name": "varchar"}
_REAL_IDS = "real_id(account), real_id(frn)"
_IDENTITY_COLUMNS = """mention bigint, bidder_id varchar, is_fcc boolean, candidates varchar[], snapshot boolean,
    is_vague boolean"""


def list_bidder_spellings(db: Connection, sources: Sequence[SourceTable]) -> None:
    """Make the table `spellings`. The raw layer is sorted, so each spelling's first row is always the same."""

    def of_table(source: SourceTable) -> str:
        roles = ", ".join(
            f'{role_column(source.bidder, role, kind)} as "{role}"' for role, kind in _BIDDER_ROLES.items()
        )
        occurrences, counts = "[]::ubigint[]", "true"
        if source.standing:
            number = role_column(source.bidder, "number")
            occurrences = f"coalesce(list(distinct {known.occurrence_of(source)}) filter ({number} is null), [])"
            counts = f"{number} is not null or {role_column(source.standing, 'amount')} > 0"
        seen = "first(source_file) as source_file, first(source_row) as source_row"
        rows = f"from {known.auctioned_rows(source)} where {counts} group by all"
        return f"select '{source.name}' as source_table, {roles}, {occurrences} as occurrences, {seen} {rows}"

    rows = " union all ".join(map(of_table, sources))
    order = ", ".join(("source_table", *_BIDDER_ROLES))
    db.execute(f"create table spellings as select row_number() over (order by {order}) - 1 as mention, * from ({rows})")


def _same_bids(
    db: Connection, standing: Sequence[SourceTable], need_lookup: Collection[SourceTable]
) -> list[list[int]]:
    def of_table(source: SourceTable) -> str:
        amount, placed = (role_column(source.standing, role, STANDING_ROLES[role]) for role in ("amount", "placed"))
        rows = known.with_products(source, Joins(licenses=source in need_lookup))
        lookup = f"join (from spellings where source_table = '{source.name}') as b on {same_roles(source.bidder, 'b')}"
        columns = f"mention, round, product_id, {amount} as amount, {placed} as placed"
        return f"select {columns} from ({rows}) as r {lookup} where {known.is_marked(source)}"

    db.execute(f"create view mentioned_bids as {' union all '.join(map(of_table, standing))}")
    return [group for (group,) in db.execute(resources.query("unify/steps", "same_bids").sql).fetchall()]


def _is_anonymous(mention: Mention) -> bool:
    unnamed = mention.number is None and not (mention.name or mention.account or mention.frn)
    return unnamed and known.may_be_anonymous(mention.source)


def find_bidders(
    workspace: Workspace, sources: Sequence[SourceTable], need_lookup: Collection[SourceTable], fcc_numbers: set[int]
) -> dict[SourceTable, Joins]:
    """Make known.bidders from `spellings`. Returns what each of these tables' views must look up."""
    db, by_name = workspace.db, {source.name: source for source in sources}
    spellings = db.execute(
        f"select source_table, number, {_REAL_IDS}, name, occurrences from spellings order by mention"
    )
    mentions = [
        Mention(by_name[table], number, account, frn, name, frozenset(occurrences))
        for table, number, account, frn, name, occurrences in spellings.fetchall()
    ]
    standing = [source for source in sources if source.standing]
    # Standing bids tell who a holder is where it has no number, and where another file or round has that bid too.
    by_bids = "several_parts" in workspace.present and any(m.source.standing and m.number is None for m in mentions)
    identities = identify_bidders(mentions, _same_bids(db, standing, need_lookup) if by_bids else [], fcc_numbers)

    pairs = list(zip(mentions, identities, strict=True))
    vague = {at for at, (mention, identity) in enumerate(pairs) if identity.candidates or _is_anonymous(mention)}
    found = [(at, *identity, mention.source.snapshot, at in vague) for at, (mention, identity) in enumerate(pairs)]
    create_from_rows(db, "identities", _IDENTITY_COLUMNS, found)
    db.execute(
        "create table known.bidders as select * exclude (occurrences), candidates <> [] as is_ambiguous "
        "from spellings join identities using (mention)"
    )
    workspace.present.add("bidders")
    if any(identity.candidates for identity in identities):
        workspace.present.add("ambiguous_names")
    by_holders = {mentions[at].source for at in vague if mentions[at].source.standing and by_bids}
    if by_holders:
        workspace.step(db, "holders")
    looked_up = by_holders | {mention.source for mention, identity in pairs if identity != _plain_identity(mention)}
    return {source: Joins(source in need_lookup, source in looked_up, source in by_holders) for source in sources}


def _plain_identity(mention: Mention) -> Identity:
    return Identity(None if mention.number is None else str(mention.number), mention.number in FCC_NUMBERS)


def find_bidders_by_frn(workspace: Workspace, db: Connection, sources: Sequence[SourceTable]) -> bool:
    """Make known.clock_mentions and known.clock_names. Returns whether any row has a name and no FRN."""
    db.execute(f"create view frn_rows as {known.frn_rows(sources)}")
    workspace.present.update(("frn_rows", "clock_mentions", "clock_names"))
    workspace.step(db, "clock_bidders")
    mentions = known.with_bidders_by_frn("from mentioned", Joins(bidders=True))
    db.execute(f"create view known.clock_mentions as {mentions}")
    return db.execute("select count(*) > 0 from known.clock_names").fetchall() == [(True,)]
