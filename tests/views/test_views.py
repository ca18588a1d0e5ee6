"""The views, against tiny auctions whose answers are worked out here."""

import fcc_rounds
import pytest
from fcc_rounds.model import catalog

from tests.helpers import convert, put, query, text

# Ann (1) has no credit; Bo (2) has 25%. Licenses M07 (100 people, 10 units) and M12 (50 people, 30 units).
#   Round 1: Ann bids 100 on M07; Bo 120 on M07 and 200 on M12.
#   Round 2: Ann jumps to 1,012 on M07, where the minimum is 130; Bo raises his own M12 to 220.
#   Round 3: Bo withdraws from M12. Ann uses a waiver.
#   Round 4: Ann takes M12 at 150. Bo's eligibility falls from 40 to 0.
#   Round 5: nothing, which ends it.
BIDS = {
    1: [("M07", 1, 100), ("M07", 2, 120), ("M12", 2, 200)],
    2: [("M07", 1, 1012), ("M12", 2, 220)],
    4: [("M12", 1, 150)],
}
HIGH = {  # market, bidder, amount, round placed, next minimum
    1: [("M07", 2, 120, 1, 130), ("M12", 2, 200, 1, 220)],
    2: [("M07", 1, 1012, 2, 1100), ("M12", 2, 220, 2, 240)],
    3: [("M07", 1, 1012, 2, 1100), ("M12", 9999, 0, 0, 150)],
    4: [("M07", 1, 1012, 2, 1100), ("M12", 1, 150, 4, 160)],
    5: [("M07", 1, 1012, 2, 1100), ("M12", 1, 150, 4, 160)],
}
# Two blocks of P1 (1,000 people, 10 units). Round 1: Cy and Di each want 2 at 100.
# Round 2, clock 110: Cy keeps 2; Di drops to 0 at 105, which is posted. Cy has a 15% credit.
CLOCK = {
    "bids": """round,market,category,frn,bidder,quantity,price,start_of_round_price,clock_price
1,P1,U,3,Cy,2,100,100,100\n1,P1,U,4,Di,2,100,100,100\n2,P1,U,3,Cy,2,110,100,110\n2,P1,U,4,Di,0,105,100,110\n""",
    "results": """round,market,category,frn,processed_demand,posted_price
1,P1,U,3,2,100\n1,P1,U,4,2,100\n2,P1,U,3,2,105\n2,P1,U,4,0,105\n""",
    "product_status": """round,market,category,aggregate_demand,posted_price,\
next_round_clock_price,supply,bidding_units,population
1,P1,U,4,100,110,2,10,1000\n2,P1,U,2,105,,2,10,1000\n""",
    "bidder_status": """round,frn,bidding_credit_pct,eligibility,commitment,net_commitment
1,3,15,20,200,170\n1,4,0,30,200,\n2,3,15,20,210,179\n2,4,0,15,0,\n""",
}


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    src = tmp_path_factory.mktemp("tiny")

    def priced(bids):
        return [(*bid, bid[2] * (0.75 if bid[1] == 2 else 1)) for bid in bids]

    base = ["market", "bidder_num", "bid_amt"]
    put(src / "1_xref.txt", "1,11,Ann,0\n2,22,Bo,25\n")
    put(src / "1_market.txt", "market,market_desc,bid_units,population\nM07,Seven,10,100\nM12,Twelve,30,50\n")
    for number, high in HIGH.items():
        put(src / f"1_00{number}S.txt", text([[*base, "net_bid_amt"], *priced(BIDS.get(number, []))]))
        put(src / f"1_00{number}H.txt", text([[*base, "bid_round", "min_accept", "net_bid_amt"], *priced(high)]))
        put(src / f"1_00{number}W.txt", text([[*base, "net_bid_amt"], *priced([("M12", 2, 220)] * (number == 3))]))
        status = [(1, 40, "A" if number == 3 else "", 3 - (number >= 3)), (2, 40 * (number < 4), "", 3)]
        put(src / f"1_00{number}E.txt", text([["bidder_num", "max_elig", "waivr_ind", "rmng_waivr"], *status]))
        if number < 3:  # the same auction, unfinished and with no bid files
            put(src / f"3_00{number}H.txt", (src / f"1_00{number}H.txt").read_bytes())
    for name, content in CLOCK.items():
        put(src / "Auction_2" / f"{name}.csv", content)
    summary = fcc_rounds.convert(src, src / "out")
    assert (summary.errors, summary.warnings) == (0, 0)
    with fcc_rounds.connect(src / "out") as db:
        yield lambda view, columns, auction=1, where="true": db.execute(
            f"select {columns} from {view} where auction_id = {auction} and {where} order by all"
        ).fetchall()


def test_winners(rows):
    columns = "product_id, market_name, bidder_name, quantity, amount, net_amount, price_per_person, auction_closed"
    assert rows("winners", columns) == [
        ("M07", "Seven", "Ann", 1, 1012, 1012, 10.12, True),
        ("M12", "Twelve", "Ann", 1, 150, 150, 3, True),
    ]
    assert rows("winners", columns, 2) == [("P1-U", None, "Cy", 2, 105, None, 0.105, True)]
    assert rows("winners", "round, bidder_id, auction_closed", 3) == [(2, "1", None), (2, "2", None)]


