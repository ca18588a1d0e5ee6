"""Columns, sheets and files that claim to be the same fact. Every bidder here is simulated."""

import io
import random
import shutil
from decimal import Decimal
from itertools import cycle

import pytest
import xlsxwriter

from fixtures import snapshot_files
from fixtures.archives import played
from tests.helpers import NAMES, Read, convert, converted, put, query, tables, text

HEADER = ["Auction ID", "Round", "License Name", "Population", "High Bidder", "Round of High Bid", "Gross", "Net"]
ROWS = [
    [909, 7, "ZZBTA001A", 500_000, "Simulated Heron", 5, 1_200_300, 900_225],
    [909, 7, "ZZBTA001B", 500_000, "Simulated Heron", 6, 1_150_700, 863_025],
    [909, 7, "ZZBTA002A", 250_000, "Simulated Osprey", 2, 640_100, 640_100],
    [909, 7, "ZZBTA002B", 250_000, "Simulated Plover", 3, 87_500, 56_875],
]
TABLE = [HEADER, *ROWS]
HELD = [tuple(row[at] for at in (4, 6, 7)) for row in ROWS]
GROSS = 3_078_600
HOLDINGS = ("results", "product_status", "products", "bidders", "rounds")


def book(sheets, hidden=()):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            sheet.hide() if name in hidden else sheet.activate()
    return buffer.getvalue()


def edited(table=TABLE, **edits):
    """With some columns changed, each by a function of its cell; or left out, for None."""
    by_place = {table[0].index(name.replace("_", " ")): edit for name, edit in edits.items()}
    kept = [at for at in range(len(table[0])) if by_place.get(at, True)]
    rows = [[by_place[at](row[at]) if at in by_place else row[at] for at in kept] for row in table[1:]]
    return [[table[0][at] for at in kept], *rows]


def of(number, table=TABLE):
    return edited(table, Auction_ID=lambda cell: number)


def scaled(factor, table=TABLE):
    return edited(table, Gross=lambda cell: round(cell * factor), Net=lambda cell: round(cell * factor))


def with_first_column(heading, derive, table=TABLE):
    return [[heading, *table[0]], *([derive(row), *row] for row in table[1:])]


def held(read):
    return read.values(["high_bidder", "gross", "net"])


def warnings(out):
    return query(out, "select code, message from findings where severity <> 'note'")


@pytest.mark.parametrize(
    ("heading", "derive", "why"),
    [
        ("Gross", lambda row: row[6] * 1.61234567, "whole cents"),
        ("Gross", lambda row: round(row[6] / 2), "at most its gross"),
        ("Gross Bid", lambda row: round(row[6] * 1.613), "less a bidding credit"),
        ("Gross ($M)", lambda row: row[6] / 1e6, "whole cents"),
        ("Net %", lambda row: 100 * row[7] / row[6], "sliver"),
        ("Net ($)", lambda row: row[6], "the FCC's files have"),
        ("Winner", lambda row: "Entrant", "the FCC's files have"),
        ("Company", lambda row: "Simulated Parent", "the FCC's files have"),
        ("High Bidder", lambda row: "Simulated Parent" * (row[5] == 5), "cells fit"),
        ("License Name", lambda row: row[5], "cells fit"),
    ],
)
def test_an_added_column_loses_by_evidence_with_one_warning(heading, derive, why, tmp_path):
    read = Read(tmp_path / "x.xlsx", book({"x": with_first_column(heading, derive)}))
    [finding] = read.record.findings
    assert (held(read), read.column("license_name")[0], finding.code) == (HELD, "ZZBTA001A", "columns_disagree")
    assert why in finding.message and f'"{heading}" (column 1)' in finding.message


def test_a_column_that_repeats_is_quiet_and_a_tie_goes_to_the_leftmost(tmp_path):
    assert Read(tmp_path / "x.csv", text(with_first_column("Winning Bid", lambda row: row[6]))).codes == []
    read = Read(tmp_path / "x.csv", text(with_first_column("High Bidder", lambda row: "Simulated Parent")))
    assert (read.column("high_bidder")[0], read.codes) == ("Simulated Parent", ["columns_disagree"])


def test_a_header_of_two_rows(tmp_path):
    upper = ["Auction", "", "License", "", "High", "Round of", "Gross", "", "Previous", ""]
    lower = ["ID", "Round", "Name", "Population", "Bidder", "High Bid", "Bid", "Net", "Gross", "Net"]
    read = Read(tmp_path / "x.xlsx", book({"x": [upper, lower, *([*row, 100, 75] for row in ROWS)]}))
    assert (held(read), read.values(["population", "prev_net"])[0], read.codes) == (HELD, (500_000, 75), [])


