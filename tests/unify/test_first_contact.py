"""One auction in dialects drawn at random. What is right comes from the simulation, not from a conversion."""

import datetime as dt
import os
import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import compress

import pytest
from fcc_rounds.model import registry

from fixtures import dialects, smr
from tests.helpers import connect, convert, fetch, put, tables

# FCC_ROUNDS_SEEDS=100:160 tries others.
SEEDS = range(*map(int, os.environ.get("FCC_ROUNDS_SEEDS", "0:8").split(":")))
ROUNDS = 11
PIECEMEAL = len(SEEDS) // 2  # of the archives are also converted in two random parts
# Real auctions, so that the registry has their dates.
DATED = [entry for entry in registry.auctions().values() if entry.start_date and entry.end_date]
FACTS = {
    "bids": "round, market, who, amount, net_amount, placed_at",
    "results": "round, market, who, amount, net_amount, bid_round, placed_at",
    "withdrawals": "round, market, who, amount, net_amount, bid_round",
    "bidder_status": "round, who, waiver_type is not null, eligibility, waivers_remaining",
    "product_status": "round, market, next_price, price, new_bids",
}
NOT_IN_1994 = ("net_amount", "waiver_type is not null", "new_bids")


def facts_of(auction, now, dialect):
    held = [item.standing for item in auction.licenses if item.standing]

    def of_bid(bid):
        return now.number, bid.license.market, bid.bidder.number, bid.amount, bid.net

    return {
        "bids": [(*of_bid(bid), bid.at) for bid in now.bids],
        "results": [(*of_bid(bid), bid.round, bid.at) for bid in held],
        "withdrawals": [(*of_bid(bid), bid.round) for bid in now.withdrawn],
        "bidder_status": [
            (now.number, b.number, b.waived, dialect.published_eligibility(b), b.waivers) for b in auction.bidders
        ],
        "product_status": [
            (now.number, item.market, item.minimum, item.standing and item.standing.amount, item.new_bids)
            for item in auction.licenses
        ],
    }


class Archive:
    def __init__(self, seed, entry):
        self.number, self.dialect = entry.auction_id, dialects.draw(seed)
        if entry.start_date.year > 1999 and self.dialect.dates.startswith("{0:%y"):  # 01/10/30 could be anything
            self.dialect = replace(self.dialect, dates=dialects.DATES[0])
        auction = smr.new_auction(20, "VPC", ["" if self.dialect.edition == 27 else "A"], 10, 4, seed=3)
        auction.number, auction.first_day = self.number, dt.datetime.combine(entry.start_date, dt.time(9))
        self.numbers = {key: b.number for b in auction.bidders for key in (str(b.number), b.account, b.name)}
        self.files, self.truth, high_bids = [], defaultdict(list), []
        for now in auction.rounds(ROUNDS, 4):
            self.files += ((now.number, *file) for file in dialects.round_files(auction, now, high_bids, self.dialect))
            for table, rows in facts_of(auction, now, self.dialect).items():
                self.truth[table] += rows

    def write(self, root, wanted=lambda number, kind: True):
        parts = defaultdict(list)
        for number, kind, path, data in self.files:
            if wanted(number, kind):
                parts[path].append(data)
        return [put(root / path, dialects.joined(of_file)) for path, of_file in parts.items()]

    def shown(self, table, rows):
        """The rows, without the columns that this dialect's files don't have."""
        absent = NOT_IN_1994 if self.dialect.is_of_1994 else ()
        if self.dialect.formats == ("mdb",):  # only the round files have a time of day, and a withdrawn bid's round
            absent = ("placed_at", "bid_round") if table == "withdrawals" else ("placed_at",)
        is_shown = [column not in absent for column in FACTS[table].split(", ")]
        return Counter(tuple(compress(row, is_shown)) for row in rows)

    def found(self, db, table):
        columns = FACTS[table].split(", ")
        query = f"select {FACTS[table].replace('who', 'bidder_id')} from {table} where auction_id = {self.number}"
        who = columns.index("who") if "who" in columns else None
        rows = db.execute(query).fetchall()
        return [tuple(self.numbers.get(cell, cell) if at == who else cell for at, cell in enumerate(r)) for r in rows]

    def wrong(self, db):
        """The rows that have a value which no true row has, or that count twice. A NULL is not wrong."""

        def could_be(row, true):
            return all(cell is None or cell == value for cell, value in zip(row, true, strict=True))

        return [
            (table, row)
            for table in FACTS
            for row, count in self.shown(table, self.found(db, table)).items()
            if count > sum(could_be(row, true) for true in self.shown(table, self.truth[table]).elements())
        ]


def warnings(db, archive):
    query = f"select code, message from findings where severity <> 'note' and auction_id = {archive.number}"
    return fetch(db, query)


@pytest.fixture(scope="module")
def archives():
    return [Archive(seed, entry) for seed, entry in zip(SEEDS, DATED, strict=False)]


def test_every_dialect_gives_the_same_tables_in_any_order(archives, src, out, tmp_path):
    written = [archive.write(src) for archive in archives]
    summary = convert(src, out, check=True)
    with connect(out, " ".join([*FACTS, "findings"])) as db:
        for archive in archives:
            assert (warnings(db, archive), archive.wrong(db)) == ([], []), archive.dialect
            for table, truth in archive.truth.items():
                assert archive.shown(table, archive.found(db, table)) == archive.shown(table, truth), archive.dialect
    assert (summary.exit_code, [check.code for check in summary.audit.checks if check.status == "failed"]) == (0, [])

    files = [file for of_archive in written[:PIECEMEAL] for file in of_archive]
    random.Random(SEEDS[0]).shuffle(files)
    for share in (files[: len(files) // 8], files[len(files) // 8 :]):
        convert(share, tmp_path / "piecemeal")
    names = [*FACTS, "bidders", "products", "rounds", "findings", "raw.all_bids", "raw.withdrawals", "raw.high_bids"]
    numbers = {archive.number for archive in archives[:PIECEMEAL]}
    whole = {name: [row for row in rows if row[0] in numbers] for name, rows in tables(out, names).items()}
    assert tables(tmp_path / "piecemeal", names) == whole


@pytest.mark.parametrize("part", ["a few rounds", "one kind of file"])
def test_a_part_of_an_archive_gives_no_wrong_value_in_silence(part, archives, src, out):
    for seed, archive in zip(SEEDS, archives, strict=False):
        rng = random.Random(seed)
        if part == "a few rounds":
            first = rng.randrange(1, ROUNDS - 1)
            archive.write(src, lambda number, kind, first=first: first <= number < first + 3)
        else:
            # Alone, these files can't show their unusual meaning. The manual says so.
            unfit = {"xref", "E"} if archive.dialect.eligibility_gives_the_next_round else {"xref"}
            unfit |= {"H"} if archive.dialect.is_of_1994 and archive.dialect.unknowns.h_is_before_withdrawals else set()
            only = rng.choice(sorted({kind for _, kind, _, _ in archive.files} - unfit))
            archive.write(src, lambda number, kind, only=only: kind == only)
    convert(src, out)
    with connect(out, " ".join([*FACTS, "findings"])) as db:
        quiet = [archive for archive in archives if not warnings(db, archive)]
        assert [(archive.dialect, wrong) for archive in quiet if (wrong := archive.wrong(db))] == []
    assert len(quiet) >= len(archives) / 3
