"""Text files as they really come."""

import datetime as dt
from decimal import Decimal

import pytest
from fcc_rounds.readers import text as text_reader
from hypothesis import given
from hypothesis import strategies as st

from fixtures.smr_files import EDITIONS

from .helpers import BID_VALUES, BIDS, NAMES, Read, changed, text

TABLE = [NAMES, *BIDS]
XREF = ["bidder_num", "fcc_acct", "co_name", "bidding_credit_pctg"]


def aligned(rows, gap=2, right=()):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = (
        [c.rjust(w) if i in right else c.ljust(w) for i, (c, w) in enumerate(zip(r, widths, strict=True))] for r in rows
    )
    return "".join((" " * gap).join(row).rstrip() + "\n" for row in padded)


def quoted(rows, quote='"', delimiter=","):
    return "".join(delimiter.join(quote + c.replace(quote, quote * 2) + quote for c in row) + "\n" for row in rows)


DIALECTS = {
    "CRLF": text,
    "LF": lambda rows: text(rows, end="\n"),
    "CR": lambda rows: text(rows, end="\r"),
    "doubled CR": lambda rows: text(rows, end="\r\r\n"),
    "no last line end": lambda rows: text(rows).rstrip(),
    "closing 0x1A": lambda rows: text(rows) + "\x1a",
    "closing 0x1A, saved by a spreadsheet": lambda rows: text(rows) + '"\x1a",,,,,,,,,,\r\n,,\r\n',
    "export details": lambda rows: "Exported by,me,\nSource,FCC,\nRows,3,\nKind,bids,\n" + text(rows),
    "tab": lambda rows: text(rows, "\t"),
    "pipe": lambda rows: text(rows, "|"),
    "semicolon": lambda rows: text(rows, ";"),
    "aligned": aligned,
    "aligned right, one space": lambda rows: aligned(rows, 1, right=(2, 3, 4, 8, 9, 10)),
    "aligned under a title": lambda rows: "FCC Auction 20 round results\n\n" + aligned(rows),
    "spaces and quotes": lambda rows: quoted(rows, delimiter=" "),
    "all quoted": quoted,
    "single quotes": lambda rows: quoted(rows, "'"),
    "spaces around quotes": lambda rows: quoted(rows, delimiter=" , "),
    "padded": lambda rows: text([[f" {cell}  " for cell in row] for row in rows]),
    "blank lines": lambda rows: "\n" + text(rows, end="\n  \n\n") + ",,,,,,,,,,\n",
    "title": lambda rows: "Auction 20, round 3\n\n" + text(rows),
    "title with numbers": lambda rows: "220 MHz Auction, Round 3 of 12/03/1998\n" + text(rows),
    "joined files": lambda rows: "ï»¿" + text(rows[:-1]) + "\ufeff" + text(rows[-1:]),
    "sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "trailing delimiters": lambda rows: text(rows, end=",,\n"),
    "trailing tab": lambda rows: text(rows, "\t", end="\t\n"),
}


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
    assert read.findings == [(None, "remark", "extra_column")]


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
    assert Read(tmp_path / "Auction_20" / "data.txt", text(BIDS)).record.status == "skipped"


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


