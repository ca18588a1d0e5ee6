"""check_upload(): judge a clock bid upload by the rules under schemas/upload/.

Unlike the converter, this takes the file strictly as it is written, because the FCC's system does.
A rule selects rows with a column `ok`: false is a violation, and NULL means that data is missing.
"""

import csv
import io
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..dataset.connection import connect_for, readable
from ..dataset.engine import Connection
from ..dataset.views import names_in
from ..model import resources
from ..model.errors import FccRoundsError, ReadError
from ..readers.encoding import to_utf8
from ..readers.text.lines import refuse_long_lines
from ..system.paths import AnyPath, user_path

_COLUMNS = ("round", "market_number", "category", "quantity", "bid_amount", "bid_type", "switch_to_category")
_LINES = pa.schema(
    [("line", pa.int64()), ("blank", pa.bool_()), ("fault", pa.string()), *((c, pa.string()) for c in _COLUMNS)]
)
_MAX_BYTES = 64 * 1024**2


@dataclass(frozen=True)
class Violation:
    """A rule that an upload breaks."""

    line: int | None  # None for the file as a whole
    code: str
    message: str
    rule: str


@dataclass(frozen=True)
class Unjudged:
    """A rule that could not be judged, because the dataset lacks what it `needs`."""

    code: str
    rule: str
    needs: str
    lines: list[int]


@dataclass(frozen=True)
class Verdict:
    """What `check_upload` found."""

    auction_id: int
    round: int
    auction_closed: bool  # by the round before, as far as the dataset shows
    violations: list[Violation]
    unjudged: list[Unjudged]

    @property
    def exit_code(self) -> int:
        return int(bool(self.violations))

    def to_dict(self) -> dict[str, Any]:
        return {"exit_code": self.exit_code} | asdict(self)


def upload_text(path: Path) -> str:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise ReadError("is over 64 MiB, which no upload comes near")
        data = path.read_bytes()
        refuse_long_lines(io.BytesIO(data))
        return to_utf8(data)[0].decode("utf-8-sig")
    except (OSError, ReadError) as error:
        raise FccRoundsError(f"{path}: {getattr(error, 'strerror', None) or error}") from error


def _parse(text: str) -> tuple[list[str], list[dict[str, Any]]]:
    """The header, and each row's line number and cells. A column with no header is None."""
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    header: list[str] | None = None
    lines: list[dict[str, Any]] = []
    while True:
        line = {"line": reader.line_num + 1, "blank": False}
        try:
            cells = next(reader, None)
        except csv.Error as error:
            lines.append(line | {"fault": f"not valid CSV: {error}"})
            header = header or []
            continue
        if cells is None:
            return header or [], lines
        if header is None:
            header = cells
        elif not any(cell.strip() for cell in cells):
            lines.append(line | {"blank": True})
        elif any(cells[len(header) :]):
            lines.append(line | {"fault": f"{len(cells)} cells under {len(header)} headers"})
        else:
            row = dict(zip(header, cells + [""] * len(header), strict=False))
            lines.append(line | {name: row.get(name) for name in _COLUMNS})


def _find_bidder(db: Connection, frn: str, auction: int | None) -> None:
    db.execute(
        "create table bidder as select auction_id, bidder_id from bidders "
        "where frn = $frn and auction_id = coalesce($auction, auction_id)",
        {"frn": frn.strip().zfill(10), "auction": auction},
    )
    auctions = [str(row[0]) for row in db.execute("select auction_id from bidder order by all").fetchall()]
    if not auctions:
        raise FccRoundsError(f"The dataset has no clock bidder with FRN {frn}. Convert that bidder's downloads first.")
    if len(auctions) > 1:
        raise FccRoundsError(f"FRN {frn} bids in auctions {' and '.join(auctions)}; choose one with --auction.")


def rules() -> list[resources.Query]:
    return resources.queries("upload")


def connect_for_uploads(out: AnyPath) -> Connection:
    used = names_in(" ".join(query.sql for query in [resources.query("upload/steps", "state"), *rules()]))
    return connect_for(out, ["bidders", *used])


def judge(db: Connection, text: str, frn: str, auction: int | None = None) -> Verdict:
    header, lines = _parse(text)
    _find_bidder(db, frn, auction)
    db.register("header", pa.table({"name": pa.array(header, pa.string())}))
    db.register("lines", pa.Table.from_pylist(lines, _LINES))
    db.execute(resources.query("upload/steps", "state").sql)
    auction_id, number, closed = db.execute("select auction_id, round, closed from now").fetchall()[0]
    violations, unjudged = [], []
    for rule in rules():
        if rule.tags["rounds"] not in ("all", "first" if number == 1 else "later"):
            continue
        found = db.execute(
            f"select line, ok, detail from (\n{rule.sql}\n) where ok is not true order by all"
        ).fetchall()
        violations += [Violation(line, rule.name, detail, rule.about) for line, ok, detail in found if ok is False]
        if open_lines := [line for line, ok, _ in found if ok is None]:
            needs = rule.tags.get("needs", "the required columns")
            unjudged.append(Unjudged(rule.name, rule.about, needs, [line for line in open_lines if line]))
    violations.sort(key=lambda violation: (violation.line is None, violation.line or 0))
    return Verdict(auction_id, number, closed, violations, unjudged)


def check_upload(file: AnyPath, frn: str, out: AnyPath = "out", *, auction: int | None = None) -> Verdict:
    """Find every reason why the FCC's system for Auction 102 would reject a file of bids.

    Args:
        file: The CSV file to be uploaded in the round after the bidder's last results.
        frn: The bidder's FCC Registration Number.
        out: The folder of a dataset that has this bidder's downloads.
        auction: The auction, if the bidder is in several.

    Returns:
        A `Verdict`, whose `exit_code` is 1 if a rule is broken.

    Raises:
        FccRoundsError: The file can't be read, or the dataset lacks the bidder.
    """
    text = upload_text(user_path(file))
    with connect_for_uploads(out) as db, readable(out):
        return judge(db, text, frn, auction)
