"""Whether a file is a new version of a stored one of the same name, or a file of its own."""

from ..ingest.discover.source_file import SourceFile
from ..model.catalog import unified_tables
from ..model.findings import REPLACED, Finding
from ..model.layouts import get_raw_table
from ..model.records import FileRecord, Status


def names_no_bidder(record: FileRecord) -> bool:
    return record.owner is None or record.owner.startswith("markets:")


def is_the_same(old: FileRecord, new: FileRecord) -> bool:
    return all(getattr(new, c) == getattr(old, c) for c in unified_tables()["files"].columns if c != "path")


def stands_in(old: FileRecord, new: FileRecord) -> bool:
    """Whether a stored file says all that reading it again has said, or more."""
    # An earlier run may have had the --auction or --round that this one lacks.
    unexplained = new.status in (Status.SKIPPED, Status.UNMAPPED, Status.UNPLACED) or new.failed_with(
        "no_auction", "no_round", "unknown_layout"
    )
    knew_more = old.has_data or (old.status == Status.UNMAPPED and new.status == Status.SKIPPED)
    return is_the_same(old, new) or (knew_more and unexplained and new.sha256 == old.sha256)


def stood_in_between(other: FileRecord, restored: FileRecord, here: bool, gone: bool) -> bool:
    """Whether a stored namesake was only a damaged or empty version of a file that is now as it was before.

    `here` says that it was read where that file is, and `gone` that it is no longer where it was read.
    """
    is_damaged = other.status not in (Status.CONVERTED, Status.UNMAPPED, Status.UNPLACED)
    same_part = (other.key, other.last_round, other.owner) == (restored.key, restored.last_round, restored.owner)
    if here:
        return not other.rows_kept or (is_damaged and (same_part or names_no_bidder(other)))
    return gone and is_damaged and same_part


def _is_ranked_by_evidence(record: FileRecord) -> bool:
    """People edit lists of holders, and an anonymous file corrects nothing, so a later one is only a candidate."""
    return any(
        part.anonymous or get_raw_table(part.source_table).snapshot for part in record.parts if part.source_table
    )


def _rounds_meet(new: FileRecord, old: FileRecord) -> bool:
    if new.first_round is None or new.last_round is None or old.first_round is None or old.last_round is None:
        return True
    return new.first_round <= old.last_round and old.first_round <= new.last_round


def _is_next_version(new: FileRecord, old: FileRecord, file: SourceFile) -> bool:
    """Whether a file of the same name holds the same part of an auction. Downloads reuse their names."""
    if not old.has_data:
        return True
    if new.status == Status.SKIPPED:
        return False
    here = new.location == old.location
    if not (_rounds_meet(new, old) or (here and file.hints.any_round is not None)):
        return False
    if here and new.sha256 == old.sha256:
        return True
    if new.key != old.key and not (here and file.hints.any_auction is not None):
        return False
    if old.owner is None:
        return True
    if new.provisional and not old.provisional:
        return False
    if new.status == Status.CONVERTED and new.latest_entry and old.latest_entry and new.latest_entry < old.latest_entry:
        return False
    return new.owner == old.owner or (old.status == Status.PARTIAL and names_no_bidder(old) and new.has_data)


def replaces(new: FileRecord, old: FileRecord, file: SourceFile, gone: bool) -> bool:
    """`gone` says that the old file is no longer where it was read."""
    if new.location != old.location:
        same_slot = (new.key, new.format, new.last_round) == (old.key, old.format, old.last_round)
        if not same_slot or (new.status != Status.CONVERTED and old.status == Status.CONVERTED):
            return False
        if not gone and (new.path, new.sha256) != (old.path, old.sha256):
            # Both still exist, so they are duplicates, unless the new one is plainly a correction.
            one_bidder = old.owner is not None or (file.hints.table is not None and file.hints.table.owner != "")
            no_less = not old.has_data or (new.first_round == old.first_round and new.rows_kept >= old.rows_kept)
            if (one_bidder and names_no_bidder(old)) or new.sha256 == old.sha256:
                return False
            if new.status != Status.CONVERTED or not no_less or (old.has_data and _is_ranked_by_evidence(new)):
                return False
    return _is_next_version(new, old, file)


def remarks(new: FileRecord, old: FileRecord, replaced: bool, gone: bool) -> list[Finding]:
    """What a user should hear of a choice that could have gone the other way."""
    here, same = new.location == old.location, new.sha256 == old.sha256
    if replaced and not (here or same or gone):
        return [Finding("replaced", f"{REPLACED} {old.location}, which differs")]
    if here and same and not replaced:
        message = f"was converted as round {old.last_round} before; if that was a mistake, use --rebuild"
        return [Finding("round_reused", message, value=str(old.last_round))]
    other_bidder = new.owner != old.owner and not (names_no_bidder(new) or names_no_bidder(old))
    if here and not replaced and not other_bidder and _rounds_meet(new, old):
        return [Finding("earlier_kept", "an earlier file at this path still counts; --rebuild drops it")]
    return []
