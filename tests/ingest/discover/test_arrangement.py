"""Folders, zips, names and limits."""

import io
import os
import sys
import zipfile

import fcc_rounds
import pytest
from fcc_rounds.ingest.discover.discovery import discover
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import BIDS, SIMULATED, Read, convert, converted, copy_of, dbf, needs_posix, put, query, tables, text

HIGH = [["VPC001", "A", "2", "8389", "100", "0029483019", "12/03/1998", "11:29:00", "8389.00", "8808", "1", "1", "1"]]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "name",
    [
        "20_012H.DBF",
        "results/DBF/d001_050/20_012h.dbf",
        "20_012H (1).DBF",
        "20_012H - Copy.DBF",
        "20_012H.DBF.1",
        "Copy of 20_012H[1].DBF",
        "20_012H.DBF.dbf",
        "Auction 20/Round 12/HIGH_BIDS 2.dbf",
        "Auction_20/round_012/HIGH_BIDS.dbf",
        "AUCTION 20/high_bids_012.dbf",
        "auction_20/Round 12/whatever.dbf",
    ],
)
def test_the_name_or_folder_gives_the_auction_and_round(name, tmp_path):
    read = Read(tmp_path / name, dbf(HIGH, "H"))
    assert (read.values(["auction_id", "round", "bid_round"]), read.findings) == ([(20, 12, 2)], [])


def test_with_nothing_else_the_options_are_asked_for(tmp_path):
    path = put(tmp_path / "HIGH_BIDS.dbf", dbf(HIGH, "H"))
    assert "--auction" in Read(path).record.findings[0].message
    assert Read(path, auction=20).record.status == "unplaced"
    assert Read(path, auction=20, round_number=5).values(["auction_id", "round"]) == [(20, 5)]


@pytest.mark.parametrize(
    ("name", "content", "code", "place"),
    [
        ("Auction_21/20_003S.DBF", dbf(BIDS), "auction_conflict", (20, 3)),
        ("20_004S.DBF", dbf(BIDS[:1]), "round_conflict", (20, 3)),
        ("20_001H.DBF", dbf(HIGH, "H"), "round_conflict", (20, 1)),
        ("round_5/20_012H.DBF", dbf(HIGH, "H"), "round_conflict", (20, 12)),
        ("20_012W.DBF", dbf(HIGH, "H"), "name_conflict", (20, 12)),
        (
            "Auction_103/product_status.csv",
            "auction_id,round,market,posted_price\n102,4,A,5\n",
            "auction_conflict",
            (102, 4),
        ),
    ],
)
def test_a_contradiction_is_reported(name, content, code, place, tmp_path):
    read = Read(tmp_path / name, content)
    assert (read.codes, read.values(["auction_id", "round"])[0]) == ([code], place)


def test_a_row_of_another_auction_is_set_aside(tmp_path):
    read = Read(
        tmp_path / "product_status.csv", "auction_id,round,market,posted_price\n102,4,A,5\n120,4,B,6\n102,4,C,7\n"
    )
    assert (read.column("market_number"), read.findings) == (["A", "C"], [(2, "auction_id", "other_auction")])


def test_a_zip_of_the_archive_with_litter_gives_the_same_tables(dataset, tmp_path, out):
    members = {p.relative_to(SIMULATED).as_posix(): p.read_bytes() for p in SIMULATED.rglob("*.*")}
    for name in [name for name in members if name.endswith(".MDB")]:
        members[name.replace(".MDB", ".zip")] = zipped({"tracking.mdb": members.pop(name)})
    litter = ["__MACOSX/Auction_20/20_001S.DBF", "Auction_20/._20_001S.DBF", "index.html", "20_002.007", "notes.csv"]
    members |= dict.fromkeys(litter, "a,b\n1,2\n") | {"../../escaped.txt": "x"}
    members["Auction_20/Results/dbf/20_007H (1).DBF"] = members["Auction_20/Results/dbf/20_007H.DBF"]
    summary = convert(put(tmp_path / "deep/down/all.zip", zipped(members)), out)
    assert (summary.errors, summary.warnings, len(summary.skipped)) == (0, 0, len(litter) + 2)
    assert tables(out, provenance=False) == tables(dataset, provenance=False)
    assert not list(tmp_path.rglob("escaped.txt"))


@needs_posix
def test_links_that_loop_repeat_or_dangle(src):
    put(src / "real" / "20_003S.DBF", dbf(BIDS))
    (src / "real" / "up").symlink_to(src)
    (src / "again").symlink_to(src / "real")
    (src / "self").symlink_to(src / "self")
    (src / "20_004S.DBF").symlink_to(src / "nowhere")
    os.mkfifo(src / "pipe")
    found = {s.location.removeprefix(f"{src}/"): (bool(s.skip), bool(s.problem)) for s in discover([src, src / "real"])}
    assert found == {
        "real/20_003S.DBF": (False, False),
        "20_004S.DBF": (False, True),
        "self": (True, True),
        "pipe": (True, True),
    }