def renamed(table, old, new):
    return [[new if name == old else name for name in table[0]], *table[1:]]


@pytest.mark.parametrize(
    ("table", "column"),
    [
        (edited(Net=lambda cell: cell * 2), "Net"),
        (edited(Net=lambda cell: round(cell / 1000)), "Net"),
        (edited(Net=lambda cell: cell * 0.9123457), "Net"),
        (edited(Gross=lambda cell: cell * 1.61234567), "Gross"),
        (renamed(scaled(1e-4), "Gross", "Gross ($k)"), "Gross ($k)"),
        (renamed(edited(Population=lambda cell: cell / 1024), "Population", "Pops (k)"), "Pops (k)"),
        (renamed(edited(Net=lambda cell: 75), "Net", "Net %"), "Net %"),
    ],
)
def test_a_column_that_makes_no_sense_gets_one_warning(table, column, tmp_path):
    read = Read(tmp_path / "x.xlsx", book({"x": table}))
    assert (len(read.rows), read.findings) == (4, [(None, column, "odd_amounts")])


def test_a_computed_net_is_rounded_and_a_dash_is_zero(tmp_path):
    table = edited(Net=lambda cell: f"{cell * 1.000000001:.9f}")
    read = Read(tmp_path / "x.csv", text([*table, [909, 7, "ZZBTA003A", 9, "FCC", " - ", " $-   ", "-"]]))
    assert (held(read), read.codes) == ([*HELD, ("FCC", 0, 0)], [])


def test_a_bare_dash_is_no_bid_of_zero_and_hashes_are_a_narrow_column(tmp_path):
    def amount(cell):
        row = ["VPC001", "A", "3", "8389", "100", "0029483019", "12/03/1998", "11:29:00", cell, "1", "1"]
        read = Read(tmp_path / "20_003S.TXT", text([NAMES, row], "\t"))
        return read.column("net_bid_amt") or read.record.findings[0].message

    assert (amount(" $-   "), amount("5812.299999")) == ([0], [Decimal("5812.3")])
    assert "not a number" in amount("-") and "too narrow" in amount("########")


BY_MARKET = [["Market", "High Bidder", "Gross"], ["BTA001", "Simulated Heron", 2_351_000], ["BTA002", "Both", 727_600]]


@pytest.mark.parametrize(
    ("other", "hidden", "code"),
    [
        (BY_MARKET, False, "repeats_rival"),
        (BY_MARKET[:2], False, "sheets_disagree"),
        ([*BY_MARKET, ["", "Simulated Heron", "n/a"]], False, "repeats_rival"),
        (edited(TABLE[:3], Round=None, Auction_ID=None), False, "repeats_rival"),
        (edited(scaled(2), Round=None), False, "sheets_disagree"),
        (scaled(2), True, "sheets_disagree"),
        (scaled(0.001), False, "sheets_disagree"),
    ],
)
@pytest.mark.parametrize("name", ["909market.xlsx", "909_007_market.xlsx"])
def test_a_first_sheet_that_loses_stays_as_text(other, hidden, code, name, tmp_path):
    read = Read(tmp_path / name, book({"other": other, "main": TABLE}, hidden=["other"] * hidden))
    assert (held(read), read.record.auction_id, read.record.status) == (HELD, 909, "converted")
    assert ([finding.code for finding in read.record.findings], bool(read.unmapped)) == ([code], True)


def test_a_list_split_over_sheets_adds_up(tmp_path):
    read = Read(tmp_path / "x.xlsx", book({"A": [HEADER, *ROWS[::2]], "B": [HEADER, *ROWS[1::2]]}))
    assert (sorted(held(read)), read.record.findings) == (sorted(HELD), ())


def test_sheets_of_bids_are_conflicting_copies_too_round_by_round(tmp_path):
    def bids(number, amount):
        return [[f"VPC00{at}", "A", number, at * amount, 100] for at in (1, 2, 3)]

    sheets = {"a": [NAMES[:5], *bids(1, 100)], "b": [NAMES[:5], *bids(1, 130), *bids(2, 200)]}
    read = Read(tmp_path / "Auction_20/all_bids.xlsx", book(sheets))
    assert (read.column("bid_amt"), read.codes) == ([100, 200, 300, 200, 400, 600], ["sheets_disagree"])


