"""Edited tables are right or warned of, and a few overrides correct them. Every bidder here is simulated."""

import csv
import io
import os
import random
import tomllib
from typing import NamedTuple

import fcc_rounds
import pytest
from fcc_rounds.model.layouts import builtin_layouts

from fixtures import smr, smr_files, snapshot_files
from fixtures.archives import played
from tests.helpers import SHARED, SIMULATED, UNIFIED, Read, consented, convert, needs_shared, put, query, tables, text

SEEDS = range(*map(int, os.environ.get("FCC_ROUNDS_SEEDS", "0:1").split(":")))
COMPARED = (*(name for name in UNIFIED if name != "auctions"), "awards", "reverse_awards", "stations")
WORDS = ["firm", "price", "net_price", "Net_x", "bidder_id", "amount", "id", "value", "Winner", "name", "x1", "Bid Amt"]


def smr_table(kind):
    def rows(number):
        auction, high_bids = smr.new_auction(20, "VPC", ["A"], 8, 4, seed=3), []
        for now in auction.rounds(3, 6):
            found = smr_files.round_tables(auction, now, high_bids)[kind]
        names = smr_files.EDITIONS[20][kind].split()
        return [names, *([row[name] for name in names] for row in found)]

    return rows


def snapshot(family):
    def rows(number):
        found = getattr(snapshot_files, family)(played(number, licenses=6, bidders=4, rounds=3), 3)
        if isinstance(found, bytes):
            return [line.split("\t")[:13] for line in found.decode("cp1252").replace("\t\r", "\r").splitlines()]
        return [row for row in found if len(row) == max(map(len, found))]

    return rows


def clock_table(name):
    def rows(number):
        path = min(SIMULATED.glob(f"Auction_102/*/{name}_round_002.csv"))
        header, *body = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")))
        return [header, *([number, *row[1:]] for row in body)]

    return rows


def listed(layout, *rows):
    [columns] = [found.columns for found in builtin_layouts() if found.name == layout]
    return lambda number: [list(columns), *([number, *row] for row in rows)]


KINDS = {
    "{}_003S.csv": smr_table("S"),
    "{}_003H.csv": smr_table("H"),
    "{}_003E.csv": smr_table("E"),
    "{}market.csv": snapshot("press"),
    "{}markets.csv": snapshot("export"),
    "{}press1.csv": snapshot("paging"),
    "{}_003_item.csv": snapshot("item_file"),
    "{}_003_pwb.csv": snapshot("pwb_file"),
    "Auction_{}/my_bids_round_002.csv": clock_table("my_bids"),
    "Auction_{}/my_product_status_round_002.csv": clock_table("my_product_status"),
    "Auction_{}/results_by_license.csv": listed(
        "results_by_license_113",
        ["AW-CMA001-G", "CMA001", "Here", "G", "Simulated Heron", 1234567, "Small", 25, 8000, 6000, 25],
        ["AW-CMA002-G", "CMA002", "There", "G", "Simulated Osprey", 7654321, "", 0, 500, 500, 0],
    ),
    "Auction_{}/reverse-winning_bids.csv": listed(
        "reverse_winning_bids",
        ["KAAA", 7, "Here", "Simulated TV", 1234567, "UHF", "Go off-air", 9000, "No", "Yes"],
        ["KBBB", 8, "There", "Simulated Radio", 7654321, "UHF", "Go off-air", 700, "No", "No"],
    ),
}


class Edit(NamedTuple):
    original: list  # less what was dropped
    edited: list
    meanings: dict


def edit_columns(rows, fields, rng):
    """`fields` are what the original's columns are read as."""
    columns = [[*column] for column in zip(*rows, strict=True)]
    droppable = [at for at, field in enumerate(fields) if "round" not in (field or "") and at > len(fields) / 2]
    dropped = rng.sample(droppable, rng.randrange(2))
    kept = [(column, fields[at]) for at, column in enumerate(columns) if at not in dropped]
    taken = {str(column[0]).lower().replace(" ", "_") for column in columns}
    words = iter(rng.sample([word for word in WORDS if word.lower().replace(" ", "_") not in taken], 4))
    edited, meanings = [list(column) for column, _ in kept], {}
    for at in rng.sample(range(len(kept)), rng.randrange(3)):
        edited[at][0] = next(words)
        meanings[edited[at][0]] = kept[at][1] or "extra"
    for _ in range(rng.randrange(3)):
        cells = rng.choice([range(1000, 10**6, 1000), [f"Simulated Parent {at % 2}" for at in range(99)]])
        edited.append([next(words), *cells[: len(rows) - 1]])
        meanings[edited[-1][0]] = "extra"
    if rng.random() < 0.5:
        rng.shuffle(edited)
    return Edit(list(zip(*(column for column, _ in kept), strict=True)), list(zip(*edited, strict=True)), meanings)


