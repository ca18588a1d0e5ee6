import csv
import datetime as dt
import io
import random
import shutil
import struct
import subprocess
import sys
import zipfile
from decimal import Decimal

import pytest
from fcc_rounds.model.errors import FccRoundsError, ReadError
from fcc_rounds.readers.jet.tables import JetFile

from fixtures.jet_writer import PAGE, jet_file
from tests import helpers
from tests.helpers import SIMULATED, UNIFIED, Read, convert, converted, need_tool, put, tables

FOLDER = SIMULATED / "Auction_20/Results/mdb"
FIXTURE = (FOLDER / "20_006.MDB").read_bytes()
COLUMNS = [("Id", "long"), ("Name", "text"), ("Cash", "money"), ("Share", "single"), ("When", "date"), ("More", "text")]
ROWS = [
    (1, "Señal’s", Decimal("922337203685477.5807"), 0.35, dt.datetime(1999, 12, 31, 23, 59, 59), ""),
    (-2, None, Decimal("-0.0001"), None, None, None),
]


def rows_of(data, name):
    return [tuple(row.values()) for row in JetFile(data).read(name).to_pylist()]


def test_values_are_exact_and_null_is_not_empty():
    assert rows_of(jet_file({"T": (COLUMNS, ROWS)}), "T") == ROWS


def test_long_rows_of_every_length_around_the_jump_table():
    rows = [
        (n, "a" * a, 0, 0, None, "b" * b)
        for n, (a, b) in enumerate((a, b) for a in range(200, 256) for b in (0, 7, 255))
    ]
    assert rows_of(jet_file({"T": (COLUMNS, rows)}), "T") == rows


def test_a_table_too_large_for_an_inline_map():
    rows = [(n, "x" * 250, 0, 0, None, "y" * 250) for n in range(3300)]
    assert rows_of(jet_file({"T": (COLUMNS, rows)}), "T") == rows


def test_a_page_outside_the_usage_map_is_not_read():
    data = jet_file({"T": (COLUMNS, ROWS)})
    assert rows_of(data + data[4 * PAGE : 5 * PAGE], "T") == ROWS


def test_mdb_export_reads_our_fixture_as_we_do():
    need_tool(shutil.which("mdb-export"), "mdb-export (Debian: mdbtools)")
    jet = JetFile(FIXTURE)
    assert len(jet.table_names) == 12
    for name in jet.table_names:
        command = ["mdb-export", "-T", "%Y-%m-%d %H:%M:%S", FOLDER / "20_006.MDB", name]
        header, *rows = csv.reader(io.StringIO(subprocess.check_output(command, encoding="utf-8")))
        assert header == jet.read(name).column_names
        for theirs, ours in zip(rows, rows_of(FIXTURE, name), strict=True):
            for text, value in zip(theirs, ours, strict=True):
                assert (
                    float(text) == pytest.approx(value)
                    if isinstance(value, float)
                    else text == str("" if value is None else value)
                )


def test_the_tables_saved_as_separate_csv_files_give_what_the_mdb_gives(src, tmp_path):
    jet = JetFile(FIXTURE)
    for name in jet.table_names:
        rows = (["" if value is None else value for value in row] for row in rows_of(FIXTURE, name))
        put(src / f"Auction_20/{name}.csv", helpers.text([jet.read(name).column_names, *rows]))
    names = ("bids", "results", "product_status", "bidder_status")
    from_mdb = tables(converted(FOLDER / "20_006.MDB", tmp_path / "mdb"), names, provenance=False)
    assert tables(converted(src, tmp_path / "csv"), names, provenance=False) == from_mdb


@pytest.mark.parametrize(("at", "cause"), [(0x3E, "encrypted"), (0x14, "Access 2007"), (0x3D, "code page")])
def test_a_file_that_cannot_be_read_says_why(at, cause):
    with pytest.raises(ReadError, match=cause):
        JetFile(FIXTURE[:at] + bytes([FIXTURE[at] ^ 0x42]) + FIXTURE[at + 1 :])


def test_one_bad_table_does_not_cost_the_others(tmp_path):
    read = Read(tmp_path / "20_006.MDB", FIXTURE[: 4 * PAGE] + bytes(PAGE) + FIXTURE[5 * PAGE :])
    assert read.codes == ["unreadable_table"]
    assert "HIGH BIDS BY MARKET" in read.record.findings[0].message
    assert read.tables.keys() == Read(FOLDER / "20_006.MDB").tables.keys() - {"high_bids_by_market"}


@pytest.mark.parametrize("page", [2, 3], ids=["catalog", "table"])
@pytest.mark.parametrize("count", [0, 7, 99])
def test_a_stale_row_count_is_a_warning(page, count, tmp_path):
    data = bytearray(FIXTURE)
    struct.pack_into("<I", data, page * PAGE + 12, count)
    read = Read(tmp_path / "20_006.MDB", bytes(data))
    assert (read.codes, len(read.tables["high_bids_by_market"])) == (["row_count"], 8)


def test_a_page_that_lost_a_row_is_not_taken_for_a_stale_count(tmp_path):
    data = bytearray(FIXTURE)
    data[4 * PAGE + 8] -= 1
    assert Read(tmp_path / "20_006.MDB", bytes(data)).codes == ["unreadable_table"]


