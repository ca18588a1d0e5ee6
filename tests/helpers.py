"""Small invented tables, and ways to read them. Every bidder here is simulated."""

import datetime as dt
import io
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from unittest import mock

import duckdb
import fcc_rounds
import pytest
from fcc_rounds.cli import main
from fcc_rounds.dataset import store, views
from fcc_rounds.dataset.connection import connect_for
from fcc_rounds.dataset.datapackage import table_of
from fcc_rounds.dataset.engine import scan_files
from fcc_rounds.ingest.discover.discovery import discover
from fcc_rounds.ingest.overrides.apply import apply_overrides
from fcc_rounds.ingest.overrides.options import checked_options
from fcc_rounds.ingest.pipeline.read_files import read_batch
from fcc_rounds.model.tables import stored_tables
from fcc_rounds.version import FORMAT_VERSION

from fixtures import smr_files
from fixtures.writers import dbf_file, dbf_record, text_line

ROOT = Path(__file__).parents[1]
SIMULATED = ROOT / "fixtures" / "simulated"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference files in ../shared are absent")
PER_ROUND = ("bids", "results", "withdrawals", "product_status", "bidder_status")
UNIFIED = (*PER_ROUND, "rounds", "bidders", "products", "bidder_markets", "auctions")

NAMES = smr_files.EDITIONS[20]["S"].split()
BIDS = [
    ["VPC001", "A", "3", "8389", "100", "0029483019", "12/03/1998", "11:29:00", "8389.00", "1", "1"],
    ["VPC002", "", "3", "1302200", "128", "0001742157", "12/03/1998", "13:18:00", "846430.50", "2", "1"],
    ["VPC003", "A", "3", "5940", "135", "0086551435", "12/03/1998", "09:10:00", "4455.00", "3", "1"],
]
DAY = dt.date(1998, 12, 3)
BID_VALUES = [
    ("VPC001", "A", 3, 8389, 100, "0029483019", DAY, dt.time(11, 29), 8389, 1, 1),
    ("VPC002", None, 3, 1302200, 128, "0001742157", DAY, dt.time(13, 18), Decimal("846430.5"), 2, 1),
    ("VPC003", "A", 3, 5940, 135, "0086551435", DAY, dt.time(9, 10), 4455, 3, 1),
]


def need_tool(present, what):
    if not present:
        (pytest.fail if os.environ.get("FCC_ROUNDS_REQUIRE_TOOLS") else pytest.skip)(f"{what} is not installed")


def has_r_with_haven():
    command = ["Rscript", "-e", "library(haven)"]
    return bool(shutil.which("Rscript")) and subprocess.run(command, capture_output=True).returncode == 0


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def edit(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, 1))


def text(rows, delimiter=",", end="\r\n"):
    return "".join(text_line([str(cell) for cell in row], delimiter) + end for row in rows)


def dbf(rows, kind="S", edition=20, columns=None, encoding="cp1252", **options):
    columns = columns or smr_files.columns(edition, kind)
    names = [column.name for column in columns]
    records = (dbf_record(columns, dict(zip(names, row, strict=True)), encoding) for row in rows)
    return dbf_file(columns, b"".join(records), **options)


def changed(rows, row, column, value):
    """BIDS, or rows like them, with one cell replaced."""
    rows = [list(cells) for cells in rows]
    rows[row][NAMES.index(column)] = value
    return rows


class Read:
    """One file's raw rows and findings, without the cost of building a dataset."""

    def __init__(self, path, content=None, layouts=None, **options):
        if content is not None:
            put(path, content)
        batch = read_batch(apply_overrides([path], discover([path]), layouts).files, checked_options(**options), {})
        [record] = batch.records
        self.record = replace(record, findings=tuple(finding for finding in record.findings if not finding.is_internal))
        self.tables = {}
        for found in batch.raw_rows():
            self.tables.setdefault(found.raw_table.name, []).extend(found.with_paths([self.record.path]).to_pylist())
        as_text = self.tables.pop("unmapped_rows", [])
        self.unmapped = [json.loads(row["cells"]) for row in as_text if not row["mapped_to"]]
        self.rows = [row for rows in self.tables.values() for row in rows]
        self.findings = [(f.row, f.column, f.code) for f in self.record.findings if f.severity != "note"]
        self.codes = [code for _, _, code in self.findings]
        record = self.record
        assert record.rows_read == record.rows_kept + record.rows_rejected + record.rows_deleted
        assert record.rows_kept == len(self.rows) + len(self.unmapped)

    def values(self, names=NAMES):
        return [tuple(row[name] for name in names) for row in self.rows]

    def column(self, name):
        return [row[name] for row in self.rows]


