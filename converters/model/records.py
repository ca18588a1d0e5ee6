"""What is known about a file once it has been read: a row of `files`, its parts and its findings."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from .catalog import Table
from .findings import Finding

LACKS_AUCTION = "no known layout or auction"  # why a table was skipped; a file beside it may yet give the auction
UNSPLIT_LINES = "packed columns, not split"  # a dialect; the files of other rounds may yet show where they divide


class Status(StrEnum):
    """What became of a file."""

    CONVERTED = "converted"
    PARTIAL = "partial"  # some of it could not be read
    UNPLACED = "unplaced"  # a list of holders that gives no round
    UNMAPPED = "unmapped"  # kept as text
    FAILED = "failed"
    SKIPPED = "skipped"


class Siblings(NamedTuple):
    """The auction that the files of a folder agree on."""

    of_all: int | None = None
    of_bidder_files: int | None = None


class AuctionKey(NamedTuple):
    """An auction as the dataset stores it. With no number, it holds the files that belong to none."""

    number: int | None = None
    mock: bool = False

    @property
    def file_name(self) -> str:
        if self.number is None:
            return "no_auction.parquet"
        return f"{'mock' if self.mock else 'auction'}_{self.number}.parquet"

    def share_of(self, path: str) -> str:
        """The path under which it has its rows of a file that is mainly another auction's."""
        return f"{path} (auction {self.number})"

    def path_of(self, table: Table) -> str:
        """Where its rows of a table are, inside the dataset."""
        return f"{table.folder}/{self.file_name}"


class Part(NamedTuple):
    source_table: str | None
    round: int | None
    rows_kept: int = 0
    rows_expected: int = 0
    damaged: bool = False
    rows_lost: bool = False
    doubtful: bool = False
    anonymous: bool = False
    has_repeats: bool = False

    @classmethod
    def unread(cls, source_table: str | None, number: int | None) -> "Part":
        return cls(source_table, number, damaged=True, rows_lost=True)


@dataclass(frozen=True, eq=False)
class FileRecord:
    path: str
    location: str
    size: int
    is_mock: bool
    auction_id: int | None = None
    status: Status = Status.SKIPPED
    reason: str | None = None
    sha256: str | None = None
    format: str | None = None
    layout: str | None = None
    dialect: str | None = None
    date_order: str | None = None
    owner: str | None = None
    provisional: bool = False
    latest_entry: dt.datetime | None = None
    first_round: int | None = None
    last_round: int | None = None
    rows_read: int = 0
    rows_kept: int = 0
    rows_rejected: int = 0
    rows_deleted: int = 0
    place: str | None = None
    recipe: str | None = None
    # Only for a file read in this run:
    parts: tuple[Part, ...] = ()
    findings: tuple[Finding, ...] = ()
    shares: tuple["FileRecord", ...] = ()  # of its other auctions, where it has several

    @property
    def key(self) -> AuctionKey:
        return AuctionKey() if self.auction_id is None else AuctionKey(abs(self.auction_id), self.is_mock)

    @property
    def name(self) -> str:
        return self.location.rpartition("/")[2]

    @property
    def folder(self) -> str:
        return self.location.rpartition("/")[0]

    @property
    def is_a_share(self) -> bool:
        return self.path.endswith(self.key.share_of(""))

    @property
    def has_data(self) -> bool:
        """Whether it gave rows of the FCC's tables that we know, or showed that there were none."""
        return self.status in (Status.CONVERTED, Status.PARTIAL)

    @property
    def outlives_its_file(self) -> bool:
        return self.has_data or self.status in (Status.UNMAPPED, Status.UNPLACED)

    def failed_with(self, *codes: str) -> bool:
        return self.status == Status.FAILED and any(finding.code in codes for finding in self.findings)
