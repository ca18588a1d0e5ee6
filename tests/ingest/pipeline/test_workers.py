"""Where the reading is done."""

import subprocess
import sys
import threading
from pathlib import Path

from fcc_rounds.ingest.discover.discovery import discover
from fcc_rounds.ingest.overrides.options import Options
from fcc_rounds.ingest.pipeline import workers

from tests.helpers import SIMULATED, needs_posix, put, query

PROGRAM = Path(sys.executable).with_name("fcc-rounds")
MANY_FILES = [*SIMULATED.glob("*/Results/mdb"), *SIMULATED.rglob("*.xls*")]


@needs_posix
def test_access_files_convert_with_no_other_program_and_nothing_from_the_working_folder(src, out):
    for name in ("select.py", "random.py"):
        put(src / name, "raise SystemExit('the working folder was imported')")
    done = subprocess.run(
        [PROGRAM, "convert", *MANY_FILES, "-o", out], cwd=src, env={"PATH": ""}, capture_output=True, timeout=120
    )
    assert (done.returncode, query(out, "select count(*) from rounds where auction_id = 20")) == (0, [(7,)])


def test_a_lone_large_file_is_read_in_the_thread_that_ctrl_c_reaches():
    readers = set()
    files = discover([min(SIMULATED.rglob("*.xml"))])
    list(workers.read_batches(files, Options(), {}, lambda count: readers.add(threading.current_thread())))
    assert readers == {threading.current_thread()}
