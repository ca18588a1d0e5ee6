"""The dataset and query results in other programs."""

import csv
import datetime as dt
import json
import shutil
from decimal import Decimal

import duckdb
import fcc_rounds
import openpyxl
import pandas
import polars
import pyarrow.parquet as pq
import pytest
from fcc_rounds.model.errors import FccRoundsError
from fcc_rounds.model.tables import all_tables, stored_tables
from fcc_rounds.outputs.result_files import write_file

from tests.helpers import BIDS, SIMULATED, convert, converted, dbf, put, query, tables

ROW = """select '0003645843' as frn, '=1+1' as name, 10071708841.5::decimal(18, 4) as net, null as nothing,
    99999999999999.9999 as huge, timestamp '1998-12-03 09:00:06' as placed_at, sum(9007199254740993) as total"""


def test_every_table_opens_with_no_options(dataset):
    [counts] = query(dataset, "select " + ", ".join(f"(select count(*) from {name})" for name in stored_tables()))
    for table, count in zip(stored_tables().values(), counts, strict=True):
        folder = dataset / table.folder
        assert {pq.read_schema(path).remove_metadata() for path in folder.iterdir()} == {table.schema}
        assert len(duckdb.sql(f"from '{folder}/*.parquet'").fetchall()) == count
        assert (
            len(pq.read_table(folder)) == len(pandas.read_parquet(folder)) == len(polars.read_parquet(folder)) == count
        )
    assert pandas.read_parquet(dataset / "bidders").frn.dropna().str.len().unique().tolist() == [10]


def test_the_folder_can_be_moved(dataset, out):
    assert tables(shutil.copytree(dataset, out)) == tables(dataset)


def test_frictionless_accepts_the_data_package(src, out):
    frictionless = pytest.importorskip("frictionless")
    unknown = put(src / "Auction_20/odd.csv", "a,b\n1,2\n")
    dataset = converted([SIMULATED / "Auction_20", SIMULATED / "Auction_102", unknown], out)
    descriptor = json.loads((dataset / "datapackage.json").read_text())
    assert frictionless.Package.validate_descriptor(descriptor).valid
    assert {r["path"] for r in descriptor["resources"]} == {
        p.relative_to(dataset).as_posix() for p in dataset.rglob("*.parquet")
    }
    # frictionless neither counts nor hashes the bytes of a Parquet file.
    checklist = frictionless.Checklist(skip_errors=["byte-count", "hash-count"])
    assert frictionless.Package(dataset / "datapackage.json").validate(checklist).flatten(["message"]) == []


def test_each_output_format_keeps_the_values(tmp_path):
    warnings = {
        name: write_file(duckdb.sql(ROW), tmp_path / f"x.{name}") for name in ("csv", "json", "parquet", "xlsx")
    }
    placed_at = dt.datetime(1998, 12, 3, 9, 0, 6)
    values = [
        "0003645843",
        "=1+1",
        Decimal("10071708841.5"),
        None,
        Decimal("99999999999999.9999"),
        placed_at,
        2**53 + 1,
    ]
    assert list(pq.read_table(tmp_path / "x.parquet").to_pylist()[0].values()) == values
    [row] = json.loads((tmp_path / "x.json").read_text(), parse_float=Decimal)
    assert list(row.values()) == [*values[:5], "1998-12-03 09:00:06", values[6]]
    assert list(csv.reader((tmp_path / "x.csv").read_text().splitlines()))[1] == [str(value or "") for value in values]
    assert ".xlsx" in warnings["csv"][0]
    cells = openpyxl.load_workbook(tmp_path / "x.xlsx").active[2]
    assert [cell.value for cell in cells] == [*values[:4], str(values[4]), placed_at, str(values[6])]
    assert [cell.data_type for cell in cells[:3]] == ["s", "s", "n"]


@pytest.mark.parametrize(
    ("sql", "name", "message"),
    [
        ("from range(1048576)", "x.xlsx", "too many rows"),
        ("select repeat('x', 40000)", "x.xlsx", "too long"),
        ("select 1", "x.txt", "must end in .parquet"),
    ],
)
def test_what_cannot_be_written_leaves_the_old_file(sql, name, message, tmp_path):
    path = put(tmp_path / name, "old")
    with pytest.raises(FccRoundsError, match=message):
        write_file(duckdb.sql(sql), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_result_cannot_overwrite_the_dataset(dataset):
    with pytest.raises(FccRoundsError, match="belongs to a dataset"):
        write_file(duckdb.sql("select 1"), dataset / "bids/auction_20.parquet")


def test_an_export_stands_alone_and_describes_its_columns(src, out, tmp_path):
    convert(put(src / "20_003S.DBF", dbf(BIDS)), out)
    fcc_rounds.export(out, tmp_path / "it's.duckdb")
    shutil.rmtree(out)
    with duckdb.connect((tmp_path / "it's.duckdb").rename(tmp_path / "moved.duckdb"), read_only=True) as db:
        counts = {name: len(db.execute(f"from {name}").fetchall()) for name in all_tables()}
        assert (counts["bids"], counts["bid_history"], counts["raw.all_bids"]) == (3, 3, 3)
        bare = (
            "select table_name from duckdb_columns() where not internal and comment is null and schema_name <> 'ledger'"
        )
        assert db.execute(bare).fetchall() == []
    attached = duckdb.connect().execute(f"attach '{tmp_path}/moved.duckdb' as other")
    assert {name: len(attached.execute(f"from other.{name}").fetchall()) for name in all_tables()} == counts


def test_polars_reads_a_view_through_the_connection(dataset):
    with fcc_rounds.connect(dataset) as db:
        assert len(polars.read_database("from license_prices", db)) == len(db.execute("from license_prices").fetchall())


def test_no_decimal_column_has_the_dictionary_on_which_nanoparquet_crashes(dataset):
    groups = (pq.read_metadata(path).row_group(0) for path in (dataset / "raw/high_bids").iterdir())
    columns = [group.column(at) for group in groups for at in range(group.num_columns)]
    assert {column.has_dictionary_page for column in columns if column.path_in_schema == "min_accept"} == {False}
