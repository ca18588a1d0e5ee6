"""What packing, syncing, downloading and other programs do to ordinary files."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import tarfile
import zipfile

import fcc_rounds
import pytest
from fcc_rounds.ingest.discover.discovery import discover

from fixtures import smr_files
from fixtures.writers import Column, dbf_file
from tests.helpers import BID_VALUES, BIDS, NAMES, Read, changed, convert, converted, dbf, put, query, text

DBF = dbf(BIDS)


def tarred(mode, name="20_003S.DBF"):
    buffer, member = io.BytesIO(), tarfile.TarInfo(name)
    member.size = len(DBF)
    with tarfile.open(fileobj=buffer, mode=mode) as archive:
        archive.addfile(member, io.BytesIO(DBF))
    return buffer.getvalue()


def zipped(name="20_003S.DBF"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, DBF)
    return buffer.getvalue()


READABLE = {
    "20_003S.DBF.gz": gzip.compress(DBF),
    "20_003S.DBF.bz2": bz2.compress(DBF),
    "20_003S.DBF.xz": lzma.compress(DBF),
    "D001_050.tar": tarred("w"),
    "D001_050.tgz": tarred("w:gz"),
    "D001_050.exe": b"MZ" + bytes(500) + zipped(),
    "all.zip": zipped("Auction_20\\Results\\20_003S.DBF"),
    "Auction_20\\Results\\20_003S.DBF": DBF,
    "20_003S (Sim's conflicted copy 2020-01-02).DBF": DBF,
    "20_003S.sync-conflict-20200102-030405-ABCDEFG.DBF": DBF,
}
DEFLATE64 = re.sub(rb"(?s)(PK\x01\x02.{6})\x00", lambda entry: entry[1] + b"\x09", zipped())
UNREADABLE = {
    "20_003S.DBF.html": (b"<html>Sorry</html>", "web page"),
    "20_003S.TXT": (b"404 Not Found\n", "web server's message"),
    "20_004S.DBF": (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
    "20_005S.DBF": (dbf([*BIDS, *BIDS, *BIDS, BIDS[0]]).replace(b"\n", b"\r\n"), "binary mode"),
    "20_006S.DBF.gz": (gzip.compress(DBF)[:-20], "archive|gz|cut"),
    "Auction_20.rar": (b"Rar!\x1a" + bytes(30), "RAR"),
    "old20_002H.DBF.html": (b"<html>Sorry</html>", "web page"),
    "D001_050.7z": (b"7z\xbc\xaf\x27\x1c" + bytes(30), "7-Zip"),
    "D051_100.zip": (DEFLATE64, "Deflate64.*unzip"),
}


@pytest.mark.parametrize("name", READABLE)
def test_a_packed_or_renamed_round_file_is_read(name, tmp_path):
    read = Read(tmp_path / name, READABLE[name])
    assert (read.values(), read.findings, read.record.auction_id) == (BID_VALUES, [], 20)


@pytest.mark.parametrize("name", UNREADABLE)
def test_a_round_file_that_gives_no_rows_is_one_error_that_names_the_cause(name, tmp_path):
    content, cause = UNREADABLE[name]
    [finding] = Read(tmp_path / name, content).record.findings
    assert finding.severity == "error"
    assert re.search(cause, finding.message)


def test_a_checksum_or_index_with_a_round_files_name_is_skipped(src):
    for name in ("20_003S.DBF.md5", "20_003S.MDX", "._20_003S.DBF"):
        put(src / name, "x")
    assert [bool(file.skip) for file in discover([src])] == [True] * 3


def test_a_drive_that_gives_every_folder_inode_0(src, monkeypatch):
    for folder in ("a", "b", "b/c"):
        put(src / folder / "20_003S.DBF", DBF)
    for name in ("stat", "lstat"):
        real = getattr(os, name)
        monkeypatch.setattr(
            os, name, lambda *a, real=real, **k: os.stat_result((real(*a, **k)[0], 0, *real(*a, **k)[2:]))
        )
    assert len(discover([src])) == 3


def test_a_folder_that_cannot_be_synced_and_a_stray_parquet_file(src, out, monkeypatch):
    def fsync(handle):
        if stat.S_ISDIR(os.fstat(handle).st_mode):
            raise OSError(22, "Invalid argument")

    monkeypatch.setattr(os, "fsync", fsync)
    converted(put(src / "20_003S.DBF", DBF), out)
    stray = put(out / "bids/auction_20 (conflicted copy).parquet", (out / "bids/auction_20.parquet").read_bytes())
    [group] = convert(src, out).findings
    assert (group.code, group.examples[0]["source_file"]) == ("stray_file", stray.as_posix())
    [failed] = [check for check in fcc_rounds.check(out).checks if check.status == "failed"]
    assert stray.name in failed.rows[0]["detail"]
    assert query(out, "select count(*) from bids") == [(3,)]


NUMBERED = [[number, *row] for number, row in enumerate(BIDS, 1)]
WRITTEN_BY = {
    "write.csv": [["", *NAMES], *([n, *row] for n, row in enumerate(changed(BIDS, 1, "freq_block", "NA"), 1))],
    "write.table": [NAMES, *NUMBERED],
    "pandas with an index": [["Unnamed: 0", *NAMES], *NUMBERED],
    "pandas with a short header of numbers": [range(len(NAMES)), *NUMBERED],
    "pandas twice": [["", "Unnamed: 0", *range(len(NAMES))], *([row[0], *row] for row in NUMBERED)],
    "pandas with NaN": [NAMES, *changed(BIDS, 1, "freq_block", "NaN")],
    "pandas with no names": [range(len(NAMES)), *BIDS],
}


@pytest.mark.parametrize("writer", WRITTEN_BY)
def test_a_csv_from_r_or_pandas(writer, tmp_path):
    read = Read(tmp_path / "20_003S.csv", text(WRITTEN_BY[writer]))
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_rs_exponent_is_exact_excels_is_not_and_a_bidder_can_be_named_na(tmp_path):
    assert Read(tmp_path / "20_003S.csv", text(changed(BIDS, 1, "bid_amt", "2e+06"))).column("bid_amt")[1] == 2_000_000
    assert Read(tmp_path / "20_003S.csv", text([NAMES, *changed(BIDS, 1, "bid_amt", "1.30E+06")])).codes == [
        "bad_key_or_amount"
    ]
    assert Read(tmp_path / "20_xref.csv", "bidder_num,fcc_acct,co_name\n1,NA,NA\n").values(["fcc_acct", "co_name"]) == [
        (None, "NA")
    ]


END_OF_HEADER = 32 + 32 * len(NAMES)
QUIRKS = {
    "header ends in 0x0A": DBF[:END_OF_HEADER] + b"\n" + DBF[END_OF_HEADER + 1 :],
    "odd last byte": DBF[:-1] + b"\xff",
    "stars on the right": DBF.replace(b"        8389", b"8389********", 1),
    "padded with stars": DBF.replace(b"        8389", b"********8389", 1),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_dbf_writers_quirk(quirk, tmp_path):
    assert QUIRKS[quirk] != DBF
    read = Read(tmp_path / "20_003S.DBF", QUIRKS[quirk])
    assert (read.values(), read.findings) == (BID_VALUES, [])


def test_a_bare_point_is_blank_and_declared_decimals_decide_a_comma(tmp_path):
    columns = [c._replace(decimals=3) if c.name == "net_bid_amt" else c for c in smr_files.columns(20, "S")]
    rows = changed(changed(BIDS[:2], 0, "net_bid_amt", "650,000"), 1, "net_bid_amt", ".")
    read = Read(tmp_path / "20_003S.DBF", dbf(rows, columns=columns))
    assert (read.column("net_bid_amt"), read.findings) == ([650, None], [])


def test_a_holder_with_no_amount_and_a_name_under_the_wrong_code_page_are_reported(tmp_path):
    assert Read(tmp_path / "20_003H.TXT", "market,bidder_num,bid_amt\nA,7,\nB,0,\n").codes == ["missing_value"]
    xref = dbf([["1", "2", "Señal del Cañón", "0"]], "xref", code_page=0x01)
    assert Read(tmp_path / "20_xref.dbf", xref).codes == ["odd_cell"]


def test_a_foxpro_file_with_no_end_marker_may_end_in_zero_bytes(tmp_path):
    columns = [Column("bidder_num", "N", 5), Column("co_name", "C", 10), Column("spare", "I", 4)]
    content = dbf_file(columns, b"     7Al        \1\0\0\0     8Bo        \0\0\0\0", version=0x30)[:-1]
    read = Read(tmp_path / "20_xref.dbf", content)
    assert (read.values(["bidder_num", "co_name"]), read.record.status) == ([(7, "Al"), (8, "Bo")], "converted")
