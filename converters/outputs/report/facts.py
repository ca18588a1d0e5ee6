"""Query what the report says about the auctions. Long lists are cut to their top entries."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from ...dataset.engine import Connection
from ...model import resources

TOP_LINES = 8  # as many as there are colours that can be told apart
TOP_ROWS = 25
TOP_BUYERS = 15
TOP_DOTS = 600  # more make a page of fifty auctions slow
# Read for every auction, and small enough to hold. Each is worked out once.
_HELD = (
    "files findings products bidders awards unmapped_tables "
    "winners round_summary license_prices winner_totals auction_outcomes reduction_report"
)
Rows = list[dict[str, Any]]


def hold_tables(db: Connection) -> None:
    for name in _HELD.split():
        db.execute(f"create table held as from {name}; drop view {name}; alter table held rename to {name}")


def fetch_table(db: Connection, name: str, auction_id: int | None, top: int = 0, folder: str = "report") -> pa.Table:
    db.execute(f"set variable auction = {'null::integer' if auction_id is None else auction_id}")
    db.execute(f"set variable top = {top}")
    return db.sql(resources.query(folder, name).sql).to_arrow_table()


def fetch(db: Connection, name: str, auction_id: int | None, top: int = 0) -> Rows:
    rows: Rows = fetch_table(db, name, auction_id, top).to_pylist()
    return rows


def grouped(rows: Rows, key: str) -> dict[Any, Rows]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


@dataclass(frozen=True)
class Facts:
    headline: dict[str, Any]
    rounds: Rows
    eligibility: dict[str, Rows]  # by bidder
    prices: dict[str, Rows]  # by product
    winners: Rows  # by bidder
    holdings: Rows
    populations: Rows
    grid: dict[str, dict[int, str]]  # the state of each format and round
    reverse_rounds: dict[int, Rows]  # by stage
    reverse_winners: Rows
    blocks: Rows
    demand: Rows


def auction_facts(db: Connection, headline: dict[str, Any]) -> Facts:
    """A snapshot has no paths and no grid to show, so they are not asked for."""

    def ask(name: str, top: int = 0, wanted: bool = True) -> Rows:
        return fetch(db, name, headline["auction_id"], top) if wanted else []

    rounds, is_reverse = ask("rounds"), headline["format"] == "reverse"
    grid = grouped(ask("grid", wanted=not headline["only_snapshots"]), "format")
    return Facts(
        headline=headline | (ask("reverse_headline")[0] if is_reverse else {}),
        rounds=rounds,
        eligibility=grouped(ask("eligibility", TOP_LINES, wanted=len(rounds) > 1), "bidder_id"),
        prices=grouped(ask("prices", TOP_LINES, wanted=len(rounds) > 1), "product_id"),
        winners=ask("winners", TOP_ROWS),
        holdings=ask("holdings", TOP_ROWS),
        populations=ask("populations", TOP_DOTS),
        grid={name: {row["round"]: row["state"] for row in rows} for name, rows in grid.items()},
        reverse_rounds=grouped(ask("reverse_rounds", wanted=is_reverse), "stage"),
        reverse_winners=ask("reverse_winners", TOP_BUYERS, wanted=is_reverse),
        blocks=ask("blocks", TOP_BUYERS),
        demand=ask("demand", wanted=headline["format"] == "clock"),
    )


@dataclass(frozen=True)
class Overview:
    auctions: Rows
    buyers: Rows
    bands: Rows
    counties: Rows
    verdicts: dict[int, dict[str, Any]]  # by auction
    findings: dict[tuple[str, str], Rows]  # by severity and code

    @property
    def finished(self) -> Rows:
        """The real auctions that sold something, and are not known to have gone on."""
        return [
            row for row in self.auctions if row["gross"] and not row["is_mock"] and row["auction_closed"] is not False
        ]


def overview(db: Connection) -> Overview:
    return Overview(
        fetch(db, "overview", None),
        fetch(db, "buyers", None, TOP_BUYERS),
        fetch(db, "bands", None),
        fetch(db, "counties", None),
        {row["auction_id"]: row for row in fetch(db, "verdicts", None)},
        {
            (rows[0]["severity"], rows[0]["code"]): rows
            for rows in grouped(fetch(db, "findings", None), "kind").values()
        },
    )
