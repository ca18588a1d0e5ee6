"""Who holds each license after a round: workbooks and last-round files, known by their words."""

import random
from decimal import Decimal

import fcc_rounds
import pytest

from fixtures import smr, snapshot_files
from fixtures.archives import played, write_smr
from fixtures.workbook_writers import xlsx_file
from fixtures.writers import Column
from tests.helpers import Read, convert, converted, dbf, problems, put, query, tables, text

HEADER = ["Auction ID", "Round", "License Name", "High Bidder", "Round of High Bid", "Gross", "Net"]
ROWS = [[909, 7, "CWBTA004C3", "FCCA, LLC", 5, 1000, 750.5], [909, 7, "CWBTA005C3", "FCC Held", 0, 0, 0]]
HELD = ["license_name", "high_bidder", "gross"]


@pytest.mark.parametrize("number", range(9001, 9006))
def test_each_family_gives_the_simulated_outcome(number, dataset):
    auction = played(number, licenses=10, bidders=5, rounds=5)
    held = [item.standing for item in auction.licenses if item.standing]
    wanted = [(5, f"{bid.license.market}-{bid.license.block}", bid.round, bid.amount, bid.net) for bid in held]
    mine = f"where auction_id = {number}"
    assert (
        query(dataset, f"select round, product_id, bid_round, amount, net_amount from results {mine} order by 2")
        == wanted
    )
    counts = ", ".join(f"(select count(*) from {table} {mine})" for table in ("products", "bidders", "bids"))
    assert query(dataset, f"select {counts}") == [(10, len({bid.bidder for bid in held}), 0)]


def test_columns_count_in_any_order_and_with_any_others(tmp_path):
    rng = random.Random(1)
    for _ in range(10):
        columns = rng.sample([*zip(HEADER, *ROWS, strict=True), ("Memo", "c", "d"), ("Remark", "a", "b")], 9)
        read = Read(tmp_path / "anything.xlsx", xlsx_file({"x": [["A title"], *zip(*columns, strict=True)]}))
        assert (read.values(HELD)[0], read.findings) == (("CWBTA004C3", "FCCA, LLC", 1000), [])


@pytest.mark.parametrize(
    "footer",
    [
        ["Total", "", "", "", "", 1000, 750.5],
        ["", "", "", "", "", 1000, 750.5],
        ["* Subject to 47 CFR 1.2109"],
        HEADER,
        [909, 7, "Total", "", "", 1000, 750.5],
        ["", "", "2 licenses", "", "", 1000, 750.5],
        ["", "", "Net Revenue:", "", "", "", 750.5],
        ["Note:", "bids are", "subject to", "review"],
        ["*", "Corrected", "CWBTA004C3"],
    ],
)
def test_a_footer_is_not_data(footer, tmp_path):
    read = Read(tmp_path / "x.xlsx", xlsx_file({"x": [HEADER, *ROWS, [], footer]}))
    assert (len(read.rows), read.findings) == (2, [])


@pytest.mark.parametrize(
    "footer",
    [
        ["", "", "All Markets", "", "", 30],
        [2, "", "2 markets", "", "Total", 31],
        ["", "V", "Very small business"],
        [2, "", "", "", "", 30],
    ],
)
def test_a_footer_of_a_market_analysis_is_no_license(footer, tmp_path):
    rows = [["BTA", "Block", "Market Name", "High Bidder", "Round", "High Bid"], [1, "C", "Here", "Al", 3, 10]]
    rows += [[2, "C", "There", "Bo", 4, 20], [3, "C", "Unsold", "", "", ""], footer]
    read = Read(tmp_path / "909markets.xlsx", xlsx_file({"7markets": [["Round:", 7], *rows]}))
    assert (read.column("gross"), read.findings, read.record.auction_id) == ([10, 20, None], [], 909)


def test_a_summary_sheet_is_not_taken_for_holdings(tmp_path):
    summary = [["Round 7"], ["Market Name", "Gross", "Net"], ["Here", 1000, 750.5]]
    read = Read(tmp_path / "909market.xlsx", xlsx_file({"all": [HEADER, *ROWS], "by market": summary}))
    assert (len(read.rows), len(read.unmapped), read.record.status) == (2, 1, "converted")


@pytest.mark.parametrize(
    ("word", "holder", "codes"), [("Standing Bidder", "FCCA, LLC", ["guess"]), ("Who", None, ["no_holder"])]
)
def test_an_unknown_word_for_the_holder_is_never_passed_over(word, holder, codes, tmp_path):
    read = Read(tmp_path / "x.csv", text([[word if name == "High Bidder" else name for name in HEADER], ROWS[0]]))
    assert (read.column("high_bidder"), read.codes) == ([holder], codes)


def test_a_license_size_is_in_khz_for_a_narrow_service_and_no_bandwidth_for_a_permit(src, out):
    rows = [
        [909, 7, name, "Al", 5, 9, 9, size] for name, size in (("LDBTA001A", 1150), ("MM-LPT3", 47), ("QABEA001A", 100))
    ]
    converted(put(src / "x.csv", text([[*HEADER, "License Size"], *rows])), out)
    assert query(out, "select bandwidth_mhz from products order by license_name") == [(1150,), (None,), (0.1,)]