def rc4(key, data):
    state, j, out = list(range(256)), 0, bytearray()
    for i in range(256):
        j = (j + state[i] + key[i % len(key)]) % 256
        state[i], state[j] = state[j], state[i]
    j = 0
    for at, byte in enumerate(data, 1):
        i = at % 256
        j = (j + state[i]) % 256
        state[i], state[j] = state[j], state[i]
        out.append(byte ^ state[(state[i] + state[j]) % 256])
    return bytes(out)


def with_header_flipped(data, at, bits):
    """The header is masked, so a plain value is changed by flipping its bits."""
    return data[:at] + bytes(a ^ b for a, b in zip(data[at:], bits, strict=False)) + data[at + len(bits) :]


def test_an_encoded_file_and_one_with_code_page_0_are_read():
    data, key = jet_file({"T": (COLUMNS, ROWS)}), 0x1234ABCD
    pages = (rc4(struct.pack("<I", key ^ n), data[n * PAGE : (n + 1) * PAGE]) for n in range(1, len(data) // PAGE))
    assert rows_of(with_header_flipped(data[:PAGE], 0x3E, struct.pack("<I", key)) + b"".join(pages), "T") == ROWS
    assert rows_of(with_header_flipped(data, 0x3C, struct.pack("<H", 1252)), "T") == ROWS


def test_names_match_loosely_and_an_unknown_table_is_reported(tmp_path):
    columns = [
        ("AUCTION_ID", "long"),
        ("round", "long"),
        ("Market", "text"),
        ("bidder", "text"),
        ("BidAmount", "money"),
    ]
    content = jet_file({"Markets_and_Bidders": (columns, [(20, 1, "A1", "X", 5)]), "Notes": (COLUMNS, ROWS)})
    read = Read(tmp_path / "anything.bin", content)
    assert (read.values(["auction_id", "round", "bid_amount"]), read.codes) == ([(20, 1, 5)], ["unknown_table"])


def test_a_cut_file_never_gives_fewer_rows_in_silence(tmp_path):
    rng = random.Random(1)
    for size in [*range(0, len(FIXTURE), PAGE), *(rng.randrange(len(FIXTURE)) for _ in range(60))]:
        record = Read(tmp_path / "20_006.MDB", FIXTURE[:size]).record
        assert record.status in ("failed", "partial"), size


def test_an_altered_file_gives_whole_tables_or_a_clean_error():
    rng = random.Random(2)
    counts = {name: len(rows_of(FIXTURE, name)) for name in JetFile(FIXTURE).table_names}
    used = [at for at, byte in enumerate(FIXTURE) if byte or at % PAGE < 48]
    errors = 0
    for _ in range(150):
        data = bytearray(FIXTURE)
        for at in rng.sample(used, 3):
            data[at] = rng.choice((0, 1, 0x80, 0xFF, rng.randrange(256)))
        try:
            jet = JetFile(bytes(data))
            for name in jet.table_names:
                assert len(jet.read(name)) == counts.get(name, len(jet.read(name)))
        except ReadError:
            errors += 1
    assert 15 < errors < 150


def test_an_altered_file_goes_through_typing_without_a_crash(tmp_path):
    rng = random.Random(3)
    used = [at for at, byte in enumerate(FIXTURE) if byte]
    statuses = set()
    for _ in range(40):
        data = bytearray(FIXTURE)
        for at in rng.sample(used, 6):
            data[at] = rng.randrange(256)
        statuses.add(Read(tmp_path / "20_006.MDB", bytes(data)).record.status)
    assert statuses == {"converted", "partial", "failed"}


@pytest.fixture
def odbc():
    if sys.platform == "win32":
        pytest.skip("the driver of mdbtools is for POSIX")
    try:
        import pyodbc

        drivers = pyodbc.drivers()
    except ImportError:
        drivers = []
    need_tool("MDBTools" in drivers, "the MDBTools ODBC driver (Debian: unixodbc odbc-mdbtools)")
    return "MDBTools"


def test_odbc_gives_the_same_dataset_from_a_zip_at_an_awkward_path(odbc, tmp_path):
    archive = put(tmp_path / "a;b {é}" / "rounds.zip", "")
    with zipfile.ZipFile(archive, "w") as file:
        for path in FOLDER.rglob("*.MDB"):
            file.write(path, path.name)
    names = (*UNIFIED, "raw.high_bids_by_market", "raw.round_statistics", "raw.withdrawal_statistics")
    assert convert(archive, tmp_path / "ours").findings == []
    assert convert(archive, tmp_path / "odbc", mdb_driver=odbc).findings == []
    assert tables(tmp_path / "odbc", names) == tables(tmp_path / "ours", names)


def test_odbc_does_not_hide_a_damaged_table(odbc, tmp_path):
    damaged = FIXTURE[: 4 * PAGE] + bytes(PAGE) + FIXTURE[5 * PAGE :]
    assert Read(tmp_path / "20_006.MDB", damaged, mdb_driver=odbc).codes == ["unreadable_table"]


def test_a_missing_driver_says_what_to_install(out):
    with pytest.raises(
        FccRoundsError, match={"linux": "apt-get", "darwin": "brew", "win32": "Microsoft"}[sys.platform]
    ):
        convert(FOLDER, out, mdb_driver="No Such Driver")
