"""convert(): discover, read what changed, rebuild its auctions, commit."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..checks.audit import audit_dataset
from ..dataset.store import Transaction, is_ours, transaction
from ..ingest.discover.discovery import discover, location_of
from ..ingest.discover.source_file import SourceFile
from ..ingest.overrides.apply import apply_overrides
from ..ingest.overrides.options import Options, checked_options
from ..model.errors import FccRoundsError, ReadError
from ..model.overrides import SKIPPED_BY_USER
from ..model.records import FileRecord, Status
from ..system.parallel import limit_arrow_threads, ordered_map
from ..system.paths import AnyPath, user_path
from ..update.recipe import Recipes
from ..update.stored_files import StoredFiles, load_records
from ..update.stored_overrides import stage_overrides
from ..version import FORMAT_VERSION
from .summarizing import auction_summaries, given_folder, summarize
from .summary import Summary
from .verdicts import Verdicts

_FAILURES_SHOWN = 3  # for each check and auction

Progress = Callable[[str, int, int], None]


def _sha256(file: SourceFile) -> str | None:
    try:
        return file.sha256()
    except ReadError:  # reading it in earnest will report that
        return None


def _changed_files(files: Sequence[SourceFile], stored_files: StoredFiles, progress: Progress) -> list[SourceFile]:
    """The files that must be read. The others are entered as skipped or unchanged."""
    selves = {}
    for file in files:
        if file.skip:
            stored_files.admit(file, file.skipped_record())
        elif found := stored_files.possible_selves(file):
            selves[file] = found
    # A file that is where it was has the first claim to its record.
    to_compare = sorted(selves, key=lambda file: selves[file][0].location != file.location)
    unchanged = set()
    for done, (file, sha256) in enumerate(zip(to_compare, ordered_map(_sha256, to_compare), strict=True), 1):
        progress("Comparing", done, len(to_compare))
        if stored_files.confirm(file, selves[file], sha256):
            unchanged.add(file)
    return [file for file in files if not file.skip and file not in unchanged]


def _stage(
    changed: Sequence[SourceFile], options: Options, stored_files: StoredFiles, dataset: Transaction, progress: Progress
) -> None:
    # Imported here, because loading the readers would be much of a run that finds nothing new.
    from ..update.build import stage_changes
    from ..update.load import ingest
    from ..update.raw_layer import RawLayer

    limit_arrow_threads()
    raw = RawLayer(dataset)
    ingest(changed, options, stored_files, raw, partial(progress, "Reading"))
    stored_files.forget_vanished()
    stage_changes(dataset, stored_files, raw, partial(progress, "Unifying"))


def _require_data(seen: Sequence[FileRecord], label: str) -> None:
    if all(record.status == Status.SKIPPED and record.reason != SKIPPED_BY_USER for record in seen):
        reasons = Counter(record.reason for record in seen)
        found = "; ".join(f"{count} skipped as {reason}" for reason, count in reasons.most_common(4)) or "no files"
        raise FccRoundsError(f"No auction data in {label}: {found}. `fcc-rounds inspect FILE` shows what a file is.")


def _checked(summary: Summary, root: Path, stored_files: StoredFiles, progress: Progress) -> Summary:
    read = (record for record in stored_files.records.values() if record.status != Status.SKIPPED)
    present = {record.key for record in read if record.key.number is not None}
    changed = present & stored_files.changed
    progress("Checking", 0, 1)
    audit = audit_dataset(root, False, _FAILURES_SHOWN, changed) if changed else None
    return replace(summary, checked=sorted(key.number or 0 for key in changed), audit=audit)


def convert(
    paths: AnyPath | Iterable[AnyPath],
    out: AnyPath = "out",
    *,
    auction: int | None = None,
    round: int | None = None,
    mock: bool = False,
    strict: bool = False,
    rebuild: bool = False,
    encoding: str | None = None,
    layouts: AnyPath | None = None,
    mdb_driver: str | None = None,
    check: bool = False,
    sum_up_auctions: bool = True,
    progress: Progress = lambda stage, done, total: None,
) -> Summary:
    """Add auction files to a dataset, or make a new one. Only new and changed files are read.

    Args:
        paths: One or several files, folders or archives.
        out: The dataset's folder.
        auction: The auction of the files whose rows, name and folder give none.
        round: The round of the files whose rows, name and folder give none.
        mock: Convert mock auctions too.
        strict: Write nothing if there is a warning or an error.
        rebuild: Drop all that the dataset holds, and start afresh from these paths.
        encoding: The encoding of text and dbf files, such as "cp1252". By default it is detected.
        layouts: A file of overrides, which outranks any fcc-rounds.toml among the files.
        mdb_driver: The name of an ODBC driver through which to read Access files, in place of our own reader.
        check: Then audit the auctions that changed. The result is the summary's `audit`.
        sum_up_auctions: Work out each auction's totals and verdict. If false, the summary's `auctions` is empty.
        progress: A function that is called with the name of a stage, the work done and the stage's total.

    Returns:
        A `Summary`. A damaged file raises nothing: it is among the summary's `findings`, and makes its `exit_code` 1.

    Raises:
        FccRoundsError: Nothing was done, as when a path is missing or holds no auction data.

    Example:
        >>> summary = fcc_rounds.convert("fixtures/simulated", "out")
        >>> summary.errors
        0
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not given or "" in given or out == "":
        raise FccRoundsError("A path is empty. Give the files or folders to convert, and a folder to write to.")
    inputs = [user_path(path) for path in given]
    options = checked_options(encoding, mdb_driver, auction, round)
    root = Path(os.path.realpath(user_path(out)))
    found = discover(inputs, mock, partial(is_ours, root=str(root)))
    applied = apply_overrides(inputs, found, None if layouts is None else user_path(layouts))

    with transaction(root, rebuild) as dataset:
        roots = [location_of(path) for path in inputs]
        stored_files = StoredFiles(load_records(dataset.files), applied.files, roots, Recipes(options))
        changed = _changed_files(applied.files, stored_files, progress)
        if changed or stored_files.changed or stored_files.vanished() or dataset.version < FORMAT_VERSION:
            _stage(changed, options, stored_files, dataset, progress)
        stage_overrides(dataset, applied.overrides_files, stored_files)
        _require_data(stored_files.seen, ", ".join(map(str, inputs)))
        summary = summarize(user_path(out), dataset, stored_files, applied, strict)
        verdicts = Verdicts(user_path(out), dataset)
        auctions = auction_summaries(dataset, stored_files, verdicts) if sum_up_auctions else []
        summary = replace(summary, auctions=auctions, folder=given_folder(inputs))
        earlier = dataset.fingerprint
        if summary.written:
            dataset.commit()
            verdicts.keep()
            if dataset.version < FORMAT_VERSION:
                summary = replace(summary, migrated_from=dataset.version)
            if check:
                summary = _checked(summary, root, stored_files, progress)
    return replace(summary, fingerprint=dataset.fingerprint, changed=dataset.fingerprint != earlier)
