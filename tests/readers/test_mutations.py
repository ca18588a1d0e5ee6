"""No file stops a run, or swamps it. Every bidder here is simulated."""

import random
import zipfile
from io import BytesIO

import pytest
from fcc_rounds.ingest.detect import opening
from fcc_rounds.ingest.discover.discovery import discover, printable
from fcc_rounds.ingest.overrides.options import Options
from fcc_rounds.ingest.pipeline.read_files import read_batch

from tests.helpers import BIDS, NAMES, SIMULATED, Read, changed, convert, dbf, problems, put, query, text
from tests.ingest.overrides.test_overrides import PACKED
from tests.readers.test_workbook import ods_file, rewritten, zipped

MUTANTS = 25


def ods_of(rows):
    cells = ("".join(f"<table:table-cell><text:p>{cell}</text:p></table:table-cell>" for cell in row) for row in rows)
    return ods_file(cells)


def mutated(data, rng, reach):
    found = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        found[rng.randrange(min(reach, len(found)))] = rng.choice([0, 1, 32, 48, 57, 255, rng.randrange(256)])
    return bytes(found)


def mutated_ods(data, rng, reach):
    """Its XML, since the zip's checksum would catch any other change."""
    with zipfile.ZipFile(BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {"content.xml": mutated(members["content.xml"], rng, reach)})


@pytest.mark.parametrize(
    ("name", "original", "mutate", "reach"),
    [
        ("20_003S.DBF", lambda: dbf(BIDS), mutated, 400),
        ("20_003.MDB", lambda: next(SIMULATED.rglob("20_003.MDB")).read_bytes(), mutated, 30_000),
        ("20_003S.ods", lambda: ods_of([NAMES, *BIDS]), mutated_ods, 10_000),
        ("20_003S.TXT", PACKED.encode, mutated, 1000),
    ],
    ids=["dbf", "jet", "ods", "packed"],
)
def test_a_mutated_file_is_read_or_refused_by_its_own_reader(tmp_path, name, original, mutate, reach):
    rng, data = random.Random(name), original()
    for number in range(MUTANTS):
        put(tmp_path / str(number) / name, mutate(data, rng, reach))
    records = read_batch(discover([tmp_path]), Options(), {}).records
    messages = [finding.message for record in records for finding in record.findings]
    assert (len(records), [message for message in messages if "we can't read (" in message]) == (MUTANTS, [])


def test_any_exception_in_reading_is_that_files_error(monkeypatch, src, out):
    monkeypatch.setattr(opening, "read_dbf", lambda *arguments: [][0])
    put(src / "20_003S.DBF", dbf(BIDS))
    put(src / "21_003S.TXT", text(BIDS).replace("1998", "1999"))
    convert(src, out)
    assert (problems(out), len(query(out, "from bids"))) == ([("error", "unreadable_file", "20_003S.DBF")], 3)


def test_repeats_in_an_ods_file_are_measured_before_they_are_written_out(tmp_path):
    spaces = ods_of([["a" + '<text:s text:c="999999"/>' * 3]])
    cells = rewritten(ods_of([["a"]]), b"<table:table-cell>", b'<table:table-cell table:number-columns-repeated="999">')
    cells = rewritten(cells, b"<table:table-row>", b'<table:table-row table:number-rows-repeated="999999">')
    assert [Read(tmp_path / "20_003S.ods", content).codes for content in (spaces, cells)] == [["over_limit"]] * 2


def test_a_round_that_no_auction_reached_costs_its_row(tmp_path):
    found = Read(tmp_path / "20_003S.csv", text([NAMES, *changed(BIDS, 1, "round_num", "999999999")]))
    assert (found.codes, len(found.rows)) == (["bad_key_or_amount"], 2)


def test_a_byte_in_a_name_that_is_not_utf8_parts_no_folder():
    assert printable("20_003S caf\udce9.TXT") == "20_003S caf%E9.TXT"