@pytest.mark.parametrize(
    ("column", "value", "code", "kept"),
    [
        ("bid_amt", "*****", "bad_key_or_amount", False),
        ("net_bid_amt", "84\x1a30", "bad_key_or_amount", False),
        ("bidder_num", "12.5", "bad_key_or_amount", False),
        ("market", "Total", "bad_key_or_amount", False),
        ("bid_amt", "", "missing_value", False),
        ("date", "02/30/1998", "bad_cell", True),
        ("sort_col_1", "2.5", "bad_cell", True),
        ("round_num", "4", "round_conflict", True),
    ],
)
@pytest.mark.parametrize("header", [[NAMES], []], ids=["header", "no header"])
def test_a_bad_cell_is_reported_with_its_text(header, column, value, code, kept, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(header + changed(BIDS, 1, column, value)))
    assert (read.findings, read.record.findings[0].value) == ([(2, column, code)], value)
    assert read.column("source_row") == ([1, 2, 3] if kept else [1, 3])
    assert kept or '"fcc_acct": "0001742157"' in read.record.findings[0].record


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("VPC002,,3,1302200", "ragged_row"),
        ('102,3,"Some Words"', "ragged_row"),
        (text(BIDS[1:2]).strip().replace("1302200", "1,302,200"), "ragged_row"),
        ('"' + text(BIDS[1:2]).strip(), "unclosed_quote"),
        (text(BIDS[1:2]).strip()[:-1] + '"1', "unclosed_quote"),
    ],
)
@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_broken_line_costs_only_itself(at, line, code, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(BIDS[:at]) + line + "\r\n" + text(BIDS[at + 1 :]))
    assert read.values() == BID_VALUES[:at] + BID_VALUES[at + 1 :]
    assert (read.findings, read.record.findings[0].value) == ([(at + 1, None, code)], line)


def test_nuls_from_an_unfinished_download_are_reported(tmp_path):
    path = tmp_path / "20_003S.TXT"
    assert Read(path, text(BIDS[:2]) + "\0" * 70).codes == ["maybe_cut"]
    assert Read(path, text(BIDS[:2]) + "\0" * 70 + "\r\n" + text(BIDS)).codes == ["ragged_row"]
    assert Read(path, text(BIDS) + "\x1a" + "\0" * 70).codes == []


@pytest.mark.parametrize("line", ["(3 rows affected)", "Page 1", aligned(TABLE).splitlines()[1].partition("89.00")[0]])
def test_a_short_line_or_footer_in_aligned_text_costs_only_itself(line, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", aligned(TABLE) + line + "\n")
    assert (read.values(), read.findings) == (BID_VALUES, [(4, None, "ragged_row")])


def test_aligned_text_with_no_header_and_no_block(tmp_path):
    read = Read(tmp_path / "27_001s.txt", "FM001    1  18640  100  0094136226  10/6/99  09:08:41  18640.00  1  1  0\n")
    assert read.values(["freq_block", "round_num", "bid_amt", "bidder_num"]) == [(None, 1, 18640, 100)]


def test_a_headers_trailing_delimiter_shows_a_row_to_be_short(tmp_path):
    assert Read(tmp_path / "20_003S.TXT", text([NAMES, BIDS[0][:8] + BIDS[0][9:]], end=",\n")).codes == ["ragged_row"]


def test_one_odd_cell_does_not_change_a_files_conventions_in_silence(tmp_path):
    path = tmp_path / "20_003S.TXT"
    assert Read(path, text(changed(BIDS * 4, 0, "date", "13/03/1998"))).codes == ["date_order"]
    read = Read(path, text([["market", "bidder_num", "bid_amt"], *[["A1", 1, "8,389"]] * 3, ["A1", 1, "13,02"]]))
    assert (read.column("bid_amt"), read.codes) == ([8389] * 3, ["bad_key_or_amount"])


def test_a_stray_end_of_file_byte_does_not_end_the_file(tmp_path):
    for stray in ("\x1a", "\x1a\r\n"):
        read = Read(tmp_path / "20_003S.TXT", text(BIDS[:1]) + stray + text(BIDS[1:]))
        assert (read.values(), read.codes) == (BID_VALUES, ["stray_eof"])


def test_a_row_pushed_along_into_a_blank_last_cell_is_ragged(tmp_path):
    content = "market,bidder_num,bid_amt,net_bid_amt,sort_col_1\nA1,1,900,900,\nA2,1,1,000,750,\nA3,1,800,800,\n"
    read = Read(tmp_path / "20_003S.TXT", content)
    assert (read.column("bid_amt"), read.findings) == ([900, 800], [(2, None, "ragged_row")])


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ('"Two\nLines, Inc."', "Two\nLines, Inc."),
        ('"The "Best" Radio"', 'The "Best" Radio'),
        ('"The \\"Best\\" Radio"', 'The "Best" Radio'),
        ('"Best" Radio', '"Best" Radio'),
        ('The "Best" Radio', 'The "Best" Radio'),
    ],
)
def test_quotes_and_line_breaks_in_a_name(cell, name, tmp_path):
    read = Read(tmp_path / "20_xref.txt", f"1,11,First,0\n2,22,{cell},25\n3,33,Last,0\n")
    assert (read.column("co_name"), read.findings) == (["First", name, "Last"], [])


