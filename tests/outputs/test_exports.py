"""Stata files and replication packages."""

import csv
import datetime as dt
import hashlib
import json
from functools import cache

import duckdb
import fcc_rounds
import pandas
import pytest
from fcc_rounds.model.errors import FccRoundsError
from fcc_rounds.model.tables import all_tables
from fcc_rounds.outputs.portable_names import portable_names
from fcc_rounds.outputs.result_files import write_file

from tests.helpers import BIDS, changed, cli, convert, copy_of, dbf, put, text

FILES = {
    "20_003S.DBF": dbf(BIDS),
    "20_003S.TXT": text(changed(BIDS, 0, "bid_amt", "1")).encode(),  # so that a message names both files
    "Auction_20/odd.csv": b"a,path\n=1+1,2\n",
}


def test_stata_gets_doubles_dates_text_and_labels(tmp_path):
    rows = """select '0003645843' as frn, 'NA' as bidder_name, 10071708841.5::decimal(18, 4) as amount, 7 as round,
        date '1998-12-03' as placed_on, timestamp '1998-12-03 09:00:06' as placed_at, true as is_mock,
        time '10:11:12' as "in", 9007199254740993 as "count(*) of a name that is far too long for Stata", 1 as round
        union all select null, null, null, null, null, null, null, null, null, null"""
    [warning] = write_file(duckdb.sql(rows), tmp_path / "x.dta")
    assert "more digits than a double keeps" in warning
    with pandas.read_stata(tmp_path / "x.dta", iterator=True) as reader:
        labels, frame = reader.variable_labels(), reader.read()
    assert list(frame)[-3:] == ["_in", "count_of_a_name_that_is_far_too_", "round_2"]
    day, moment = dt.datetime(1998, 12, 3), dt.datetime(1998, 12, 3, 9, 0, 6)
    assert frame.iloc[0].tolist() == [
        "0003645843",
        "NA",
        10071708841.5,
        7,
        day,
        moment,
        1,
        "10:11:12",
        "9007199254740993",
        1,
    ]
    assert frame.iloc[1, 2:7].isna().all()
    assert labels["bidder_name"].startswith("The bidder's name")


@pytest.fixture(scope="module")
def twice(tmp_path_factory):
    """Datasets of the same files, from two places."""
    places = [tmp_path_factory.mktemp("one"), tmp_path_factory.mktemp("another") / "far away"]
    for place in places:
        convert([put(place / name, content) for name, content in FILES.items()], place / "out")
    return places


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@cache
def exported(place, file_format):
    """Returns the warnings."""
    return fcc_rounds.export(place / "out", place / file_format, format=file_format)


@pytest.mark.parametrize("file_format", ["csv", "parquet", "dta"])
def test_a_package_has_everything_and_the_same_bytes_from_anywhere(file_format, twice):
    for place in twice:
        warnings = exported(place, file_format)
    one, other = (contents(place / file_format) for place in twice)
    assert one == other
    tables = [*(table.folder for table in all_tables().values()), "unmapped/auction_20_odd"]
    assert one.keys() == {f"{name}.{file_format}" for name in tables} | {"README.txt", "dictionary.csv", "sources.csv"}
    sources = {row["source_file"]: row["sha256"] for row in csv.DictReader(one["sources.csv"].decode().splitlines())}
    assert sources == {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
    assert any("formulas" in warning for warning in warnings) == (file_format == "csv")
    if file_format == "csv":
        assert b"20_003S.DBF has 8389, but 20_003S.TXT has 1" in one["findings.csv"]


def test_files_of_one_name_stay_apart():
    hashes = {"/a/x.csv": "1" * 64, "C:/b/x.csv": "2" * 64, "/a/y.csv": "3", "/b/y.csv": "3", "Auction_5/z": "4"}
    hashes |= {"Auction 5 paper/w.csv": "5"}
    assert sorted(portable_names(hashes).values()) == [
        "w.csv",
        "x.csv [11111111]",
        "x.csv [22222222]",
        "y.csv",
        "y.csv #2",
    ]


def test_a_package_replaces_an_earlier_one_and_nothing_else(twice, tmp_path):
    exported(twice[0], "parquet")
    out, mine = twice[0] / "out", put(copy_of(twice[0] / "parquet", tmp_path / "package") / "analysis.do", "mine")
    fcc_rounds.export(out, mine.parent, format="csv")
    assert ({path.suffix for path in mine.parent.rglob("*.*")}, mine.read_text()) == ({".csv", ".txt", ".do"}, "mine")
    for folder, message in (
        (put(tmp_path / "bids.csv", "mine").parent, "no part of an earlier"),
        (out, "holds a dataset"),
    ):
        with pytest.raises(FccRoundsError, match=message):
            fcc_rounds.export(out, folder, format="csv")


def test_sql_and_schema_take_json_and_a_dataset(twice):
    out = twice[0] / "out"
    assert json.loads(cli("sql", "-d", out, "--json", "select count(*) as n from bids").stdout) == [{"n": 3}]
    assert json.loads(cli("schema", "-d", out, "--json").stdout)["tables"][-1]["name"] == "unmapped.auction_20_odd"
