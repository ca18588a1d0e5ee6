"""Share the reading of batches among the cores: in threads for large files, and in processes for many slow ones."""

import io
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..model.records import Siblings
from ..recognize.documents import WORKBOOK_FORMATS
from ..recognize.options import Options
from ..sources.source_file import SourceFile
from ..system import own_process
from ..system.parallel import WORKERS, ordered_map
from .reading import Batch, in_batches, read_batch

Group = Sequence[SourceFile]
Read = Callable[[Group], Batch]
_BULK_BYTES = 256 * 1024  # a larger dbf or text file is read mostly by numpy and Arrow, which let other threads run
_SLOW_FORMATS = ("mdb", *WORKBOOK_FORMATS)  # which Python decodes
_FILES_FOR_A_PROCESS = 10  # of those; fewer are read before it has started
_BATCHES_EACH = 4  # at least, so that the readers finish at about the same time
_PATIENCE_SECONDS = 30  # with another process; a batch usually takes less than one


def _is_bulk(source: SourceFile) -> bool:
    extension = source.hints.extension
    return extension == "xml" or (source.size >= _BULK_BYTES and extension not in _SLOW_FORMATS)


def _portable(source: SourceFile) -> SourceFile:
    """A member of an archive goes to another process as its bytes."""
    if not source.in_archive:
        return source
    with source.open() as stream:
        return replace(source, opener=partial(io.BytesIO, stream.read()))


def _read_elsewhere(group: Group, options: Options, siblings: Mapping[str, Siblings] | None) -> Batch:
    batch = read_batch(group, options, siblings)
    return Batch(batch.records, [list(batch.raw_rows())])


def _with_helpers(read: Read, read_elsewhere: Read, groups: Sequence[Group], helpers: int) -> Iterator[Batch]:
    """A batch goes to another process while this one is busy. Once those fail, this one reads all that is left."""
    pool: Any = None
    this_process = threading.Lock()

    def dismiss() -> None:
        with suppress(Exception):
            pool.shutdown(kill_workers=True)

    def read_anywhere(group: Group) -> Batch:
        if this_process.acquire(blocking=False):
            try:
                return read(group)
            finally:
                this_process.release()
        if pool and not any(map(_is_bulk, group)):
            try:
                batch: Batch = pool.submit(read_elsewhere, list(map(_portable, group))).result(_PATIENCE_SECONDS)
                return batch
            except Exception:
                dismiss()
        return read(group)

    with suppress(Exception):
        import loky

        pool = loky.ProcessPoolExecutor(helpers, initializer=own_process.prepare)
    try:
        yield from ordered_map(read_anywhere, groups, helpers + 1, ahead=_BATCHES_EACH)
    finally:
        dismiss()


def read_batches(
    sources: Group, options: Options, siblings: Mapping[str, Siblings] | None, on_bytes: Callable[[int], None]
) -> Iterator[tuple[Group, Batch]]:
    """Each batch with its files, in their order."""
    read = partial(read_batch, options=options, siblings=siblings, on_bytes=on_bytes)
    helpers = min(WORKERS - 1, sum(s.hints.extension in _SLOW_FORMATS for s in sources) // _FILES_FOR_A_PROCESS)
    is_mostly_bulk = 2 * sum(s.size for s in sources if _is_bulk(s)) > sum(s.size for s in sources)
    if helpers and not is_mostly_bulk:
        groups = list(in_batches(sources, parts=_BATCHES_EACH * (helpers + 1)))
        batches = _with_helpers(read, partial(_read_elsewhere, options=options, siblings=siblings), groups, helpers)
    else:
        groups = list(in_batches(sources))
        in_threads = is_mostly_bulk and len(groups) > 1  # Ctrl-C has to wait for a thread's batch
        batches = ordered_map(read, groups) if in_threads else map(read, groups)
    return zip(groups, batches, strict=True)