def test_a_row_that_lost_its_license_or_amount_is_an_error(tmp_path):
    rows = [[909, 7, "", "Al", 5, 1000, 750], [909, 7, "CWBTA006C3", "Al", 5, "", ""]]
    assert Read(tmp_path / "x.xlsx", xlsx_file({"x": [HEADER, *ROWS, *rows]})).codes == ["missing_value"] * 2


def test_amounts_saved_as_displayed_are_refused(tmp_path):
    content = 'Round: 7,,Auction 5\nBTA,High Bidder,Round,High Bid ($k)\n1,Al,3,"$1,549"\n'
    assert Read(tmp_path / "5markets.csv", content).codes == ["scaled_amounts"]


def test_unsold_licenses_pioneers_credits_and_two_rounds_in_one_workbook(src, out):
    header = [*HEADER, "Bidding Credit"]
    last = [[*ROWS[0], 0.3499999940395355], ROWS[1], [909, 7, "CWBTA006C3", "Pioneer's Pref.", 0, 5, 5]]
    put(
        src / "x.xlsx", xlsx_file({"last": [header, *last], "early": [HEADER, [909, 2, "CWBTA004C3", "Al", 1, 10, 10]]})
    )
    converted(src, out)
    assert query(out, "select round, bidder_name, net_amount from results") == [
        (2, "Al", 10),
        (7, "FCCA, LLC", Decimal("750.5")),
    ]
    assert query(out, "select product_id, area, service from products") == [
        ("BTA004-C3", "BTA004", "CW"),
        ("BTA005-C3", "BTA005", "CW"),
    ]
    assert query(out, "select max(bidding_credit_pct), (select count(*) from raw.license_holders) from bidders") == [
        (35, 4)
    ]
    gaps = [check.code for check in fcc_rounds.check(out).checks if check.group == "completeness" and check.failures]
    assert gaps == []


@pytest.mark.parametrize("family", [snapshot_files.export, snapshot_files.market_analysis])
def test_a_workbook_beside_the_round_files_adds_only_names_and_populations(family, src, out):
    auction = smr.new_auction(20, "VPC", ["A"], 8, 5, seed=1)
    list(auction.rounds(4, 12))
    rows = [["Market" if cell == "BTA" else cell for cell in row] for row in family(auction, 4)]
    if family is snapshot_files.market_analysis:
        for row, item in zip(rows[4:], auction.licenses, strict=False):
            row[3] = item.market
    write_smr(src, 20, licenses=8, bidders=5, rounds=4, bids_per_round=12, formats=["dbf"])
    names = ("bids", "results", "product_status", "bidders")
    before = tables(converted(src, out), names)
    put(src / "20market.xlsx", xlsx_file({"x": rows}))
    assert tables(converted(src, out), names) == before
    assert query(out, "select market_name, population from products") == [
        (i.name, i.population) for i in auction.licenses
    ]


@pytest.mark.parametrize("extension", ["DBF", "TXT"])
def test_auction_4s_edition(extension, src, out):
    names = ["BID_TYPE", "MARKET", "FREQ_BLOCK", "ROUND_NUM", "BID_AMT", "NAME", "FCC_ACCOUN", "THEDATE", "THETIME"]
    high = ["High", "M001", "B", "2", "500", "Simulated One", "0000000001", "03/13/1995", "10:00:00"]
    for number, new in ((2, ["All", *high[1:]]), (3, ["All", "", "", "3", "", "No new bids", "", "", ""])):
        as_dbf = dbf([high, new], columns=[Column(name) for name in names])
        put(src / f"4_00{number}S.{extension}", as_dbf if extension == "DBF" else text([names, high, new]))
    converted(src, out)
    assert query(out, "select round, product_id, bidder_id, amount from bids") == [(2, "M001-B", "0000000001", 500)]
    assert query(out, "select round, bid_round, amount from results") == [(2, 2, 500), (3, 2, 500)]


def test_closed_and_published_rest_on_the_registry(src, out):
    """Auction 65 ended in round 144 with two licenses, for $38,339,000."""

    def outcome(number, amount):
        rows = [
            [65, number, f"AG-NWA255-{block}", name, 9, price, price]
            for block, name, price in (("C", "Al", 31319000), ("D", "Bo", amount))
        ]
        convert(put(src / "x.csv", text([HEADER, *rows])), out, rebuild=True)
        audit = fcc_rounds.check(out, published=True)
        return query(out, "select distinct auction_closed from winners")[0][0], audit.auctions_compared, audit.exit_code

    assert outcome(144, 7020000) == (True, 1, 0)
    assert outcome(144, 7020001) == (True, 1, 1)
    assert outcome(50, 1000) == (False, 0, 0)
    assert query(out, "select name is not null, year from auctions") == [(True, 2006)]


def test_a_final_license_file_and_a_later_market_list(src, out):
    put(src / "market.csv", "auction_id,market_number,market_name,market_population\n107,PEA001,Simulated,20000000\n")
    header = "auction_id,license,market_number,block_final,bidder,frn,gross_license_price,net_license_price"
    put(src / "results_by_license.csv", f"{header}\n107,PEA001-A1,PEA001,A1,Al,12,40000,30000\n")
    assert problems(converted(src, out)) == []
    prices = "select product_id, bidder_id, gross, net, mhz_pop, gross_per_mhz_pop from license_prices"
    assert query(out, prices) == [("PEA001-A1", "0000000012", 40000, 30000, 400_000_000, pytest.approx(0.0001))]
