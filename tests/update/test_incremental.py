"""convert adds to a dataset."""

import json
import os
import shutil

import fcc_rounds
import pytest
from fcc_rounds import version
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import (
    BIDS,
    SIMULATED,
    UNIFIED,
    changed,
    convert,
    copy_of,
    dbf,
    problems,
    put,
    query,
    snapshot,
    tables,
)

EVERYTHING = (*UNIFIED, "files", "findings", "raw.high_bids", "raw.withdrawal_statistics", "raw.my_product_status")


def test_partial_conversions_in_any_order_end_as_one_full_conversion(dataset, out):
    results = SIMULATED / "Auction_20/Results"
    first, *others = sorted((SIMULATED / "Auction_102").iterdir())
    for part in (
        [results / "mdb/20_007.MDB", *others],
        [results / "txt/T001_050", first],
        [results / "dbf"],
        [SIMULATED],
    ):
        convert(part, out)
    assert tables(out, EVERYTHING) == tables(dataset, EVERYTHING)


def test_converting_again_changes_nothing_even_after_files_move(src, out):
    folder = copy_of(SIMULATED / "Auction_27", src / "Auction_27") / "Results/dbf"
    put(src / "notes.txt", "hello")
    sources = snapshot(src)
    first = fcc_rounds.convert(src, out)
    assert snapshot(src) == sources
    before = snapshot(out)
    for path in folder.glob("27_00*"):
        path.rename(folder / "D001_050" / path.name)
    os.utime(folder / "27_xref.dbf", (0, 0))
    again = fcc_rounds.convert(src, out)
    assert (again.files_read, again.files_unchanged, again.auctions) == (0, first.files_read, first.auctions)
    assert snapshot(out) == before


