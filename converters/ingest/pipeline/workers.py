"""Share the reading of batches among threads, where the files are large enough to gain by it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from ...model.records import Siblings
from ...system.parallel import ordered_map
from ..discover.source_file import SourceFile
from ..overrides.options import Options
from .read_files import Batch, in_batches, read_batch

Group = Sequence[SourceFile]

# A larger file is read largely by numpy, Arrow, zlib or calamine, which let other threads run. An mdb file is not.
_BULK_BYTES = 256 * 1024


def _is_bulk(file: SourceFile) -> bool:
    extension = file.hints.extension
    return extension == "xml" or (file.size >= _BULK_BYTES and extension != "mdb")


def read_batches(
    files: Group, options: Options, siblings: Mapping[str, Siblings] | None, on_bytes: Callable[[int], None]
) -> Iterator[tuple[Group, Batch]]:
    """Each batch with its files, in their order."""
    read = partial(read_batch, options=options, siblings=siblings, on_bytes=on_bytes)
    groups = list(in_batches(files))
    is_mostly_bulk = 2 * sum(s.size for s in files if _is_bulk(s)) > sum(s.size for s in files)
    in_threads = is_mostly_bulk and len(groups) > 1  # Ctrl-C has to wait for a thread's batch
    return zip(groups, ordered_map(read, groups) if in_threads else map(read, groups), strict=True)
