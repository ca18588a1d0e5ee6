"""The dataset's folder, and the commit that changes it all at once.

New files are written to a staging folder under names that no Parquet reader picks up. Renaming a journal
into place commits them; they are then moved to their final names. A run that dies before the journal
leaves the old dataset. After it, whoever comes next finishes the moves, or reads through the journal.
"""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from ..model.errors import FccRoundsError
from ..model.records import AuctionKey
from ..system.parallel import ordered_map
from ..system.windows import IN_USE, first_held_open
from ..version import FORMAT_VERSION
from . import datapackage
from .fingerprint import fingerprint_of

WORK = ".fcc-rounds"
_JOURNAL = "journal.json"
_WAIT_SECONDS = 10  # for another process's moves, which take milliseconds


class DamagedJournal(FccRoundsError):
    pass


def _sync(path: Path) -> None:
    """Windows and many network drives can't sync a folder. Its files are safe all the same."""
    with suppress(OSError) if path.is_dir() else nullcontext():
        handle = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _sync_all(paths: Iterable[Path]) -> None:
    """The disk serves several requests in the time of one."""
    list(ordered_map(_sync, paths, workers=8))


def _staged(root: Path, path: str) -> Path:
    return root / WORK / "staging" / (path.replace("/", ".") + ".new")


def _journal(root: Path) -> tuple[list[str], list[str]]:
    """The files that an unfinished commit puts in place, and those that it removes."""
    journal = root / WORK / _JOURNAL
    try:
        entry = json.loads(journal.read_bytes())
        put, remove = (list(filter(datapackage.is_own_file, entry[k])) for k in ("put", "remove"))
    except FileNotFoundError:
        return [], []
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        message = f"{journal} is damaged, so the dataset may be half replaced; convert again with --rebuild"
        raise DamagedJournal(message) from error
    return put, remove


def _finish(root: Path) -> None:
    """Carry out the journal. Safe to repeat from any point."""
    if not (root / WORK / _JOURNAL).exists():
        return
    with FileLock(root / WORK / "moves.lock", timeout=_WAIT_SECONDS):
        put, remove = _journal(root)
        for path in put:
            if _staged(root, path).exists():
                (root / path).parent.mkdir(parents=True, exist_ok=True)
                _staged(root, path).replace(root / path)
        for path in remove:
            (root / path).unlink(missing_ok=True)
            if datapackage.unmapped_name(path):
                with suppress(OSError):
                    (root / path).parent.rmdir()
        _sync_all({(root / path).parent for path in put})
        (root / WORK / _JOURNAL).unlink(missing_ok=True)


class Stored(NamedTuple):
    version: int
    files: dict[str, Path]  # each file of the dataset's tables, and where its content is
    checksums: Mapping[str, datapackage.Checksum] = {}
    fingerprint: str | None = None

    def of_auctions(self, keys: Iterable[AuctionKey]) -> "Stored":
        names = {key.file_name for key in keys}
        return self._replace(
            files={path: file for path, file in self.files.items() if path.rpartition("/")[2] in names}
        )


def stored(root: Path) -> Stored:
    with suppress(OSError):  # a reader may have no right to write
        _finish(root)
    pending = {path: _staged(root, path) for path in _journal(root)[0] if _staged(root, path).exists()}
    descriptor = pending.get(datapackage.NAME, root / datapackage.NAME)
    if not descriptor.is_file():
        raise FccRoundsError(f"There is no dataset in {root}. Make one with `fcc-rounds convert PATH -o {root}`.")
    version, paths, checksums, fingerprint = datapackage.contents(descriptor)
    files = {path: pending.get(path, root / path) for path in paths}
    if lost := [path for path, file in files.items() if not file.is_file()]:
        raise FccRoundsError(f"{root / lost[0]} is missing from the dataset; convert again with --rebuild")
    return Stored(version, files, checksums, fingerprint)


