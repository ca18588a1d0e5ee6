"""Values that a column can't have, and edits that must not go unnoticed. Every bidder here is simulated."""

import csv
import io
import os
import random
import re

import fcc_rounds
import pytest

from fixtures.smr_files import EDITIONS
from tests.helpers import BIDS, NAMES, SIMULATED, Read, changed, convert, converted, problems, put, query, tables, text

COLUMNS = re.compile(
    "market|market_number|freq_block|category|bip_name|round|round_num|bid_round|bidder_num|frn"
    "|date|entered_time|bid_amt|net_bid_amt|bid_amount|posted_price"
)
EDITS = {
    "recoded": lambda cells: [str(sorted(set(cells)).index(cell) + 1) if cell else "" for cell in cells],
    "zero-filled": lambda cells: ["0.0"] * len(cells),
    "negated": lambda cells: [f"-{cell}" if cell else "" for cell in cells],
}
COMPARED = ("bids", "results", "withdrawals", "product_status", "bidder_status")
CASES = int(os.environ.get("FCC_ROUNDS_EDITS", 18))


def archives():
    """Three small auctions, each as rows by file name. {} stands for the auction's number."""

    def rows(path, names=None):
        content = path.read_text(encoding="utf-8-sig" if path.suffix == ".csv" else "cp1252").rstrip("\x1a")
        delimiter = max(",\t|", key=content.count)
        found = list(csv.reader(io.StringIO(content), delimiter=delimiter))
        header = names or found.pop(0)
        return [header, *(row[: len(header)] for row in found)]

    smr = {}
    for path in sorted((SIMULATED / "Auction_20/Results/txt").rglob("20_00[1-4][SHW].TXT")):
        smr["{}" + path.name[2:]] = rows(path, EDITIONS[20][path.stem[-1]].split())
    bidder = min((SIMULATED / "Auction_102").iterdir())
    clock = {path.name: rows(path) for path in sorted(bidder.glob("my_[brp]*_round_00[1-3].csv"))}
    [holders] = SIMULATED.rglob("*_pwb.txt")
    return [smr, clock, {"{}" + holders.name[4:]: rows(holders)}]


def write(folder, number, files):
    for name, (header, *rows) in files.items():
        numbered = [
            [str(number) if h == "auction_id" else cell for h, cell in zip(header, row, strict=True)] for row in rows
        ]
        put(folder / f"Auction_{number}" / name.format(number), text([header, *numbered]))


def with_edit(rows, column, edit):
    header, *body = rows
    at = header.index(column)
    cells = EDITS[edit]([row[at] for row in body])
    return [header, *([*row[:at], cell, *row[at + 1 :]] for row, cell in zip(body, cells, strict=True))]


def named_files(out):
    findings = query(out, "select source_file, other_file from findings where severity <> 'note'")
    failed = [row for check in fcc_rounds.check(out).checks if check.status == "failed" for row in check.rows]
    return {
        *(path for pair in findings for path in pair),
        *(p for r in failed for p in (r["source_file"], *r["other_files"])),
    }


def test_a_corrupted_column_gives_the_right_rows_or_names_its_file_even_with_the_draft_saved(src, out):
    originals = archives()
    choices = [
        (kind, name, column, edit)
        for kind, files in enumerate(originals)
        for name, rows in files.items()
        for column in rows[0]
        for edit in EDITS
        if COLUMNS.fullmatch(column) and len(rows) > 1
    ]
    cases = dict(enumerate(random.Random(35).sample(choices, min(CASES, len(choices))), 3000))
    for kind, files in enumerate(originals):
        write(src, 2900 + kind, files)
    for number, (kind, name, column, edit) in cases.items():
        write(src, number, originals[kind] | {name: with_edit(originals[kind][name], column, edit)})

    def unnoticed():
        convert(src, out)
        named, rows = named_files(out), tables(out, COMPARED, provenance=False)
        assert not any(re.match("Auction_290", path or "") for path in named)

        def of(auction):
            return [[row[1:] for row in table if row[0] == auction] for table in rows.values()]

        return [
            case
            for number, case in cases.items()
            if of(number) != of(2900 + case[0]) and f"Auction_{number}/{case[1].format(number)}" not in named
        ]

    assert not (found := unnoticed()), "\n".join(map(str, found))
    put(src / "fcc-rounds.toml", fcc_rounds.draft(out))
    assert not (found := unnoticed()), "\n".join(map(str, found))


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("market", "7"),
        ("market", "VPC001*"),
        ("freq_block", "FALSE"),
        ("bid_amt", "0"),
        ("net_bid_amt", "-5"),
        ("date", "0.0"),
    ],
)
def test_values_outside_their_domain_get_one_warning_and_stay(tmp_path, column, value):
    found = Read(tmp_path / "20_003S.csv", text([NAMES, *changed(changed(BIDS, 1, column, value), 2, column, value)]))
    assert (found.findings, len(found.rows)) == ([(2, column, "odd_value")], 3)
    assert re.fullmatch(f'2 values are not .*: "{re.escape(value)}"', found.record.findings[0].message)


