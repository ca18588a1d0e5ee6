"""The edition of 1994 to 1997, stacked files, and the questions that rounds leave open. The bidders are simulated."""

import pytest

from fixtures.archives import write_clock
from tests.helpers import SHARED, convert, converted, needs_shared, put, query, tables

BID = "bid_type,market,freq_block,round_num,bid_amt,bidder_num,thedate,thetime\n"
WHEN = "12/18/1995,10:00:00"


def rows(*lines):
    return BID + "".join(f"{line},{WHEN}\n" for line in lines)


def test_a_round_of_1994_ends_after_its_withdrawals(src, out):
    put(src / "5_002S.TXT", rows("High,B001,C,1,900,2001", "High,B002,C,2,700,2002", "All,B002,C,2,700,2002"))
    put(src / "5_002W.TXT", rows("High,B002,C,2,700,2002", "All,B001,C,1,900,2001"))
    put(src / "5_002M.TXT", "market,freq_block,round_num,previous_h,min_accept\nB001,C,0,0,810\nB002,C,2,700,735\n")
    put(src / "5_003S.TXT", rows("High,B002,C,2,700,2002", "High,B001,C,3,850,2002", "All,B001,C,3,850,2002"))
    put(src / "5_003W.TXT", rows("High,B002,C,2,700,2002", "High,B001,C,3,850,2002") + "All,,,3,0,0,,\n")
    converted(src, out)
    assert query(out, "select round, market, amount from results") == [
        (2, "B002", 700),
        (3, "B001", 850),
        (3, "B002", 700),
    ]
    assert query(out, "select round, bid_round, amount from withdrawals") == [(2, 1, 900)]
    assert query(out, "select minimum_bid, jump from bid_history where round = 3") == [(810, 40)]
    assert query(out, "select min_accept from unmapped.auction_5_m") == [("735",), ("810",)]  # as in release 0.4


def test_stacked_rows_go_where_their_own_files_would(src, out):
    header = "market,freq_block,bidder_num,bid_amt"
    put(
        src / "a.csv",
        f"{header},file\nVPC001,A,7,100,20_001H.DBF\nVPC001,A,8,150,20_002H.DBF\nFM001,,9,70,27_001H.DBF\n",
    )
    put(src / "high_bids.csv", f"auction,file_round,{header}\n30,4,BEA001,A,7,400\n33,5,BEA001,A,7,500\n")
    held = query(converted(src, out), "select auction_id, round, amount from results")
    assert held == [(20, 1, 100), (20, 2, 150), (27, 1, 70), (30, 4, 400), (33, 5, 500)]


def test_results_without_the_products_first_won_give_the_same_holdings(tmp_path):
    for name, lists_first_won in (("all", True), ("notice", False)):
        files = write_clock(tmp_path / name, markets=3, bidders=3, drop_rate=0.5, lists_first_won=lists_first_won)
        converted(files, tmp_path / name / "out")
    for sql in (
        "select round, product_id, bidder_id, quantity, amount from results where quantity > 0",
        "select round, product_id, bidder_id, took_lead from bid_history",
        "select round, bidder_id, standing_amount from bidder_exposure",
    ):
        assert query(tmp_path / "notice/out", sql) == query(tmp_path / "all/out", sql)
    listed = (tables(tmp_path / name / "out", ["raw.my_results"])["raw.my_results"] for name in ("notice", "all"))
    assert len(next(listed)) < len(next(listed))


EARLY = (
    "select (select (count(*), sum(amount)) from bids), (select list(amount order by round) from withdrawals), "
    "count(*), sum(amount) filter (round = 9) from results",
    [((49, 24209189), [298049, 177951, 693258], 49, 2483179)],
)
ROUNDS = {
    "edition-1994-named": EARLY,
    "edition-1994-stacked": EARLY,
    "all-markets-selected": ("select distinct auction_closed from winners", [(True,)]),
    "reduction-twice": ("select eligibility_reduction from reduction_report", [(72000,)]),
    "initial-eligibility": ("select distinct initial_eligibility from bidder_exposure", [(None,)]),
    "unbid-license-in-mdb": ("select count(*) from products", [(2,)]),
}


@needs_shared
@pytest.mark.parametrize("case", ROUNDS)
def test_the_reference_cases(case, out):
    sql, right = ROUNDS[case]
    assert (convert(SHARED / "cases" / case, out).warnings, query(out, sql)) == (0, right)
