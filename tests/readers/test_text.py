"""Text files as they really come."""

import datetime as dt
from decimal import Decimal

import pytest
from fcc_rounds.readers.text import rows as text_reader
from hypothesis import given
from hypothesis import strategies as st

from fixtures.smr_files import EDITIONS
from tests.dialects import DIALECTS, TABLE, XREF, aligned, quoted
from tests.helpers import BID_VALUES, BIDS, NAMES, Read, changed, text


@pytest.mark.parametrize("rows", [TABLE, BIDS], ids=["header", "no header"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_dialect_gives_the_same_rows(dialect, rows, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", DIALECTS[dialect](rows))
    assert (read.values(), read.findings, read.column("source_row")) == (BID_VALUES, [], [1, 2, 3])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_an_encoding_is_detected(encoding, tmp_path):
    read = Read(tmp_path / "20_xref.txt", text([XREF, ["1", "2", "Señal’s, S.A.", "25"]]).encode(encoding))
    assert (read.column("co_name"), read.findings) == (["Señal’s, S.A."], [])


def test_an_encoding_can_be_given_and_a_mixed_one_is_reported(tmp_path):
    path = tmp_path / "20_xref.txt"
    assert Read(path, "1,2,Señal,0\n".encode("cp437"), encoding="cp437").column("co_name") == ["Señal"]
    read = Read(path, "1,2,Señal,0\n".encode() + "3,4,Cañón,0\n".encode("cp1252"))
    assert (read.column("co_name"), read.codes) == (["Señal", "Cañón"], ["mixed_encoding"])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Señal", "cp437"), ("Радио", "cp1251"), ("速守表ザ", "cp932"), ("SeÃ±al", "utf-8")]
)
def test_text_in_an_encoding_that_cannot_be_detected_gets_a_warning(name, encoding, tmp_path):
    assert Read(tmp_path / "20_xref.txt", f"1,2,{name},0\n".encode(encoding)).findings == [(1, "co_name", "odd_cell")]


def test_a_file_whose_rows_are_all_set_aside_reports_those_and_not_its_auction(tmp_path):
    read = Read(tmp_path / "county_status.csv", "auction_id,round,county,posted_price\n105,1,A,1.100\n")
    assert (read.record.auction_id, read.codes) == (105, ["bad_key_or_amount"])


@pytest.mark.parametrize(
    "spell",
    [str.upper, lambda n: n.replace("_", " ").title(), lambda n: n[:10], lambda n: n[:8] + "~1" if len(n) > 10 else n],
    ids=["upper", "words", "cut", "numbered"],
)
def test_headers_match_in_any_spelling_and_order(spell, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(row[::-1] for row in [list(map(spell, NAMES)), *BIDS]))
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_headers_of_several_words_over_aligned_columns(tmp_path):
    rows = [["Bidder Num", "FCC Acct", "Co Name", "Bidding Credit Pctg"], ["1", "2", "Simulated Long Name Co", "25"]]
    assert Read(tmp_path / "20_xref.txt", aligned(rows)).values(XREF) == [
        (1, "0000000002", "Simulated Long Name Co", 25)
    ]


def test_aligned_columns_with_no_header_can_be_blank_throughout(tmp_path):
    rows = [["3", str(number), "0029483019", "108393", "5", "", "2", "86714", "99026"] for number in (100, 107)]
    read = Read(tmp_path / "20_003E.TXT", aligned(rows))
    assert read.values(["rmng_waivr", "waivr_ind", "rmng_withdrawals", "current_activity"]) == [(5, None, 2, 99026)] * 2


def test_optional_columns_may_be_absent_and_unknown_ones_are_kept(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", "market,bid_amt,bidder_num,remark\nVPC001,5,100,it's 007\n")
    assert read.values(["round", "bid_amt", "net_bid_amt", "extra"]) == [(3, 5, None, '{"remark": "it\'s 007"}')]
    assert read.findings == [(None, None, "guess")]


def test_a_further_column_is_not_taken_for_the_next_editions(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text([[*NAMES, "page"], *([*row, "7"] for row in BIDS)]))
    assert (read.column("sub_market"), read.codes) == ([None] * 3, ["extra_column"])


def test_unknown_names_match_by_position_with_a_warning(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text([list("abcdefghijk"), *BIDS]))
    assert (read.values(), read.codes) == (BID_VALUES, ["matched_by_position"])


@pytest.mark.parametrize(
    ("edition", "cells"),
    [(27, "FM1,,0,0,0,,,,0.00,900,0,1,1,0"), (40, "BEA1,AA,0,0,0,,,0.00,900,0,45.00,1,1,0")],
)
def test_editions_of_equal_width_are_told_apart_by_their_cells(edition, cells, tmp_path):
    assert len(EDITIONS[edition]["H"].split()) == 14
    read = Read(tmp_path / "55_001H.TXT", cells + "\n")
    assert (read.record.layout, read.column("min_accept")) == (f"high_bids_{edition}", [900])


def test_bids_and_withdrawals_with_no_header_need_a_name(tmp_path):
    assert Read(tmp_path / "Auction_20" / "data.txt", text(BIDS)).record.status == "unplaced"


def test_a_decimal_comma_is_taken_where_the_file_shows_it(tmp_path):
    rows = [
        [*row[:3], amount, *row[4:8], row[8].replace(".", ","), *row[9:]]
        for row, amount in zip(BIDS, ["8.389", "1.302.200", "5.940"], strict=True)
    ]
    read = Read(tmp_path / "20_003S.TXT", text(rows, ";"))
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_one_odd_comma_among_points_is_an_error(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(changed(BIDS, 0, "bid_amt", "83,89")))
    assert (read.values(), read.findings) == (BID_VALUES[1:], [(1, "bid_amt", "bad_key_or_amount")])


def test_the_day_comes_first_only_where_the_file_shows_it(tmp_path):
    rows = changed(BIDS, 0, "date", "14/03/1998")
    assert Read(tmp_path / "20_003S.TXT", text(rows)).column("date") == [dt.date(1998, 3, d) for d in (14, 12, 12)]
    read = Read(tmp_path / "20_003S.TXT", text(changed(rows, 1, "date", "12/14/1998")))
    assert (read.column("date")[2], read.findings) == (dt.date(1998, 12, 3), [(1, "date", "bad_cell")])


bidders = st.lists(
    st.tuples(
        st.integers(1, 9998),
        st.integers(0, 10**10 - 1),
        st.from_regex(r"[A-Zñ][a-zé’&,;|\"'. ]{0,20}[a-z]", fullmatch=True),
        st.integers(100, 9999).map(lambda n: Decimal(n) / 100),
    ),
    min_size=1,
    max_size=12,
)


@given(
    rows=bidders,
    delimiter=st.sampled_from(",\t|;"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    order=st.none() | st.permutations(range(4)),
    quote_all=st.booleans(),
    trailing=st.booleans(),
    block=st.sampled_from([16, 100, text_reader.BLOCK_BYTES]),
)
def test_random_rows_come_back_from_a_random_dialect(
    tmp_path, monkeypatch, rows, delimiter, end, encoding, order, quote_all, trailing, block
):
    monkeypatch.setattr(text_reader, "BLOCK_BYTES", block)
    cells = [[str(cell) for cell in row] for row in rows]
    if order:
        cells = [[row[i] for i in order] for row in [XREF, *cells]]
    content = quoted(cells, delimiter=delimiter) if quote_all else text(cells, delimiter, "\n")
    read = Read(tmp_path / "20_xref.txt", content.replace("\n", delimiter * trailing + end).encode(encoding))
    assert read.values(XREF) == [(number, f"{account:010d}", name, credit) for number, account, name, credit in rows]
    assert read.findings == []


@pytest.mark.parametrize(
    "content",
    [
        "".join('"' + line.replace("VPC001", '""VPC001""') + '"\n' for line in text(BIDS).splitlines()),
        text([NAMES, *([*row, "checked"] for row in BIDS)]),
        text([NAMES], end=',"my\nnote","other\nnote"\n') + text(BIDS, end=',"a ""b""\nc",d\n'),
    ],
    ids=["whole lines in quotes", "a column with no heading", "line breaks in headings and after a quote"],
)
def test_what_spreadsheets_and_people_do_to_a_table(tmp_path, content):
    found = Read(tmp_path / "20_003S.csv", content)
    assert (found.values(), set(found.codes) - {"extra_column"}) == (BID_VALUES, set())
