"""Views and checks in situations that real auctions had, or may have had. Each is an invented auction of its own."""

import re

import fcc_rounds
import pytest

from tests.helpers import ROOT, convert, fetch, put

HIGH, BIDS = "market,freq_block,bid_round,bid_amt,bidder_num\n", "market,freq_block,round_num,bid_amt,bidder_num\n"
ELIGIBILITY = "round_num,bidder_num,max_elig\n"
CLOCK_BIDS = "round,market,category,frn,quantity,price,start_of_round_price,clock_price"
RESULTS, STATUS = "round,market,category,frn,processed_demand,posted_price\n", "round,frn,eligibility,commitment\n"
FILES = {
    # A reduction from 4 to 2 in two steps, applied in full; then one from 3 to 1 that is not applied.
    "Auction_201/my_bids.csv": f"{CLOCK_BIDS}\n1,P1,U,3,4,100,100,100\n"
    "2,P1,U,3,3,101,100,110\n2,P1,U,3,2,102,100,110\n",
    "Auction_201/my_results.csv": RESULTS + "1,P1,U,3,4,100\n2,P1,U,3,2,110\n",
    "Auction_202/my_bids.csv": f"{CLOCK_BIDS}\n1,P1,U,3,3,100,100,100\n2,P1,U,3,1,105,100,110\n",
    "Auction_202/my_results.csv": RESULTS + "1,P1,U,3,3,100\n2,P1,U,3,3,105\n",
    "Auction_202/my_bidder_status.csv": STATUS + "1,3,30,300\n2,3,30,315\n",
    "Auction_202/product_status.csv": "round,market,category,aggregate_demand,posted_price,supply\n2,P1,U,3,105,5\n",
    "Auction_203/results.csv": "round,market,category,frn,processed_demand,posted_price,supply,aggregate_demand\n"
    "1,P1,U,3,2,100,3,4\n1,P1,U,4,2,100,3,4\n",
    # Of 4 blocks of U, one switch bid moves 1 to L, and a second moves 2 more.
    "Auction_208/my_bids.csv": f"{CLOCK_BIDS},bid_type,switch_from_category,switch_to_category\n"
    "1,P1,U,3,4,100,100,100,Simple,,\n2,P1,U,3,3,102,100,110,Switch,,L\n2,P1,L,3,1,220,200,220,Switch,U,\n"
    "2,P1,U,3,1,105,100,110,Switch,,L\n2,P1,L,3,2,220,200,220,Switch,U,\n",
    "Auction_208/my_results.csv": RESULTS + "1,P1,U,3,4,100\n",
    # The results list only what was held the round before, and the commitment shows that there is more.
    "Auction_209/my_results.csv": RESULTS + "2,P1,U,3,0,105\n",
    "Auction_209/my_bidder_status.csv": STATUS + "2,3,20,100\n",
    "204_001H.TXT": HIGH + "B1,D,1,100,1\nB2,D,1,50,999\n",
    "204_xref.txt": "bidder_num,co_name\n1,Al\n999,FCC\n",
    "205_000E.TXT": ELIGIBILITY + "0,1,1000\n0,2,1000\n",
    "205_001E.TXT": ELIGIBILITY + "1,1,1000\n1,2,400\n",
    "205_002E.TXT": ELIGIBILITY + "2,1,1000\n",
    "206_001H.TXT": HIGH + "B1,D,1,100,1\nB1,D,1,100,2\n",
    "206_002H.TXT": HIGH + "B1,D,1,100,2\nB1,D,1,100,1\n",
    "207_001H.TXT": HIGH + "B378,D,1,5000,1\nB378,E,1,5000,1\nB452,D,1,9000,1\n",
    "207_002S.TXT": BIDS + "B452,D,2,10000,2\nB452,D,2,10378,2\n",
    "207_002H.TXT": HIGH + "B378,D,1,5000,1\nB378,E,1,5000,1\nB452,D,2,10378,2\n",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    src = tmp_path_factory.mktemp("edges")
    for name, content in FILES.items():
        put(src / name, content)
    assert convert(src, src / "out").exit_code == 0
    return src / "out"


@pytest.fixture(scope="module")
def db(folder):
    with fcc_rounds.connect(folder) as connection:
        yield connection


@pytest.mark.parametrize(
    ("auction", "rows", "wanted"),
    [
        (201, "round, exposure from bidder_exposure", [(1, 400), (2, 220)]),
        (202, "round, exposure from bidder_exposure", [(1, 300), (2, 315)]),
        (202, "auction_closed from winners", [(None,)]),
        (208, "max(exposure) from bidder_exposure", [(1 * 110 + 3 * 220,)]),
        (209, "code from (from findings where code like 'holdings%')", [("holdings_missing",)]),
        (203, "gross_revenue from round_summary", [(300,)]),
        (204, "bidder_id, amount from winners", [("1", 100)]),
        (205, "round, bidder_id, eligibility_reduction from reduction_report", [(1, "2", 600), (2, "2", 400)]),
        (205, "distinct initial_eligibility from bidder_exposure", [(1000,)]),
        (206, "gross_revenue from round_summary", [(100,), (100,)]),
        (206, "round from displacements", []),
        (206, "distinct code from (from findings where code like 'tie%')", [("tied_holders",)]),
        (207, "max(products_with_excess_demand) from round_summary", [(0,)]),
    ],
)
def test_a_view_gives_the_answer_worked_out_by_hand(auction, rows, wanted, db):
    assert fetch(db, f"select {rows} where auction_id = {auction}") == wanted


def test_the_manuals_query_lists_a_code_bid_once(db):
    tutorial = (ROOT / "docs/rounds.md").read_text(encoding="utf-8")
    [query] = [sql for sql in re.findall(r"```sql\n(.*?)```", tutorial, re.DOTALL) if "last_three_digits" in sql]
    assert [row[-1] for row in db.execute(query).fetchall() if row[0] == 207] == ["B378"]
