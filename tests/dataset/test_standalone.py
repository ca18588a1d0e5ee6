"""A dataset that is handed on, pinned and compared. Every bidder here is simulated."""

import json
import os
import re
import shutil

import duckdb
import fcc_rounds
import pyarrow.parquet as pq
import pytest
from fcc_rounds.model.catalog import views
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import BIDS, ROOT, SIMULATED, changed, cli, cli_process, convert, copy_of, put, snapshot, text


def rows(db, name):
    return sorted(map(repr, db.execute(f"from {name}").fetchall()))


def test_plain_duckdb_gives_every_view_of_a_moved_dataset_and_of_an_attached_export(dataset, tmp_path):
    moved = copy_of(dataset, tmp_path / "moved")
    fcc_rounds.export(dataset, tmp_path / "all.duckdb")
    with duckdb.connect() as plain, duckdb.connect() as attached, fcc_rounds.connect(dataset) as ours:
        plain.execute(f"set file_search_path = '{moved}'")
        plain.execute((moved / "views.sql").read_text(encoding="utf-8"))
        assert not re.search(
            r"json\w*\(|::json|->>", (moved / "views.sql").read_text(encoding="utf-8")
        )  # R has no such extension
        attached.execute(f"attach '{tmp_path / 'all.duckdb'}' as theirs")
        for name in (*views(), "auctions", "raw.all_bids"):
            assert rows(plain, name) == rows(ours, name) == rows(attached, f"theirs.{name}"), name


def test_two_places_and_orders_give_one_fingerprint_and_an_edit_gives_another(tmp_path):
    files = {"20_003S.TXT": text(BIDS), "20_003H.TXT": text([*row[:9], 99, 1, 1, 1] for row in BIDS)}
    one, other = tmp_path / "one", tmp_path / "other"
    first = convert([put(tmp_path / "a" / name, content) for name, content in files.items()], one)
    put(tmp_path / "b/Auction_20/.DS_Store", "litter")
    for name in reversed(files):
        put(tmp_path / "b/Auction_20" / name, files[name])
        second = convert(tmp_path / "b", other)
    assert (second.fingerprint, second.changed) == (first.fingerprint, True)
    assert json.loads((one / "datapackage.json").read_bytes())["fingerprint"] == first.fingerprint
    assert cli("diff", one, other).returncode == 0

    written = (other / "datapackage.json").stat().st_mtime_ns
    assert [convert(tmp_path / "b", other, rebuild=rebuild).changed for rebuild in (False, True)] == [False, False]
    assert (other / "datapackage.json").stat().st_mtime_ns == written

    put(tmp_path / "b/Auction_20/20_003S.TXT", text(changed(BIDS, 0, "bid_amt", "8390")[:2]))
    assert convert(tmp_path / "b", other).fingerprint != first.fingerprint
    run = cli("diff", one, other)
    assert (run.returncode, run.stdout.splitlines()[:2]) == (
        1,
        [
            "Auction 20, bids: 0 added, 1 removed, 1 changed",
            "  changed round 3, product_id VPC001-A, bidder_id 100: amount 8389 -> 8390",
        ],
    )
    assert cli("diff", one, tmp_path / "none").returncode == 2


def test_datasets_of_different_versions_are_compared_in_the_columns_that_both_have():
    found = fcc_rounds.diff(ROOT / "tests/data/dataset_v1", ROOT / "tests/data/dataset_v4")
    assert "products.area" in found.not_compared
    assert [table for table in found.tables if (table.auction_id, table.table) == (20, "bids")] == []


def test_check_finds_an_altered_file_even_after_another_conversion(src, out):
    convert(put(src / "20_003S.TXT", text(BIDS)), out)
    pq.write_table(pq.read_table(out / "bids/auction_20.parquet")[:2], out / "bids/auction_20.parquet")
    convert(put(src / "920_003S.TXT", text(BIDS)), out)
    [check] = (check for check in fcc_rounds.check(out).checks if check.code == "altered_file")
    assert [row["detail"].split()[0] for row in check.rows] == ["bids/auction_20.parquet"]


def test_a_gone_source_is_named_and_lost_support_files_come_back(src, out):
    gone = put(src / "20_003S.TXT", text(BIDS))
    put(src / "20_xref.txt", "100,1,Simulated,0\n")
    convert(src, out)
    gone.unlink()
    shutil.rmtree(out / "reference")
    summary = convert(src, out)
    assert "Gone since an earlier conversion: 20_003S.TXT. The rows from there stay" in str(summary)
    assert (summary.changed, (out / "reference/bands.parquet").exists()) == (False, True)


def test_a_users_own_views_sql_is_not_written_over(out):
    put(out / "views.sql", "select 1")
    before = snapshot(out)
    with pytest.raises(FccRoundsError, match="rename it"):
        convert(SIMULATED / "Auction_9001", out)
    assert snapshot(out) == before


def test_slurms_settings_are_followed_and_a_query_may_end_in_a_comment(dataset):
    slurm = {"SLURM_MEM_PER_NODE": "0", "SLURM_CPUS_PER_TASK": "1"}
    query = "select current_setting('threads') as n from winners limit 1; -- the end"
    run = cli_process("sql", "-d", dataset, "--format", "csv", query, env=os.environ | slurm)
    assert (run.stdout.split(), run.stderr) == (["n", "1"], "")
