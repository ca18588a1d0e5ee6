"""The reverse auction, and files that take their auction from their folder."""

import fcc_rounds
import pytest

from tests.helpers import SHARED, convert, converted, copy_of, problems, put, query, text

REAL = SHARED / "real-results/auction_1001"
BIDS = [
    ["auction_id", "stage", "round", "bidder", "frn", "facility_id", "bid_option", "bid_option_price"],
    [1001, 1, 1, "Simulated TV", 12, 7, "Go off-air", 900],
    [1001, 1, 2, "Simulated TV", 12, 7, "Drop out of bidding", ""],
    [1001, 2, 1, "Simulated TV", 12, 7, "Go off-air", 800],
]
PRICES = "select stage, round, bidder_id, price from reverse_bids order by all"
WANTED = [(1, 1, "0000000012", 900), (1, 2, "0000000012", None), (2, 1, "0000000012", 800)]
NOTES = text([["facility_id", "remark"], [7, "a"], [8, "b"]])


def test_stages_repeat_their_rounds_and_nothing_is_revenue(src, out):
    put(src / "bids.csv", text(BIDS))
    put(src / "bids (1).csv", text(BIDS))
    assert query(converted(src, out), PRICES) == WANTED
    assert query(out, "select (select count(*) from round_summary), gross from auction_outcomes") == [(0, None)]
    assert query(out, "select firm_id from firms") == [("frn:0000000012",)]
    assert query(out, "select mapped_to, rows from unmapped_tables") == [("reverse_bids", 3)]
    summary = fcc_rounds.convert(src, out)
    assert list(summary.to_dict()["auctions"][0]["unmapped"].values()) == [3] and "kept as text" not in str(summary)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [("900", "901", "copies_disagree"), ("bidding,", "bidding,5", "copies_disagree")],
)
def test_an_edited_copy_changes_nothing_and_is_reported(src, out, old, new, code):
    put(src / "stage1.csv", text(BIDS))
    put(src / "stage1 edited.csv", text(BIDS).replace(old, new))
    convert(src, out)
    assert query(out, PRICES) == WANTED
    assert query(out, "select code from findings where severity = 'warning'") == [(code,)]


def test_a_row_that_only_one_copy_has_or_that_comes_twice_is_reported(src, out):
    put(src / "stage1.csv", text([*BIDS, BIDS[1]]))
    put(src / "stage1 edited.csv", text([*BIDS, [1001, 2, 1, "Simulated TV", 12, 8, "Go off-air", 5]]))
    convert(src, out)
    codes = query(out, "select code from findings where severity = 'warning' order by all")
    assert codes == [("repeated_row",), ("row_not_in_copy",)]


@pytest.mark.parametrize(("bidding", "paid", "status"), [(1, 800, "passed"), (2, 801, "failed")])
def test_bids_and_awards_are_checked_against_the_fccs_figures(src, out, bidding, paid, status):
    put(src / "bids.csv", text(BIDS))
    put(src / "statistics.csv", f"stage,round,bidding_count\n1,0,1\n1,1,{bidding}\n1,2,0\n2,0,1\n3,0,9\n")
    put(src / "summary.csv", "stage,round,base_clock_price,pw_compensation\n1,2,0,5\n2,1,0,800\n")
    put(src / "winners.csv", f"facility_id,winning_bid_option,compensation\n7,Go off-air,{paid}\n")
    checks = fcc_rounds.check(converted(src, out)).checks
    assert [check.status for check in checks if check.group == "reverse"] == [status, status]


def test_a_table_takes_the_auction_of_its_folder_only_if_all_agree(src, out):
    put(src / "agreed/notes.csv", NOTES)
    put(src / "mixed/notes.csv", NOTES + "9,c\r\n")
    put(src / "mixed/a.csv", text(BIDS))
    put(src / "mixed/b.csv", text([["auction_id", "x"], [1003, 1], [1003, 2]]))
    statuses = "select auction_id, status from files where path like '%notes.csv' order by path"
    assert query(converted(src, out), statuses) == [(None, "skipped"), (None, "skipped")]
    put(src / "agreed/a.csv", text(BIDS))
    assert query(converted(src, out), statuses) == [(1001, "unmapped"), (None, "skipped")]
    assert query(out, "select count(*) from findings where code = 'auction_assumed'") == [(1,)]


@pytest.mark.skipif(not REAL.is_dir(), reason="needs the real files")
def test_the_real_files_of_auction_1001(src, out):
    converted(copy_of(REAL, src / "files"), out)
    assert problems(out) == []
    assert query(out, "select count(*), count(distinct facility_id), sum(price) from reverse_bids") == [
        (25_239, 858, 1_512_626_362_560)
    ]
    assert query(out, "select count(*), sum(compensation) from reverse_awards") == [(175, 10_054_676_822)]
    assert query(out, "select count(*), count(mapped_to) from unmapped_tables") == [(7, 5)]
    as_text = "select sum(compensation::bigint) from unmapped.auction_1001_reverse_winning_bids"
    assert query(out, as_text) == [(10_054_676_822,)]
    assert {check.status for check in fcc_rounds.check(out).checks if check.group == "reverse"} == {"passed"}
    fcc_rounds.write_report(out, src / "report.html")
    assert "$10,054,676,822" in (page := (src / "report.html").read_text(encoding="utf-8"))
    assert "Stations still bidding" in page

    for name in ("bids-stage1", "winning_bids"):
        file = src / f"files/reverse-{name}.csv"
        file.write_bytes(b"".join(file.read_bytes().splitlines(keepends=True)[:-1]))
    audit = fcc_rounds.check(converted(src / "files", out))
    assert [check.code for check in audit.checks if check.failures] == ["reverse_bid_count", "reverse_compensation"]
