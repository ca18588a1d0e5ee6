"""Against the FCC's real results, and answers summed apart from this project."""

import csv
import re
from collections import Counter
from decimal import Decimal

import fcc_rounds
import pytest

from tests.helpers import ROOT, SHARED, cli, convert, converted, fetch, needs_shared, query

pytestmark = needs_shared
REAL = SHARED / "real-results"


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    out = tmp_path_factory.mktemp("real") / "out"
    return out, fcc_rounds.convert([REAL / "files", SHARED / "real", SHARED / "areas/FCCCNTY2K.txt"], out)


def test_the_counties_of_auction_107(out):
    converted([REAL / "awards/auction_107", SHARED / "areas/FCCCNTY2K.txt", SHARED / "areas/pea_counties.csv"], out)
    counties = "select sum(gross), sum(bandwidth_mhz) filter (fips = '06037') from county_prices"
    assert query(out, counties) == [(81_168_677_645, 280)]
    assert query(out, "select count(*), sum(total_amount) from winners") == [(5684, 81_168_677_645)]


def test_the_terms_of_the_real_sales(real, monkeypatch, capsys):
    out, summary = real
    sold = "from sold where auction_id ="
    rule = "count(rule_payment), count(*) filter (abs(rule_payment - stated_payment) <= 1)"
    right = {
        f"select count(*), sum(gross) {sold} 35 and set_aside": (170, 5_334_570_000),
        f"select count(*), sum(gross) {sold} 35 and designated_entity": (288, 8_331_447_000),
        f"select count(*), count(distinct bidder_id) {sold} 11 and designated_entity": (632, 98),
        f"select count(*), count(distinct bidder_id) {sold} 22 and designated_entity": (301, 56),
        f"select count(*), min(block), max(block) {sold} 5 and set_aside": (493, "C", "C"),
        f"select count(*) {sold} 26 and sold_again_in = 40": (0,),  # they share a band, and no frequency
        f"select block, frequency_mhz {sold} 73 and area is null": ("C", 746),
        f"select count(mhz_pop) {sold} 59 and area = 'BEA024' and population < 10000": (0,),
        f"select count(previous_bidder_name) {sold} 66": (0,),
        "select sum(offered), sum(sold), min(all_listed) from offered_licenses where auction_id = 20": (42, 26, True),
        "select sum(payment) from withdrawal_payments where auction_id = 4": (14_836_213,),
        f"select count(*), {rule} from ledger.withdrawal_costs where stated_payment is not null": (79, 76, 75),
    }
    with fcc_rounds.connect(out) as db:
        db.execute(
            "create table sold as from license_prices join license_terms using (auction_id, product_id, bidder_id)"
        )
        assert {sql: db.execute(sql).fetchone() for sql in right} == right
    assert "Not as announced: auction 37, 40." in str(summary)
    audit = fcc_rounds.check(out, published=True)
    assert (audit.exit_code, "gross: 17,789,450 here, 12,917,029 announced" in str(audit)) == (0, True)
    assert fcc_rounds.draft(out).startswith("# No file")

    tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    monkeypatch.chdir(out.parent)
    exec(re.search(r'title="regression.py"\n(.*?)```', tutorial, re.DOTALL)[1], {})
    assert f"$ python regression.py\n{capsys.readouterr().out}```" in tutorial


