"""fcc-rounds.toml, `draft`, and tables that hold more or less than one list. Every bidder here is simulated."""

import json
import tomllib

import fcc_rounds
import pytest
from fcc_rounds.model import resources
from fcc_rounds.model.errors import FccRoundsError

from tests.duplicates.test_conflicting_copies import (
    GROSS,
    HEADER,
    ROWS,
    TABLE,
    book,
    edited,
    of,
    renamed,
    scaled,
    with_first_column,
)
from tests.helpers import BIDS, NAMES, Read, cli, consented, convert, converted, dbf, problems, put, query, tables, text
from tests.ingest.discover.test_arrangement import zipped

HIGH = [["market", "freq_block", "bid_round", "bid_amt", "bidder_num", "num_of_bids"], *([*r[:5], 1] for r in BIDS)]
BID_TOTAL = 1_316_529
SOLD = "select sum(amount) from winners where auction_id = {}"
PLACED = "select sum(amount) from bids where auction_id = {}"
PACKED = "".join(f"{r[0]}{r[1]:2}{r[2]:>3}{r[3]:>12}{r[4]}{r[5]}{r[6]}{r[7]}{r[8]:>15}   1   1\n" for r in BIDS)
WIDTHS = "widths = [6, 2, 3, 12, 3, 10, 10, 8, 15, 4, 4]"


# For each code that advises `draft`: the files of an auction, the changes to make in the draft, and what is then right.
ADVICE = {
    "guess": ({"901market.csv": text(renamed(of(901), "Gross", "Winning Bid"))}, {}, SOLD, GROSS),
    "no_holder": (
        {"902market.csv": text(renamed(of(902), "High Bidder", "firm"))},
        {'firm = "extra"': 'firm = "holder"'},
        SOLD + " and bidder_id is not null",
        GROSS,
    ),
    "maybe_scaled": ({"903market.csv": text(renamed(of(903), "Gross", "Gross ($k)"))}, {}, SOLD, GROSS),
    "matched_by_position": ({"904_003S.csv": text([list("abcdefghijk"), *BIDS])}, {}, PLACED, BID_TOTAL),
    "columns_disagree": ({"905market.csv": text(with_first_column("Gross", lambda row: 1, of(905)))}, {}, SOLD, GROSS),
    "copies_disagree": ({"906market.csv": text(of(906)), "906 [2].csv": text(scaled(2, of(906)))}, {}, SOLD, GROSS),
    "row_not_in_copy": ({"907_003S.DBF": dbf(BIDS), "907_003S.TXT": text(BIDS[:2])}, {}, PLACED, BID_TOTAL),
    "sheets_disagree": ({"908market.xlsx": book({"a": of(908), "b": scaled(1.61, of(908))})}, {}, SOLD, GROSS),
    "unknown_layout": (
        {"910_003S.csv": text([["market", "round_num", "bidder_num", "offer"], ["A1", 3, 7, 50]])},
        {},
        PLACED,
        50,
    ),
    "unknown_table": (
        {"Auction_911/round_003/new.txt": PACKED},
        {'"new.txt"\ntable = "unmapped"': '"new.txt"\ntable = "all_bids"\n' + WIDTHS},
        PLACED,
        BID_TOTAL,
    ),
    "no_round": ({"Auction_912/last.csv": text(HIGH)}, {}, SOLD + " and round = 3", BID_TOTAL),
    "no_auction": (
        {"loose/all_bids.csv": text([NAMES, *BIDS])},
        {'"all_bids.csv"\nskip = true': '"all_bids.csv"\nauction = 913'},
        PLACED,
        BID_TOTAL,
    ),
    "round_guessed": (
        {"914market.csv": text(renamed(edited(of(914), Round=None), "Round of High Bid", "Round"))},
        {"round = 6": "round = 7"},
        SOLD + " and round = 7",
        GROSS,
    ),
    "hollow": (
        {"915_003S.TXT": text([*row, at] for at, row in enumerate(BIDS, 1)), "915_003H.TXT": text(HIGH)},
        {'"sub_market"]': '"extra"]'},
        PLACED + " and product_id in (select product_id from results)",
        BID_TOTAL,
    ),
}
NUMBERS = dict(zip(ADVICE, [*range(901, 909), *range(910, 916)], strict=True))