def test_only_the_auction_that_changed_is_rebuilt_and_time_is_no_guide(src, out):
    put(src / "20_003S.DBF", dbf(BIDS))
    path = put(src / "21_003S.DBF", dbf(BIDS))
    fcc_rounds.convert(src, out)
    before, stat = snapshot(out), path.stat()
    os.utime(put(path, dbf(changed(BIDS, 0, "bid_amt", "8390"))), ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert fcc_rounds.convert(src, out).files_read == 1
    assert {p.name for p, state in snapshot(out).items() if before[p] != state} == {
        "verdicts.json",
        "auction_21.parquet",
        "datapackage.json",
    }
    assert query(out, "select auction_id, amount from bids where source_row = 1") == [(20, 8389), (21, 8390)]


def test_damage_gives_exit_1_until_a_corrected_file_replaces_it(src, out):
    path = put(src / "20_003S.DBF", dbf(changed(BIDS, 1, "bid_amt", "*****")))
    assert [convert(src, out).exit_code for _ in range(2)] == [1, 1]
    path.unlink()
    put(src / "D001_050/20_003S.DBF", dbf(BIDS))
    assert convert(src, out).exit_code == 0
    assert [len(rows) for rows in tables(out, ("bids", "raw.all_bids", "files", "findings")).values()] == [3, 3, 1, 0]


def test_a_correction_from_another_folder_replaces_but_a_damaged_copy_does_not(tmp_path, out):
    convert(put(tmp_path / "a/20_003S.DBF", dbf(BIDS)), out)
    convert(put(tmp_path / "b/20_003S.DBF", dbf(changed(changed(BIDS, 0, "bid_amt", "1"), 0, "net_bid_amt", "1"))), out)
    assert (query(out, "select min(amount), count(*) from bids"), problems(out)) == ([(1, 3)], [])
    for folder, content in (("c", b"<html>"), ("d", dbf(BIDS[1:]))):
        assert convert(put(tmp_path / folder / "20_003S.DBF", content), out).warnings
        assert query(out, "select min(amount), count(*) from bids") == [(1, 3)]


def test_rows_outlive_their_file_but_a_failure_does_not(src, out):
    good, bad = put(src / "20_003S.DBF", dbf(BIDS)), put(src / "21_004S.DBF", "")
    put(src / "20_003W.TXT", "")
    assert convert(src, out).exit_code == 1
    good.unlink()
    bad.unlink()
    assert convert(src, out).exit_code == 0
    assert (len(query(out, "from bids")), query(out, "select distinct auction_id from files")) == (3, [(20,)])


def test_identical_files_of_two_rounds_both_count(src, out):
    content = "market,bidder_num,bid_amt\nA,7,70\n"
    convert(put(src / "20_001H.TXT", content), out)
    (src / "20_001H.TXT").rename(src / "20_002H.TXT")
    convert(src, out)
    for number in (3, 4):
        convert(put(src / "HIGH_BIDS.txt", content), out, auction=20, round=number)
    assert query(out, "select round from results") == [(1,), (2,), (3,), (4,)]
    assert [code for _, code, _ in problems(out)] == ["round_reused"]


def test_a_new_version_or_option_reads_files_again(src, out, monkeypatch):
    put(src / "bidder_xref.txt", "1,2,Señal,0\n".encode("cp437"))
    convert(src, out, auction=5)
    assert convert(src, out, auction=6, encoding="cp437").files_read == 1
    assert query(out, "select auction_id, bidder_name from bidders") == [(6, "Señal")]
    monkeypatch.setattr(version, "VERSION", "99")
    assert [convert(src, out, auction=6, encoding="cp437").files_read for _ in range(2)] == [1, 0]


def test_strict_writes_nothing(src, out):
    put(src / "Auction_21/20_003S.DBF", dbf(BIDS))
    summary = fcc_rounds.convert(src, out, strict=True)
    assert (summary.exit_code, summary.written, summary.warnings, out.exists()) == (1, False, 1, False)
    convert(put(src / "27_003S.DBF", dbf(BIDS)), out, strict=True)
    before = snapshot(out)
    assert convert(src, out, strict=True, rebuild=True).exit_code == 1
    conflicting = put(
        src / "27_003S.DB", dbf(changed(BIDS, 0, "bid_amt", "1"))
    )  # it would win, so the warning is on the other
    assert convert(conflicting, out, strict=True, auction=27).exit_code == 1
    assert snapshot(out) == before


@pytest.mark.parametrize("inside", ["out", "."])
def test_rebuild_removes_only_our_files_and_output_is_not_input(inside, src):
    out = src / inside
    old = put(src / "20_003S.DBF", dbf(BIDS))
    convert(src, out)
    assert fcc_rounds.convert(src, out).skipped == []
    mine = put(out / "bids" / "notes.md", "mine")
    old.rename(src / "21_003S.DBF")
    convert(src, out, rebuild=True)
    assert sorted(path.name for path in mine.parent.iterdir()) == ["auction_21.parquet", "notes.md"]


def test_a_folder_that_is_not_our_dataset_is_left_alone(src, out):
    put(src / "20_003S.DBF", dbf(BIDS))
    put(out / "datapackage.json", '{"name": "something-else"}')
    with pytest.raises(FccRoundsError, match="not written by fcc-rounds"):
        convert(src, out, rebuild=True)
    assert [path.read_text() for path in out.rglob("*.json")] == ['{"name": "something-else"}']


def test_a_missing_or_damaged_table_file_is_an_error_and_rebuild_mends_it(src, out):
    convert(put(src / "20_003S.DBF", dbf(BIDS)), out)
    for harm in (os.unlink, lambda path: os.truncate(path, 20)):
        harm(out / "bids/auction_20.parquet")
        with pytest.raises(FccRoundsError, match="--rebuild"):
            fcc_rounds.connect(out)
        assert convert(src, out, rebuild=True).exit_code == 0


def test_a_newer_format_is_refused(dataset, out):
    package = json.loads((shutil.copytree(dataset, out) / "datapackage.json").read_text())
    newer = package["format_version"] + 1
    put(out / "datapackage.json", json.dumps(package | {"format_version": newer}))
    for use in (lambda: fcc_rounds.connect(out), lambda: fcc_rounds.convert(SIMULATED, out, rebuild=True)):
        with pytest.raises(FccRoundsError, match=rf"format version {newer}.*upgrade"):
            use()
