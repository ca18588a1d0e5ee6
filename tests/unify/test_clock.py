"""Bidders' downloads, the public files and the market list."""

import datetime as dt
import shutil

import pytest

from tests.helpers import SIMULATED, convert, problems, put, query, tables, tables_of

BIDDERS = sorted((SIMULATED / "Auction_102").iterdir())
HEADER = "auction_id,round,market_number,category,frn,quantity,bid_amount,entered_time,selection_number\n"
OPEN = HEADER + "102,2,PEA001,U,1,3,100,2019-03-14 10:00:00,\n102,2,PEA002,U,1,1,100,2019-03-14 10:00:00,\n"
CLOSED = HEADER + "102,2,PEA001,U,1,2,110,2019-03-14 10:30:00,123456789012345\n"


def test_bidders_files_add_up_even_when_they_overwrite_each_other(dataset, src, out):
    for bidder in reversed(BIDDERS):
        shutil.copytree(bidder, src, dirs_exist_ok=True)
        assert {group.code for group in convert(src, out).findings} <= {"earlier_kept"}
    assert tables(out, provenance=False) == tables_of(102, dataset)
    assert query(out, "select count(*) = count(distinct (round, product_id)) from product_status") == [(True,)]


def test_the_public_files_give_the_same_tables_alone_or_beside_a_bidders(dataset, src, out):
    for kind in ("bids", "results", "product_status", "bidder_status", "bidder_markets"):
        files = [
            path.read_bytes().partition(b"\n") for bidder in BIDDERS for path in sorted(bidder.glob(f"my_{kind}*"))
        ]
        put(
            src / f"{kind}.csv",
            files[0][0] + b"\n" + b"".join(dict.fromkeys(line for f in files for line in f[2].splitlines(True))),
        )
    for path in (src, BIDDERS[1]):
        assert convert(path, out).findings == []
        assert tables(out, provenance=False) == tables_of(102, dataset)


OWN = "my_bids_round_002.csv"
EARLY, LATE = (download.replace("102,2", "102,1").replace("123456789012345", "") for download in (OPEN, CLOSED))
# Two files, converted in turn. Round 1 has no selection numbers to show that it has closed.
DOWNLOADS = {
    "closed last, beside": [("a.csv", OPEN), ("b.csv", CLOSED)],
    "closed first, beside": [("a.csv", CLOSED), ("b.csv", OPEN)],
    "closed last, over": [(OWN, OPEN), (OWN, CLOSED)],
    "closed first, over": [(OWN, CLOSED), (OWN, OPEN)],
    "round 1, late last": [("early/my_bids_round_001.csv", EARLY), ("late/my_bids_round_001.csv", LATE)],
    "round 1, late first": [("late/my_bids_round_001.csv", LATE), ("early/my_bids_round_001.csv", EARLY)],
}
AUCTIONS = {case: number for number, case in enumerate(DOWNLOADS, 201)}


@pytest.fixture(scope="module")
def downloaded(tmp_path_factory):
    """Each case is an auction of its own."""
    src, out = tmp_path_factory.mktemp("src"), tmp_path_factory.mktemp("out")
    for turn in zip(*DOWNLOADS.values(), strict=True):
        files = zip(AUCTIONS.values(), turn, strict=True)
        paths = [put(src / f"case {n}" / name, content.replace("102,", f"{n},")) for n, (name, content) in files]
        convert(paths, out)
    return out


@pytest.mark.parametrize("case", DOWNLOADS)
def test_the_download_from_after_the_round_closed_wins(case, downloaded):
    own = f"where auction_id = {AUCTIONS[case]}"
    assert query(downloaded, f"select quantity, amount from bids {own}") == [(2, 110)]
    assert query(downloaded, f"select code from findings {own} and severity <> 'note'") == []


def test_in_round_1_a_public_file_is_a_duplicate_and_names_match_in_any_case(src, out):
    put(
        src / "my_bids_round_001.csv",
        HEADER.replace("frn", "frn,bidder") + "102,1,PEA001,U,1,Simulated,3,100,2019-03-14 10:00,\n",
    )
    public = "auction_id,round,market,category,bidder,quantity,price\n102,1,PEA001,U,{},3,100\n"
    convert(put(src / "bids.csv", public.format("SIMULATED")).parent, out)
    assert (query(out, "select bidder_id, bidder_name, hour(placed_at) from bids"), problems(out)) == (
        [("0000000001", "Simulated", 10)],
        [],
    )
    convert(put(src / "bids.csv", public.format("Simulated LLC")).parent, out, rebuild=True)
    assert problems(out) == [("warning", "unmatched_bidder", "bids.csv")]


def test_a_file_cut_in_its_header_is_an_error_until_it_is_restored(src, out):
    path = src / "Auction_102/my_bids_round_002.csv"
    codes = [convert(put(path, content), out).exit_code for content in (CLOSED, HEADER[:-22], CLOSED)]
    assert (codes, problems(out), len(query(out, "from files"))) == ([0, 1, 0], [], 1)


def test_another_bidders_file_does_not_make_up_for_a_damaged_one(src, out):
    put(src / "Auction_102/a/my_bids_round_002.csv", CLOSED)
    put(src / "Auction_102/b/my_bids_round_002.csv", "<html>Session expired</html>")
    assert convert(src, out).exit_code == 1


def test_samples_and_uploads_are_not_bids(src, out):
    put(src / "mine.csv", "round,market_number,category,quantity,bid_amount\n1,PEA001,U,2,100\n")
    shutil.copy(BIDDERS[0] / "sample_bids_round_002.csv", src)
    convert(src, out, auction=102)
    counted = ("raw.bid_upload", "raw.sample_bids", "bids", "products", "rounds")
    assert [len(rows) for rows in tables(out, counted).values()] == [1, 4, 0, 0, 0]


def test_a_switch_has_two_roles_and_a_date_alone_has_no_time(src, out):
    header = (
        "auction_id,round,market,category,bidder,bid_type,quantity,price,"
        "switch_from_category,switch_to_category,entered_time"
    )
    put(
        src / "bids.csv",
        f"{header}\n102,2,A,L,Simulated,Switch,0,5,L,U,3/14/2019\n102,2,A,U,Simulated,Switch,1,6,L,U,3/14/2019\n",
    )
    convert(src, out)
    day = dt.date(2019, 3, 14)
    assert query(out, "select bidder_id, bid_type, switch_role, placed_on, placed_at from bids") == [
        ("Simulated", "switch", "from", day, None),
        ("Simulated", "switch", "to", day, None),
    ]


def test_a_market_list_fills_in_products_and_stands_in_for_missing_ones(src, out):
    put(src / "my_bids_round_002.csv", CLOSED)
    put(
        src / "market.csv",
        "auction_id,market,market_name,population,bidding_units\n102,PEA001,One,10,1\n102,PEA002,Two,20,2\n",
    )
    put(src / "my_bidder_markets.csv", "auction_id,market_number,frn,selected_market\n102,PEA003,1,Y\n")
    convert(src, out)
    assert query(out, "select product_id, block, market_name, population from products") == [
        ("PEA001-U", "U", "One", 10),
        ("PEA002", None, "Two", 20),
    ]
