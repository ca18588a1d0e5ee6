"""Small archives that leave something open, each an auction of one dataset. The bidders are simulated."""

import datetime as dt
import inspect

import fcc_rounds
import pytest
from fcc_rounds.model import resources
from fcc_rounds.unify import questions

from tests.helpers import BID_VALUES, BIDS, ROOT, SHARED, Read, changed, cli, convert, needs_shared, put, query, text

PACKED = [6, 2, -3, -12, -4, 10, 10, 8, -15, -4, -4]  # a negative width is right-aligned


def high(market, placed, amount, bidder):
    return [market, "A", placed, amount, bidder, "0029483019", "12/03/1998", "11:29:00", amount, amount + 9, 1, 1, 1]


def packed(rows, widths=PACKED):
    cells = (zip(row, widths, strict=True) for row in rows)
    return "".join("".join(c.rjust(-w) if w < 0 else c.ljust(w) for c, w in row) + "\r\n" for row in cells)


def test_the_manual_lists_every_question():
    manual = (ROOT / "docs/formats.md").read_text(encoding="utf-8")
    asked = resources.queries("questions")
    for question in asked:
        assert f'"{question.name}"' in inspect.getsource(questions)
        assert f"| {question.about[:-1]} | {question.tags['evidence']} | {question.tags['otherwise']} |" in manual


def test_packed_columns_are_found_and_a_shifted_line_is_set_aside(tmp_path):
    lines = packed(BIDS * 3).splitlines(keepends=True)
    lines[4] = lines[4].replace("1302200", "130200")
    read = Read(tmp_path / "20_003S.TXT", "".join(lines))
    assert (read.values(), read.findings) == ((BID_VALUES * 3)[:4] + (BID_VALUES * 3)[5:], [(5, None, "ragged_row")])


def test_packed_numbers_that_touch_in_every_line_are_not_split_by_guess(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", packed(BIDS, [6, 2, -3, -12, -3, 10, 10, 8, -15, -4, -4]))
    assert (read.codes, len(read.unmapped)) == (["unknown_layout"], 3)
    assert "several ways" in read.record.findings[0].message


def test_a_packed_file_takes_its_widths_from_the_other_rounds(src, out):
    widths = [6, 2, -3, -12, -3, 10, 10, 8, -15, -4, -4]
    put(src / "20_003S.TXT", packed(BIDS, widths))
    assert convert(src, out).exit_code == 1
    put(src / "20_004S.TXT", packed(changed(changed(BIDS[:1], 0, "bidder_num", "7"), 0, "round_num", "4"), widths))
    assert convert(src, out).exit_code == 0
    assert query(out, "select amount, bidder_id from bids") == [
        (5940, "135"),
        (8389, "100"),
        (8389, "7"),
        (1302200, "128"),
    ]


def test_packed_lines_read_alike_in_bulk_and_one_by_one(tmp_path, monkeypatch):
    in_bulk = Read(tmp_path / "20_003S.TXT", packed(BIDS * 3))
    monkeypatch.setattr("fcc_rounds.readers.text.rows._parse_packed", lambda *arguments: None)
    assert in_bulk.rows == Read(tmp_path / "20_003S.TXT").rows
    assert in_bulk.values() == BID_VALUES * 3


def test_a_packed_name_does_not_start_with_the_accounts_last_digit(tmp_path):
    rows = [["1", "0609300465", "Simulated Marine", "0"], ["13", "0463395669", "Simulated Coast Radio", "0"]]
    read = Read(tmp_path / "20_xref.txt", packed(rows, [-5, 10, 50, -6]))
    assert read.values(["bidder_num", "co_name"]) == [(1, "Simulated Marine"), (13, "Simulated Coast Radio")]


@pytest.mark.parametrize("line", ["12,abcdefghij,Alder", "1003,1", "7 lots were offered in all"])
def test_not_every_line_is_packed(line, tmp_path):
    assert Read(tmp_path / "Auction_20/other.txt", f"{line}\n" * 3).rows == []


@pytest.mark.parametrize(
    "day", ["Dec  3 1998 12:00AM", "1998-12-03 00:00:00.000", "{^1998-12-03}", "03DEC98:00:00:00", "98/12/03", "981203"]
)
def test_dates_as_the_programs_of_the_time_spelled_them(day, tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(BIDS).replace("12/03/1998", day).replace(":00,", ":00:000000,"))
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_one_odd_column_costs_only_itself(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(BIDS * 2).replace("12/03/1998", "day 337"))
    assert read.column("bid_amt") == [8389, 1302200, 5940] * 2
    assert {column for _, column, _ in read.findings} == {"date"}


def test_a_databases_word_for_a_blank(tmp_path):
    read = Read(tmp_path / "20_003S.TXT", text(changed(BIDS, 1, "freq_block", "NULL")))
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_the_advice_for_files_with_no_round_gives_the_right_rows(src, out):
    files = {"first.txt": [high("VPC001", 1, 100, 7)], "last.txt": [high("VPC001", 2, 150, 8)]}
    for name, rows in files.items():
        put(src / "Auction_901" / name, text(rows))
    put(src / "Auction_902/only.txt", text(files["last.txt"]))
    assert convert(src, out).exit_code == 1
    advice = dict(query(out, "select auction_id, message from findings where code = 'no_round'"))
    assert ("--round" in advice[901], "round_012" in advice[901], "--round" in advice[902]) == (False, True, True)

    for number, name in enumerate(files, 1):
        (src / f"Auction_901/round_00{number}").mkdir()
        (src / "Auction_901" / name).rename(src / f"Auction_901/round_00{number}" / name)
    assert convert(src / "Auction_901", out).exit_code == 0
    assert convert(src / "Auction_902", out, round=2).exit_code == 0
    held = query(out, "select auction_id, round, amount from results order by all")
    assert held == [(901, 1, 100), (901, 2, 150), (902, 2, 150)]


def test_convert_can_audit_what_it_changed_and_keeps_its_exit_code(src, out):
    put(src / "901_003S.TXT", text(BIDS[:1]))
    put(src / "901_003H.TXT", text([high("VPC001", 3, 9999, 100)]))
    run = cli("convert", src, "-o", out, "--check")
    assert (run.returncode, "failed high_bid_not_placed" in run.stderr) == (0, True)
    assert "none was checked" in cli("convert", src, "-o", out, "--check").stderr


@needs_shared
def test_the_two_real_files_of_auction_73_agree(out):
    real = SHARED / "real-results"
    summary = fcc_rounds.convert([real / "files/isas/73_261_item.txt", real / "second-copies"], out)
    assert (summary.warnings, query(out, "select count(*), count(frn) from bidders")) == (0, [(101, 101)])


FIRST_CONTACT = {
    "waiver-letter-n": ("select bidder_id from bidder_status where waiver_type is not null", [("7",)]),
    "withdrawal-own-round": ("select round, bid_round from withdrawals", [(3, 1)]),
    "withdrawals-cumulative": ("select round from withdrawals", [(3,)]),
    "fcc-other-number": ("select count(*), sum(amount) from winners", [(1, 12000)]),
    "day-first-in-some-files": ("select distinct placed_on from bids where round = 1", [(dt.date(1998, 12, 3),)]),
    "vfp-last-record": ("select count(*) from bids", [(19,)]),
    "null-word": ("select count(*), count(switch_role) from bids", [(1, 0)]),
}


@needs_shared
@pytest.mark.parametrize("case", FIRST_CONTACT)
def test_the_reference_cases(case, out):
    sql, right = FIRST_CONTACT[case]
    assert (convert(SHARED / "cases" / case, out).exit_code, query(out, sql)) == (0, right)
