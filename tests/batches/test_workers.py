"""Reading in a second process."""

import os
import sys
import threading
import time
import zipfile
from pathlib import Path

import loky
import pytest
from fcc_rounds.batches import workers
from fcc_rounds.batches.reading import read_batch
from fcc_rounds.recognize.options import Options
from fcc_rounds.sources.discovery import discover

from tests.helpers import SIMULATED, cli_process, put, query


def dies(group, **settings):
    os._exit(1)


def hangs(group, **settings):
    time.sleep(600)


@pytest.mark.parametrize("fate", ["works", "dies", "hangs", "cannot start"])
def test_the_rows_are_the_same_whatever_becomes_of_the_other_process(fate, src, monkeypatch):
    with zipfile.ZipFile(put(src / "mdb.zip", ""), "w") as archive:
        for path in SIMULATED.glob("Auction_20/**/*.MDB"):
            archive.write(path, path.name)
    sources, read_here = discover([src, *SIMULATED.glob("Auction_20/**/20_007?.TXT")]), []

    def everything():
        return [
            ([vars(record) for record in batch.records], [found.rows.to_pylist() for found in batch.raw_rows()])
            for _, batch in workers.read_batches(sources, Options(), {}, lambda count: None)
        ]

    def read_slowly(group, **settings):
        time.sleep(0 if read_here else 0.1)  # so that the second batch finds this process busy
        read_here.extend(group)
        return read_batch(group, **settings)

    monkeypatch.setattr(workers, "read_batch", read_slowly)
    monkeypatch.setattr(sys, "path", [*sys.path, Path("odd")])
    monkeypatch.setattr(workers, "WORKERS", 2)
    monkeypatch.setattr(workers, "_FILES_FOR_A_PROCESS", 1)
    monkeypatch.setattr(workers, "_PATIENCE_SECONDS", 0.5 if fate == "hangs" else 60)
    if fate == "cannot start":
        monkeypatch.delattr(loky, "ProcessPoolExecutor")
    elif fate != "works":
        monkeypatch.setattr(workers, "_read_elsewhere", globals()[fate])
    found = everything()
    assert (len(read_here) < len(sources)) == (fate == "works")
    monkeypatch.setattr(workers, "_with_helpers", lambda read, elsewhere, groups, helpers: map(read, groups))
    assert found == everything()


def test_a_sitecustomize_that_prints_does_not_stop_a_conversion(src, out):
    patch = "from fcc_rounds.batches import workers; workers.WORKERS = 2; workers._FILES_FOR_A_PROCESS = 1"
    put(src / "sitecustomize.py", f"print('hello', flush=True); {patch}")
    environment = os.environ | {"PYTHONPATH": str(src)}
    done = cli_process("convert", SIMULATED / "Auction_20/Results/mdb", "-o", out, env=environment)
    assert (done.returncode, query(out, "select count(*) from rounds")) == (0, [(7,)])


def test_a_lone_large_file_is_read_in_the_thread_that_ctrl_c_reaches():
    readers = set()
    sources = discover([min(SIMULATED.rglob("*.xml"))])
    list(workers.read_batches(sources, Options(), {}, lambda count: readers.add(threading.current_thread())))
    assert readers == {threading.current_thread()}
