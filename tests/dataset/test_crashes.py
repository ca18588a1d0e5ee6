"""A run that dies at any step leaves the dataset wholly old or wholly new."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from fcc_rounds.dataset import store
from fcc_rounds.model.errors import FccRoundsError
from filelock import FileLock

from tests.helpers import BIDS, cli_process, convert, converted, dbf, needs_posix, put, query, snapshot, text

COUNTS = "select (select count(*) from bids), (select count(*) from raw.all_bids), (select sum(rows_kept) from files)"
OLD, NEW = [(1, 1, 1)], [(3, 3, 3)]
KILLED_AT_A_RENAME = """
import os, signal, sys, pathlib, fcc_rounds.cli
left, replace = int(sys.argv.pop(1)), pathlib.Path.replace
def counted(*arguments):
    global left
    if (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(*arguments)
pathlib.Path.replace = counted
fcc_rounds.cli.main()
"""


@pytest.fixture(scope="module")
def src(tmp_path_factory):
    return tmp_path_factory.mktemp("src")


@pytest.fixture(scope="module")
def old(src, tmp_path_factory):
    out = converted(put(src / "20_003S.DBF", dbf(BIDS[:1])), tmp_path_factory.mktemp("old"))
    put(src / "20_003S.DBF", dbf(BIDS))
    return out


@pytest.fixture
def pending(old, out):
    """A dataset, and a corrected file that it has yet to see."""
    shutil.copytree(old, out)


def assert_recovers(src, out):
    assert convert(src, out).exit_code == 0
    assert query(out, COUNTS) == NEW
    assert all(path.suffix == ".lock" or path.name == "verdicts.json" for path in (out / store.WORK).rglob("*"))


def assert_no_half_file(out):
    assert sum(len(pq.ParquetFile(path).read()) for path in out.rglob("*.parquet")) > 0


@pytest.mark.parametrize(("renames", "state"), [(0, OLD), (1, NEW), (7, NEW)])
@needs_posix
def test_a_real_kill(renames, state, pending, src, out):
    command = [sys.executable, "-c", KILLED_AT_A_RENAME, str(renames), "convert", src, "-o", out]
    assert subprocess.run(command, timeout=120).returncode == -signal.SIGKILL
    assert_no_half_file(out)
    assert query(out, COUNTS) == state
    assert_recovers(src, out)


def test_a_failure_at_each_step_of_the_commit(pending, src, out, tmp_path, monkeypatch):
    """The state before each step is saved, as a crash there would leave it."""
    crashes = []

    def saving(step):
        def run(*arguments, **options):
            if str(out) in str(arguments[0]):
                crashes.append(shutil.copytree(out, tmp_path / f"crash{len(crashes)}"))
            return step(*arguments, **options)

        return run

    def refuse(*arguments):
        raise OSError(errno.EROFS, "Read-only file system")

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink", "write_text", "write_bytes"):
            patch.setattr(Path, name, saving(getattr(Path, name)))
        convert(src, out)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)  # so the readers can't finish the commit, and must see through it
        states = [query(crash, COUNTS) for crash in crashes]
    assert states == [OLD] * states.count(OLD) + [NEW] * states.count(NEW)
    assert min(states.count(OLD), states.count(NEW)) >= 3
    for crash in crashes:
        assert_no_half_file(crash)
    for crash in (crashes[1], crashes[len(crashes) // 2], crashes[-1]):
        assert_recovers(src, crash)


@pytest.mark.parametrize(("renames", "state"), [(0, "unchanged"), (3, "finish")])
def test_an_error_in_the_commit_says_what_state_it_left(renames, state, pending, src, out, monkeypatch):
    outcomes = iter([Path.replace] * renames)

    def replace(*arguments):
        if step := next(outcomes, None):
            return step(*arguments)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        with pytest.raises(FccRoundsError, match=f"No space left.*{state}"):
            convert(src, out)
    assert query(out, COUNTS) == (NEW if renames else OLD)


@pytest.mark.parametrize("limit", [500, 9000])
@needs_posix
def test_a_full_disk_changes_nothing(limit, pending, src, out):
    resource = pytest.importorskip("resource")
    before = snapshot(out)
    fill = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (limit, limit))
    run = cli_process("convert", src, "-o", out, preexec_fn=fill)
    assert (run.returncode, "unchanged" in run.stderr, "Traceback" in run.stderr) == (2, True, False)
    assert snapshot(out) == before


def test_a_second_run_is_turned_away_while_readers_go_on(pending, src, out):
    with FileLock(out / store.WORK / "convert.lock"):
        run = cli_process("convert", src, "-o", out)
        assert (run.returncode, "locked by another conversion" in run.stderr) == (2, True)
        assert query(out, COUNTS) == OLD


@pytest.mark.parametrize("damage", ["", "[]", '{"put": 1}'])
def test_a_damaged_journal_is_named_and_a_rebuild_gets_past_it(src, out, damage):
    convert(put(src / "20_003S.TXT", text(BIDS)), out)
    journal = put(out / store.WORK / "journal.json", damage)
    with pytest.raises(FccRoundsError, match=r"journal\.json is damaged.*--rebuild"):
        convert(src, out)
    convert(src, out, rebuild=True)
    assert (len(query(out, "from bids")), journal.exists()) == (3, False)
