"""A file to read, on disk or inside an archive."""

import hashlib
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import IO

from ...model.errors import ReadError
from ...model.overrides import SKIPPED_BY_USER, Override
from ...model.records import FileRecord
from .naming import Hints

Opener = Callable[[], IO[bytes]]
UNPACKING_ERRORS = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    ValueError,
)
BLOCK_BYTES = 1024**2
_SAMPLED_FILES, _SAMPLED_BYTES = 12, 8 * 1024  # of a series, and of each of those files


@dataclass(frozen=True, eq=False)
class SourceFile:
    location: str  # the whole path, with / between folders
    size: int
    hints: Hints
    opener: Opener
    skip: str | None = None
    problem: ReadError | None = None
    overrides: tuple[Override, ...] = ()  # what the user says of it
    series: "Series | None" = None

    @property
    def name(self) -> str:
        return self.location.rpartition("/")[2]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        if self.problem:
            raise self.problem
        try:
            with self.opener() as stream:
                yield stream
        except OSError as error:
            raise ReadError(f"cannot be read: {error.strerror or error}") from error
        except UNPACKING_ERRORS as error:
            raise ReadError(f"cannot be taken out of its archive: {error}") from error

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            while block := stream.read(BLOCK_BYTES):
                yield block

    def sha256(self) -> str:
        digest = hashlib.sha256()
        for block in self.blocks():
            digest.update(block)
        return digest.hexdigest()

    def new_record(self) -> FileRecord:
        """Its record before it is read."""
        return FileRecord(self.hints.short_path, self.location, self.size, self.hints.mock, reason=self.skip)

    def skipped_record(self) -> FileRecord:
        """A file that the user leaves out has the auction and round of its path, so that it is not missed there."""
        if self.skip != SKIPPED_BY_USER or self.hints.mock:
            return self.new_record()
        number = self.hints.any_round
        return replace(self.new_record(), auction_id=self.hints.any_auction, first_round=number, last_round=number)


@dataclass(frozen=True, eq=False)
class Series:
    """An auction's files whose names differ only in their digits, as one table's do from round to round."""

    files: Sequence[SourceFile]

    @cached_property
    def samples(self) -> tuple[bytes, ...]:
        """The first whole lines of some of the files, from the earliest to the latest."""
        filled, found = [file for file in self.files if file.size], []
        for file in filled[:: -(-len(filled) // _SAMPLED_FILES) or 1]:
            with suppress(ReadError), file.open() as stream:  # reading it in earnest will report that
                head = stream.read(_SAMPLED_BYTES)
                found.append(head if len(head) == file.size else head.rpartition(b"\n")[0])
        return tuple(found)
