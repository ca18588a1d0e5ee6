"""List the files under some paths, looking into archives as if they were folders."""

import io
import os
import re
import stat
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...model.errors import FccRoundsError, ReadError
from ...model.limits import MAX_ARCHIVE_DEPTH, MAX_FILE_BYTES, MAX_STREAMED_BYTES, in_gib
from ...system.windows import without_long_prefix
from .archives import Archives, archive_kind
from .naming import in_mock_folder, placeholder_for, read_hints
from .source_file import Opener, Series, SourceFile


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a looping link
        return False


def printable(path: str) -> str:
    """A path as valid Unicode. A byte that isn't UTF-8 is written as in a URL, since a backslash would part folders."""
    return re.sub("[\ud800-\udfff]", lambda byte: f"%{ord(byte[0]) % 256:02X}", without_long_prefix(path)).replace(
        os.sep, "/"
    )


class _Walk:
    def __init__(self, with_mock: bool, is_ours: Callable[[str], bool]) -> None:
        self.with_mock, self.is_ours = with_mock, is_ours
        self.found: dict[str, SourceFile] = {}
        self._visited: set[str] = set()  # real paths, since some network drives give every folder inode 0
        self._archives = Archives()

    def folder(self, root: Path) -> None:
        """Real folders come before links to them, so that a file is listed once, under its real path."""
        real, linked = [root], list[Path]()
        while real or linked:
            folder = real.pop() if real else linked.pop(0)
            try:
                real_path = os.path.realpath(folder)
                if real_path in self._visited:
                    continue
                self._visited.add(real_path)
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            except OSError as error:
                self._add(str(folder), 0, partial(io.FileIO, folder), f"cannot be listed: {error.strerror}")
                continue
            for entry in entries:
                if entry.name == ".git" or self.is_ours(entry.path):
                    continue
                if _is_folder(entry):
                    (linked if entry.is_symlink() else real).append(Path(entry))
                else:
                    self.file(entry)

    def file(self, file: Path | os.DirEntry[str]) -> None:
        path = os.fspath(file)
        opener = partial(io.FileIO, path)
        try:
            info = file.stat()
        except OSError as error:
            self._add(path, 0, opener, f"cannot be opened: {error.strerror}", may_skip=True)
            return
        if placeholder_for(file.name):
            self._add(path, 0, opener, "is only a placeholder; download the file from iCloud Drive", may_skip=True)
        elif stat.S_ISREG(info.st_mode):
            self._add(path, info.st_size, opener)
        else:
            self._add(path, 0, opener, "is not a regular file", may_skip=True)

    def _add(
        self, path: str, size: int, opener: Opener, fault: str = "", may_skip: bool = False, depth: int = 0
    ) -> None:
        location = printable(path)
        hints = read_hints(location)
        skip = hints.litter or (fault if may_skip and not hints.promises_data else None)
        if hints.mock and not self.with_mock:
            skip = skip or "a mock auction (--mock converts it)"
        problem = ReadError(fault) if fault else None
        limit = MAX_STREAMED_BYTES if hints.extension == "xml" else MAX_FILE_BYTES
        if size > limit and (depth or not hints.may_be_archive):
            problem = ReadError(f"{size:,} bytes is over the limit of {in_gib(limit)}", "over_limit")
            skip = skip or (None if hints.may_be_data or hints.promises_data else "not a data file")
        file = SourceFile(location, size, hints, opener, skip, problem)
        if not (skip or problem) and (kind := archive_kind(file)):
            try:
                self._members(file, kind, depth)
                return
            except ReadError as error:
                file = replace(file, problem=error)
        if location not in self.found or self.found[location].skip:
            self.found[location] = file

    def _members(self, file: SourceFile, kind: str, depth: int) -> None:
        if depth >= MAX_ARCHIVE_DEPTH:
            raise ReadError(f"archives are nested more than {MAX_ARCHIVE_DEPTH} deep", "over_limit")
        members = self._archives.members(file, kind)
        names: set[str] = set()
        for member in members:
            name = member.name.replace("\\", "/").removeprefix("./").strip("/")
            while name in names:  # an archive can hold one name twice
                stem, dot, extension = name.rpartition(".")
                name = f"{stem} (2).{extension}" if dot else f"{name} (2)"
            names.add(name)
            is_link = kind != "zip"  # the one fault that a tar's member can have
            self._add(f"{file.location}/{name}", member.size, member.opener, member.fault, is_link, depth + 1)
        inside = [self.found.get(printable(f"{file.location}/{name}")) for name in names]
        if file.hints.promises_data and all(inner and inner.hints.litter for inner in inside):
            raise ReadError("the archive holds no data file", "empty_file")
        if file.hints.promises_data and len(inside) == 1 and (only := inside[0]):  # it stands for the archive
            self.found[only.location] = replace(only, hints=only.hints._replace(promises_data=True))


def absolute(path: Path) -> Path:
    """The folder is resolved, but a linked file keeps its own name, which may give its round."""
    return path.resolve() if path.is_dir() else path.absolute().parent.resolve() / path.name


def location_of(path: Path) -> str:
    return printable(str(absolute(path)))


def _with_series(files: Sequence[SourceFile]) -> list[SourceFile]:
    alike: dict[object, list[SourceFile]] = defaultdict(list)
    for file in files:
        if not file.skip:
            alike[file.hints.mock, file.hints.any_auction, re.sub(r"\d+", "0", file.name.lower())].append(file)
    all_series = [Series(group) for group in alike.values() if len(group) > 1]
    members = {file: replace(file, series=series) for series in all_series for file in series.files}
    return [members.get(file, file) for file in files]


def discover(
    paths: Iterable[Path], mock: bool = False, is_ours: Callable[[str], bool] = lambda path: False
) -> list[SourceFile]:
    """Every file, in the order of auction, table and round. `is_ours` tells our own output, to leave out."""
    walk = _Walk(mock, is_ours)
    roots = []
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110 - false, where Path.exists raises, for an unreachable path
            raise FccRoundsError(f"{path}: no such file or folder")
        roots.append(absolute(path))
    for root in sorted(roots, key=lambda root: (not in_mock_folder(root.as_posix()), root)):
        walk.with_mock = mock or in_mock_folder(root.as_posix())
        (walk.folder if root.is_dir() else walk.file)(root)

    def order(file: SourceFile) -> tuple[bool, int, str, int, str]:
        hints = file.hints
        table = hints.table.name if hints.table else ""
        return hints.mock, hints.any_auction or 0, table, hints.any_round or 0, file.location

    return _with_series(sorted(walk.found.values(), key=order))
