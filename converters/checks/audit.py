"""check(): run the SQL under schemas/checks/.

A check selects every row that it could judge, with a column `ok`. It doesn't apply where `ok` is always NULL.
Its tag `against` lists the tables that it compares a row with, in that round or the one before. The fault may as well
be in their files, so a failure names those too.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from ..dataset import store
from ..dataset.connection import connect_for, readable
from ..dataset.engine import Connection, create_from_rows
from ..dataset.views import names_in
from ..model import resources
from ..model.records import AuctionKey
from ..model.tables import stored_tables
from ..system.parallel import ordered_map
from ..system.paths import AnyPath, user_path
from .outcome import Audit, CheckResult

GROUPS = ("completeness", "smr", "clock", "reverse", "reference", "published")
_ROW = (
    "null::integer as auction_id, null::integer as round, null::varchar as product_id, null::varchar as bidder_id, "
    "null::varchar as source_file, null::bigint as source_row, null::varchar as detail"
)
_SHOWN = "auction_id, round, product_id, bidder_id, source_file, source_row, detail"


def checks() -> list[resources.Query]:
    return sorted(resources.queries("checks"), key=lambda query: GROUPS.index(query.tags["group"]))


def _chosen(published: bool) -> list[resources.Query]:
    return [query for query in checks() if published or query.tags["group"] != "published"]


def _other_files(db: Connection, query: resources.Query, rows: list[dict[str, Any]]) -> list[list[str]]:
    """For each failed row. Of a clock auction's files, only the bidder's own count."""
    against = [part.split() for part in query.tags.get("against", "").split(",") if part]
    if not against:
        return [[] for _ in rows]
    sources = " union ".join(
        f"select auction_id, round + {len(before)} as round, source_file from {table}" for table, *before in against
    )
    files = db.execute(
        f"select distinct auction_id, round, source_file, owner from ({sources}) "
        "join (select path as source_file, owner from files) using (source_file) where round in ? order by all",
        [sorted({row["round"] or 0 for row in rows})],
    ).fetchall()
    by_round: dict[tuple[int, int], list[tuple[str, str | None]]] = defaultdict(list)
    for auction, number, path, owner in files:
        by_round[auction, number].append((path, owner if owner and owner.isalnum() else None))
    return [
        [
            path
            for path, frn in by_round[row["auction_id"], row["round"]]
            if path != row["source_file"] and frn in (None, row["bidder_id"] or frn)
        ]
        for row in rows
    ]


def run_check(db: Connection, query: resources.Query, limit: int) -> CheckResult:
    rows = f"(select {_ROW} where false) union all by name (\n{query.sql}\n)"
    counts = db.execute(
        f"select auction_id, count(ok), count(*) filter (not ok) from ({rows}) group by all order by all"
    ).fetchall()
    judged = {auction: count for auction, count, _ in counts if count}
    failures = {auction: count for auction, _, count in counts if count}
    status, failed = "passed" if judged else "not_applicable", []
    if failures:
        status = query.tags.get("severity", "failed")
        first = f"qualify row_number() over (partition by auction_id order by {_SHOWN}) <= {limit}"
        shown = db.sql(f"select {_SHOWN} from ({rows}) where not ok {first} order by all").to_arrow_table().to_pylist()
        failed = [
            row | {"detail": row["detail"] or "a value that it needs is blank", "other_files": others}
            for row, others in zip(shown, _other_files(db, query, shown), strict=True)
        ]
    return CheckResult(
        query.name, query.tags["group"], query.about, status, judged, failures, failed, query.tags["failure"]
    )


def _add_verified_files(db: Connection, out: AnyPath, auctions: Collection[AuctionKey] | None) -> None:
    """The one table that only an audit needs, since it takes reading every file."""
    dataset = store.stored(user_path(out))
    verified = store.verified_files(user_path(out), dataset if auctions is None else dataset.of_auctions(auctions))
    create_from_rows(db, "ledger.verified_files", "path varchar, is_intact boolean", list(verified.items()))


def audit(
    db: Connection, out: AnyPath, published: bool, limit: int, auctions: Collection[AuctionKey] | None = None
) -> Audit:
    """`db` is a connection to the dataset in `out`, or to those of its auctions."""

    def run(query: resources.Query) -> CheckResult:
        with db.cursor() as cursor:
            return run_check(cursor, query, limit)

    _add_verified_files(db, out, auctions)
    db.execute("set global parquet_metadata_cache = true")  # most checks read the same files
    queries = _chosen(published)
    results = list(ordered_map(run, queries, ahead=len(queries)))
    verdicts = dict(db.execute("select auction_id, verdict from auction_outcomes").fetchall()) if published else None
    return Audit(results, verdicts)


def audit_dataset(out: AnyPath, published: bool, limit: int, auctions: Collection[AuctionKey] | None = None) -> Audit:
    used = [name for query in _chosen(published) for name in names_in(query.sql)] + ["auction_outcomes"] * published
    with connect_for(out, [*used, *stored_tables()], auctions=auctions) as db, readable(out):
        return audit(db, out, published, limit, auctions)


def check(out: AnyPath = "out", *, published: bool = False, limit: int = 100) -> Audit:
    """Audit a dataset against the rules of the auctions.

    Args:
        out: The dataset's folder.
        published: Also compare each auction with the outcome that the FCC announced.
        limit: How many failing rows to list for each check and auction.

    Returns:
        An `Audit`, whose `exit_code` is 1 if a check failed.

    Raises:
        FccRoundsError: There is no dataset, or it can't be read.

    Example:
        >>> [check.code for check in fcc_rounds.check("out").checks if check.status == "failed"]
        []
    """
    return audit_dataset(out, published, limit)
