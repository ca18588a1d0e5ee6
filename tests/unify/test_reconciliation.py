"""dbf, txt and mdb describe the same events, and each fact counts once."""

import os

import fcc_rounds
import pytest
from fcc_rounds.dataset import engine

from fixtures import smr
from fixtures.jet_writer import jet_file
from fixtures.tracking_tool import tracking_tables
from tests.helpers import (
    BIDS,
    PER_ROUND,
    SIMULATED,
    changed,
    convert,
    copy_of,
    dbf,
    edit,
    problems,
    put,
    query,
    tables,
    tables_of,
    text,
)

AUCTION = SIMULATED / "Auction_20"
BY_NAME = "select round, product_id, bidder_name, amount, net_amount from {} where auction_id = 20 order by all"
OFFERS = [
    ("Auction Id", "long"),
    ("Round", "long"),
    ("Market", "text"),
    ("Block", "text"),
    ("Bidder", "text"),
    ("Bid Amount", "money"),
]


@pytest.fixture(scope="module")
def from_dbf(tmp_path_factory):
    out = tmp_path_factory.mktemp("dbf")
    assert convert(SIMULATED.glob("*/Results/dbf"), out).findings == []
    return out


def test_dbf_and_txt_alone_give_the_same_tables(from_dbf, out):
    assert convert(SIMULATED.glob("*/Results/txt"), out).findings == []
    assert tables(from_dbf, provenance=False) == tables(out, provenance=False)


def test_mdb_alone_gives_the_same_facts_under_accounts(dataset, out):
    assert convert(AUCTION / "Results/mdb", out).findings == []
    for table in ("bids", "results", "withdrawals"):
        assert query(out, BY_NAME.format(table)) == query(dataset, BY_NAME.format(table)) != []
    accounts = query(dataset, "select fcc_account from bidders where auction_id = 20 order by all")
    assert query(out, "select bidder_id from bidders") == accounts
    assert fcc_rounds.check(out).exit_code == 0


def test_a_cumulative_mdb_gives_the_same_tables_as_one_for_each_round(tmp_path):
    auction = smr.new_auction(20, "VPC", ["A"], 5, 4, seed=3)
    so_far = {}
    for now in auction.rounds(5, 6):
        one = tracking_tables(auction, now)
        so_far = {n: (c, r if "WITHDRAWAL" in n else so_far.get(n, (c, []))[1] + r) for n, (c, r) in one.items()}
        put(tmp_path / f"each/20_{now.number:03d}.mdb", jet_file(one))
        last = put(tmp_path / f"all/20_{now.number:03d}.mdb", jet_file(so_far))
    for index, path in enumerate((tmp_path / "each", tmp_path / "all", last)):
        assert convert(path, tmp_path / f"out{index}").findings == []
        assert tables(tmp_path / f"out{index}", provenance=False) == tables(tmp_path / "out0", provenance=False)