def test_no_cut_of_a_file_gives_a_wrong_value_in_silence(tmp_path):
    rows = [["3", str(100 + n), "0029483019", "108393", "5", "", "2", "86714", f"9902{n}"] for n in range(3)]
    content = text(rows)
    whole = Read(tmp_path / "20_003E.TXT", content).rows
    for size in range(len(content)):
        read = Read(tmp_path / "20_003E.TXT", content[:size])
        assert read.record.findings or (content[size - 1] in "\r\n" and read.rows == whole[: len(read.rows)])
    assert Read(tmp_path / "20_003E.TXT", content[:-4]).findings == [(3, "current_activity", "maybe_cut")]


def test_a_selection_number_that_a_spreadsheet_rounded_becomes_null(tmp_path):
    content = (
        "auction_id,round,market_number,frn,quantity,bid_amount,selection_number\n102,2,"
        "PEA001,3645843,1,5,1.23457E+14\n"
    )
    read = Read(tmp_path / "my_bids_round_002.csv", content)
    assert read.values(["frn", "selection_number"]) == [("0003645843", None)]
    assert read.findings == [(1, "selection_number", "bad_cell")]


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("20_003H.TXT", "", "empty_file"),
        ("20_003S.DBF", "", "empty_file"),
        ("my_bids_round_003.csv", "", "empty_file"),
        ("20_003S.TXT", "\0" * 4096, "unreadable_file"),
        ("20_003S.TXT", "<!DOCTYPE html>\n<html>404</html>", "html_page"),
        ("20_003.mdb", "<html>404</html>", "html_page"),
        ("20_003S.TXT", "colour,size\nred,3\n", "unknown_layout"),
        ("20_003S.DBF", bytes(range(256)) * 4, "unreadable_file"),
        ("my_bids_round_003.xlsx", b"PK\x03\x04", "unreadable_file"),
    ],
)
def test_an_unreadable_file_named_like_data_is_an_error(name, content, code, tmp_path):
    read = Read(tmp_path / name, content)
    assert (read.record.status, read.codes) == ("failed", [code])


@pytest.mark.parametrize("content", ["", "\x1a", "\r\n", text([NAMES])])
@pytest.mark.parametrize("name", ["20_003S.TXT", "20_003W.TXT"])
def test_a_round_with_no_bids_or_withdrawals_is_normal(name, content, tmp_path):
    read = Read(tmp_path / name, content.replace("round_num", "bid_round") if "W" in name else content)
    assert (read.record.status, read.findings) == ("converted", [])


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


@given(
    st.lists(st.tuples(st.integers(0, 200), st.binary(max_size=3)), min_size=1, max_size=4),
    st.sampled_from(sorted(DIALECTS)),
)
def test_random_damage_is_accounted_for(tmp_path, edits, dialect):
    content = bytearray(DIALECTS[dialect](BIDS).encode())
    for at, replacement in edits:
        content[at : at + 1] = replacement
    record = Read(tmp_path / "20_003S.TXT", bytes(content)).record
    errors = [finding for finding in record.findings if finding.severity == "error"]
    assert record.status == "failed" or record.rows_rejected <= len({finding.row for finding in errors})
    assert bool(errors) == (record.status != "converted")
