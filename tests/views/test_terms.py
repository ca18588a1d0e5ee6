"""The terms of a sale, withdrawal payments and changes in demand. Every bidder here is simulated."""

import fcc_rounds
import pytest

from tests.helpers import cli, converted, put, query, text

HOLDERS = ["Auction ID", "Round", "License Name", "High Bidder", "Round of High Bid", "Gross", "Net"]
HIGH = ["market", "freq_block", "bid_round", "bid_amt", "bidder_num", "net_bid_amt", "num_of_bids"]
WITHDRAWN = ["market", "freq_block", "bid_round", "bid_amt", "bidder_num", "net_bid_amt"]
CLOCK_BIDS = ["auction_id", "round", "market_number", "category", "frn", "bid_type", "quantity", "bid_amount"]
CLOCK_RESULTS = ["auction_id", "round", "market_number", "category", "frn", "processed_demand", "posted_price"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    src = tmp_path_factory.mktemp("terms")
    put(src / "5market.csv", text([HOLDERS, *([5, 184, f"CWB00{n}", "Simulated Heron", 3, 100, 75] for n in (1, 2))]))
    later = [[35, 101, "CWB001C4", "Simulated Osprey", 3, 90, 90, "X", "Closed", "Simulated Heron", 80]]
    later += [[35, 101, "CWB002F", "Simulated Plover", 3, 90, 81, "", "Open", "FCC", 0]]
    put(
        src / "35market.csv",
        text([[*HOLDERS, "Entrep", "Open or Closed Bidding", "Prev High Bidder", "Prev Gross"], *later]),
    )

    first = [[f"ZZ00{n}", "A", 1, 1000, 7, 750, 1] for n in range(1, 6)]
    last = [["ZZ001", "A", 3, 900, 8, 900, 1], ["ZZ002", "A", 3, 800, 9, 520, 1], ["ZZ003", "A", 3, 800, 9, 700, 1]]
    put(src / "901_001H.csv", text([HIGH, *first]))
    put(src / "901_002W.csv", text([WITHDRAWN, *(row[:6] for row in first[:4])]))
    put(src / "901_002H.csv", text([HIGH, first[4]]))
    put(src / "901_003H.csv", text([HIGH, *last, ["ZZ005", "A", 3, 1100, 8, 1100, 1]]))
    put(src / "901_004H.csv", text([HIGH, *([*row[:6], 0] for row in [*last, ["ZZ005", "A", 3, 1100, 8, 1100]])]))

    for number, amount in ((1, 500), (3, 600)):
        bid = ["ZZ001", "A", number, amount, 7, amount, 1]
        put(src / f"903_00{number}H.csv", text([HIGH, bid]))
        put(src / f"903_00{number + 1}W.csv", text([WITHDRAWN, bid[:6]]))
    put(src / "903_005H.csv", text([HIGH, ["ZZ001", "A", 5, 700, 8, 700, 0], ["ZZ002", "A", 0, 0, 0, 0, 0]]))

    steps = [(1, 4, 10), (2, 3, 11), (2, 1, 12), (3, 3, 13)]
    put(src / "my_bids.csv", text([CLOCK_BIDS, *([902, n, "PEA001", "U", 7, "Simple", q, p] for n, q, p in steps)]))
    put(src / "my_results.csv", text([CLOCK_RESULTS, *([902, n, "PEA001", "U", 7, q, 9] for n, q in ((1, 4), (2, 3)))]))
    put(
        src / "peas.csv",
        text([["name", "GEOID", "pop", "note", "more", "PEA"], ["Here", "01001", 5, "a", "b", "PEA007"]]),
    )
    return converted(src, src / "out")


def test_a_files_marks_outrank_a_credit_and_the_registry_fills_in(folder):
    terms = """select product_id, set_aside, designated_entity, previous_bid, previous_bidder_name, sold_again_in
        from license_terms where auction_id < 100"""
    assert query(folder, f"{terms} order by auction_id, product_id") == [
        ("BTA001", True, True, None, None, 35),
        ("BTA002", True, True, None, None, None),  # block F is no part of block C
        ("BTA001-C4", True, True, 80, "Simulated Heron", None),
        ("BTA002-F", False, False, None, None, None),
    ]
    assert query(folder, "select previous_bid from license_terms where product_id = 'ZZ005-A'") == [(1000,)]


def test_a_withdrawal_costs_the_lesser_shortfall_and_an_unsold_license_nothing_yet(folder):
    assert query(
        folder,
        "select round, winning_amount, payment, payment_source from withdrawal_payments where auction_id = 901 "
        "order by auction_id, product_id, round",
    ) == [
        (2, 900, 0, "rule"),
        (2, 800, 200, "rule"),
        (2, 800, 50, "rule"),
        (2, None, None, None),
    ]


def test_two_withdrawals_below_the_winning_bid_cost_nothing_and_an_unsold_license_is_listed(folder):
    assert query(folder, "select payment from withdrawal_payments where auction_id = 903") == [(0,), (0,)]
    listed = "select product_id, offered, sold, all_listed from offered_licenses where auction_id = 903"
    assert query(folder, listed) == [("ZZ001-A", 1, 1, True), ("ZZ002-A", 1, 0, True)]


def test_the_two_rows_of_a_switch_agree(dataset):
    outcomes = "count(*), count(distinct [applied]) from demand_changes where kind = 'switch'"
    assert set(query(dataset, f"select {outcomes} group by round, bidder_id, product_id[:6]")) == {(2, 1)}


def test_each_step_of_demand_and_whether_it_was_applied(folder):
    assert query(
        folder,
        "select round, kind, held, quantity, price, applied from demand_changes order by round, product_id, price",
    ) == [
        (1, "increase", 0, 4, 10, True),
        (2, "reduction", 4, 3, 11, True),
        (2, "reduction", 3, 1, 12, False),
    ]


def test_any_table_with_a_pea_and_a_fips_column_is_a_list_of_counties(folder):
    assert query(folder, "select area, fips from area_counties where scheme = 'PEA'") == [("PEA007", "01001")]


def test_a_link_that_matches_nobody_is_warned_of_and_the_report_has_no_local_path(folder, tmp_path):
    links = put(tmp_path / "links.csv", "firm,bidder_name\nA,Simulated Heron\nB,Simulated Egret\n")
    run = cli("sql", "-d", folder, "--links", links, "from firms")
    assert (run.stderr.count("matches no bidder"), "Simulated Egret" in run.stderr) == (1, True)
    assert len(fcc_rounds.write_report(folder, tmp_path / "report.html", links=links)) == 1
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("901_001H.csv" in page, str(folder.parent) in page, "by block" in page) == (True, False, True)
