import datetime as dt
import json
import shutil
import subprocess
import sys
import tomllib

import fcc_rounds
import pytest
from fcc_rounds.model import catalog
from fcc_rounds.model.errors import FccRoundsError
from fcc_rounds.model.layouts import builtin_layouts
from fcc_rounds.model.tables import all_tables

from fixtures import clock_files, smr_files
from tests.helpers import BIDS, ROOT, Read, cli, dbf, edit, put, query, text

CELLS = {"date": "12/03/1998", "time": "10:11:12", "timestamp": "2019-03-14 10:11:12", "flag": "Y", "fraction": "0.5"}


@pytest.mark.parametrize("layout", builtin_layouts(), ids=lambda layout: layout.name)
def test_every_field_of_a_layout_reaches_the_raw_layer(layout, tmp_path):
    kinds = [catalog.fields()[name].type if name else "text" for name in layout.fields]
    row = [CELLS.get(kind, str(90 - at)) for at, kind in enumerate(kinds)]
    row_kind = "High" if layout.raw_table.standing else "All"
    row = [row_kind if field == "row_kind" else cell for field, cell in zip(layout.fields, row, strict=True)]
    needs_a_name = layout.raw_table.name in ("sample_bids", "all_bids") or layout.inferred
    name = f"{layout.raw_table.name}.csv" if needs_a_name else "data.csv"
    content = text([layout.columns, row])
    if layout.xml_markers:
        cells = "".join(f"<{column}>{cell}</{column}>" for column, cell in zip(layout.columns, row, strict=True))
        content = f"<dataroot><{layout.name}>{cells}</{layout.name}></dataroot>"
    read = Read(tmp_path / name, content, auction=90, round_number=99)
    [raw] = read.tables[layout.raw_table.name]
    mapped = {field: (kind, cell) for field, kind, cell in zip(layout.fields, kinds, row, strict=True) if field in raw}
    assert len(mapped) + len(json.loads(raw["extra"] or "{}")) == len(row)
    for field, (kind, cell) in mapped.items():
        assert raw[field] is not None if kind in CELLS or field == "row_kind" else float(raw[field]) == int(cell), field


def test_the_layouts_have_the_columns_of_the_notices():
    ours = {layout.columns for layout in builtin_layouts()}
    notices = [*clock_files.COLUMNS.values(), *(c for edition in smr_files.EDITIONS.values() for c in edition.values())]
    assert [columns for columns in notices if tuple(columns.split()) not in ours] == []


def test_every_declared_field_is_used():
    assert set(catalog.fields()) == {name for table in all_tables().values() for name in table.columns}


def test_the_later_names_of_clock_columns(tmp_path):
    header = "auction_id,round,county,county_name,channel_block,frn,quantity,price,start_of_round_price,clock_price"
    read = Read(
        tmp_path / "bids.csv", f"{header},previous_round_processed_demand\n108,2,AK-013,Far,C1,7,1,15,10,20,3\n"
    )
    names = [
        "market_number",
        "category",
        "bid_amount",
        "round_opening_price",
        "round_clock_price",
        "prev_round_processed_demand",
    ]
    assert (read.values(names), read.findings) == ([("AK-013", "C1", 15, 10, 20, 3)], [])


def test_clock_names_cut_to_the_same_ten_letters_go_by_their_order(tmp_path):
    names = clock_files.COLUMNS["my_bidder_status"].split()
    read = Read(tmp_path / "my_bidder_status.csv", text([[n[:10] for n in names], range(1, len(names) + 1)]))
    assert [int(read.rows[0][name]) for name in names] == list(range(1, len(names) + 1))


def test_a_file_lacking_a_needed_column_is_not_taken_for_another_table(tmp_path):
    names = clock_files.COLUMNS["my_bids"].replace("bid_amount ", "").split()
    read = Read(tmp_path / "my_bids_round_001.csv", text([names, ["1"] * len(names)]))
    assert (read.codes, read.rows) == (["unknown_layout"], [])
    assert "would need bid_amount" in read.record.findings[0].message


INVENTED = "Lot;Who;Offer;Day;Memo\nZ01;7;1500;03/12/2004;first\n"