def by_auction(out):
    found = {}
    for name, rows in tables(out, COMPARED, provenance=False).items():
        for row in rows:
            found.setdefault(row[0], []).append((name, row))
    return found


def warned(out):
    return dict(query(out, "select parse_filename(source_file), message from findings where severity <> 'note'"))


@pytest.mark.parametrize("seed", SEEDS)
def test_edited_columns_are_right_or_warned_of_and_right_once_overridden(seed, tmp_path):
    rng, names, entries = random.Random(seed), {}, []
    for number, (pattern, rows_of) in enumerate(list(KINDS.items()) * 2, 9100):
        name, rows = pattern.format(number), rows_of(number)
        [table] = fcc_rounds.inspect_file(put(tmp_path / "whole" / name, text(rows))).files[0].tables
        edit = edit_columns(rows, table.read_as, rng)
        if Read(put(tmp_path / "original" / name, text(edit.original))).codes:  # it lost a column that it needs
            (tmp_path / "original" / name).unlink()
            continue
        names[number] = put(tmp_path / "edited" / name, text(edit.edited))
        pairs = ", ".join(f'"{heading}" = "{field}"' for heading, field in edit.meanings.items())
        entries.append(f'[[layout]]\nfiles = "{name}"\nrename = {{ {pairs} }}\n')
    convert(tmp_path / "original", tmp_path / "right")
    right, out = by_auction(tmp_path / "right"), tmp_path / "out"
    assert len(names) == len(right) > len(KINDS)

    convert(tmp_path / "edited", out)
    found = by_auction(out)
    loud = {
        path
        for (path,) in query(
            out, "select location from findings join files on path = source_file where severity <> 'note'"
        )
    }
    silent = {
        n: path.read_text() for n, path in names.items() if found.get(n) != right[n] and path.as_posix() not in loud
    }
    assert (silent, bool(loud)) == ({}, True)
    tomllib.loads(fcc_rounds.draft(out))

    put(tmp_path / "edited/fcc-rounds.toml", "\n".join(entries))
    convert(tmp_path / "edited", out)
    assert (warned(out), by_auction(out)) == ({}, right)


A38 = "select count(*), count(distinct bidder_id), sum(amount), sum(net_amount) from winners where auction_id = 38"
A38_IS = [(8, 3, 24_052_000, 20_961_500)]
P78 = A38.replace("38", "78"), [(4, 4, 3_001_000, 2_554_350)]
R3 = "select (select count(*) from products), count(*), sum(amount), (select count(*) from withdrawals) from bids"
AWARDS = "select count(*), sum(compensation) from reverse_awards"
# What is right, and the words of the draft to change for that, if any. None where there must be no warning at all.
CASES = {
    "renamed-net-and-bidder": (*P78, {'firm = "extra"': 'firm = "high_bidder"', 'price = "extra"': 'price = "net"'}),
    "net-called-price": (*P78, {' price = "gross"': ' price = "net"', '_price = "extra"': '_price = "gross"'}),
    "added-bidder-id": (A38, A38_IS, {'"frn"': '"extra"'}),
    "round-of-bid-called-round": (A38 + " and round = 38", A38_IS, {"round = 37": "round = 38"}),
    "libreoffice-xls-text-formula": ("select count(*), sum(amount) from winners", [(8, 24_052_000)], {}),
    "county-merge-wins": (A38, A38_IS, {}),
    "copy-with-added-row": (A38, A38_IS, {}),
    "reverse-copy-in-millions": (AWARDS, [(12, 1_052_617_219)], {}),
    "round-file-rival-column": ("select count(*), sum(amount) from bids", [(34, 590_384)], {}),
    "headerless-added-column": (R3, [(42, 34, 590_384, 0)], {'"sub_market"]': '"extra"]'}),
    "winners-taken-as-withdrawals": (R3, [(42, 34, 590_384, 1)], {}),
    "appended-eras-rows-dropped": ("select count(*), sum(amount) from winners", [(6, 41_340_000)], None),
    "stacked-high-bids": ("select count(*), sum(amount) filter (round = 3) from results", [(92, 485_067)], None),
    "reverse-split": (AWARDS, [(6, 373_732_837)], None),
    "pivot-sheet-false-alarm": (A38, A38_IS, None),
}


@needs_shared
@pytest.mark.parametrize("case", CASES)
def test_the_reference_cases(case, out, tmp_path):
    (sql, right, changes), src = CASES[case], SHARED / "cases" / case
    summary = fcc_rounds.convert(src, out)
    if changes is not None:
        assert (summary.errors, 1 <= summary.warnings <= 3) == (0, True)
        entries = consented(fcc_rounds.draft(out))
        for old, new in changes.items():
            entries = entries.replace(old, new)
        summary = fcc_rounds.convert(src, out, layouts=put(tmp_path / "mine.toml", entries))
    assert (summary.errors, summary.warnings, query(out, sql)) == (0, 0, right)
