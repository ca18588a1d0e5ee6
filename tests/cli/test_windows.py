"""What went wrong on Windows. Most of it can be tried anywhere. Every bidder here is simulated."""

import os
import subprocess
import sys
import tomllib

import fcc_rounds
import pytest
from fcc_rounds.model import resources
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import BIDS, cli, convert, put, query, snapshot, text

needs_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file, or has such paths")


@needs_windows
def test_a_file_that_is_held_open_is_named_and_nothing_is_replaced(src, out, tmp_path):
    convert(put(src / "20_003S.TXT", text(BIDS)), out)
    before = snapshot(out)
    put(src / "20_003S.TXT", text(BIDS[:2]))
    with (
        (out / "bids/auction_20.parquet").open("rb"),
        pytest.raises(FccRoundsError, match=r"auction_20\.parquet.*has it open"),
    ):
        convert(src, out)
    assert snapshot(out) == before
    with put(tmp_path / "bids.csv", "").open():
        assert "another program has it open" in cli("sql", "-d", out, "from bids", "-o", tmp_path / "bids.csv").stderr


@needs_windows
def test_paths_may_have_the_prefix_for_long_ones(src, out):
    put(src / "20_003S.TXT", text(BIDS))
    assert fcc_rounds.convert(f"\\\\?\\{src}", f"\\\\?\\{out}", check=True).exit_code == 0
    assert (len(query(f"\\\\?\\{out}", "from bid_history")), convert(src, out).files_unchanged) == (3, 1)


def test_csv_in_a_pipe_keeps_its_line_breaks_and_a_closed_pipe_is_no_error(dataset):
    command = [sys.executable, "-m", "fcc_rounds", "sql", "-d", str(dataset), "--format", "csv"]
    assert b'"a\nb"' in subprocess.run([*command, "select 'a' || chr(10) || 'b'"], capture_output=True).stdout
    with subprocess.Popen([*command, "from range(1000000)"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.readline()
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


def test_a_first_run_that_writes_nothing_leaves_no_folder(src, tmp_path):
    assert not convert(put(src / "20_003S.TXT", "x"), tmp_path / "new/out", strict=True).written
    assert not (tmp_path / "new").exists()


def test_a_draft_survives_any_encoding_and_a_backslash_gets_advice(src, out):
    convert(
        put(src / "78_038_pwb Señal.csv", "auction_id,round,año,item_name,pwb_amount\n78,38,Simulated,AW-BEA108-B,5\n"),
        out,
    )
    [entry] = tomllib.loads(fcc_rounds.draft(out).encode("ascii").decode())["layout"]
    assert (entry["files"], list(entry["rename"])) == ("78_038_pwb Señal.csv", ["año"])
    put(src / "fcc-rounds.toml", '[[layout]]\nfiles = "txt\\new.txt"')
    with pytest.raises(FccRoundsError, match="line 2: write / between folders"):
        convert(src, out)


def test_the_programs_digest_is_the_same_under_any_line_ends(tmp_path):
    folders = [put(tmp_path / name / "a.py", f"1{end}2{end}").parent for name, end in (("lf", "\n"), ("crlf", "\r\n"))]
    assert [list(resources.contents(folder, (".py",))) for folder in folders] == [[b"1\n2\n"]] * 2