def test_following_each_advice_gives_the_right_rows(src, out):
    assert ADVICE.keys() == {code for code, kind in resources.toml("findings.toml").items() if "guess" in kind}
    for files, *_ in ADVICE.values():
        for name, content in files.items():
            put(src / name, content)
    assert {group.code for group in convert(src, out).findings if group.severity != "note"} == ADVICE.keys()
    assert (
        query(out, "select message from findings where severity <> 'note' and message not like '%rounds draft%'") == []
    )

    entries = cli("draft", "-d", out).stdout
    unedited = tomllib.loads(entries)["layout"]
    assert [entry for entry in unedited if {"skip", "round"} & entry.keys() or entry.get("table") == "unmapped"] == []
    entries = consented(entries)
    put(src / "fcc-rounds.toml", entries)
    assert [group.code for group in convert(src, out).findings if group.severity != "note"] == ["unmatched_product"]
    assert tomllib.loads(fcc_rounds.draft(out)) == {}
    for old, new in (change for _, changes, _, _ in ADVICE.values() for change in changes.items()):
        assert old in entries
        entries = entries.replace(old, new)
    put(src / "fcc-rounds.toml", entries)
    with fcc_rounds.connect(converted(src, out)) as db:
        found = {code: db.execute(sql.format(NUMBERS[code])).fetchone()[0] for code, (_, _, sql, _) in ADVICE.items()}
    assert found == {code: right for code, (*_, right) in ADVICE.items()}


def test_a_skipped_duplicate_is_not_missed_until_it_is_gone(src, out):
    for number in (3, 4):
        bids = [[*row[:2], str(number), *row[3:]] for row in BIDS]
        put(src / f"20_00{number}S.DBF", dbf(bids))
        duplicate = put(src / f"20_00{number}S.TXT", text(bids))
    put(src / "35market.csv", text(of(35)))
    put(src / "fcc-rounds.toml", "".join(f'[[layout]]\nfiles = "{n}"\nskip = true\n' for n in (duplicate.name, "35*")))
    summary = fcc_rounds.convert(src, out, strict=True, check=True)
    assert (summary.written, summary.checked, query(out, "select auction_id from auctions")) == (True, [20], [(20,)])
    assert len(summary.auctions) == 1
    duplicate.unlink()
    convert(src, out)
    assert query(out, "select code, round from findings") == [("missing_copy", 4)]


def test_files_that_share_a_header_get_one_warning_and_one_entry(src, out):
    rows = [["market", "freq_block", "bid_round", "bid_amt", "bidder_num", "net_x"], ["VPC001", "A", 1, 80, 7, 60]]
    convert([put(src / f"20_00{number}H.csv", text(rows)) for number in (1, 2)], out)
    [group] = (g for g in convert(put(src / "20_003H.csv", text(rows)), out).findings if g.code == "guess")
    assert (group.count, "so too in 20_002H.csv, 20_003H.csv" in group.examples[0]["message"]) == (1, True)
    assert [entry["files"] for entry in tomllib.loads(fcc_rounds.draft(out))["layout"]] == ["20_*H.csv"]


