"""Find the fcc-rounds.toml files of a run, and attach to each source file the overrides that match it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model.overrides import FILE_NAME, PLACEHOLDERS, SKIPPED_BY_USER, UNMAPPED, Override
from ..discover.discovery import absolute
from ..discover.naming import Hints
from ..discover.source_file import SourceFile
from .toml_file import OverridesFile, load_overrides
from .user_layouts import overridden_table, promised_table, skips


class AppliedOverrides(NamedTuple):
    files: list[SourceFile]  # without the layouts files themselves
    overrides_files: list[OverridesFile]
    unused: list[Override]  # that are for no file, though all the files that they could be for were given


class _Scope(NamedTuple):
    file: OverridesFile
    folder: str  # with its closing slash; empty for --layouts
    is_wholly_given: bool


def _scopes(paths: Sequence[Path], files: Sequence[SourceFile], flagged: Path | None) -> list[_Scope]:
    """--layouts comes first, then the deepest folder's. A file inside an archive is not on disk, and doesn't count."""
    beside = {absolute(path).with_name(FILE_NAME): False for path in paths if not path.is_dir()}
    within = {Path(file.location): True for file in files if file.name.lower() == FILE_NAME}
    scopes = [] if flagged is None else [_Scope(load_overrides(flagged), "", True)]
    for path, is_within in sorted((beside | within).items(), key=lambda found: (-len(found[0].parts), found[0])):
        if path.is_file() and not (flagged and path.samefile(flagged)):
            overrides_file = load_overrides(path)
            scopes.append(_Scope(overrides_file, overrides_file.location.rpartition("/")[0] + "/", is_within))
    return scopes


def _overrides_for(file: SourceFile, scopes: Sequence[_Scope]) -> Iterator[Override]:
    """With the numbers that their patterns find."""
    for scope in (scope for scope in scopes if file.location.startswith(scope.folder)):
        for override in scope.file.overrides:
            if (numbers := override.numbers_in(file.location)) is not None:
                from_pattern = {name: numbers[name] for name in numbers if getattr(override, name) is None}
                yield replace(override, **from_pattern)  # type: ignore[arg-type]


def _hints(hints: Hints, overrides: Sequence[Override]) -> Hints:
    """What the user says takes the place of what the path says."""
    auction, number = (
        next((getattr(override, name) for override in overrides if getattr(override, name) is not None), None)
        for name in PLACEHOLDERS
    )
    if auction is not None:
        hints = hints._replace(auction=auction, folder_auction=None)
    if number is not None:
        hints = hints._replace(round=number, folder_round=None)
    if table := overridden_table(overrides):
        hints = hints._replace(
            table=promised_table(overrides, None), promises_data=table != UNMAPPED, among_prose=False
        )
    return hints


def _with_overrides(file: SourceFile, scopes: Sequence[_Scope]) -> SourceFile:
    if not (overrides := tuple(_overrides_for(file, scopes))):
        return file
    skip = SKIPPED_BY_USER if skips(overrides) else file.skip
    return replace(file, overrides=overrides, hints=_hints(file.hints, overrides), skip=skip)


def apply_overrides(paths: Sequence[Path], files: Sequence[SourceFile], flagged: Path | None) -> AppliedOverrides:
    """`sources` are the files under `paths`, and `flagged` is the file of --layouts."""
    scopes = _scopes(paths, files, flagged)
    own = {scope.file.location for scope in scopes if scope.folder or scope.file.location.endswith(f"/{FILE_NAME}")}
    applied = [_with_overrides(file, scopes) for file in files if file.location not in own]
    used = {(override.origin, override.line) for file in applied for override in file.overrides}
    unused = [
        override
        for scope in scopes
        for override in scope.file.overrides
        # People keep whole layouts for all their auctions in one file of --layouts.
        if scope.is_wholly_given
        and (override.origin, override.line) not in used
        and (scope.folder or not override.columns)
    ]
    return AppliedOverrides(applied, [scope.file for scope in scopes], unused)