COPIES = [
    (edited(scaled(0.001), License_Name=lambda cell: cell[6:8] + str(ord(cell[-1]))), "names or areas"),
    (scaled(0.001), "thousands or millions"),
    (scaled(1.61), "rounder"),
    (edited(Gross=lambda cell: cell / 1000, Net=None), "thousands or millions"),
    (edited(Gross=lambda cell: cell * 1.61234567), "whole cents"),
    (edited(scaled(2), High_Bidder=None, Population=None), "names its bidders"),
    (edited(High_Bidder=lambda cell: "Simulated Parent of Them All", Population=None), "holders differ"),
    (edited(Population=lambda cell: 1, Net=None), "populations differ"),
]


@pytest.fixture(scope="module")
def in_both_orders(tmp_path_factory):
    """Each copy has two auctions: in 91xx it comes after the original, and in 92xx before. 9099 has no copy."""
    src, out = tmp_path_factory.mktemp("src"), tmp_path_factory.mktemp("out")

    def save(folder, auction, table):
        return put(src / folder / f"{auction}market.xlsx", book({"x": of(auction, table)}))

    first, second = [save("deep/down", 9099, TABLE)], []
    for case, (copy, _) in enumerate(COPIES):
        first += [save("deep/down", 9100 + case, TABLE), save("", 9200 + case, copy)]
        second += [save("", 9100 + case, copy), save("deep/down", 9200 + case, TABLE)]
    for paths in (first, second):
        convert(paths, out)
    return src, out


@pytest.mark.parametrize("order", [9100, 9200], ids=["copy last", "copy first"])
@pytest.mark.parametrize("case", range(len(COPIES)))
def test_an_edited_copy_loses_with_one_warning_in_any_order(case, order, in_both_orders):
    (src, out), auction = in_both_orders, order + case
    for name, rows in tables(out, HOLDINGS).items():
        found, wanted = ([str(row).replace(str(n), "N") for row in rows if row[0] == n] for n in (auction, 9099))
        assert found == wanted != [], name
    others = f"auction_id = {auction} and severity <> 'note' and code <> 'odd_amounts'"
    [(message,)] = query(out, f"select message from findings where {others}")
    files = (f"{src.as_posix()}/{folder}{auction}market.xlsx" for folder in ("deep/down/", ""))
    assert all(part in message for part in (COPIES[case][1], "$3,078,600", *files))


def test_a_part_gets_a_note_and_a_copy_that_mostly_agrees_its_rows(src, out):
    put(src / "909market.xlsx", book({"x": TABLE}))
    put(src / "top.csv", text(TABLE[:2]))
    assert query(converted(src, out), "select code from findings") == [("repeats_rival",)]
    put(src / "top.csv", text([*TABLE[:4], [*ROWS[3][:7], 56_876]]))
    convert(src, out)
    assert query(out, 'select code, source_row, "column" from findings') == [("copies_disagree", 4, "net_amount")]


def test_a_license_added_to_a_copy_under_the_fccs_name_gets_a_warning(src, out):
    longer = [*TABLE, [*ROWS[0][:2], "ZZBTA009A", *ROWS[0][3:]]]
    for number, name in ((901, "901market (1).csv"), (902, "edited/902market.csv")):
        put(src / f"{number}market.csv", text(of(number)))
        put(src / name, text(of(number, longer)))
    convert(src, out)
    found = "select auction_id, code, contains(message, 'it lacks 1 of the bids') from findings order by all"
    assert query(out, found) == [(901, "copies_disagree", True), (902, "copies_disagree", True)]