def test_the_real_results_to_the_dollar(real):
    out, summary = real
    assert (summary.exit_code, summary.warnings) == (0, 12)  # the #N/A cells of Auction 59
    with fcc_rounds.connect(out) as db, (REAL / "expected.csv").open(encoding="utf-8") as file:

        def rows(sql):
            return fetch(db, sql)

        sums = (
            "select auction_id, round, count(*), count(distinct bidder_id), sum(amount), sum(net_amount) from results"
        )
        found = {row[:2]: row[2:] for row in rows(f"{sums} group by all")}
        for row in csv.DictReader(file):
            wanted = tuple(
                Decimal(row[name]) if row[name] else None for name in ("sold", "winning_bidders", "gross", "net")
            )
            ours = found[int(row["auction_id"]), int(row["round"])]
            known = 4 if row["net"] else 3  # another file of the round may give the net
            assert ours[:known] == wanted[:known], row["file"]
        for table, counts in (("products", [99, 422, 288, 1122]), ("bidders", [18, 35, 110, 104])):
            by_auction = "where auction_id in (4, 35, 37, 66) group by auction_id order by auction_id"
            listed = rows(f"select count(*) from {table} {by_auction}")
            assert [count for (count,) in listed] == counts
        assert rows("select distinct auction_closed from winners where auction_id = 20") == [(True,)]
        assert rows(
            """select round(sum(gross) / sum(mhz_pop), 4), round(sum(net) / sum(mhz_pop), 4) from license_prices
            where auction_id in (4, 5, 35, 105) group by auction_id order by auction_id"""
        ) == [(0.5179, 0.5179), (1.7724, 1.3293), (4.368, 4.1843), (0.2169, None)]
        priced = "sum(gross) filter (mhz_pop is not null) / sum(gross) > 0.98"
        assert rows(f"select {priced} from license_prices where auction_id < 100") == [(True,)]
        by_block = """select round(sum(gross) / sum(mhz_pop), 2) from license_prices
            where auction_id in (7, 11, 66, 73) and mhz_pop > 0
            group by auction_id, case when auction_id = 73 then block end order by auction_id, min(block)"""
        assert [price for (price,) in rows(by_block)] == [0.17, 0.36, 0.54, 1.16, 2.68, 0.76, 0.74]
        assert rows(
            "select sum(bandwidth_mhz) filter (auction_id = 66 and fips = '17031'), "
            "sum(gross) filter (auction_id = 35) from county_prices"
        ) == [(90, 17597015000)]
        summed = "select area, sum(population) from area_counties join counties using (fips) group by all"
        assert rows(f"select area, population from areas where census = 2000 except {summed}") == []
        manual = "".join((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/tutorial.md"))
        sessions = re.findall(r'```shell-session\n\$ fcc-rounds sql "(.*)"\n((?s:.*?))```', manual)
        assert len(sessions) == 4
        for shown_query, shown in sessions:
            assert cli("sql", "-d", out, shown_query).stdout == shown
        cellco = (
            "select list(auction_id order by auction_id) from firms where bidder_name like 'Cellco%' group by firm_id"
        )
        assert rows(cellco) == [([35, 58, 66, 73],)]
    audit = fcc_rounds.check(out, published=True)
    assert (audit.exit_code, audit.auctions_compared) == (0, 36)
    assert Counter(audit.verdicts.values()) == {"dollars agree": 28, "counts agree": 6, "differs": 2, "not compared": 2}
    qualcomm = "select gross from winner_totals where auction_id = 73 and bidder_name like 'QUALCOMM%'"
    assert query(out, qualcomm) == [(558142000,)]


def test_the_real_xml_excerpts(out):
    assert convert((REAL / "excerpts").glob("*.xml"), out).exit_code == 0
    assert query(out, "select amount from bids where (auction_id, round, product_id) = (73, 6, 'CMA516-B')") == [
        (86000,)
    ]
    assert query(out, "select count(*) from results where (auction_id, round) = (86, 22)") == [(3,)]


@pytest.mark.parametrize(
    "case",
    [
        "credit-by-block",
        "withdraw-same-round",
        "clock-activity-limit",
        "no-W-file-when-none",
        "round-zero",
        "sparse-H-published",
    ],
)
def test_check_raises_no_false_alarm(case, out):
    findings = fcc_rounds.convert(SHARED / "cases" / case, out, sum_up_auctions=False).findings
    messages = (row["message"] for group in findings if group.severity != "note" for row in group.examples)
    assert [text for text in messages if "far from the days" not in text] == []  # some have made-up dates
    assert fcc_rounds.check(out, published="published" in case).exit_code == 0


BASE = (6, 6, 3, 3823000, 3173200, 1660000)
PWB = (4, 4, 3, 3081001, Decimal("2461650.65"), None)
COPIES_AND_CELLS = {
    "edited-twin-wins": (BASE, ["copies_disagree"]),
    "added-gross-millions added-net-percent": (BASE, ["columns_disagree"]),
    "added-gross-millions-csv added-winner-column": (PWB, ["columns_disagree"]),
    "deflated-sheet-wins": (BASE, ["sheets_disagree"]),
    "no-round-with-twin same-heading-twice summary-sheet-doubles extra-sheet-no-round merged-bidder x000d-name "
    "net-recomputed empty-fill-style double-gzip strict-ooxml split-header": (BASE, []),
    "accounting-dash": ((6, 5, 3, 3736000, 3116650, 1660000), []),
    "formula-no-value": ((6, 6, 3, 3823000, None, 1660000), ["unsaved_formula"]),
}


@pytest.mark.parametrize(
    ("case", "wanted"), [(case, wanted) for cases, wanted in COPIES_AND_CELLS.items() for case in cases.split()]
)
def test_conflicting_copies_and_cells(case, wanted, out):
    summary = fcc_rounds.convert(SHARED / "cases" / case, out)
    [found] = query(
        out,
        """select (select count(*) from products), count(*), count(distinct bidder_id), sum(amount), sum(net_amount),
        (select sum(population) from products) from results""",
    )
    assert (found, [group.code for group in summary.findings if group.severity != "note"]) == wanted
