"""What was written for an earlier release keeps working."""

import hashlib
import tomllib
from collections import Counter
from pathlib import Path

import duckdb
import fcc_rounds
import pyarrow as pa
import pytest
from fcc_rounds.model.releases import releases, todays_columns
from fcc_rounds.model.tables import all_tables

from tests.helpers import cli, fetch

pytestmark = pytest.mark.filterwarnings("ignore:The query is ambiguous")

EXAMPLES = tomllib.loads(Path(__file__).with_name("released_examples.toml").read_text(encoding="utf-8"))["example"]
JOINED = "license_prices join auctions using (auction_id)"
YEAR = f"select distinct year from {JOINED} where auction_id = 20"


@pytest.fixture(scope="module")
def connected(dataset):
    with fcc_rounds.connect(dataset) as db:
        yield db


@pytest.fixture
def db(connected):
    with connected.cursor() as cursor:
        yield cursor


def test_a_second_try_gives_a_warning_that_points_to_as_of(db):
    with pytest.warns(UserWarning, match='pass as_of="0.2"') as caught:
        db.sql("select year from license_prices join auctions using (auction_id)")
    assert caught[0].filename == __file__


def test_every_table_and_view_has_exactly_its_released_columns(db):
    """New facts go in new tables and views, each listed in releases.toml."""
    assert {name: tuple(db.table(name).columns) for name in {*all_tables(), *todays_columns()}} == todays_columns()


def test_the_list_of_columns_only_gains_tables():
    names = list(releases())
    assert fcc_rounds.__version__.startswith(f"{names[-1]}.")
    past = repr([sorted(releases()[name].items()) for name in ("0.1", "0.2", "0.3", "0.4")])
    assert hashlib.sha256(past.encode()).hexdigest()[:16] == "b21403ebbcf3666f"
    for name in names[names.index("0.3") : -1]:
        assert releases()[name].items() <= todays_columns().items()


@pytest.mark.parametrize("release", sorted({example["release"] for example in EXAMPLES}))
def test_a_releases_examples_run_unchanged(release, dataset, db):
    with fcc_rounds.connect(dataset, as_of=release) as then:
        shown = "select table_name from information_schema.tables where table_schema = 'main'"
        assert {name for (name,) in then.execute(shown).fetchall()} == {n for n in releases()[release] if "." not in n}
        for example in (example for example in EXAMPLES if example["release"] == release):
            as_of, today = (connection.sql(example["sql"]).to_arrow_table() for connection in (then, db))
            assert as_of.column_names == example["columns"]
            assert set(example["columns"]) <= set(today.column_names)
            assert len(as_of) == len(today)


def test_a_natural_join_and_an_alias_mean_what_they_meant(dataset, db):
    keys = "auction_id, product_id, area, block, population, bandwidth_mhz"
    [(pairs,)] = db.execute(f"select count(*) from license_prices join products using ({keys})").fetchall()
    natural = "select count(*) as n from license_prices natural join products"
    assert db.execute(natural).fetchall() != [(pairs,)]
    aliased = f"select distinct 7 as credit_pct, credit_pct + 1 as more, ({natural}) as n from license_prices"
    done = cli("sql", "-d", dataset, "--as-of", "0.2.0", "--format", "csv", aliased)
    assert done.stdout == f"credit_pct,more,n\n7,8,{pairs}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["0.9", "from bids"], "choose from 0.1, 0.2"), (["0.1", "from awards"], 'Release 0.1 had no "awards"')],
)
def test_what_a_release_lacks_is_named(arguments, message, dataset):
    done = cli("sql", "-d", dataset, "--as-of", *arguments)
    assert (done.returncode, message in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("ambiguous", "meant"),
    [
        ("select max({}) from license_prices join products using (auction_id, product_id)", "products.service"),
        ("select sum({}) from bid_history h join bids b using (source_file, source_row)", "b.net_amount"),
        ('select sum({}) from main."Results", bids where results.amount = bids.amount', "bids.random_num"),
        (
            "select max({}), max(raw.all_bids.bid_amt) from raw.all_bids, bidders",
            "bidders.bidder_name",
        ),
        (
            f"select 'é auctions', 1 auctions, max({{}}) /* bids */ from {JOINED} group by 1, auctions",
            "auctions.year",
        ),
        (f"with results as (select 1 as one) select max({{}}) from results, {JOINED}", "auctions.year"),
    ],
    ids=range(6),
)
def test_a_name_that_became_ambiguous_means_what_it_meant(ambiguous, meant, db):
    expected = fetch(db, ambiguous.format(meant))
    bare = ambiguous.format(meant.partition(".")[2])
    with pytest.raises(duckdb.BinderException, match="Ambiguous"):
        duckdb.DuckDBPyConnection.execute(db, bare)
    assert fetch(db, bare) == expected and Counter(db.sql(bare).fetchall()) == Counter(expected)


@pytest.mark.parametrize(
    "never_ran",
    [
        "select amount from bids join results using (auction_id)",
        "select name from auctions join unmapped_tables using (auction_id)",
        f"select year, band from {JOINED}",
    ],
)
def test_what_was_always_ambiguous_stays_an_error(never_ran, db):
    with pytest.raises(duckdb.BinderException, match="Ambiguous"):
        db.sql(never_ran)


def test_the_command_says_when_it_tried_again(dataset):
    done = cli("sql", "-d", dataset, "--format", "csv", f"create view v as {YEAR}; from v")
    assert (done.stdout, "release 0.2" in done.stderr) == ("year\n1998\n", True)


def test_a_relation_binds_again_with_its_parameters_and_the_callers_frames(db):
    def relation():
        mine = pa.table({"auction_id": [20, 27]})  # noqa: F841 - DuckDB finds it
        assert len(db.execute("from mine").fetchall()) == 2
        return db.sql(f"select distinct year from {JOINED} join mine using (auction_id) where year < ?", params=[1999])

    found = relation()
    assert isinstance(db, duckdb.DuckDBPyConnection) and "year" in db.table("license_prices").columns
    assert found.fetchall() == found.filter("year > 0").fetchall() == [(1998,)]


def test_a_second_try_keeps_the_transaction_and_repeats_no_statement(db):
    db.execute("create temp table log (year integer)").begin()
    db.execute(f"insert into log values (1); insert into log {YEAR}; insert into log {YEAR} and year > ?", [0])
    db.commit()
    assert db.execute("from log order by all").fetchall() == [(1,), (1998,), (1998,)]


def test_the_users_own_table_is_left_as_it_is(db):
    db.register("unmapped_tables", pa.table({"mapped_to": ["mine"]}))
    mine = f"select distinct year, mapped_to from unmapped_tables, {JOINED} where auction_id = 20"
    assert db.execute(mine).fetchall() == [(1998, "mine")]
