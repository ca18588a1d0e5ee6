"""Keep the text of the user's overrides in the dataset, since its rows rest on them."""

from collections.abc import Sequence

from ..dataset import parquet
from ..dataset.store import Transaction
from ..ingest.overrides.toml_file import OverridesFile
from ..model.overrides import FILE_NAME
from ..model.records import AuctionKey
from ..model.tables import stored_tables
from .stored_files import StoredFiles


def stage_overrides(transaction: Transaction, files: Sequence[OverridesFile], stored_files: StoredFiles) -> None:
    """An earlier run's file stays, unless this run would have found it, or has read all that it could be about."""
    table = stored_tables()["ledger.layouts"]
    path = AuctionKey().path_of(table)
    stored = parquet.read(transaction.files[path]).to_pylist() if path in transaction.files else []
    before = {row["location"]: row["content"] for row in stored}
    saw_every_file = set(stored_files.records.values()) <= set(stored_files.seen)
    is_deleted = {
        location
        for location in before
        if saw_every_file or (location.endswith(f"/{FILE_NAME}") and stored_files.is_under_a_root(location))
    }
    after = {location: before[location] for location in before.keys() - is_deleted} | {
        f.location: f.content for f in files
    }
    if after != before:
        parquet.write(transaction.stage(path), table, [parquet.from_rows(table.schema, sorted(after.items()))])
