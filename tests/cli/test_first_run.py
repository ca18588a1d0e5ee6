"""What a newcomer reads, and the shortcuts that keep the commands quick."""

import shutil

import fcc_rounds
import pytest
from fcc_rounds.api.verdicts import Verdicts
from fcc_rounds.dataset.views import named_by_user
from fcc_rounds.model import resources
from fcc_rounds.model.layouts import raw_columns, raw_tables

from fixtures.digests import listing
from tests.helpers import SIMULATED, cli, edit, put, query, text

HEADER = ["Auction ID", "Round", "License Name", "High Bidder", "Round of High Bid", "Gross", "Net", "Bids"]


def holders(amount, bids=0):
    return text([HEADER, [46, 2, "BC-NWA255", "Simulated", 1, amount, amount, bids]])


def test_the_digests_are_those_of_the_samples():
    assert resources.text("samples.csv") == listing(), "run `make fixtures`"


def test_the_samples_are_called_simulated_and_compared_with_nothing(dataset):
    said = "select distinct verdict, announced_gross, caveat[:9] from auction_outcomes"
    assert query(dataset, said) == [("not compared", None, "Simulated")]


def test_one_renamed_sample_marks_its_auction_and_no_other(src, out):
    put(src / "a.csv", holders(1))
    shutil.copy(SIMULATED / "Auction_20/Results/dbf/20_006S.DBF", src / "20_006S (1).DBF")
    summary = fcc_rounds.convert(src, out)
    assert [(a.auction_id, a.is_simulated) for a in summary.auctions] == [(20, True), (46, False)]
    assert "Simulated: auction 20." in str(summary) and "Not as announced: auction 46." in str(summary)


def test_notes_get_one_line_and_paths_start_at_the_given_folder(src, out):
    put(src / "mine" / "a.csv", holders(1, "#N/A").rstrip())
    shown = cli("convert", src, "-o", out).stderr
    assert "\n  mine/a.csv row 1" in shown and str(src) not in shown
    notes = [line for line in shown.splitlines() if "newline" in line or "line end" in line]
    assert notes == ["1 note, in the table `findings`: no_final_newline."]


def test_check_lists_its_notes_only_on_request(src, out):
    fcc_rounds.convert(put(src / "20_003S.TXT", "market,round_num,bid_amt,bidder_num\nZZ001,3,1500,7\n"), out)
    counted, listed = (cli("check", "-d", out, *flags).stdout for flags in ([], ["--notes"]))
    assert "late_start 1" in counted and "the first round is 3" not in counted and "the first round is 3" in listed


def test_a_verdict_is_kept_until_the_files_or_the_registry_change(src, out, monkeypatch):
    worked_out, work_out = [], Verdicts._work_out
    monkeypatch.setattr(Verdicts, "_work_out", lambda self, keys: worked_out.append(keys) or work_out(self, keys))

    def run():
        worked_out.clear()
        [auction] = fcc_rounds.convert(src, out).auctions
        return auction, bool(worked_out)

    put(src / "a.csv", holders("1.50"))
    first, _ = run()
    assert run() == (first, False)
    edit(out / ".fcc-rounds" / "verdicts.json", b'"name"', b'"mane"')
    assert run() == (first, True)
    monkeypatch.setattr(resources, "digest", lambda: b"another registry")
    assert run() == (first, True)
    put(src / "a.csv", holders("2.50"))
    assert run()[0].gross == 2.5


@pytest.mark.parametrize(
    "sql",
    [
        "show tables",
        "desc",
        "select count(*) from duckdb_views() where not internal",
        "select count(*) from information_schema.columns",
        "select count(*) from query_table('bi' || 'ds')",
        "select count(*) from 'bids'",
        "set search_path = 'raw'; select count(*) from ALL_BIDS",
        'select count(*) from main."Winners"',
    ],
)
def test_sql_answers_as_if_every_view_were_defined(dataset, everything, sql):
    with everything.cursor() as db:
        due = db.execute(sql).fetchall()
    lines = cli("sql", "-d", dataset, "--format", "csv", sql).stdout.splitlines()[1:]
    assert sorted(line.split(",")[0] for line in lines) == sorted(str(row[0]) for row in due) != []


@pytest.fixture(scope="module")
def everything(dataset):
    with fcc_rounds.connect(dataset) as db:
        yield db


def test_a_plain_query_needs_only_what_it_names():
    assert named_by_user("select amount from bids order by amount desc") == ["bids"]


def test_every_table_that_names_bidders_gives_them_to_the_table_of_bidders():
    read = resources.text("unify/bidders.sql")
    naming = (s for s in raw_tables().values() if s.feeds and {"frn", "bidder", "bidder_num"} & {*raw_columns(s)})
    assert [s.name for s in naming if not (s.by_frn or s.bidder or f"raw.{s.name}" in read)] == []
