"""Verdicts, and the one idea of which rounds we hold that they share with the checks and the views."""

import fcc_rounds

from fixtures.workbook_writers import xlsx_file
from tests.helpers import SIMULATED, cli, convert, converted, copy_of, put, query, text

HEADER = ["Auction ID", "Round", "License Name", "High Bidder", "Round of High Bid", "Gross", "Net", "Bids"]


def holders(auction, number, amounts, bids=0):
    rows = ([auction, number, name, f"Simulated {amount}", 1, amount, amount, bids] for name, amount in amounts.items())
    return text([HEADER, *rows])


def failures(out, published=False):
    checks = fcc_rounds.check(out, published=published).checks
    return {check.code: check.rows for check in checks if check.status == "failed"}


def test_each_verdict_claims_only_what_was_compared(src, out):
    """Auction 65 was announced in full. Of 32 we know only that it offered 3 permits, and of 25 nothing."""
    put(src / "a.csv", holders(65, 144, {"AG-NWA255-C": 31319000, "AG-NWA255-D": 7020000}))
    put(src / "b.csv", holders(32, 9, {"MM-AM1": 10, "MM-AM2": 20, "MM-AM3": 30}))
    put(src / "c.csv", holders(25, 9, {"MMFM1": 10}))
    put(src / "d.csv", holders(46, 2, {"BC-NWA255": 12628001}))
    done = cli("convert", src, "-o", out)
    verdicts = [(25, "not compared"), (32, "counts agree"), (46, "differs"), (65, "dollars agree")]
    rows = [line for line in done.stderr.splitlines() if line.startswith("     ")]
    assert done.returncode == 0 and len(rows) == 4 and "$38,339,000" in rows[3]
    assert all(
        row.split()[0] == str(n) and row.endswith(verdict) for row, (n, verdict) in zip(rows, verdicts, strict=True)
    )
    assert query(out, "select auction_id, verdict from auction_outcomes") == verdicts
    assert query(out, "from auction_outcomes")[3][:9] == (65, 2, 2, 2, 38339000, 38339000, True, 38339000, 38339000)
    lines = str(fcc_rounds.check(out, published=True)).splitlines()
    assert lines[0].startswith("failed published_outcome") and sum(line.startswith("n/a") for line in lines) == 1
    assert "1 dollars agree, 1 counts agree, 1 differs, 1 not compared" in lines[-2]


def test_a_bid_that_missed_its_reserve_is_no_win_and_a_package_is_no_license(src, out):
    converted(
        put(
            src / "x.csv",
            holders(73, 261, {"WP-NWA511-D": 400, "WU-REA009-C": 0, "Package Pacific": 50}).replace(
                "Simulated 0", "FCC"
            ),
        ),
        out,
    )
    sums = ("sum(amount) from results", "sum(amount) from winners", "sum(gross) from winner_totals")
    assert [query(out, f"select {sql}")[0][0] for sql in (*sums, "sum(gross) from license_prices")] == [450, 50, 50, 50]
    assert query(out, "select licenses_sold, caveat is not null from auction_outcomes") == [(2, True)]


def test_new_bids_in_a_final_workbook_do_not_show_that_it_is_unfinished(src, out):
    converted(put(src / "x.csv", holders(10, 24, {"CWBTA008C": 100}, bids=1)), out)
    assert query(out, "select auction_closed, caveat like '%never paid%' from auction_outcomes") == [(None, True)]


def test_a_final_workbook_hides_no_missing_round(src, out):
    put(src / "x.csv", holders(27, 15, {"MMFM95": 100}))
    converted([src, *SIMULATED.glob("Auction_27/**/27_00[12]?.TXT")], out)
    assert [row["detail"] for row in failures(out)["round_gap"]] == ["rounds 3 to 14 are missing"]


def test_with_no_file_of_withdrawals_a_lost_bid_keeps_the_auction_open_and_the_count_unknown(src, out):
    def round_files(number, holder, withdrawn=None):
        columns = ["market", "bidder_num", "bid_amt"]
        put(src / f"909_00{number}H.TXT", text([columns, ["ZZ001", holder, 100 * bool(holder)], ["ZZ002", 7, 50]]))
        put(src / f"909_00{number}S.TXT", text([[*columns, "round_num"]]))
        if withdrawn is not None:
            put(src / f"909_00{number}W.TXT", text([columns, *withdrawn]))

    round_files(1, 7, [])
    round_files(2, 0)
    assert query(converted(src, out), "select auction_closed from auction_outcomes") == [(False,)]
    round_files(3, 0, [["ZZ002", 7, 50]])
    assert query(converted(src, out), "select round, withdrawal_number from withdrawal_report") == [(3, None)]


