"""The command line, as a user or a pipeline runs it."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys

import pytest
from fcc_rounds.readers.workbook.book import read_workbook

from fixtures.archives import write_samples
from tests.helpers import (
    BIDS,
    ROOT,
    SIMULATED,
    changed,
    cli,
    cli_process,
    copy_of,
    dbf,
    need_tool,
    needs_posix,
    put,
    text,
)


def test_the_summary_goes_to_stderr_and_groups_findings_as_plain_text(src, out):
    put(src / "20_003S.TXT", text(changed(BIDS, 0, "bid_amt", "[red]\x1b[2J") * 5))
    put(src / "00readme.txt", "")
    run = cli("convert", src, "-o", out)
    assert (run.returncode, run.stdout) == (1, "")
    for words in (
        "Auction 20 (smr): round 3; files: 1 txt",
        "bids 10",
        "00readme.txt",
        "5 in 1 file",
        "and 2 more",
        "Try: ",
    ):
        assert words in run.stderr
    assert '20_003S.TXT row 1, bid_amt: "[red]\\x1b[2J" is not a number' in run.stderr
    assert "\x1b" not in run.stderr


def test_json_is_all_that_stdout_has(src, out):
    summary = json.loads(cli("convert", put(src / "20_003S.DBF", dbf(BIDS)), "-o", out, "--json").stdout)
    [auction] = summary["auctions"]
    assert (summary["exit_code"], auction["rounds"], auction["formats"], auction["rows"]["bids"]) == (
        0,
        [3],
        {"dbf": 1},
        3,
    )


@needs_posix
def test_a_terminal_gets_a_progress_bar(src, out):
    main, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "fcc_rounds", "convert", put(src / "20_003S.DBF", dbf(BIDS)), "-o", out]
    subprocess.run(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True, timeout=120)
    assert b"Looking for files" in os.read(main, 4096)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["convert", "nowhere"], "nowhere: no such file"),
        (["convert", "."], "No auction data in ."),
        (["convert", ".", "--encoding", "klingon"], "klingon"),
        (["sql", "from bids"], "There is no dataset in out"),
        (["schema", "bid"], 'did you mean "bids"'),
    ],
)
def test_when_nothing_can_be_done_one_line_says_why(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = cli(*arguments)
    assert (run.returncode, run.stdout, run.stderr.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
    assert message in run.stderr


def test_a_query_can_come_from_stdin_or_a_file(dataset, tmp_path):
    sql = "select 'Señal' as name, count(*) as n from auctions where auction_id < 9000;"
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = cli_process("sql", "-d", dataset, "--format", "csv", input=sql, env=ascii_locale)
    assert run.stdout == "name,n\nSeñal,3\n"
    run = cli("sql", put(tmp_path / "my query.sql", sql), "-d", dataset, "--format", "json")
    assert json.loads(run.stdout) == [{"name": "Señal", "n": 3}]


@pytest.mark.parametrize(("name", "advice"), [("winers", 'did you mean "winners"'), ("ledger.files", "no schema")])
def test_a_mistyped_table_gets_a_suggestion(name, advice, dataset):
    run = cli("sql", f"from {name}", "-d", dataset)
    assert (run.returncode, run.stderr.count("\n"), advice in run.stderr) == (2, 1, True)


def test_a_closed_pipe_ends_quietly(dataset):
    command = [sys.executable, "-m", "fcc_rounds", "sql", "from range(1000000)", "--format", "csv", "-d", dataset]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"range\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@needs_posix
def test_make_passes_a_path_on_literally(tmp_path):
    """With a stand-in for the installed program, to see just what it is given."""
    shutil.copy(ROOT / "Makefile", tmp_path)
    for name in ("pyproject.toml", ".venv/bin/pip", ".venv/has-core"):
        os.utime(put(tmp_path / name, ""), (0, 0))
    put(tmp_path / ".venv/bin/fcc-rounds", '#!/bin/sh\nprintf "%s\\n" "$@"\n').chmod(0o755)
    path = 'my rounds/it\'s $HOME (1) `x` "y" #2'
    command = ["make", "-s", "convert", f"ROUND_DIR={path}", "OUT=~/a b"]
    given = subprocess.check_output(command, cwd=tmp_path, text=True, env={"PATH": os.environ["PATH"], "HOME": "/h"})
    assert given.splitlines() == ["convert", "--check", "-o", "/h/a b", "--", path]


def test_a_wheel_works_outside_the_checkout(tmp_path):
    for builder in ("pip", "setuptools"):
        need_tool(importlib.util.find_spec(builder), builder)
    source = tmp_path / "source"
    for name in ("converters", "schemas"):
        copy_of(ROOT / name, source / name, ["__pycache__"])
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "--target", site, source], check=True, capture_output=True)
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {"bin", "fcc_rounds"}
    for folder, installed in (("converters", "fcc_rounds"), ("schemas", "fcc_rounds/schemas")):
        files = [path.relative_to(source / folder) for path in (source / folder).rglob("*.*")]
        assert [file for file in files if not (site / installed / file).exists()] == []
    workbook = str(SIMULATED / "Auction_9002")
    script = f"import fcc_rounds as f; f.convert({workbook!r}); print(f.__file__, f.check().exit_code)"
    shown = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}
    )
    assert shown.decode().split() == [str(site / "fcc_rounds/__init__.py"), "0"]


def test_the_committed_fixtures_are_what_the_generator_writes(tmp_path):
    write_samples(tmp_path)

    def content(path):  # an xlsx file's bytes change with the library that packs it
        return read_workbook(path.read_bytes()) if path.suffix == ".xlsx" else path.read_bytes()

    written, committed = (
        {p.relative_to(root): content(p) for p in root.rglob("*.*")} for root in (tmp_path, SIMULATED)
    )
    assert written == committed