def test_a_folders_file_applies_is_named_is_outranked_and_is_exported(src, out, tmp_path):
    entries = '[[layout]]\nfiles = "stand{auction}x{round}.csv"\n\n[[layout]]\nfiles = "gone.csv"\nskip = true\n'
    toml = put(src / "deep/fcc-rounds.toml", entries)
    put(src / "deep/stand20x12.csv", text(HIGH))
    put(src / "a.zip", zipped({"fcc-rounds.toml": "not read"}))
    run = cli("convert", src, "-o", out, "--json")
    summary = json.loads(run.stdout)
    warnings = [group["examples"][0]["message"] for group in summary["findings"] if group["severity"] != "note"]
    assert (summary["layouts"], warnings) == ([toml.as_posix()], ['line 4: "gone.csv" matches no file'])
    assert query(out, "select distinct auction_id, round from results") == [(20, 12)]
    for _ in range(2):
        fcc_rounds.export(out, tmp_path / "package", format="csv")
    assert (tmp_path / "package/fcc-rounds.toml").read_text() == entries
    assert tmp_path.as_posix() not in (tmp_path / "package/ledger/layouts.csv").read_text()

    convert(src, out, layouts=put(tmp_path / "mine.toml", '[[layout]]\nfiles = "stand*"\nround = 5'))
    assert query(out, "select distinct auction_id, round from results") == [(20, 5)]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('files = "a"\nskipp = true', 'line 4: .*did you mean "skip"'),
        ('files = "a"\n[layout.rename]\nb = "net"\nc = "high_bider"', 'line 6: .*did you mean "high_bidder"'),
        ('files = "a{rund}"', 'line 3: .*did you mean "round"'),
        ('files = "{auction}{round}"', "line 3: nothing in files shows where"),
        ('files = "a"\nround = "7"', "line 4: round must be a number"),
        ("skip = true", "line 2: files is missing"),
    ],
)
def test_a_mistake_gets_its_line_and_the_nearest_word(lines, message, src, out):
    put(src / "fcc-rounds.toml", f"# Mine\n[[layout]]\n{lines}\n")
    with pytest.raises(FccRoundsError, match=f"fcc-rounds.toml, {message}"):
        convert(src, out)


def test_a_mistyped_heading_or_another_tables_column_is_said(src):
    put(src / "fcc-rounds.toml", '[[layout]]\nfiles = "*"\nrename = { frim = "holder", Net = "max_elig" }')
    [finding] = Read(src / "x.csv", text(renamed(TABLE, "High Bidder", "firm"))).record.findings
    assert 'but the heading is "firm"' in finding.message and '"max_elig" is not a column' in finding.message


def test_each_auction_of_a_file_gets_its_rows_as_the_file_changes(src, out):
    totals = "select auction_id, sum(amount), min(parse_filename(source_file)) from results group by all order by all"
    put(src / "all.xlsx", book({"a": [*of(902), *of(903)[1:3]], "b": of(904)}))
    names = ["all.xlsx", "all.xlsx (auction 903)", "all.xlsx (auction 904)"]
    assert query(converted(src, out), totals) == list(
        zip((902, 903, 904), (GROSS, 2_351_000, GROSS), names, strict=True)
    )
    summary = fcc_rounds.convert(src, out)
    assert (summary.files_unchanged, len(summary.auctions)) == (1, 3)
    put(src / "all.xlsx", book({"a": [*of(901), *of(903)[1:]]}))
    assert query(converted(src, out), totals) == [(901, GROSS, names[0]), (903, GROSS, names[1])]


def test_pieces_add_up_and_a_respelled_or_longer_copy_does_not(src, out):
    status = [["round_num", "bidder_num", "max_elig"], *([3, number, 50] for number in (1, 2, 3))]
    put(src / "901 a.csv", text(of(901)[:2]))
    put(src / "901 b.csv", text([HEADER, *of(901)[2:]]))
    put(src / "Auction_902/a.csv", text([NAMES, *BIDS[:1]]))
    put(src / "Auction_902/b.csv", text([NAMES, *BIDS[1:]]))
    put(src / "Auction_902/c.csv", text(status[:2]))
    put(src / "Auction_902/d.csv", text([status[0], *status[2:]]))
    put(src / "Auction_903/a.csv", text([NAMES, *BIDS]))
    put(src / "Auction_903/b.csv", text([NAMES, *([*row[:4], f"9{row[4]}", *row[5:]] for row in BIDS)]))
    put(src / "904market.csv", text(of(904)))
    put(src / "904 more.csv", text([*of(904), [904, 7, "ZZBTA009A", *ROWS[0][3:]]]))
    convert(src, out)
    sums = "select auction_id, sum(amount) from (from results union all by name from bids) group by all order by all"
    assert query(out, sums) == [(901, GROSS), (902, BID_TOTAL), (903, BID_TOTAL), (904, GROSS)]
    assert query(out, "select count(*) from bidder_status") == [(3,)]
    assert query(out, "select distinct auction_id from findings where severity <> 'note' order by 1") == [
        (903,),
        (904,),
    ]