def test_round_summary(rows):
    columns = "columns(* exclude (auction_id))"
    assert rows("round_summary", columns) == [
        (1, 320, 240, None, 3, 2, 2, 1, 2, 2),
        (2, 1232, 1177, 912, 2, 2, 2, 0, 2, 2),
        (3, 1012, 1012, -220, 0, 0, 1, 0, 2, 2),
        (4, 1162, 1162, 150, 1, 1, 2, 0, 1, 1),
        (5, 1162, 1162, 0, 0, 0, 2, 0, 1, 1),
    ]
    assert rows("round_summary", columns, 2) == [
        (1, 200, None, None, 2, 1, 1, 1, 2, 2.5),
        (2, 210, 179, 10, 2, 1, 1, 0, 2, 1.75),
    ]
    assert rows("round_summary", "gross_revenue, new_bids", 3) == [(320, None), (1232, None)]


def test_bid_history(rows):
    columns = (
        "round, amount, minimum_bid, jump, previous_holder_name, raised_own_bid, "
        "took_lead, last_three_digits, market_num"
    )
    assert rows("bid_history", columns) == [
        (1, 100, None, None, None, False, False, 100, 7),
        (1, 120, None, None, None, False, True, 120, 7),
        (1, 200, None, None, None, False, True, 200, 12),
        (2, 220, 220, 0, "Bo", True, True, 220, 12),
        (2, 1012, 130, 882, "Bo", False, True, 12, 7),
        (4, 150, 150, 0, None, False, True, 150, 12),
    ]
    assert rows("bid_history", columns, 2, "round = 2") == [
        (2, 105, 100, 5, None, False, False, 105, 1),
        (2, 110, 100, 10, None, True, True, 110, 1),
    ]


def test_displacements(rows):
    columns = "round, product_id, bidder_name, displaced_bidder_name, amount, previous_amount"
    assert rows("displacements", columns) == [(2, "M07", "Ann", "Bo", 1012, 120)]
    assert rows("displacements", columns, 2) == []


def test_bidder_exposure(rows):
    columns = "round, standing_amount, new_bid_amount, exposure, eligibility_share"
    assert rows("bidder_exposure", columns, where="bidder_name = 'Bo'") == [
        (1, 0, 320, 320, 1),
        (2, 320, 220, 340, 1),  # 120 standing on M07, and 220 in place of his 200 on M12
        (3, 220, 0, 0, 1),
        (4, 0, 0, 0, 0),
        (5, 0, 0, 0, 0),
    ]
    assert rows("bidder_exposure", columns, 2, "round = 2") == [(2, 200, 0, 0, 0.5), (2, 200, 220, 220, 1)]


def test_the_tracking_tools_reports(rows):
    columns = "round, product_id, bidder_name, amount, previous_holder_name, previous_amount"
    assert rows("high_bids_by_market", columns, where="round = 3") == [
        (3, "M07", "Ann", 1012, "Ann", 1012),
        (3, "M12", None, None, "Bo", 220),
    ]
    columns = "round, new_bids, gross_bids, net_bids, total_high_bids, gross_high_bids, net_high_bids"
    assert rows("bidder_activity", columns, where="bidder_name = 'Bo' and round < 4") == [
        (1, 2, 320, 240, 2, 320, 240),
        (2, 1, 220, 165, 1, 220, 165),
        (3, 0, 0, 0, 0, 0, 0),
    ]
    assert rows("waiver_report", "round, bidder_name, waiver_type, waivers_remaining") == [(3, "Ann", "A", 2)]
    assert rows("reduction_report", "round, bidder_name, eligibility_reduction, eligibility") == [(4, "Bo", 40, 0)]
    columns = (
        "withdrawal_number, round, bidder_name, amount, min_bid, new_high_bidder, "
        "high_bid_round, gross_high_bid, shortfall"
    )
    assert rows("withdrawal_report", columns) == [(1, 3, "Bo", 220, 150, "Ann", 4, 150, 70)]


def test_a_round_that_lost_rows_has_no_revenue_and_no_winners(src, out):
    header = "market,bidder_num,bid_amt,date\n"
    put(src / "1_001H.txt", header + "A,1,10,02/30/1998\nB,1,20,\n")
    put(src / "1_002H.txt", header + "A,1,*****,\nB,1,30,\n")
    convert(src, out)
    assert query(out, "select round, gross_revenue from round_summary") == [(1, 30), (2, None)]
    assert query(out, "select distinct round, auction_closed from winners") == [(1, False)]


def test_every_view_has_its_declared_columns(dataset):
    with fcc_rounds.connect(dataset) as db:
        for name, view in catalog.views().items():
            result = db.sql(f"from {name}")
            assert (result.columns, bool(result.fetchall())) == (list(view.columns), name != "county_prices"), name