def stray_files(root: Path, listed: Iterable[str]) -> list[str]:
    """Parquet files in the tables' folders that are no part of the dataset, as a sync tool's conflicted copy is."""
    ours = set(listed)
    with suppress(DamagedJournal):  # only a rebuild gets this far with one
        ours.update(_journal(root)[1])
    folders = {path.rpartition("/")[0] for path in ours if "/" in path}
    found = (file.relative_to(root).as_posix() for folder in folders for file in (root / folder).rglob("*"))
    return sorted(path for path in found if path not in ours and ".parquet" in path.lower() and "/._" not in path)


def is_ours(path: str, root: str) -> bool:
    """Whether something met in the input is the output of this or another run."""
    if path.endswith(os.sep + WORK) or path == root:
        return True
    if not path.startswith(root + os.sep):
        return False
    inside = path.removeprefix(root + os.sep).replace(os.sep, "/")
    return datapackage.is_own_file(inside)


def _table_files(root: Path) -> list[str]:
    found = (path.relative_to(root).as_posix() for depth in ("*/*", "*/*/*") for path in root.glob(f"{depth}.parquet"))
    return [path for path in found if datapackage.is_table_file(path)]


class Transaction:
    """The dataset as it will be: the files that stay, and the staged ones that join or replace them."""

    def __init__(self, root: Path, rebuild: bool) -> None:
        self.root = root
        self._scratch_numbers = count()
        self.version = FORMAT_VERSION  # of the files that are there
        self.fingerprint: str | None = None  # of those too, until the commit
        self._checksums: Mapping[str, datapackage.Checksum] = {}
        self._before = self._existing(rebuild)
        self.files = {} if rebuild else {path: root / path for path in self._before}

    def _existing(self, rebuild: bool) -> list[str]:
        descriptor = self.root / datapackage.NAME
        if not descriptor.exists():
            strays = _table_files(self.root)
            if strays and not rebuild:
                raise FccRoundsError(
                    f"{self.root} has {strays[0]} but no {datapackage.NAME}; choose another folder, or --rebuild"
                )
            return strays
        if not rebuild:
            self.version, files, self._checksums, self.fingerprint = stored(self.root)
            return list(files)
        try:
            _, paths, _, self.fingerprint = datapackage.contents(descriptor)
            return _table_files(self.root) if (self.root / WORK / _JOURNAL).exists() else paths
        except datapackage.DamagedDescriptor:
            return _table_files(self.root)

    def scratch(self) -> Path:
        return self.root / WORK / "staging" / f"{next(self._scratch_numbers)}.tmp"

    def stage(self, path: str) -> Path:
        """Where to write the new content of one of the dataset's files."""
        self.files[path] = _staged(self.root, path)
        return self.files[path]

    def drop(self, unwanted: Callable[[str], bool]) -> None:
        for path in filter(unwanted, list(self.files)):
            del self.files[path]

    def strays(self) -> list[str]:
        return stray_files(self.root, [*self._before, *self.files])

    def _stage_if_new(self, path: str, content: bytes) -> list[str]:
        """Returns the path, unless that file has this content already."""
        with suppress(OSError):
            if (self.root / path).read_bytes() == content:
                return []
        _staged(self.root, path).write_bytes(content)
        return [path]

    def _stage_descriptions(self, staged: list[str]) -> list[str]:
        """Stage the support files and the descriptor, and return those that have changed."""
        from .standalone import FIRST_WORDS, support_files  # which an idle run need not load

        views = self.root / datapackage.VIEWS
        if (
            views.is_file()
            and datapackage.VIEWS not in self._checksums
            and FIRST_WORDS.encode() not in views.read_bytes()
        ):
            raise FccRoundsError(f"{views} was not written by fcc-rounds, which needs that name; rename it")
        support = support_files(self.files)
        changed = [new for path, content in support.items() for new in self._stage_if_new(path, content)]
        kept = {path: self._checksums[path] for path in self._checksums.keys() & self.files.keys() - set(staged)}
        where = {path: _staged(self.root, path) if path in changed else self.root / path for path in support}
        unhashed = {path: file for path, file in (self.files | where).items() if path not in kept}
        checksums = kept | dict(zip(unhashed, ordered_map(datapackage.checksum, unhashed.values()), strict=True))
        self.fingerprint = fingerprint_of(self.files)
        descriptor = datapackage.describe(self.files | where, checksums, self.fingerprint)
        return changed + self._stage_if_new(datapackage.NAME, descriptor.encode())

    def _lacks_support_files(self) -> bool:
        paths = [path for path in self._checksums if datapackage.is_support_file(path)]
        return not paths or not all((self.root / path).is_file() for path in paths)

    def commit(self) -> None:
        put = [path for path, file in self.files.items() if file != self.root / path]
        remove = [path for path in self._before if path not in self.files]
        if not (put or remove or self._lacks_support_files()):
            return
        put += self._stage_descriptions(put)
        for path in put:  # whatever would stop a move must stop the run before the journal is written
            (self.root / path).parent.mkdir(parents=True, exist_ok=True)
            if (self.root / path).is_dir() or not os.access((self.root / path).parent, os.W_OK):
                raise PermissionError(f"{self.root / path} cannot be replaced")
        if held := first_held_open(self.root / path for path in (*put, *remove)):
            raise PermissionError(f"{held} cannot be replaced: {IN_USE}")
        journal = self.scratch()
        journal.write_text(json.dumps({"put": put, "remove": remove}), encoding="utf-8")
        _sync_all([*(_staged(self.root, path) for path in put), journal, journal.parent])
        journal.replace(self.root / WORK / _JOURNAL)
        _sync(self.root / WORK)
        _finish(self.root)
        self.files = {path: self.root / path for path in self.files}


