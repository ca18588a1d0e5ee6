"""Find the layouts files that bear on a run, and give each source file the entries that are for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model.overrides import FILE_NAME, PLACEHOLDERS, SKIPPED_BY_USER, UNMAPPED, LayoutEntry
from ..discover.discovery import absolute
from ..discover.naming import Hints
from ..discover.source_file import SourceFile
from .toml_file import LayoutsFile, load_layouts
from .user_layouts import promised_table, said_table, skips


class Settled(NamedTuple):
    sources: list[SourceFile]  # without the layouts files themselves
    layouts_files: list[LayoutsFile]
    unused: list[LayoutEntry]  # that are for no file, though all the files that they could be for were given


class _Scope(NamedTuple):
    file: LayoutsFile
    folder: str  # with its closing slash; empty for --layouts
    is_wholly_given: bool


def _scopes(paths: Sequence[Path], sources: Sequence[SourceFile], flagged: Path | None) -> list[_Scope]:
    """--layouts comes first, then the deepest folder's. A file inside an archive is not on disk, and doesn't count."""
    beside = {absolute(path).with_name(FILE_NAME): False for path in paths if not path.is_dir()}
    within = {Path(source.location): True for source in sources if source.name.lower() == FILE_NAME}
    scopes = [] if flagged is None else [_Scope(load_layouts(flagged), "", True)]
    for path, is_within in sorted((beside | within).items(), key=lambda found: (-len(found[0].parts), found[0])):
        if path.is_file() and not (flagged and path.samefile(flagged)):
            file = load_layouts(path)
            scopes.append(_Scope(file, file.location.rpartition("/")[0] + "/", is_within))
    return scopes


def _entries(source: SourceFile, scopes: Sequence[_Scope]) -> Iterator[LayoutEntry]:
    """With the numbers that their patterns find."""
    for scope in (scope for scope in scopes if source.location.startswith(scope.folder)):
        for entry in scope.file.entries:
            if (numbers := entry.numbers_in(source.location)) is not None:
                said = {name: numbers[name] for name in numbers if getattr(entry, name) is None}
                yield replace(entry, **said)  # type: ignore[arg-type]


def _hints(hints: Hints, entries: Sequence[LayoutEntry]) -> Hints:
    """What the user says takes the place of what the path says."""
    auction, number = (
        next((getattr(entry, name) for entry in entries if getattr(entry, name) is not None), None)
        for name in PLACEHOLDERS
    )
    if auction is not None:
        hints = hints._replace(auction=auction, folder_auction=None)
    if number is not None:
        hints = hints._replace(round=number, folder_round=None)
    if table := said_table(entries):
        hints = hints._replace(table=promised_table(entries, None), promises_data=table != UNMAPPED, among_prose=False)
    return hints


def _with_entries(source: SourceFile, scopes: Sequence[_Scope]) -> SourceFile:
    if not (entries := tuple(_entries(source, scopes))):
        return source
    skip = SKIPPED_BY_USER if skips(entries) else source.skip
    return replace(source, entries=entries, hints=_hints(source.hints, entries), skip=skip)


def settle(paths: Sequence[Path], sources: Sequence[SourceFile], flagged: Path | None) -> Settled:
    """`sources` are the files under `paths`, and `flagged` is the file of --layouts."""
    scopes = _scopes(paths, sources, flagged)
    own = {scope.file.location for scope in scopes if scope.folder or scope.file.location.endswith(f"/{FILE_NAME}")}
    settled = [_with_entries(source, scopes) for source in sources if source.location not in own]
    used = {(entry.origin, entry.line) for source in settled for entry in source.entries}
    unused = [
        entry
        for scope in scopes
        for entry in scope.file.entries
        # People keep whole layouts for all their auctions in one file of --layouts.
        if scope.is_wholly_given and (entry.origin, entry.line) not in used and (scope.folder or not entry.columns)
    ]
    return Settled(settled, [scope.file for scope in scopes], unused)