def convert(*arguments, **options):
    """Without the summary's totals and verdicts, which are a large part of a small conversion."""
    return fcc_rounds.convert(*arguments, sum_up_auctions=False, **options)


def converted(src, out, **options):
    """Convert, and expect nothing worse than a note."""
    summary = convert(src, out, **options)
    assert [(g.code, g.examples[0]["message"]) for g in summary.findings if g.severity != "note"] == []
    return out


@cache
def _plain_duckdb():
    return duckdb.connect().execute("create schema raw; create schema ledger; set threads = 1")


def connect(out, sql):
    """With only the tables and views that the SQL names, since defining them all takes most of a second."""
    words = set(re.findall(r"[\w.]+", sql))
    stored = store.stored(Path(out).expanduser())
    if any(word.startswith("unmapped.") for word in words):
        return fcc_rounds.connect(out)
    is_only_stored = set(views.needed_for(words)) == words and not words & {"ledger.firm_links", "ledger.stray_files"}
    if not is_only_stored or stored.version < FORMAT_VERSION:
        return connect_for(out, words)
    db = _plain_duckdb().cursor()
    for name in words & stored_tables().keys():
        paths = sorted((p for p in stored.files if table_of(p) is stored_tables()[name]), key=lambda p: (len(p), p))
        db.execute(f"create or replace view {name} as {scan_files([stored.files[path] for path in paths])}")
    return db


def fetch(db, sql):
    """The rows in the order that the query asks for. If it asks for none they are sorted, with NULL last."""
    rows = db.execute(sql).fetchall()
    outer = sql
    while (flatter := re.sub(r"\([^()]*\)", "", outer)) != outer:
        outer = flatter
    return rows if "order by" in outer else sorted(rows, key=lambda row: [(cell is None, cell) for cell in row])


def query(out, sql):
    with connect(out, sql) as db:
        return fetch(db, sql)


def tables(out, names=UNIFIED, provenance=True):
    """Whole tables: in their stored order, or sorted and without the columns that name files."""
    with connect(out, " ".join(names)) as db:
        columns = "*" if provenance else "columns(lambda c: c not like 'source%')"
        order = "" if provenance else "order by all"
        return {name: db.execute(f"select {columns} from {name} {order}").fetchall() for name in names}


def tables_of(auction, out, names=UNIFIED, provenance=False):
    return {name: [row for row in rows if row[0] == auction] for name, rows in tables(out, names, provenance).items()}


def problems(out):
    return query(out, "select severity, code, parse_filename(source_file) from findings where severity <> 'note'")


def copy_of(source, target, leave_out=()):
    shutil.copytree(source, target, ignore=shutil.ignore_patterns(*leave_out), copy_function=shutil.copyfile)
    for folder in (target, *target.rglob("*/")):
        folder.chmod(0o755)
    return target


def snapshot(folder):
    return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file() and p.suffix != ".lock"}


def cli_process(*arguments, **options):
    command = [sys.executable, "-m", "fcc_rounds", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)


def cli(*arguments):
    """The same in this process, which has the libraries loaded."""
    stdout, stderr = io.StringIO(), io.StringIO()
    with (
        mock.patch.multiple(sys, argv=["fcc-rounds", *map(str, arguments)], stdin=io.StringIO()),
        mock.patch("fcc_rounds.system.own_process.prepare"),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return subprocess.CompletedProcess(arguments, stop.value.code, stdout.getvalue(), stderr.getvalue())


def consented(draft):
    """A draft whose commented entries the user has accepted."""
    return re.sub(r"(?m)^# (?=\[\[layout|\w+ = )", "", draft)


needs_posix = pytest.mark.skipif(os.name == "nt", reason="it needs POSIX: permissions, links, signals, sh or make")