def _remove_traces(root: Path, new_folders: Iterable[Path]) -> None:
    """Of a first run that wrote nothing. If another run has begun since, its staging folder keeps them there."""
    if not (root / WORK / "staging").exists():
        shutil.rmtree(root / WORK, ignore_errors=True)
    for folder in new_folders:
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def transaction(root: Path, rebuild: bool) -> Iterator[Transaction]:
    """Lock the dataset, and clean up after any earlier run and after this one."""
    staging = root / WORK / "staging"
    new_folders = [folder for folder in (root, *root.parents) if not folder.exists()]
    try:
        (root / WORK).mkdir(parents=True, exist_ok=True)
        lock = FileLock(root / WORK / "convert.lock", timeout=0)
        lock.acquire()
        try:
            with suppress(DamagedJournal) if rebuild else nullcontext():  # its commit replaces the journal
                _finish(root)
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            yield Transaction(root, rebuild)
        finally:
            is_finished = not (root / WORK / _JOURNAL).exists()
            if is_finished:
                shutil.rmtree(staging, ignore_errors=True)
            lock.release()  # Windows can't remove its file before that
            if is_finished and not (root / datapackage.NAME).exists():
                _remove_traces(root, new_folders)
    except Timeout as error:
        raise FccRoundsError(f"{root} is locked by another conversion; try again when that has finished") from error
    except OSError as error:
        committed = os.path.exists(root / WORK / _JOURNAL)  # noqa: PTH110 - never raises
        state = "the next command will finish putting the new data in place" if committed else "it is unchanged"
        raise FccRoundsError(f"Cannot write the dataset in {root}: {error.strerror or error}; {state}") from error


def verified_files(root: Path, dataset: Stored) -> dict[str, bool]:
    """For each file whose hash the descriptor has, whether it still has that."""
    support = {path: root / path for path in dataset.checksums if datapackage.is_support_file(path)}
    files = {path: file for path, file in (dataset.files | support).items() if path in dataset.checksums}

    def is_intact(path: str) -> bool:
        with suppress(OSError):
            return datapackage.checksum(files[path]) == dataset.checksums[path]
        return False

    return dict(zip(files, ordered_map(is_intact, files), strict=True))