def test_limits_are_refused_by_name(tmp_path):
    huge = put(tmp_path / "20_003S.DBF", dbf(BIDS))
    os.truncate(huge, 2 * 1024**3 + 1)
    nested = dbf(BIDS)
    for name in ("20_003S.DBF", "a.zip", "b.zip"):
        nested = zipped({name: nested})
    assert Read(tmp_path / "three.zip", nested).record.rows_kept == 3
    for read, limit in (
        (Read(huge), "2 GiB"),
        (Read(tmp_path / "20_003S.TXT", text(BIDS) + "x" * (1024**2 + 1)), "1 MiB"),
        (Read(tmp_path / "20_004S.TXT", "a," * 2000), "1,000"),
        (Read(tmp_path / "four.zip", zipped({"c.zip": nested})), "3 deep"),
    ):
        assert read.codes == ["over_limit"]
        assert limit in read.record.findings[0].message


def test_a_damaged_zip_is_an_error(tmp_path):
    whole = zipped({"20_003S.DBF": dbf(BIDS)})
    assert Read(tmp_path / "a.zip", whole[:-30]).codes == ["unreadable_file"]
    assert Read(tmp_path / "a.zip", whole[:60] + bytes(20) + whole[80:]).codes == ["unreadable_file"]


def test_names_reach_sql_only_as_data(tmp_path):
    only_on_linux = "*? \udce9" * (sys.platform == "linux")
    src, out = tmp_path / f"it's; -- $x [a]{only_on_linux}", tmp_path / f"year=1 o'ut [b]{only_on_linux[:2]}"
    put(src / "20_xref.txt", "1,2,x'); drop table bids; --,0\n")
    assert convert(src, out).exit_code == 0
    put(src / "20_xref.txt", "1,2,'{0}' $table,0\n")
    assert convert(src, out).exit_code == 0
    assert query(out, "select * from bidders")[0][:4] == (20, "1", "'{0}' $table", 1)


def test_a_mock_auction_is_skipped_unless_asked_for(src, out):
    put(src / "Mock/Auction_74/74_003S.DBF", dbf(BIDS))
    with pytest.raises(FccRoundsError, match="--mock"):
        convert(src, out)
    assert not out.exists()
    assert [a.is_mock for a in fcc_rounds.convert(src / "Mock/Auction_74", out).auctions] == [True]
    put(src / "20_003S.DBF", dbf(BIDS))
    assert [file["path"] for file in fcc_rounds.convert(src, out).skipped] == ["Mock/Auction_74/74_003S.DBF"]
    assert query(out, "select auction_id, is_mock from auctions order by all") == [(20, False), (74, True)]


@pytest.mark.parametrize("folder", ["Mock", "mock auction results", "Auction_74_Mock", "Auction 74 (mock)"])
def test_a_mock_folder_is_known_by_several_names(folder, src):
    put(src / folder / "74_003S.DBF", dbf(BIDS))
    assert ["--mock" in file.skip for file in discover([src])] == [True]


@pytest.mark.parametrize("order", [["."], ["Mock", "Real"], ["Real", "Mock"]])
def test_a_mock_never_merges_with_a_real_auction_of_its_number(order, src, out):
    put(src / "Mock/Auction_74/74_003S.DBF", dbf(BIDS))
    put(src / "Real/Auction_74/74_003S.DBF", dbf(BIDS[:1]))
    for folder in order:
        convert(src / folder, out, mock=True)
    for table in ("bids", "raw.all_bids"):
        counts = (
            f"select auction_id, is_mock, count(*) from {table} join auctions using "
            "(auction_id) group by all order by all"
        )
        assert query(out, counts) == [(-74, True, 3), (74, False, 1)]


def test_a_bidders_other_files_give_the_auction_of_its_samples(tmp_path, out):
    folder = copy_of(min((SIMULATED / "Auction_102").iterdir()), tmp_path / "downloads")
    assert convert(folder, out).exit_code == 0
    assert query(out, "select distinct auction_id from raw.sample_bids") == [(102,)]
    assert fcc_rounds.check(out).exit_code == 0


def test_a_day_first_file_speaks_for_its_neighbours(src, out):
    put(src / "920_003S.TXT", text(BIDS))
    put(src / "920_004S.TXT", text(BIDS).replace(",3,", ",4,").replace("12/03", "14/03"))
    assert query(converted(src, out), "select distinct round, month(placed_on) from bids order by 1") == [
        (3, 3),
        (4, 3),
    ]
