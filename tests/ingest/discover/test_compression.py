"""Compressed files of several streams."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest

from tests.helpers import BID_VALUES, BIDS, Read, text

FIRST, REST = text(BIDS[:1]).encode(), text(BIDS[1:]).encode()


@pytest.mark.parametrize(("ending", "pack"), [("xz", lzma.compress), ("bz2", bz2.compress), ("gz", gzip.compress)])
def test_every_stream_is_read_or_the_file_is_an_error(ending, pack, tmp_path):
    path, second = tmp_path / f"20_003S.TXT.{ending}", pack(REST)
    assert Read(path, pack(FIRST) + bytes(8) + second + bytes(4)).values() == BID_VALUES
    for damaged in (b"?" + second[1:], second[:20] + b"?" + second[21:], second[:-5]):
        assert Read(path, pack(FIRST) + damaged).codes == ["unreadable_file"]


def test_a_tar_that_was_compressed_twice(tmp_path):
    buffer, member = io.BytesIO(), tarfile.TarInfo("20_003S.TXT")
    member.size = len(FIRST + REST)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(FIRST + REST))
    assert Read(tmp_path / "a.tar.gz", gzip.compress(buffer.getvalue())).values() == BID_VALUES