def test_headers_and_totals_are_left_out_of_any_table_and_rows_go_to_their_own_round(tmp_path):
    header = [*HIGH[0], "round"]
    rows = [header, [*HIGH[1], 3], header, [*HIGH[1], 4], ["Total", "", "", 16778, "", "", ""]]
    read = Read(tmp_path / "20_high_bids.csv", text(rows))
    assert (read.values(["round", "bid_amt"]), read.codes) == ([(3, 8389), (4, 8389)], [])


def test_a_license_with_an_amount_in_unread_columns_is_no_footnote(tmp_path):
    rows = [[*HEADER, "lic", "usd"], *([*row, "", ""] for row in ROWS), [*[""] * 8, "CWBTA004A", 5000]]
    assert "missing_value" in Read(tmp_path / "x.csv", text(rows)).codes


def test_a_corrected_file_wins_over_its_backup_and_the_unedited_draft_hides_nothing(src, out):
    put(src / "20_003H.BAK", text(HIGH).replace("8389", "83890"))
    put(src / "20_003H.TXT", text(HIGH))
    convert(src, out)
    put(src / "fcc-rounds.toml", fcc_rounds.draft(out))
    assert (convert(src, out).warnings > 0, query(out, "select sum(amount) from results")) == (True, [(BID_TOTAL,)])


def test_removing_an_override_or_an_encoding_undoes_it(src, out, tmp_path):
    put(src / "Auction_20/last.csv", text(HIGH))
    put(src / "Auction_20/20_xref.txt", "100,1,Simulated,0\n".encode("cp037"))
    toml = put(src / "fcc-rounds.toml", '[[layout]]\nfiles = "last.csv"\nround = 77\n')
    convert(src, out)
    convert(src / "Auction_20/20_xref.txt", out, encoding="cp037")
    assert query(out, "select distinct round from results") == [(77,)]
    toml.unlink()
    names = ("results", "bidders", "findings", "ledger.layouts")
    assert (convert(src, out).exit_code, convert(src, tmp_path / "fresh").exit_code) == (1, 1)
    assert tables(out, names) == tables(tmp_path / "fresh", names)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[[layout]]\nfiles = '*'\nround = 2147483647", "above 9,999"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"# mine\n" + "[[layout]]".encode("utf-16-le"), "UTF-16"),
        (b'[[layout]]\nfiles = "dbf\\20_*"', "write / between folders"),
    ],
    ids=["round", "nesting", "encoding", "backslash"],
)
def test_overrides_that_cannot_be_read_say_why(src, out, content, cause):
    put(src / "fcc-rounds.toml", content)
    with pytest.raises(FccRoundsError, match=cause):
        convert(src, out)


def test_odd_names_of_files(src, out):
    put(src / ("20_003S" + " copy 1" * 30 + "x.txt"), text(BIDS))
    put(src / ".20_004S.TXT.icloud", b"bplist00")
    put(src / "fcc-rounds.toml.txt", "[[layout]]")
    put(src / "Pen\u0303a.csv", text(HIGH))
    many_stars = "* *c*o*p*y" * 4
    put(
        src / "fcc-rounds.toml",
        f'[[layout]]\nfiles = "{many_stars}*z"\n[[layout]]\nfiles = "Pe\\u00f1a.csv"\nskip = true',
    )
    messages = " ".join(row["message"] for group in convert(src, out).findings for row in group.examples)
    assert ("from iCloud Drive" in messages, "rename it to fcc-rounds.toml" in messages) == (True, True)
    assert (problems(out), len(query(out, "from bids"))) == ([("error", "unreadable_file", "20_004S.TXT")], 3)
