"""Each auction's outcome and verdict, for the summary. They are kept, since working them out is half of an idle run.

What is kept is no part of the dataset, and only the summary reads it. An entry holds while the auction's files and
everything under schemas/ are as they were, so a changed registry reaches it.
"""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..dataset import parquet, views
from ..dataset.connection import open_tables, readable
from ..dataset.store import WORK, Stored, Transaction
from ..model import resources
from ..model.records import AuctionKey
from ..version import FORMAT_VERSION, VERSION

Outcome = dict[str, Any]  # fields of an AuctionSummary

_MONEY = ("gross", "compensation")
_OUTCOMES = """
select
    auction_id, format, is_mock, name, licenses_sold, gross, verdict, winning_stations, compensation,
    auction_id in (from ledger.simulated) as is_simulated
from auction_outcomes
join auctions using (auction_id)
left join (select auction_id, winning_stations, compensation from ledger.outcomes where origin = 'reverse_awards')
    using (auction_id)
"""


def _with_checksum(outcomes: bytes) -> bytes:
    return b'["%s",\n%s]' % (hashlib.sha256(outcomes).hexdigest().encode(), outcomes)


def _read(file: Path) -> dict[str, Outcome]:
    """By fingerprint. A file that is not as we wrote it is as good as none."""
    try:
        data = file.read_bytes()
    except OSError:
        return {}
    if data != _with_checksum(outcomes := data.partition(b"\n")[2].removesuffix(b"]")):
        return {}
    return {
        fingerprint: outcome | {name: outcome[name] and Decimal(outcome[name]) for name in _MONEY}
        for fingerprint, outcome in json.loads(outcomes).items()
    }


class Verdicts:
    def __init__(self, out: Path, dataset: Transaction) -> None:
        self._out, self._dataset = out, dataset
        self._file = dataset.root / WORK / "verdicts.json"
        self._kept = _read(self._file)
        self._new: dict[str, Outcome] = {}

    def _stored(self, keys: Collection[AuctionKey]) -> Stored:
        return Stored(FORMAT_VERSION, self._dataset.files).of_auctions(keys)

    def _fingerprint(self, key: AuctionKey) -> str:
        """The table `files` has the digest of each source, and of the program that read it."""
        files = self._stored([key]).files
        sizes = sorted((path, file.stat().st_size) for path, file in files.items())
        listing = files[f"files/{key.file_name}"].read_bytes()
        return hashlib.sha256(resources.digest() + repr((VERSION, sizes)).encode() + listing).hexdigest()

    def _work_out(self, keys: Collection[AuctionKey]) -> dict[AuctionKey, Outcome]:
        with readable(self._out), open_tables(self._stored(keys), views.needed_for(["auction_outcomes"])) as db:
            views.create_views(db, ["auction_outcomes"])
            rows = db.sql(_OUTCOMES).to_arrow_table().to_pylist()
        return {AuctionKey(abs(row["auction_id"]), row["is_mock"]): row for row in rows}

    def of(self, keys: Collection[AuctionKey]) -> dict[str, Outcome]:
        """For those of the keys that have an auction, by the name of its files and in the order of their numbers."""
        fingerprints = {key: self._fingerprint(key) for key in keys if self._has_an_auction(key)}
        if unknown := [key for key, fingerprint in fingerprints.items() if fingerprint not in self._kept]:
            self._new = {fingerprints[key]: outcome for key, outcome in self._work_out(unknown).items()}
        known = self._kept | self._new
        found = {key.file_name: known[fingerprint] for key, fingerprint in fingerprints.items()}
        return dict(sorted(found.items(), key=lambda item: item[1]["auction_id"]))

    def _has_an_auction(self, key: AuctionKey) -> bool:
        file = self._dataset.files.get(f"auctions/{key.file_name}")
        return file is not None and parquet.row_count(file) > 0

    def keep(self) -> None:
        if self._new:
            replaced = {outcome["auction_id"] for outcome in self._new.values()}
            others = {key: outcome for key, outcome in self._kept.items() if outcome["auction_id"] not in replaced}
            with suppress(OSError):  # they are then worked out again
                self._file.write_bytes(
                    _with_checksum(json.dumps(others | self._new, default=str, sort_keys=True).encode())
                )