@pytest.mark.parametrize(
    "harm", [os.unlink, lambda path: os.truncate(path, path.stat().st_size * 9 // 10 - 2)], ids=["removed", "cut"]
)
@pytest.mark.parametrize("extension", ["DBF", "TXT"])
def test_a_lost_round_file_comes_from_its_duplicate(extension, harm, dataset, src, out):
    copy_of(AUCTION, src)
    victims = [next(src.rglob(f"20_{name}.{extension}")) for name in ("001S", "002H", "004E", "003W")]
    for path in victims:
        harm(path)
    assert convert(src, out).exit_code == 0
    assert tables(out, provenance=False) == tables_of(20, dataset)
    warned = query(out, "select distinct round from findings where severity = 'warning' order by all")
    assert warned == [(1,), (2,), (3,), (4,)]


def test_windows_of_rounds_give_the_same_tables(dataset, from_dbf, monkeypatch, tmp_path):
    monkeypatch.setattr(engine, "_WINDOW_ROWS", 60)
    convert(AUCTION, tmp_path / "all")
    assert tables(tmp_path / "all", PER_ROUND) == tables_of(20, dataset, names=PER_ROUND, provenance=True)
    monkeypatch.setattr(engine, "_WINDOW_ROWS", 10)
    convert(AUCTION / "Results/dbf", tmp_path / "dbf in windows")
    assert tables(tmp_path / "dbf in windows") == tables_of(20, from_dbf, provenance=True)
    convert([AUCTION / "Results/mdb/M001_050", *AUCTION.rglob("20_00[67]H.DBF")], tmp_path / "mixed")
    rounds = query(tmp_path / "mixed", "select round from product_status")
    assert rounds == sorted(rounds) == [(number,) for number in range(1, 8) for _ in range(8)]


def test_copies_that_disagree_name_both_values_and_files(src, out):
    put(src / "20_003S.DBF", dbf(BIDS))
    put(src / "20_003S.TXT", text(changed(BIDS, 0, "bid_amt", "8390")))
    assert convert(src, out).exit_code == 0
    assert query(out, "select amount from bids") == [(5940,), (8389,), (1302200,)]
    [(code, column, message)] = query(out, 'select code, "column", message from findings')
    assert (code, column) == ("copies_disagree", "amount")
    assert "20_003S.DBF has 8389, but" in message
    assert "20_003S.TXT has 8390" in message


def test_a_row_that_differs_in_its_key_is_not_counted_twice(src, out):
    put(src / "20_003S.DBF", dbf(BIDS))
    put(src / "20_003S.TXT", text(changed(BIDS, 0, "bidder_num", "101") + BIDS[1:2]))
    convert(src, out)
    assert query(out, "select bidder_id from bids") == [("100",), ("128",), ("135",)]
    assert {code for _, code, _ in problems(out)} == {"row_not_in_copy", "repeated_row"}


def test_two_damaged_copies_add_up(src, out):
    twice = [*BIDS, changed(BIDS, 0, "bid_amt", "9000")[0]]  # one bidder, two bids on one license
    put(src / "20_003S.DBF", dbf(changed(twice, 0, "bid_amt", "*****")))
    put(src / "20_003S.TXT", text(changed(twice, 2, "bid_amt", "*****")))
    convert(src, out)
    assert query(out, "select amount from bids order by all") == [(5940,), (8389,), (9000,), (1302200,)]


def test_a_duplicate_that_is_short_too_does_not_make_up_for_damage(src, out):
    put(src / "20_003S.DBF", dbf(BIDS)[:-100])
    put(src / "20_003S.TXT", text(BIDS[:2]))
    assert convert(src, out).exit_code == 1


def test_an_empty_duplicate_does_not_make_up_for_a_round_that_had_bids(src, out):
    for name in ("dbf/20_006S.DBF", "txt/20_006S.TXT"):
        put(src / name, "")
    assert convert([src, AUCTION / "Results/dbf/20_006H.DBF"], out).exit_code == 1


def test_a_file_appended_to_itself_is_reported(src, out):
    for name in ("20_006S.TXT", "20_006H.TXT"):
        put(src / name, (AUCTION / "Results/txt" / name).read_bytes() * 2)
    convert(src, out)
    assert set(problems(out)) == {
        ("warning", "repeated_row", "20_006S.TXT"),
        ("warning", "repeated_row", "20_006H.TXT"),
    }


def test_a_lost_mdb_is_an_error_since_no_duplicate_has_its_statistics(src, out):
    os.truncate(copy_of(AUCTION, src) / "Results/mdb/20_006.MDB", 5000)
    assert convert(src, out).exit_code == 1
    assert query(out, "select count(*), count(commitment) from bidder_status where round = 6") == [(5, 0)]


def test_the_fcc_holds_nothing_and_is_no_bidder(src, out):
    high = "market,freq_block,sub_market,bid_round,bidder_num,bid_amt,min_accept\n"
    put(src / "40_002H.TXT", high + "A,,0,0,0,0,5\nB,AB,2,0,9999,70,70\nC,X,0,0,,,9\nD,,1,1,7,50,55\n")
    put(src / "40_xref.txt", "7,1,Simulated,0.35\n9999,,FCC,0\n")
    convert(src, out)
    assert query(out, "select product_id, price from product_status") == [
        ("A", None),
        ("B-AB-2", None),
        ("C-X", None),
        ("D-1", 50),
    ]
    assert query(out, "select round, product_id, bid_round, bidder_name from results") == [(2, "D-1", 1, "Simulated")]
    assert query(out, "select bidder_id, bidding_credit_pct from bidders") == [("7", 35)]


def test_a_holder_that_a_duplicate_denies_gets_no_price_from_it(src, out):
    put(src / "20_002H.TXT", "market,bidder_num,bid_amt\nA,9999,70\n")
    put(src / "20_002H (1).TXT", "market,bidder_num,bid_amt\nA,7,70\n")
    convert(src, out)
    assert (query(out, "from results"), query(out, "select price from product_status")) == ([], [(None,)])
    assert problems(out) == [("warning", "copies_disagree", "20_002H (1).TXT")]


def test_a_cut_name_resolves_and_an_ambiguous_one_is_a_finding(src, out):
    long, alike = "Simulated " + "Long " * 10, "Simulated " + "Same " * 10
    put(src / "20_xref.txt", text([[1, 11, long, 0], [2, 22, alike + "East", 0], [3, 33, alike + "West", 0]]))
    put(
        src / "20_001.mdb",
        jet_file({"MARKETS AND BIDDERS": (OFFERS, [(20, 1, "A", "X", name[:50], 5) for name in (long, alike)])}),
    )
    convert(src, out)
    assert query(out, "select bidder_id from bids") == [("1",), (alike[:50].strip(),)]
    assert problems(out) == [("warning", "ambiguous_bidder", "20_001.mdb")]


def test_cross_references_that_disagree_are_reported(src, out):
    edit(copy_of(AUCTION, src, ["mdb"]) / "Results/txt/20_xref.txt", b"35.00", b"15.00")
    convert(src, out)
    assert problems(out) == [("warning", "copies_disagree", "20_xref.txt")]
    assert query(out, "select bidding_credit_pct from bidders where bidder_id = '102'") == [(35,)]
