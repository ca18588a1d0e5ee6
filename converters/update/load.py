"""Read files into the raw layer, entering each in the ledger."""

import threading
from collections.abc import Callable, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from ..ingest.discover.source_file import SourceFile
from ..ingest.overrides.options import Options
from ..ingest.pipeline.read_files import Batch
from ..ingest.pipeline.workers import read_batches
from ..model.records import AuctionKey, Siblings
from ..model.tables import stored_table
from .raw_layer import RawLayer
from .stored_files import StoredFiles


class _Progress:
    """Bytes read. Those of a streamed file count as they pass, and all others when their batch is done."""

    def __init__(self, files: Sequence[SourceFile], report: Callable[[int, int], None]) -> None:
        self._total, self._report = sum(file.size + 1 for file in files), report
        self._done = 0
        self._lock = threading.Lock()

    def advance(self, count: int) -> None:
        with self._lock:
            self._done = min(self._done + count, self._total)
            self._report(self._done, self._total)


def _paths_in(key: AuctionKey, batch: Batch, paths: Sequence[str | None]) -> list[str]:
    is_a_share = (record is not None and bool(record.shares) and record.key != key for record in batch.records)
    return [key.share_of(path or "") if shared else path or "" for path, shared in zip(paths, is_a_share, strict=True)]


def _store(batch: Batch, paths: Sequence[str | None], raw: RawLayer) -> None:
    """A file has no path if StoredFiles keeps an earlier reading of it."""
    admitted = pa.array([file for file, path in enumerate(paths) if path is not None], pa.int32())
    for found in batch.raw_rows():
        if len(admitted) < len(paths):
            found = found._replace(rows=found.rows.filter(pc.is_in(found.rows["source_file"], admitted)))
        if len(found.rows):
            raw.add(found.key, stored_table(found.raw_table), found.with_paths(_paths_in(found.key, batch, paths)))


def ingest(
    files: Sequence[SourceFile],
    options: Options,
    stored_files: StoredFiles,
    raw: RawLayer,
    report: Callable[[int, int], None],
) -> None:
    progress = _Progress(files, report)

    def read(unread: Sequence[SourceFile], siblings: dict[str, Siblings] | None) -> list[SourceFile]:
        """Returns the files that wait for their siblings."""
        waiting = []
        for group, batch in read_batches(unread, options, siblings, progress.advance):
            pairs = list(zip(group, batch.records, strict=True))
            waiting += [file for file, record in pairs if record is None]
            _store(batch, [stored_files.admit(file, record) if record else None for file, record in pairs], raw)
            progress.advance(sum(1 + (r.size if r.format != "xml" else 0) for r in batch.records if r))
        return waiting

    try:
        if waiting := read(files, None):
            read(waiting, stored_files.siblings_by_folder())
    finally:
        raw.close()