def test_a_round_file_in_thousands_loses_with_one_warning(src, out):
    def high_bids(scale):
        rows = [[f"VPC00{at}", "A", 100, row[6] // scale] for at, row in enumerate(ROWS, 1)]
        return text([["market", "freq_block", "bidder_num", "bid_amt"], *rows])

    put(src / "20_003H.TXT", high_bids(1000))
    put(src / "originals/20_003H.TXT", high_bids(1))
    convert(src, out)
    assert (query(out, "select sum(amount) from results"), len(warnings(out))) == ([(GROSS,)], 1)


def test_a_file_with_no_round_is_a_copy_in_any_order(src, out):
    copy = put(src / "named.csv", text(edited(Round=None)))
    other = put(src / "other.csv", text(edited(scaled(2), Round=None)))
    assert convert([copy, other], out).errors == 2
    assert query(out, "select count(*) from products union all select count(*) from auctions") == [(0,), (0,)]
    convert(put(src / "anonymous.csv", text(edited(High_Bidder=None, Population=None))), out)
    assert query(out, "select round, bidder_name, amount, net_amount from results") == sorted((7, *row) for row in HELD)
    assert query(out, "select code, parse_filename(source_file) from findings order by 2") == [
        ("repeats_rival", "named.csv"),
        ("no_round", "other.csv"),
    ]


def random_edits(rng, rows):
    """A workbook's sheets and some copies of it, as a researcher might leave them."""
    at = next(at for at, row in enumerate(rows) if (len(row) > 8 and "Market Name" in row) or "LicNum" in row)
    title, table = rows[:at], [row for row in rows[at:] if len(row) == len(rows[at])]
    gross, net = (next(n for n in table[0] if n in names) for names in (GROSS_WORDS, NET_WORDS))

    def column(name):
        return table[0].index(name)

    def rescaled():
        factor, digits = rng.choice([1e-3, 1e-6, 1.5, 1.6123, 0.7]), rng.choice([0, 2, 9])
        amounts = (column(gross), column(net))
        body = [[round(c * factor, digits) if i in amounts else c for i, c in enumerate(row)] for row in table[1:]]
        return [table[0], *body]

    widened = table
    for _ in range(rng.randrange(3)):
        heading = rng.choice([*GROSS_WORDS, *NET_WORDS, "Gross ($M)", "Net %", "Winner", "Remark"])
        place = rng.choice([0, len(widened[0])])
        cells = [heading, *(row[column(gross)] for row in rescaled()[1:])]
        widened = [[*row[:place], cell, *row[place:]] for row, cell in zip(widened, cells, strict=True)]
    summary = [
        ["Market Name", "High Bidder", "Gross"],
        *(["Here", "Simulated", row[column(gross)]] for row in table[1:3]),
    ]
    extras = rng.sample([table[:4], summary, rescaled(), title + rescaled()], rng.randrange(3))
    sheets = [("main", title + widened), *((f"extra {at}", extra) for at, extra in enumerate(extras))]
    copies = rng.sample([title + rescaled(), title + table[:5], title + table], rng.randrange(3))
    return dict(rng.sample(sheets, len(sheets))), copies


GROSS_WORDS = ("Gross", "High Bid ($k)", "bid_amt", "Gross Bid")
NET_WORDS = ("Net", "Net Bid ($k)", "net_bid_amt")


def test_random_edits_change_nothing_in_silence_wherever_the_files_lie(tmp_path):
    """Each seed is an auction of its own, so that one conversion tries them all."""
    seeds = range(9101, 9117)
    for seed, family in zip(seeds, cycle(["market_analysis", "press", "export", "paging"])):
        rng = random.Random(f"{family} {seed}")
        rows = getattr(snapshot_files, family)(played(seed, licenses=8, bidders=4, rounds=4), 4)
        put(tmp_path / f"original/{seed}market.xlsx", book({"main": rows}))
        sheets, copies = random_edits(rng, rows)
        files = {f"{seed}market.xlsx": book(sheets, hidden=["extra 1"])}
        files |= {f"{seed}market{at}.xlsx": book({"copy": copy}) for at, copy in enumerate(copies)}
        for name, content in files.items():
            for place in ("edited", "moved"):
                put(tmp_path / place / rng.choice(["", "a", "z/longer"]) / name, content)
    found = {}
    for place in ("original", "edited", "moved"):
        assert convert(tmp_path / place, tmp_path / "out").errors == 0
        found[place] = tables(tmp_path / "out", HOLDINGS, provenance=False)
        named = "code in ('columns_disagree', 'sheets_disagree', 'copies_disagree') and message like '%Took %'"
        warned = {auction for (auction,) in query(tmp_path / "out", f"select auction_id from findings where {named}")}
        shutil.rmtree(tmp_path / "out")
    assert found["moved"] == found["edited"]
    changed = {row[0] for name in HOLDINGS for row in set(found["edited"][name]) ^ set(found["original"][name])}
    assert changed <= warned and len(changed) < len(seeds) / 2


def test_a_point_in_a_credit_does_not_make_500_of_500_000(tmp_path):
    table = with_first_column("Bidding Credit", lambda row: 0.25, edited(Population=lambda cell: "500.000"))
    assert Read(tmp_path / "x.csv", text(table, ";")).column("population") == [None] * 4
