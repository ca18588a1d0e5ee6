"""check(): run the SQL under schemas/checks/.

A check selects every row that it could judge, with a column `ok`. It doesn't apply where `ok` is always NULL.
"""

from collections.abc import Collection

from ..dataset.connection import connect_for, readable
from ..dataset.engine import Connection
from ..dataset.views import names_in
from ..model import resources
from ..model.records import AuctionKey
from ..model.tables import stored_tables
from ..system.parallel import ordered_map
from ..system.paths import AnyPath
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
        failed = [row | {"detail": row["detail"] or "a value that it needs is blank"} for row in shown]
    return CheckResult(query.name, query.tags["group"], query.about, status, judged, failures, failed)


def audit(db: Connection, published: bool = False, limit: int = 100) -> Audit:
    def run(query: resources.Query) -> CheckResult:
        with db.cursor() as cursor:
            return run_check(cursor, query, limit)

    db.execute("set global parquet_metadata_cache = true")  # most checks read the same files
    queries = _chosen(published)
    results = list(ordered_map(run, queries, ahead=len(queries)))
    verdicts = dict(db.execute("select auction_id, verdict from auction_outcomes").fetchall()) if published else None
    return Audit(results, verdicts)


def audit_dataset(out: AnyPath, published: bool, limit: int, auctions: Collection[AuctionKey] | None = None) -> Audit:
    used = [name for query in _chosen(published) for name in names_in(query.sql)] + ["auction_outcomes"] * published
    with connect_for(out, [*used, *stored_tables()], auctions=auctions) as db, readable(out):
        return audit(db, published, limit)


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
