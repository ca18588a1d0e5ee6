"""Where the reading is done."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from fcc_rounds.ingest.discover.discovery import discover
from fcc_rounds.ingest.overrides.options import Options
from fcc_rounds.ingest.pipeline import workers

from tests.helpers import SIMULATED, put, query

PROGRAM = Path(sys.executable).with_name("fcc-rounds")
MANY_FILES = [*SIMULATED.glob("*/Results/mdb"), *SIMULATED.rglob("*.xls*")]


def test_access_files_convert_with_no_other_program_and_nothing_from_the_working_folder(src, out):
    for name in ("select.py", "random.py"):
        put(src / name, "raise SystemExit('the working folder was imported')")
    done = subprocess.run(
        [PROGRAM, "convert", *MANY_FILES, "-o", out], cwd=src, env={"PATH": ""}, capture_output=True, timeout=120
    )
    assert (done.returncode, query(out, "select count(*) from rounds where auction_id = 20")) == (0, [(7,)])


@pytest.mark.skipif(os.name == "nt", reason="Windows has no process groups")
def test_no_process_outlives_sigterm(out):
    wait = "lambda stage, done, total: (print(stage, flush=True), time.sleep(600))"
    script = f"import fcc_rounds, sys, time; fcc_rounds.convert(sys.argv[2:], sys.argv[1], progress={wait})"
    command = [sys.executable, "-c", script, out, *MANY_FILES]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as process:
        first_line = process.stdout.readline()
        process.terminate()
        assert (first_line, process.wait(30)) == (b"Reading\n", -signal.SIGTERM)
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def test_a_lone_large_file_is_read_in_the_thread_that_ctrl_c_reaches():
    readers = set()
    files = discover([min(SIMULATED.rglob("*.xml"))])
    list(workers.read_batches(files, Options(), {}, lambda count: readers.add(threading.current_thread())))
    assert readers == {threading.current_thread()}