def test_a_clock_bidders_first_rounds_are_missed_but_not_an_empty_first_result(src, out):
    first, second = sorted(copy_of(SIMULATED / "Auction_102", src).iterdir())[:2]
    for path in first.glob("*_00[12].csv"):
        path.unlink()
    results = second / "my_results_round_001.csv"
    results.write_bytes(results.read_bytes().splitlines(keepends=True)[0])
    convert(src, out)
    rows = failures(out)["missing_file"]
    assert {(row["bidder_id"], row["round"]) for row in rows} == {(first.name[-10:], 1), (first.name[-10:], 2)}


def test_own_downloads_under_other_names_are_no_whole_auction_and_a_draft_is_no_bid(src, out):
    status = "auction_id,round,market_number,category,supply,aggregate_demand,posted_price\n102,91,PEA001,L,2,2,100\n"
    put(src / "Auction_102/acme_status.csv", status)
    put(
        src / "Auction_102/acme.csv",
        "auction_id,round,market_number,category,frn,processed_demand\n102,91,PEA001,L,7,1\n",
    )
    put(src / "Auction_102/draft.csv", "round,market_number,category,quantity,bid_amount,frn\n92,PEA001,L,1,110,7\n")
    convert(src, out)
    assert (failures(out, published=True), query(out, "select count(*) from bids")) == ({}, [(0,)])


def test_an_anonymous_file_does_not_replace_a_named_one(src, out):
    row = "<auction_id>9</auction_id><round>3</round><item_name>ZZ-CMA001-B</item_name><bid_amount>5</bid_amount>"
    for folder, name in (("full", "<bidder_name>Simulated</bidder_name>"), ("limited", "")):
        content = f"<dataroot><ALL_BIDS>{row}{name}</ALL_BIDS></dataroot>"
        converted(put(src / folder / "9_003_database_round.xml", content), out)
    assert query(out, "select bidder_name from bids") == [("Simulated",)]


def test_names_that_differ_only_in_case_are_two_bidders(src, out):
    put(src / "20_xref.txt", text([["bidder_num", "co_name"], [1, "Simulated Radio"], [2, "SIMULATED RADIO"]]))
    columns = ["Auction Id", "Round", "Market", "Block", "Bidder", "Bid Amount", "Net Bid Amount"]
    write_tracking(src, {"MARKETS AND BIDDERS": [columns, [20, 1, "VPC001", "A", "SIMULATED RADIO", 5, 5]]})
    assert query(converted(src, out), "select bidder_id from bids") == [("2",)]


def write_tracking(folder, sheets):
    put(folder / "tracking.xlsx", xlsx_file(sheets))


def test_a_block_that_stands_for_several_licenses(src, out):
    held = [
        ["Auction Id", "Round", "License Name", "Minor Grouping", "Block", "High Bidder", "Round of High Bid", "Gross"]
    ]
    held += [[35, 1, f"CWB004C{n}", "BTA004", "C", name, 1, 100] for n, name in ((3, "Sim One"), (4, "Sim One"))]
    bids = [["Auction Id", "Round", "Market", "Block", "Bidder", "Bid Amount"]]
    bids += [[35, 1, "BTA004", "C", name, 100] for name in ("Sim One", "Sim Two", "Sim One")]
    write_tracking(src, {"HIGH BIDS BY MARKET": held, "MARKETS AND BIDDERS": bids})
    assert [group.code for group in convert(src, out).findings if group.severity != "note"] == ["ambiguous_license"]
    led = "select product_id, took_lead from bid_history"
    assert query(out, led) == [("BTA004-C3", True), ("BTA004-C4", True), (None, False)]
    assert failures(out) == {}
    put(
        src / "35_001H.TXT",
        text(
            [
                ["market", "freq_block", "sub_market", "bidder_name", "bid_amt"],
                *(["BTA004", "C", n, "Sim One", 100] for n in (3, 4)),
            ]
        ),
    )
    convert(src, out)
    assert query(out, "select product_id, license_name from products") == [
        ("BTA004-C-3", "CWB004C3"),
        ("BTA004-C-4", "CWB004C4"),
    ]
