"""Tables that match no layout are kept as text."""

import json
import tomllib

import duckdb
import fcc_rounds

from fixtures.jet_writer import jet_file
from fixtures.workbook_writers import xlsx_file
from tests.helpers import Read, cli, convert, converted, fetch, put, query

LAYOUT = """[[layout]]
name = "offers"
table = "all_bids"
columns = ["Lot Code", "WhoBid", "Offer"]
rename = { "Lot Code" = "market", WhoBid = "bidder_num", Offer = "bid_amt" }
"""


def test_files_stack_grow_export_and_leave_once_they_have_a_layout(src, out, tmp_path):
    put(src / "Auction_55/readme.txt", "a,b\n1,2\n")
    for number in (1, 2):
        put(src / f"Auction_55/offers_round_{number}.csv", f"Lot Code,WhoBid,Offer\nZ01,007,{number}50\n")
        run = cli("convert", src, "-o", out)
    assert (run.returncode, "unmapped.auction_55_offers, 2 rows" in run.stderr) == (0, True)
    assert query(out, "from unmapped_tables") == [(55, "auction_55_offers", "lot_code, who_bid, offer", 2, 2, None)]
    kept = "select round, who_bid, offer, source_row from unmapped.auction_55_offers"
    assert query(out, kept) == [(1, "007", "150", 1), (2, "007", "250", 1)]
    assert "who_bid" in cli("schema", "-d", out, "auction_55_offers").stdout
    fcc_rounds.export(out, tmp_path / "x.duckdb")
    assert fetch(duckdb.connect(tmp_path / "x.duckdb"), kept) == query(out, kept)

    converted(src, out, layouts=put(tmp_path / "mine.toml", LAYOUT))
    assert query(out, "select round, amount, (select count(*) from unmapped_tables) from bids") == [
        (1, 150, 0),
        (2, 250, 0),
    ]
    assert list(out.glob("unmapped/*")) == []


def test_a_file_named_for_a_known_table_is_an_error_but_keeps_its_rows(tmp_path):
    read = Read(tmp_path / "55_001S.TXT", "Lot,Offer\nZ01,150\n")
    assert (read.codes, read.unmapped) == (["unknown_layout"], [["Z01", "150"]])


def test_every_reader_keeps_them_and_awkward_names_stay_text(src, out):
    hostile = '../../x"; drop table bids; --'
    put(
        src / "Auction_55/a.xlsx",
        xlsx_file({"it's": [[hostile, "source_file", "", "A", "a"], ["p", "q", "r", "s", "t"]]}),
    )
    put(
        src / "Auction_55/b.xml",
        "<dataroot><WAIVERS><Who>x</Who></WAIVERS><WAIVERS><Left>2</Left></WAIVERS></dataroot>",
    )
    put(src / "Auction_55/c.mdb", jet_file({hostile: ([("Id", "long"), ("Name", "text")], [(1, "y")])}))
    assert convert(src, out).exit_code == 0
    found = dict(query(out, 'select name, "columns" from unmapped_tables'))
    assert found == {
        "auction_55_a_it_s": "x_drop_table_bids, source_file_2, column_3, a, a_2",
        "auction_55_waivers": "who, left",
        "auction_55_x_drop_table_bids": "id, name",
    }
    assert query(out, 'select who, "left" from unmapped.auction_55_waivers') == [("x", None), (None, "2")]
    assert {path.name for path in (out / "unmapped").iterdir()} == found.keys()


def test_inspect_reports_an_unknown_xml_table_with_a_starter_for_the_right_one(tmp_path):
    row = "<ALL_BIDS><lot>A</lot><round>1</round><offer>5</offer></ALL_BIDS>"
    run = cli("inspect", "--json", put(tmp_path / "73_001_database_round.xml", f"<dataroot>{row}</dataroot>"))
    [file] = json.loads(run.stdout)["files"]
    [table] = file["tables"]
    assert (file["format"], file["auction"], table["columns"], table["rows"]) == (
        "xml",
        73,
        ["lot", "round", "offer"],
        [["A", "1", "5"]],
    )
    [starter] = tomllib.loads(table["starter_layout"])["layout"]
    assert (starter["name"], starter["table"]) == ("ALL_BIDS", "all_bids")


def test_copies_of_an_unknown_xml_table_count_once(src, out):
    def rows(rounds, who=""):
        return "<dataroot>" + "".join(f"<S><round>{n}</round><left>{n}</left>{who}</S>" for n in rounds) + "</dataroot>"

    put(src / "73_001_database_round_anonymous.xml", rows([1]))
    put(src / "73_002_database_round.xml", rows([2], "<who>Al</who>"))
    put(src / "73_002_database_cumulative_anonymous.xml", rows([1, 2]))
    assert {group.code for group in convert(src, out).findings} == {"unmapped_table"}
    assert query(out, "select round, who from unmapped.auction_73_s order by all") == [("1", None), ("2", "Al")]
    assert query(out, "select rows from unmapped_tables") == [(2,)]


def test_a_short_row_or_a_footnote_does_not_cost_an_unknown_table(tmp_path):
    short = Read(tmp_path / "66_001_d.txt", "a\tb\tc\n" + "1\t2\t3\n" * 3 + "4\t5\n")
    assert (len(short.unmapped), short.codes) == (3, ["ragged_row"])
    noted = Read(tmp_path / "Auction_66/pay.csv", "a,b\n1,2\n3,4\nSource: the FCC\n")
    assert (len(noted.unmapped), noted.codes) == (2, [])
