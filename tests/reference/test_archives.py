"""Against files and answers made apart from this project."""

import csv
import re
from collections import Counter
from decimal import Decimal

import fcc_rounds
import pytest

from tests.helpers import SHARED, convert, needs_shared, query

pytestmark = needs_shared
ARCHIVES = SHARED / "archives"
ONLY_IN_MDB = {"market_name", "population", "bidding_units", "commitment"}


def by_value(cell):
    text = "" if cell is None else str(cell)
    return Decimal(text) if re.fullmatch(r"(0|[1-9]\d*)(\.\d+)?", text) else text


def assert_as_expected(out, auctions, tables=None, without=()):
    with fcc_rounds.connect(out) as db:
        for path in (SHARED / "expected").glob("*.csv"):
            if tables and path.stem not in tables:
                continue
            with path.open(encoding="utf-8", newline="") as file:
                rows = list(csv.DictReader(file))
            for auction in auctions:
                names = [name for name in rows[0] if auction != 20 or name not in without]
                wanted = [[row[name] for name in names] for row in rows if row["auction_id"] == str(auction)]
                found = db.execute(
                    f"select {', '.join(names)} from {path.stem} where auction_id = {auction}"
                ).fetchall()
                found, wanted = (Counter(tuple(map(by_value, row)) for row in side) for side in (found, wanted))
                assert found == wanted, (path.stem, auction)


def test_the_archives_give_the_expected_tables_and_pass_the_checks(out):
    summary = fcc_rounds.convert(ARCHIVES, out)
    assert (summary.exit_code, summary.findings) == (0, [])
    assert [auction.auction_id for auction in summary.auctions] == [20, 27, 40, 102]
    assert_as_expected(out, (20, 27, 40, 102))
    assert query(out, "select sum(net) from winner_totals where auction_id = 102") == [(132_786_803,)]
    exposure = "select count(*), bool_and(exposure >= commitment) from bidder_exposure join bidder_status"
    assert query(out, f"{exposure} using (auction_id, round, bidder_id) where auction_id = 102") == [(48, True)]
    *usual, published = fcc_rounds.check(out, published=True).checks
    assert {check.status for check in usual if check.group not in ("reference", "reverse")} == {"passed"}
    assert set(published.failures) == {20, 27, 40, 102}


@pytest.mark.parametrize("extension", ["dbf", "txt"])
def test_one_format_alone_gives_the_same(extension, out):
    folders = [path for path in ARCHIVES.rglob(extension) if "Mock" not in path.parts]
    assert convert(folders, out).findings == []
    assert_as_expected(out, (20, 27, 40), without=ONLY_IN_MDB)


def test_mdb_alone_gives_the_same_by_name(out):
    assert convert(ARCHIVES / "pub/Auctions/VPC/Auction_20/Results/mdb", out).findings == []
    assert_as_expected(out, (20,), without={"bidder_id", "placed_on", "placed_at"})


def test_the_real_files_give_the_announced_total(out):
    assert convert(SHARED / "real", out).exit_code == 0
    total = "select sum(price * least(supply, aggregate_demand)) from product_status where auction_id = 105"
    assert query(out, total) == [(4_585_663_345,)]
    assert query(out, "select count(*), max(population) from products where auction_id = 110") == [(406, 25_237_061)]
    audit = fcc_rounds.check(out, published=True)
    assert (audit.exit_code, audit.checks[-1].status, audit.checks[-1].judged) == (0, "passed", {105: 4})
