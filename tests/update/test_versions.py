"""Datasets of every released format version. Those under tests/data are never regenerated."""

import errno
import json
from pathlib import Path

import fcc_rounds
import pyarrow.parquet as pq
import pytest
from fcc_rounds.model.errors import FccRoundsError
from fcc_rounds.model.tables import all_tables, stored_tables
from fcc_rounds.version import FORMAT_VERSION

from tests.helpers import ROOT, convert, converted, copy_of, put, query, snapshot

HELD = "select round, product_id, bidder_name, amount from results where auction_id = 20"
FIRST = (1, "ZZ001-A", "Simulated Bidder", 1500)
NEXT_ROUND = "market,freq_block,bidder_num,bid_amt\nZZ001,A,7,1600\n"
VERSIONS = range(1, FORMAT_VERSION + 1)


def version_of(out):
    return json.loads((out / "datapackage.json").read_text())["format_version"]


@pytest.mark.parametrize("version", VERSIONS)
def test_a_dataset_answers_as_it_is_and_then_grows(version, src, out):
    before = snapshot(copy_of(ROOT / f"tests/data/dataset_v{version}", out))
    with fcc_rounds.connect(out) as db:
        assert db.execute(HELD).fetchall() == [FIRST]
        assert all(db.sql(f"from {name}").columns == list(table.columns) for name, table in all_tables().items())
        assert db.execute("select gross from license_prices where auction_id = 20").fetchall() == [(1500,)]
    assert (version_of(out), snapshot(out)) == (version, before)

    converted(put(src / "Auction_20/20_002H.TXT", NEXT_ROUND), out)
    assert query(out, HELD) == [FIRST, (2, "ZZ001-A", "Simulated Bidder", 1600)]
    assert query(
        out, "select round, amount, year from bids join auctions using (auction_id) where auction_id = 20"
    ) == [(1, 1500, 1998)]
    assert version_of(out) == FORMAT_VERSION
    for table in stored_tables().values():
        assert {pq.read_schema(path).remove_metadata() for path in (out / table.folder).iterdir()} == {table.schema}


def test_todays_columns_are_those_of_the_pinned_version():
    pinned = ROOT / f"tests/data/dataset_v{FORMAT_VERSION}"
    stored = {file.parent: pq.read_schema(file).remove_metadata() for file in pinned.rglob("*.parquet")}
    for table in stored_tables().values():
        assert stored.get(pinned / table.folder) == table.schema, "raise FORMAT_VERSION, and run make pin"
    assert query(pinned, "select a, b from unmapped.auction_20_odd") == [("1", "x")]


@pytest.mark.parametrize("renames", [0, 9])
def test_a_migration_that_dies_leaves_one_version_or_the_other(renames, src, out, monkeypatch):
    copy_of(ROOT / "tests/data/dataset_v1", out)
    steps = iter([Path.replace] * renames)

    def replace(*arguments):
        if step := next(steps, None):
            return step(*arguments)
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(FccRoundsError):
        convert(put(src / "21_002H.TXT", NEXT_ROUND), out)
    assert query(out, HELD) == [FIRST]
    assert query(out, "select count(*) from auctions") == [(2 if renames else 1,)]
