"""Where people run it: notebooks, clusters, Windows' shells, and machines short of space."""

import errno
import gzip
import io
import os
import re
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial

import fcc_rounds
import pytest
from fcc_rounds.cli import shell
from fcc_rounds.ingest.discover import archives
from fcc_rounds.system import parallel, scratch

from tests.helpers import BIDS, SIMULATED, cli, cli_process, converted, needs_posix, put, query, text

ONE_FILE = SIMULATED / "Auction_9002"


def test_a_real_kernel_converts_connects_and_shows_readable_results(out):
    cells = [
        "import sys, fcc_rounds; sys.modules['ipywidgets'] = None",
        f"fcc_rounds.convert({str(ONE_FILE)!r}, {str(out)!r})",
        f"fcc_rounds.connect({str(out)!r}).execute('select count(*) from products').fetchall()",
        f"fcc_rounds.check({str(out)!r})",
    ]
    shown = []

    def hear(message):
        if message["msg_type"] in ("execute_result", "error"):
            shown.append(message["content"].get("data", {}).get("text/plain") or message["content"]["evalue"])

    with pytest.importorskip("jupyter_client.manager").run_kernel() as kernel:
        for cell in cells:
            kernel.execute_interactive(cell, output_hook=hear, timeout=120)
    summary, count, audit = shown
    assert "1 file read" in summary and "not compared" in summary and "Summary(" not in summary
    assert (count, audit.splitlines()[-1].startswith("Checks: ")) == ("[(10,)]", True)


@needs_posix
def test_ctrl_c_stops_a_long_query(dataset, tmp_path):
    slow = f"copy (select 1) to '{tmp_path}/started'; select sum(hash(i)) from range(1e13::bigint) as t(i)"
    command = [sys.executable, "-m", "fcc_rounds", "sql", "-d", dataset, slow, "-o", tmp_path / "x.csv"]
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        try:
            while not list(tmp_path.glob(".fcc-rounds-*")) and process.poll() is None:
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
        finally:
            process.kill()
    assert not (tmp_path / "x.csv").exists()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no CPU affinity")
def test_only_the_cores_that_the_process_may_use_count(dataset):
    one_core = {min(os.sched_getaffinity(0))}
    threads = "select current_setting('threads') as n"
    pin = partial(os.sched_setaffinity, 0, one_core)
    done = cli_process("sql", "-d", dataset, threads, "--format", "csv", preexec_fn=pin)
    assert done.stdout == "n\n1\n"


def test_only_the_cores_that_a_cluster_grants_count(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE" if sys.platform == "linux" else "SLURM_CPUS_PER_TASK", "1")
    assert parallel.cores.__wrapped__() == 1


@pytest.mark.parametrize("command", [["convert", SIMULATED], ["export"], ["sql", "select 1"]], ids=lambda c: c[0])
def test_a_url_is_refused_and_makes_no_folder(command, dataset, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = cli(*command, *["-d", dataset] * (command[0] != "convert"), "-o", "s3://bucket/fcc.csv")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "s3://bucket/fcc.csv is a URL" in done.stderr and "Convert locally" in done.stderr


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    put(tmp_path / "home/20_003S.TXT", text(BIDS))
    assert fcc_rounds.inspect_file("~/20_003S.TXT").exit_code == 0
    fcc_rounds.convert("~/20_003S.TXT", "~/out")
    fcc_rounds.export("~/out", "~/package", format="csv")
    assert query("~/out", "select count(*) from bids") == [(3,)]
    assert [path.name for path in tmp_path.iterdir()] == ["home"] and (tmp_path / "home/package/bids.csv").exists()


def test_only_a_path_that_does_not_exist_is_expanded(tmp_path):
    one, other = (str(put(tmp_path / name, "")) for name in ("bids[1].csv", "bids1.csv"))
    assert shell.expanded(one) == [one]
    assert shell.expanded(str(tmp_path / "*.csv")) == sorted([one, other])
    assert shell.expanded(str(tmp_path / "bid?[1].csv")) == [one]


def test_typer_expands_nothing_on_windows(monkeypatch):
    from fcc_rounds.cli import commands, main

    given = {}
    monkeypatch.setattr(commands, "app", lambda **options: given.update(options))
    monkeypatch.setattr("fcc_rounds.system.own_process.prepare", lambda: None)
    monkeypatch.setattr(sys, "stdin", None)
    main()
    assert given["windows_expand_args"] is False


def test_a_suggested_command_is_quoted_for_cmd_exe_too(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "name", "posix")
        on_posix = [shell.quoted(word) for word in ("a/b", "my out", "a$b")]
        patch.setattr(os, "name", "nt")
        found = shell.quoted("C:\\R&D data")
    assert on_posix == ["a/b", '"my out"', "'a$b'"]
    assert found == '"C:\\R&D data"'


def tar_gz(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return gzip.compress(buffer.getvalue())


def test_the_size_limit_is_for_each_member_of_a_tar(src, out, monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 1000)
    converted(put(src / "a.tar.gz", tar_gz({"20_003S.TXT": text(BIDS).encode(), "readme": bytes(5000)})), out)
    assert query(out, "select count(*) from bids") == [(3,)]


@pytest.mark.parametrize("kind", ["archive", "xml"])
def test_a_full_temporary_folder_is_named(kind, src, out, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    archive = put(src / "a.tar.gz", tar_gz({"20_003S.TXT": text(BIDS).encode()}))
    monkeypatch.setattr(scratch, "_IN_MEMORY_BYTES", 10)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(
        fcc_rounds.FccRoundsError, match=f"temporary folder {re.escape(tempfile.gettempdir())}: No space.*TMPDIR"
    ):
        fcc_rounds.convert(archive if kind == "archive" else SIMULATED / "Auction_9006", out)


def test_a_query_that_cannot_spill_names_the_temporary_folder(dataset):
    tight = "set memory_limit = '30MB'; set max_temp_directory_size = '1MB'"
    done = cli("sql", "-d", dataset, f"{tight}; create table t as select md5(i::varchar) from range(3000000) as t(i)")
    assert done.returncode == 2 and "temporary folder" in done.stderr
