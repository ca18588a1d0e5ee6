"""XML tables that are recognized by their fields."""

import re
from types import SimpleNamespace

import fcc_rounds
import pytest
from fcc_rounds.readers.xml import stream

from fixtures import smr, xml_files
from tests.helpers import Read, convert, converted, problems, put, query, text

ROUNDS = 7
NAME = f"9006_{ROUNDS:03d}_database_cumulative.xml"
HOLDINGS = "select round, product_id, bidder_id, amount, net_amount, bid_round from results order by all"
WITHDRAWALS = "select round, product_id, bidder_id, amount, net_amount, bid_round from withdrawals order by all"


@pytest.fixture(scope="module")
def sim():
    auction = smr.new_auction(9006, "CMA", ["A", "B"], 12, 5, 1)
    found = SimpleNamespace(rows={True: [], False: []}, holdings=[], withdrawals=[])

    def fact(number, bid):
        return (number, f"{bid.license.market}-{bid.license.block}", bid.bidder.account, bid.amount, bid.net, bid.round)

    for now in auction.rounds(ROUNDS, 8):
        for named, rows in found.rows.items():
            rows.append(xml_files.round_rows(auction, now, named) + xml_files.stated_rows(auction, now, named))
        found.holdings += sorted(fact(now.number, item.standing) for item in auction.licenses if item.standing)
        found.withdrawals += [fact(now.number, bid) for bid in now.withdrawn]
    found.whole = b"".join(found.rows[True])
    assert found.withdrawals
    return found


def save(src, rows, name=NAME):
    put(src / name, xml_files.HEAD + rows + xml_files.TAIL)


def table(rows, name):
    return b"".join(re.findall(rb"(?s)<%b>.*?</%b>" % (name, name), rows))


@pytest.mark.parametrize("cells", [300, stream.GRID_CELLS], ids=["many sheets", "one sheet"])
def test_tables_of_any_name_give_net_amounts_and_withdrawals(sim, src, out, cells, monkeypatch):
    monkeypatch.setattr(stream, "GRID_CELLS", cells)
    monkeypatch.setattr(stream, "PIECE_BYTES", 2000)
    save(
        src,
        sim.whole.replace(b"ALL_BIDS", b"T1")
        .replace(b"CONSIDERED_BIDS", b"T2")
        .replace(b"SIM_WITHDRAWN", b"WITHDRAWALS"),
    )
    converted(src, out)
    assert (query(out, HOLDINGS), query(out, WITHDRAWALS), problems(out)) == (sim.holdings, sim.withdrawals, [])
    assert query(out, "select count(*), count(random_num) from results") == [(len(sim.holdings),) * 2]
    assert query(out, "select count(*) from product_status") == [(12 * ROUNDS,)]
    assert query(out, "select rows_read from files") == [(len(re.findall(b"<auction_id>", sim.whole)),)]
    assert query(out, "select name, mapped_to from unmapped_tables where name not like '%\\_t_' escape '\\'") == [
        ("auction_9006_sim_items", "results, product_status"),
        ("auction_9006_withdrawals", "withdrawals"),
    ]
    assert query(out, "select count(*) from unmapped.auction_9006_sim_items") == [(12 * ROUNDS,)]
    assert fcc_rounds.check(out).exit_code == 0


def test_round_files_and_anonymous_copies_add_nothing(sim, src, out):
    save(src, sim.whole)
    save(src, b"".join(sim.rows[False]), NAME.replace(".xml", "_anonymous.xml"))
    for number, rows in enumerate(sim.rows[False], 1):
        restated = table(b"".join(sim.rows[False][: number - 1]), b"SIM_WITHDRAWN")
        save(src, rows + restated, f"9006_{number:03d}_database_round_anonymous.xml")
    converted(src, out)
    assert (query(out, HOLDINGS), query(out, WITHDRAWALS), problems(out)) == (sim.holdings, sim.withdrawals, [])
    assert fcc_rounds.check(out).exit_code == 0


def test_a_standing_bid_that_is_named_in_one_round_is_named_in_all(sim, src, out):
    for number in range(1, ROUNDS + 1):
        save(src, sim.rows[number == ROUNDS][number - 1], f"9006_{number:03d}_database_round.xml")
    last = {(row[1], row[5]) for row in sim.holdings if row[0] == ROUNDS}
    wanted = [(*row[:2], row[2] if (row[1], row[5]) in last else None, *row[3:]) for row in sim.holdings]
    assert (query(converted(src, out), HOLDINGS), problems(out)) == (wanted, [])
    assert [(check.code, check.rows) for check in fcc_rounds.check(out).checks if check.status == "failed"] == []


def test_a_table_that_states_the_holders_outranks_the_marks(sim, src, out):
    save(src, sim.whole.replace(b"<pwb>Y", b"<pwb>N", 1))
    convert(src, out)
    assert (query(out, HOLDINGS), problems(out)) == (sim.holdings, [("warning", "copies_disagree", NAME)])


@pytest.mark.parametrize(("edit", "code"), [(b"<pwb_amount>", "repeats_rival"), (b"<pwb_amount>1", "sheets_disagree")])
def test_of_two_tables_with_the_same_fields_one_counts(sim, src, out, edit, code):
    holders = table(sim.rows[True][1], b"SIM_ITEMS").replace(b"SIM_ITEMS", b"A_COPY").replace(b"<pwb_amount>", edit, 1)
    save(src, table(sim.whole, b"ALL_BIDS").replace(b"ALL_BIDS", b"MY_BIDS") + holders + sim.whole)
    convert(src, out)
    assert query(out, HOLDINGS) == sim.holdings
    assert query(out, "select count(*) from bids") == [(sim.whole.count(b"<ALL_BIDS>"),)]
    assert query(out, "select code from findings where value = 'A_COPY'") == [(code,)]
    mapped = "select mapped_to is not null from unmapped_tables where name = 'auction_9006_a_copy'"
    assert query(out, mapped) == [(code == "repeats_rival",)]


@pytest.mark.parametrize(
    "fields",
    [
        "round bidder_name pwb_amount net_pwb_amount round_of_pwb",
        "round market pw_bidder pwb_amount round_of_pwb",
        "round item_name pwb_amount min_accept",
        "round item_name bidder_name bid_amount bid_round",
        "round item_name bidder_name bid_amount pwb_amount round_of_pwb",
        "round item_name bidder_name pw_bidder pwb_amount round_of_pwb",
        "item_name pw_bidder pwb_amount round_of_pwb",
        "round item_name pwb_amount round_of_pwb round_of_withdrawal withdrawn_pwb_amount",
    ],
)
def test_a_table_that_only_shares_some_words_stays_text(src, fields):
    save(src, f"<T>{''.join(f'<{name}>1</{name}>' for name in fields.split())}</T>".encode())
    read = Read(src / NAME)
    assert (read.record.status, read.unmapped, read.codes) == ("unmapped", [["1"] * len(fields.split())], [])


def test_withdrawals_come_from_a_text_file_too(src, out):
    header = "round item_name bidder_name round_of_withdrawal round_withdrawn_pwb_placed withdrawn_pwb_amount penalty"
    rows = [[number, "AW-CMA001-A", "Simulated", 3, 2, 500, 0] for number in (8, 9)]
    put(src / "9006_009_withdrawals.txt", text([header.split(), *rows], "\t"))
    assert query(converted(src, out), WITHDRAWALS) == [(3, "CMA001-A", "Simulated", 500, None, 2)]
    assert (problems(out), query(out, "select count(*) from unmapped.auction_9006_withdrawals")) == ([], [(2,)])