def test_a_zero_is_blank_where_it_can_be_no_value(tmp_path):
    found = Read(tmp_path / "20_003S.csv", text([NAMES, *changed(BIDS, 1, "freq_block", "0.0")]))
    assert (found.findings, found.column("freq_block")) == ([], ["A", None, "A"])


@pytest.mark.parametrize(
    "row",
    [
        ["VPC002", "A", 3, 0, 100, "", "", "", 0, "", ""],
        ["Max", "", 3, 1302200, 135, "", "", "", "", "", ""],
        ["", "", 9, 1316529, 363, "", "", "", "", 6, 3],
    ],
)
def test_filler_and_statistics_are_left_out_with_a_note(tmp_path, row):
    found = Read(tmp_path / "20_003S.csv", text([NAMES, *BIDS, row]))
    assert (len(found.rows), [finding.code for finding in found.record.findings]) == (3, ["not_data"])


def test_a_time_in_the_column_of_dates_is_the_bids_time(tmp_path):
    rows = [
        [*row[:6], f"{row[6]} {time}", *row[8:]] for row, time in zip(BIDS, ["11:29", "00:00", "9:10"], strict=True)
    ]
    found = Read(tmp_path / "20_003S.csv", text([[name for name in NAMES if name != "time"], *rows]))
    assert (found.findings, list(map(str, found.column("time")))) == ([], ["11:29:00", "None", "09:10:00"])


@pytest.mark.parametrize(
    "first",
    [
        "VPC001 A X3 X8389 X100 X0029483019 X12.03.1998 X11.29.00 X8389.00 X1 X1.1",
        "VPC001 A 3 8389 100 29483019 12/03/1998 11:29:00 8389.1 1 2",
    ],
)
def test_a_first_row_that_was_taken_for_a_header_is_reported(tmp_path, first):
    assert "first_row_as_header" in Read(tmp_path / "20_003S.TXT", text([first.split(), *BIDS[1:]])).codes


def test_the_file_that_disagrees_with_its_auction_is_named_and_changes_no_other(src, out):
    high = [[*row[:9], 99, 1, 1, 1] for row in BIDS]
    put(src / "20_003S.TXT", text(BIDS))
    put(src / "20_003H.TXT", text([*high, high[0]]))
    put(src / "20_004H.TXT", text(changed(high, 2, "market", "VPC030")))
    put(src / "20_004S.csv", text([NAMES, changed(changed(BIDS, 0, "date", "1998-03-12"), 0, "round_num", 4)[0]]))
    put(src / "20_005H.TXT", text(high))
    convert(src, out)
    assert problems(out) == [
        ("warning", "odd_value", "20_004S.csv"),
        ("warning", "repeated_row", "20_003H.TXT"),
        ("warning", "unmatched_product", "20_004H.TXT"),
    ]
    assert query(out, "select count(*), min(placed_on)::varchar from results where round = 3") == [(3, "1998-12-03")]


def test_a_clock_holding_counts_once_and_a_selection_number_belongs_to_one_bid(src, out):
    bidder = min((SIMULATED / "Auction_102").iterdir())
    header, *rows = (bidder / "my_results_round_002.csv").read_bytes().splitlines(keepends=True)
    put(src / "my_results_round_002.csv", b"".join([header, *rows, rows[0]]))
    bids = put(src / "my_bids_round_002.csv", (bidder / "my_bids_round_002.csv").read_bytes())
    put(
        src / "my_bids_round_002_anon.csv",
        bids.read_bytes().replace(bidder.name[-10:].encode(), b"1").replace(b"Simulada", b"Simulated"),
    )
    convert(src, out)
    assert problems(out) == [
        ("warning", "repeated_row", name) for name in ("my_bids_round_002_anon.csv", "my_results_round_002.csv")
    ]
    assert query(out, "select count(*) from results") == [(len(rows),)]


def test_saving_one_table_in_another_format_is_no_fault(src, out):
    for number in (3, 4):
        bid = [*BIDS[0][:2], number, 1000 * number, *BIDS[0][4:8], 1000 * number]
        put(src / f"20_00{number}S.csv", text([NAMES, [*bid, 1, 1]]))
        put(src / f"20_00{number}H.TXT", text([[*bid, 9900, 1, 1, 1]]))
    assert query(converted(src, out), "select count(*) from bids") == [(2,)]
