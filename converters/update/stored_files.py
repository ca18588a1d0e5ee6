"""Which source files the dataset holds, and which of them a newly seen file leaves alone or replaces."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..dataset import parquet
from ..ingest.discover.source_file import SourceFile
from ..model.findings import Finding
from ..model.overrides import SKIPPED_BY_USER
from ..model.records import LACKS_AUCTION, UNSPLIT_LINES, AuctionKey, FileRecord, Siblings, Status
from ..model.wording import unused
from . import replacement
from .recipe import Recipes, differ_in_settings


def load_records(files: dict[str, Path]) -> list[FileRecord]:
    stored = (parquet.read(file) for path, file in files.items() if path.startswith("files/"))
    return [FileRecord(**row | {"status": Status(row["status"])}) for table in stored for row in table.to_pylist()]


class StoredFiles:
    """Matches the files of a run with the stored ones of the same name, their namesakes.

    1. `confirm` keeps a stored file whose bytes and options are unchanged, so that it need not be read.
    2. `admit` enters a file that was read, and drops the stored ones that it replaces. replacement.py has the rules.
    3. `forget_vanished` drops the records of deleted files that gave no rows.

    A stored file is unclaimed until one of these has kept or dropped it. A share is a file's row for a further auction.
    """

    def __init__(
        self, stored: Iterable[FileRecord], files: Sequence[SourceFile], roots: Sequence[str], recipes: Recipes
    ) -> None:
        self._recipes = recipes
        self.records = {record.path: record for record in stored}
        self.seen: list[FileRecord] = []  # one for each file of this run, and auction in it
        self.added: set[FileRecord] = set()
        self.dropped: dict[AuctionKey, set[str]] = defaultdict(set)
        self._locations = {file.location for file in files}
        self._roots = tuple(root.rstrip("/") + "/" for root in roots)
        self._unclaimed: dict[str, list[FileRecord]] = defaultdict(list)  # by name
        self._shares: dict[str, list[FileRecord]] = defaultdict(list)  # by the path of the file that they go with
        for record in self.records.values():
            whole = record.path.removesuffix(record.key.share_of(""))
            if record.is_a_share and whole in self.records:
                self._shares[whole].append(record)
            else:
                self._unclaimed[record.name.lower()].append(record)

    @property
    def changed(self) -> set[AuctionKey]:
        return set(self.dropped) | {record.key for record in self.added}

    def is_under_a_root(self, location: str) -> bool:
        return (location + "/").startswith(self._roots)

    def _is_gone(self, record: FileRecord) -> bool:
        if record.location in self._locations:
            return False
        if self.is_under_a_root(record.location):
            return True
        path = Path(record.location)
        return not any(map(os.path.isfile, (path, *path.parents)))  # a parent, for a member of a zip

    def _namesakes(self, file: SourceFile) -> list[FileRecord]:
        """Stored files that this one could be or replace: at its location, or at one that this run doesn't see."""
        stored = self._unclaimed.get(file.name.lower(), [])
        found = [r for r in stored if r.location == file.location or r.location not in self._locations]
        return sorted(found, key=lambda record: record.location != file.location)

    def _may_be_unchanged(self, record: FileRecord, file: SourceFile) -> bool:
        reads_alike = (record.place, record.recipe) == (
            self._recipes.place(file.hints),
            self._recipes.recipe(file, record.format),
        )
        # A file beside it may since have come that gives the auction.
        lacks_auction = record.reason == LACKS_AUCTION or not (
            record.auction_id is not None or record.status == Status.SKIPPED or record.has_data
        )
        waits_for_others = lacks_auction or UNSPLIT_LINES in (record.dialect or "")
        stayed_or_moved = (
            record.location == file.location or record.path == file.hints.short_path or self._is_gone(record)
        )
        return (
            record.size == file.size
            and bool(record.sha256)
            and reads_alike
            and stayed_or_moved
            and not waits_for_others
        )

    def possible_selves(self, file: SourceFile) -> list[FileRecord]:
        """Stored files that this one is, if its hash agrees. It may have moved, as into D001_050."""
        return [record for record in self._namesakes(file) if self._may_be_unchanged(record, file)]

    def confirm(self, file: SourceFile, selves: Sequence[FileRecord], sha256: str | None) -> bool:
        """Count the file as unchanged, if it is one of these."""
        unclaimed = self._unclaimed[file.name.lower()]
        record = next((r for r in selves if r.sha256 == sha256 and r in unclaimed), None)
        if record is None:
            return False
        self._keep(record)
        for other in self._namesakes(file):
            if replacement.stood_in_between(other, record, other.location == file.location, self._is_gone(other)):
                self._drop(other)
        return True

    def _claim(self, record: FileRecord) -> list[FileRecord]:
        """Returns it with its shares."""
        self._unclaimed[record.name.lower()].remove(record)
        return [record, *self._shares.pop(record.path, ())]

    def _keep(self, record: FileRecord) -> None:
        self.seen += self._claim(record)

    def _drop(self, record: FileRecord) -> None:
        for share in self._claim(record):
            del self.records[share.path]
            self.dropped[share.key].add(share.path)

    def _add(self, new: FileRecord) -> str:
        path = new.path if new.path not in self.records else unused(new.location, self.records, "{} ({})")
        others = (replace(s, path=s.key.share_of(path), place=new.place, recipe=new.recipe) for s in new.shares)
        for share in (replace(new, path=path), *others):
            self.records[share.path] = share
            self.added.add(share)
            self.seen.append(share)
        return path

    def _is_overruled(self, old: FileRecord, new: FileRecord, file: SourceFile) -> bool:
        """Whether the new reading of a file takes the place of the old one, whatever either holds."""
        if old.location != new.location:
            return file.skip == SKIPPED_BY_USER and self._is_gone(old) and old.size == new.size
        old_keys, new_keys = ({r.key for r in (a, *b)} for a, b in ((old, self._shares[old.path]), (new, new.shares)))
        has_several_auctions = len(old_keys) > 1 or len(new_keys) > 1
        has_new_settings = differ_in_settings(old.recipe, new.recipe) or any(o.files for o in file.overrides)
        is_overridden_anew = old.sha256 == new.sha256 and has_new_settings
        return (
            file.skip == SKIPPED_BY_USER or is_overridden_anew or (has_several_auctions and bool(old_keys & new_keys))
        )

    def _drop_overruled(self, file: SourceFile, new: FileRecord) -> None:
        for old in self._namesakes(file):
            if self._is_overruled(old, new, file) and not replacement.is_the_same(old, new):
                self._drop(old)

    def _keep_stand_in(self, file: SourceFile, new: FileRecord) -> bool:
        """For a file that gave no rows: whether the record at its location stays, and stands in for it."""
        for old in (old for old in self._namesakes(file) if old.location == new.location):
            if file.skip and old.outlives_its_file:  # a mock auction that an earlier run converted
                self.seen.append(new)
                self._claim(old)
                return True
            if replacement.stands_in(old, new):
                self._keep(old)
                return True
        return False

    def _drop_replaced(self, file: SourceFile, new: FileRecord) -> list[Finding]:
        """Returns what the user should know of the namesakes, replaced or not."""
        remarks: list[Finding] = []
        for old in self._namesakes(file):
            gone = self._is_gone(old)
            if replaced := replacement.replaces(new, old, file, gone):
                self._drop(old)
            if new.has_data and old.status == Status.CONVERTED:
                remarks += replacement.remarks(new, old, replaced, gone)
        return remarks

    def admit(self, file: SourceFile, new: FileRecord) -> str | None:
        """Enter a file that this run has read or skipped. Returns its path, unless a stored file stands in for it."""
        if not file.skip:
            new = replace(new, place=self._recipes.place(file.hints), recipe=self._recipes.recipe(file, new.format))
        self._drop_overruled(file, new)
        if not new.has_data and self._keep_stand_in(file, new):
            return None
        remarks = self._drop_replaced(file, new)
        return self._add(replace(new, findings=(*new.findings, *remarks)))

    def gone(self) -> list[FileRecord]:
        """The stored files that were under this run's paths, and are there no more."""
        unseen = (record for records in self._unclaimed.values() for record in records)
        return [record for record in unseen if self.is_under_a_root(record.location) and self._is_gone(record)]

    def vanished(self) -> list[FileRecord]:
        """Rows stay when their file is deleted, but a file that gave none need not be remembered.

        Nor need one that counted for nothing, and now counts under another path.
        """
        placed = {record.sha256 for record in self.records.values() if record.has_data}
        return [r for r in self.gone() if not r.outlives_its_file or (not r.has_data and r.sha256 in placed)]

    def forget_vanished(self) -> None:
        for record in self.vanished():
            self._drop(record)

    def siblings_by_folder(self) -> dict[str, Siblings]:
        def agreed(records: Iterable[FileRecord]) -> int | None:
            numbers = {record.key.number for record in records}
            return numbers.pop() if len(numbers) == 1 else None

        placed = defaultdict(list)
        for record in self.records.values():
            if record.key.number is not None and record.status != Status.SKIPPED:
                placed[record.folder].append(record)
        return {
            folder: Siblings(agreed(records), agreed(r for r in records if r.has_data and r.owner))
            for folder, records in placed.items()
        }
