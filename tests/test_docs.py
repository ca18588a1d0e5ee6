"""The manual's commands run, its outputs are real, and its generated pages are current."""

import ast
import doctest
import graphlib
import inspect
import os
import pydoc
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import fcc_rounds
import pytest
from fcc_rounds.model import resources
from fcc_rounds.model.layouts import raw_columns, raw_tables
from fcc_rounds.model.tables import all_tables

from docs import api_page, generate
from docs.lineage import destinations
from tests.helpers import ROOT, SIMULATED, cli, copy_of, edit, has_r_with_haven, need_tool, needs_posix, put

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def has_other_duckdb(language):
    """R's package, or the shell."""
    command = ["Rscript", "-e", "library(duckdb)"] if language == "r" else ["duckdb", "--version"]
    return bool(shutil.which(command[0])) and subprocess.run(command, capture_output=True).returncode == 0


@pytest.fixture(scope="module")
def db(dataset):
    with fcc_rounds.connect(dataset) as connection:
        yield connection


@pytest.mark.parametrize("name", generate.PAGES)
def test_a_generated_page_is_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == generate.PAGES[name](), "run `make docs`"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_a_pages_examples_run(page, dataset, db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("out", "sample"):
        copy_of(dataset, tmp_path / name)
    copy_of(SIMULATED, tmp_path / "fixtures/simulated")

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def run(*command):
        if command[0] == "fcc-rounds":
            done = cli(*command[1:])
        else:
            done = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    for language, title, code in blocks(page):
        if title:
            put(tmp_path / title, code)
        elif language == "console":
            command, _, output = code.partition("\n")
            assert run(*shlex.split(command.removeprefix("$ "))) == output
        elif language == "sql":
            assert db.execute(code).fetchall() or "from findings" in code or "from county_prices" in code
        elif "duckdb::" in code or "duckdb -init" in code:
            if has_other_duckdb(language):  # neither is one of Debian's packages
                run(*(("Rscript", "-e") if language == "r" else ("sh", "-ec")), code)
        elif language == "r":
            need_tool(has_r_with_haven(), "R with haven")
            run("Rscript", "-e", code)
        elif language in ("stata", "powershell", "text") or "git clone" in code:
            continue  # not to be had here
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(code, {"fcc_rounds": fcc_rounds}, page.name, None, 0)
            assert doctest.DocTestRunner().run(examples).failed == 0
        elif language == "python":
            exec(code, {})
        elif all(line.startswith("fcc-rounds ") for line in code.splitlines()):
            for line in code.splitlines():
                run(*shlex.split(line, comments=True))
        elif os.name != "nt":  # make would install again and rerun these tests, so it only says what it would do
            dry_run = re.sub("^make ", f"make -n -C '{ROOT}' ", code, flags=re.MULTILINE)
            run("sh", "-ec", dry_run.replace(".venv/bin/", ""))


def test_help_lists_every_public_name_and_explains_every_argument():
    text = pydoc.plain(pydoc.render_doc(fcc_rounds))
    for name in set(fcc_rounds.__all__) - {"__version__"}:
        assert re.search(rf"^ +(class )?{name}\(", text, re.MULTILINE), name
        if inspect.isfunction(function := getattr(fcc_rounds, name)):
            arguments = api_page.described(api_page.sections(inspect.getdoc(function))["Args"])
            assert list(arguments) == list(inspect.signature(function).parameters)
            returned = inspect.signature(function).return_annotation
            assert not returned.__module__.startswith("fcc_rounds") or returned.__name__ in fcc_rounds.__all__


def test_the_citation_has_this_version_and_every_narrower_meaning_has_its_column():
    assert f"\nversion: {fcc_rounds.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    for name, meanings in resources.toml("meanings.toml").items():
        assert meanings.keys() <= set(all_tables()[name].columns), name


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8")) if anchor else []
            assert not anchor or anchor in (re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings), (
                anchor
            )


def test_the_source_map_says_where_values_really_go(dataset):
    composed = (
        "product_id",
        "market",
        "block",
        "bidder_id",
        "bidder_name",
        "placed_at",
        "bandwidth_mhz",
        "bidding_units",
    )
    pairs = [
        (raw_table, name, *target.split("."))
        for (raw_table, name), targets in destinations().items()
        for target in targets
        if name in raw_columns(raw_tables()[raw_table]) and not target.endswith(composed)
    ]
    assert len(pairs) > 140
    with fcc_rounds.connect(dataset) as db:
        for raw_table, name, table, column in pairs:
            # A considered bid goes nowhere unless it is the standing one.
            rows = "raw.considered_bids where pwb and" if raw_table == "considered_bids" else f"raw.{raw_table} where"
            strays = f"""select lower("{name}"::varchar) from {rows}
                "{name}"::varchar not in ('0', '0.0000', '9999', 'FCC')
                except select lower("{column}"::varchar) from {table}"""
            assert db.execute(strays).fetchall() == [], (raw_table, name, table, column)


def test_imports_run_one_way():
    architecture = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    layers = ["version", *re.findall(r"^\| `converters/([\w/]+)/`", architecture, re.MULTILINE)]
    graph = {}
    for path in (ROOT / "converters").rglob("*.py"):
        module = path.relative_to(ROOT / "converters").with_suffix("").parts
        if module not in (("__init__",), ("__main__",), ("ingest", "__init__")):
            code = path.read_text(encoding="utf-8")
            nodes = [n for n in ast.walk(ast.parse(code)) if isinstance(n, ast.ImportFrom) and n.level]
            names = ((n.level, name) for n in nodes for name in ([n.module] if n.module else [a.name for a in n.names]))
            graph[module] = {(*module[:-level], *name.split(".")) for level, name in names}

    def layer(module):
        return layers.index("/".join(module[:2]) if module[0] == "ingest" else module[0])

    assert [(a, b) for a, imports in graph.items() for b in imports if layer(b) > layer(a)] == []
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= graph.keys()  # raises on a cycle


@needs_posix
def test_the_make_rule_runs_its_query_only_when_the_data_changed(tmp_path, monkeypatch):
    need_tool(shutil.which("make"), "make")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    source = copy_of(SIMULATED / "Auction_27/Results/txt", tmp_path / "fixtures/simulated/Auction_27")
    put(
        tmp_path / "Makefile",
        next(code for _, title, code in blocks(ROOT / "docs/pipelines.md") if title == "Makefile"),
    )

    def runs_the_query():
        return "rounds sql" in subprocess.run(["make"], cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    assert [runs_the_query(), runs_the_query()] == [True, False]
    edit(source / "27_xref.txt", b"Simula", b"Ximula")
    assert runs_the_query()
