"""List what a zip, a tar or a compressed file holds. Nothing is ever unpacked under a member's own path."""

import io
import re
import tarfile
import threading
import weakref
import zipfile
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import IO, Any, NamedTuple

from ...model.errors import ReadError
from ...model.limits import MAX_ARCHIVE_BYTES, MAX_FILE_BYTES, MAX_STREAMED_BYTES, in_gib
from ...system.scratch import ScratchFile
from .compression import decompressed
from .source_file import BLOCK_BYTES, UNPACKING_ERRORS, Opener, SourceFile

_MAGIC = {
    "zip": re.compile(rb"PK\x03\x04"),
    "gzip": re.compile(rb"\x1f\x8b\x08"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "tar": re.compile(rb".{257}ustar", re.DOTALL),
}
_COMPRESSED_ENDING = re.compile(r"\.(gz|bz2|xz)(?=$|[ .(])", re.IGNORECASE)
# Opening every round file an extra time would be slow, and a workbook is a zip that has a reader of its own.
_TAKEN_AT_THEIR_WORD = ("dbf", "txt", "csv", "xls", "xlsx", "xlsm", "xlsb", "xltx", "numbers", "ods", "odt")
_READABLE_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_OTHER_METHODS = {1: "Shrink", 6: "Implode", 9: "Deflate64", 93: "Zstandard", 95: "XZ", 98: "PPMd"}
_OPEN_ARCHIVES = 16  # a mirror can have thousands: too many to keep open, too slow to open for each member


class Member(NamedTuple):
    name: str
    size: int
    opener: Opener
    fault: str = ""


def kind_of(head: bytes) -> str | None:
    return next((kind for kind, magic in _MAGIC.items() if magic.match(head)), None)


def archive_kind(file: SourceFile) -> str | None:
    """zip, tar, gzip, bzip2 or xz; None for any other file."""
    extension = file.hints.extension
    if extension in _TAKEN_AT_THEIR_WORD:
        return None
    try:
        with file.open() as stream:
            head = stream.read(tarfile.BLOCKSIZE)
            if (
                head.startswith(b"MZ") and stream.seekable() and zipfile.is_zipfile(stream)
            ):  # a program that unpacks itself
                return "zip"
    except ReadError:
        return None
    if head.startswith(b"\x1f\x8b"):  # however soon it is cut
        return "gzip"
    old_tar = extension == "tar" and b"\0" in head  # the first tars had no mark
    return kind_of(head) or ("tar" if old_tar else None)


class _Window(io.RawIOBase):
    """A stretch of a file that several threads read."""

    def __init__(self, shared: "_Seekable", start: int, size: int) -> None:
        self._shared, self._start, self._size, self._at = shared, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        with self._shared.lock:
            self._shared.stream.seek(self._start + self._at)
            data = self._shared.stream.read(max(min(len(buffer), self._size - self._at), 0))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)


class _Seekable:
    """An archive's bytes. One inside another, or behind compression, is first copied to where seeking is cheap."""

    def __init__(self, opener: Opener) -> None:
        self.lock = threading.Lock()
        self.stream = opener()
        if not isinstance(self.stream, io.FileIO):
            with self.stream as inner:
                self.stream = ScratchFile()
                for block in _blocks(inner, MAX_ARCHIVE_BYTES):
                    self.stream.write(block)
            self.stream.seek(0)
        weakref.finalize(self, self.stream.close)


def _blocks(stream: IO[bytes], limit: int) -> Iterator[bytes]:
    size = 0
    while block := stream.read(BLOCK_BYTES):
        size += len(block)
        if size > limit:
            raise ReadError(f"unpacks to more than the limit of {in_gib(limit)}", "over_limit")
        yield block


def _zip_fault(member: zipfile.ZipInfo) -> str:
    if member.flag_bits & 1:
        return "is encrypted; unzip it with its password first"
    if member.compress_type not in _READABLE_METHODS:
        method = _OTHER_METHODS.get(member.compress_type, f"number {member.compress_type}")
        return f"is packed with the zip method {method}, which we can't read; unpack it with unzip or 7-Zip first"
    return ""


class Archives:
    """The archives of one run, of which the last few stay open."""

    def __init__(self) -> None:
        self._seekable = lru_cache(_OPEN_ARCHIVES)(_Seekable)
        self._zip = lru_cache(_OPEN_ARCHIVES)(self._open_zip)

    def members(self, file: SourceFile, kind: str) -> list[Member]:
        try:
            if kind == "zip":
                return self._zip_members(file.opener)
            if kind == "tar":
                return self._tar_members(file.opener)
            return self._compressed_members(file, kind)
        except (OSError, *UNPACKING_ERRORS) as error:
            raise ReadError(f"is not a whole {kind} file ({error}); download it again") from error

    @staticmethod
    def _open_zip(opener: Opener) -> zipfile.ZipFile:
        seekable = _Seekable(opener)
        archive = zipfile.ZipFile(seekable.stream)
        weakref.finalize(archive, lambda held: None, seekable)  # the file stays open while the zip is
        return archive

    def _zip_members(self, opener: Opener) -> list[Member]:
        files = (member for member in self._zip(opener).infolist() if not member.filename.endswith(("/", "\\")))
        return [Member(m.filename, m.file_size, partial(self._open_in_zip, opener, m), _zip_fault(m)) for m in files]

    def _open_in_zip(self, opener: Opener, member: zipfile.ZipInfo) -> IO[bytes]:
        archive = self._zip(opener)
        stream = archive.open(member)
        weakref.finalize(stream, lambda held: None, archive)  # the zip stays open while its member is
        return stream

    def _tar_members(self, opener: Opener) -> list[Member]:
        seekable = self._seekable(opener)
        with tarfile.open(fileobj=seekable.stream, mode="r:") as archive:
            entries = [entry for entry in archive if not entry.isdir()]
            seekable.stream.seek(archive.offset)
        # tarfile takes a cut or damaged header for the end of the archive.
        if seekable.stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("it has no end marker")
        whole = {entry.name: entry for entry in entries if entry.isreg() and not entry.issparse()}
        members = []
        for entry in entries:
            content = whole.get(entry.linkname, entry) if entry.islnk() else entry
            fault = "" if content.isreg() and not content.issparse() else "is not a regular file"
            open_it = partial(self._open_in_tar, opener, content.offset_data, content.size)
            members.append(Member(entry.name, content.size, open_it, fault))
        return members

    def _open_in_tar(self, opener: Opener, start: int, size: int) -> IO[bytes]:
        return io.BufferedReader(_Window(self._seekable(opener), start, size))

    def _compressed_members(self, file: SourceFile, kind: str) -> list[Member]:
        name = _COMPRESSED_ENDING.sub("", file.name)
        opener = partial(decompressed, kind, file.opener)
        with opener() as stream:
            head = stream.read(tarfile.BLOCKSIZE)
        if kind_of(head) == "tar" or (kind_of(head) is None and name.lower().endswith((".tar", ".tgz"))):
            return self._tar_members(opener)
        limit = MAX_STREAMED_BYTES if name.lower().endswith(".xml") else MAX_FILE_BYTES
        with opener() as stream:  # compressed files don't state their size reliably
            return [Member(name, sum(map(len, _blocks(stream, limit))), opener)]