def test_from_an_unknown_file_through_a_starter_layout_to_a_dataset(src, out, tmp_path):
    path = put(src / "55_001S.TXT", INVENTED)
    assert [group.code for group in fcc_rounds.convert(src, out).findings] == ["unknown_layout"]
    shown = cli("inspect", path).stdout
    assert "Layout: none; the nearest is all_bids" in shown
    starter = shown[shown.index("[[layout]]") :]
    assert tomllib.loads(starter)["layout"][0]["columns"] == ["Lot", "Who", "Offer", "Day", "Memo"]
    with pytest.raises(FccRoundsError, match="needs market or license_name, bidder_num or bidder_name, bid_amt"):
        fcc_rounds.convert(src, out, layouts=put(tmp_path / "mine.toml", starter))
    for column, field in {"Lot": "market", "Who": "bidder_num", "Offer": "bid_amt", "Day": "date"}.items():
        starter = starter.replace(f'"{column}" = "extra"', f'"{column}" = "{field}"')
    layouts = put(tmp_path / "mine.toml", starter.replace("# date_order", "date_order"))
    assert fcc_rounds.convert(src, out, layouts=layouts).findings == []
    bids = "select auction_id, round, product_id, bidder_id, amount, placed_on from bids"
    assert query(out, bids) == [(55, 1, "Z01", "7", 1500, dt.date(2004, 12, 3))]
    assert query(out, "select extra from raw.all_bids") == [('{"Memo": "first"}',)]
    assert fcc_rounds.convert(src, out).exit_code == 1  # as a fresh run without --layouts would
    assert query(out, bids) == []


def test_a_layout_can_give_widths_and_lines_to_skip(tmp_path):
    layout = """[[layout]]
name = "packed"
table = "all_bids"
columns = ["market", "bidder_num", "bid_amt"]
widths = [3, 3, 7]
skip_lines = 2
decimal = ","
"""
    content = "REPORT 17 OF 1998\n1234567890123\nZ0100700150,5\nZ02012  1.500\n"
    read = Read(tmp_path / "55_001S.TXT", content, layouts=put(tmp_path / "mine.toml", layout))
    assert (read.values(["market", "bidder_num", "bid_amt"]), read.findings) == (
        [("Z01", 7, 150.5), ("Z02", 12, 1500)],
        [],
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[layout]", "cannot read the layouts"),
        ("name = 1", "no ..layout.. entry"),
        ('[[layout]]\nname = "x"\ntable = "all_bid"\ncolumns = ["a"]', 'did you mean "all_bids"'),
        ('[[layout]]\nname = "x"\ntable = "all_bids"\ncolumns = ["bid_amnt"]', 'did you mean "bid_amt"'),
        ('[[layout]]\nname = "x"\ntable = "all_bids"\ncolumns = ["a"]\nwidth = [1]', 'did you mean "widths"'),
        ('[[layout]]\nname = "x"\ntable = "all_bids"\ncolumns = "a"', "columns must be a list"),
    ],
)
def test_a_faulty_layout_file_says_what_is_wrong(content, message, tmp_path, out):
    with pytest.raises(FccRoundsError, match=f"mine.toml.*{message}"):
        fcc_rounds.convert(tmp_path, out, layouts=put(tmp_path / "mine.toml", content))


def test_inspect_shows_the_dialect_layout_and_rows(tmp_path):
    [file] = fcc_rounds.inspect_file(put(tmp_path / "x.dbf", dbf(BIDS))).files
    [table] = file.tables
    assert (file.format, table.dialect, table.layout, table.row_count) == ("dbf", "dBase III, cp1252", "all_bids_20", 3)
    assert table.rows[0][:4] == ["VPC001", "A", "3", "8389"]
    [table] = (
        fcc_rounds.inspect_file(put(tmp_path / "x.txt", "market|round_num|bidder_num|offer\nA|1|2|3\n")).files[0].tables
    )
    assert (table.dialect, table.nearest_layout, table.unknown_columns) == (
        "utf-8, pipe, header",
        "all_bids_20",
        ["offer"],
    )


def test_one_toml_edit_teaches_a_new_spelling(tmp_path):
    for folder, installed in (("converters", "fcc_rounds"), ("schemas", "fcc_rounds/schemas")):
        shutil.copytree(ROOT / folder, tmp_path / installed)
    path = put(
        tmp_path / "x.csv", "Auction ID,Round,License Name,hhbidder,Round of High Bid,Top Offer\n9,2,BTA001A,Al,1,50\n"
    )
    assert Read(path).rows == []
    edit(
        tmp_path / "fcc_rounds/schemas/words.toml",
        b'gross = ["Gross High Bid"',
        b'gross = ["Top Offer", "Gross High Bid"',
    )
    winners = "f.connect().sql('select product_id, amount from winners').fetchall()"
    script = f"import fcc_rounds as f; f.convert('x.csv'); print(*{winners}[0])"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split() == [
        "BTA001-A",
        "50.0000",
    ]
