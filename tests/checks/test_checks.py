"""Each check passes on the simulated archives, and fails on its own planted fault."""

import duckdb
import fcc_rounds
import pytest
from fcc_rounds.checks.audit import checks, run_check

from fixtures.archives import write_clock, write_smr
from tests.helpers import SIMULATED, convert, copy_of, edit, put, query

SMR, CLOCK = "where auction_id = 20 and round = 2", "where auction_id = 102 and round = 2"
FAULTS = [
    (
        "unread_data",
        "insert into findings (severity, code, source_file) select 'error', 'truncated', min(source_file) from bids",
    ),
    (
        "bids_kept_as_text",
        "insert into findings (auction_id, severity, code, source_file, source_table) "
        "values (20, 'warning', 'unknown_table', 'odd.txt', 'all_bids'); delete from bids where auction_id = 20",
    ),
    ("population", "update products set population = 7"),
    ("round_gap", f"delete from rounds {SMR}"),
    ("missing_file", "delete from ledger.parts where auction_id = 27 and round = 2 and source_table = 'all_bids'"),
    (
        "missing_file",
        f"delete from ledger.parts {CLOCK} and source_file = (select min(source_file) from results {CLOCK})",
    ),
    *(
        ("repeated_key", f"insert into {t} from {t} limit 1")
        for t in ("bids", "results", "withdrawals", "product_status", "bidder_status")
    ),
    ("unlisted_bidder", "delete from raw.bidder_cross_reference where bidder_num = 102"),
    ("absent_file", "delete from ledger.parts where auction_id = 27 and round = 5 and source_table = 'withdrawals'"),
    ("stray_file", "insert into ledger.stray_files values ('bids/auction_20 (conflicted copy).parquet')"),
    ("credit_not_applied", f"update results set net_amount = amount {SMR}"),
    ("submitted_activity", f"update bidder_status set activity = eligibility + 1 {CLOCK}"),
    ("late_start", "update auctions set first_round = 2"),
    ("unfinished", "update product_status set aggregate_demand = supply + 1 where auction_id = 102"),
    ("bid_below_minimum", f"update bids set amount = 1 {SMR}"),
    ("net_amount", f"update results set net_amount = net_amount + 2 {SMR}"),
    ("high_bid_not_placed", f"update results set amount = amount + 1 {SMR}"),
    ("high_bid_not_placed", f"update results set bid_round = 0 {SMR}"),
    (
        "high_bid_not_placed",
        "delete from ledger.parts where source_table in ('all_bids', 'markets_and_bidders'); "
        "update results set amount = 999999 where auction_id = 20 and round = 7",
    ),
    ("high_bid_not_highest", f"update bids set amount = amount * 9 {SMR}"),
    ("high_bid_not_highest", "delete from results where auction_id = 20 and round = 7 and source_row = 1"),
    ("bid_count", f"update product_status set new_bids = new_bids + 1 {SMR}"),
    ("withdrawal_not_standing", "update withdrawals set amount = amount + 1"),
    ("eligibility_grew", f"update bidder_status set eligibility = eligibility * 9 {SMR}"),
    ("waivers_grew", f"update bidder_status set waivers_remaining = 9 {SMR}"),
    *(
        ("round_totals", f"update raw.round_statistics set {c} = {c} + 1 {SMR}")
        for c in ("new_bids", "total_high_bids", "gross_high_bids", "net_high_bids")
    ),
    *(
        ("round_totals", f"update raw.miscellaneous_statistics set {c} = {c} + 1 {SMR}")
        for c in ("waivers", "bids_withdrawn")
    ),
    ("bidder_totals", f"update bidder_status set commitment = commitment + 1 {SMR}"),
    ("bid_out_of_range", f"update bids set amount = clock_price + 1 {CLOCK}"),
    ("price_point", f"update bids set price_point = price_point - 0.00001 {CLOCK}"),
    ("switch_unpaired", "delete from bids where switch_role = 'to'"),
    ("opening_price", f"update product_status set opening_price = opening_price - 1 {CLOCK}"),
    ("posted_price", f"update product_status set price = clock_price + 1 {CLOCK}"),
    ("demand_over_supply", f"update bids set quantity = 6 {CLOCK}"),
    ("commitment", f"update bidder_status set commitment = commitment + 1 {CLOCK}"),
    ("net_commitment", f"update bidder_status set net_commitment = net_commitment + 1 {CLOCK}"),
    ("activity_over_eligibility", f"update bidder_status set activity = eligibility + 1 {CLOCK}"),
    ("eligibility_carry", f"update bidder_status set eligibility = eligibility + 1 {CLOCK}"),
    ("notice_format", "update raw.my_bids set market_number = 'PEA-05'"),
    ("notice_format", "update raw.my_results set category = 'X'"),
    ("notice_format", "update raw.my_product_status set posted_price = 10.5"),
    ("notice_format", "update raw.my_bidder_status set bidding_credit_pct = 20"),
    ("notice_format", "update raw.my_bidder_status set req_commitment = -1"),
]
CHECKS = {query.name: query for query in checks()}


@pytest.fixture(scope="module")
def writable(dataset, tmp_path_factory):
    path = tmp_path_factory.mktemp("checks") / "copy.duckdb"
    fcc_rounds.export(dataset, path)
    with duckdb.connect(path) as db:
        yield db


@pytest.fixture
def db(writable):
    writable.begin()
    yield writable
    writable.rollback()


def test_every_check_applies_to_the_simulated_archives_and_passes(dataset):
    checks = [check for check in fcc_rounds.check(dataset).checks if check.group != "reverse"]
    assert [check.code for check in checks if check.status != "passed"] == ["population"]  # they are invented
    assert {"altered_file", *(code for code, _ in FAULTS)} == {check.code for check in checks}


@pytest.mark.parametrize(("code", "fault"), FAULTS)
def test_a_planted_fault_is_found(code, fault, db):
    db.execute(fault)
    result = run_check(db, CHECKS[code], limit=2)
    notes = ("late_start", "unfinished", "absent_file", "credit_not_applied", "submitted_activity", "population")
    assert result.status == ("note" if code in notes else "failed")
    assert all(row["detail"] for row in result.rows)
    assert 0 < len(result.rows) <= 2 * len(result.failures)


def test_an_invented_auction_that_is_not_known_as_a_sample_differs_from_the_published_outcome(db):
    assert run_check(db, CHECKS["published_outcome"], 100).status == "not_applicable"
    db.execute("delete from ledger.samples")
    published = run_check(db, CHECKS["published_outcome"], 100)
    assert (published.code, published.status, set(published.failures)) == ("published_outcome", "failed", {20, 27, 102})
    assert any(row["detail"].startswith("rounds: 7 here, 44 in http") for row in published.rows)


def test_a_fault_in_a_source_file_is_traced_to_its_row(src, out):
    copy_of(SIMULATED / "Auction_27/Results/txt", src)
    edit(src / "T001_050/27_002S.TXT", b"\t10920.00", b"\t10290.00")
    assert convert(src, out).exit_code == 0
    result = fcc_rounds.check(out)
    [failed] = [check for check in result.checks if check.status == "failed"]
    [row] = failed.rows
    assert (result.exit_code, failed.code, row["source_row"]) == (1, "net_amount", 1)
    assert row["source_file"].endswith("27_002S.TXT")


def test_a_part_of_an_auction_raises_no_alarm(src, out):
    """Each part is an auction of its own."""
    parts = {9120: "Auction_20/**/20_003?.DBF", 9121: "Auction_20/**/*H.TXT"}
    for auction, pattern in parts.items():
        for path in SIMULATED.glob(pattern):
            put(src / path.name.replace("20_", f"{auction}_"), path.read_bytes())
    convert([src, *SIMULATED.glob("Auction_20/**/20_006.MDB"), *SIMULATED.glob("Auction_102/*/my_bids*")], out)
    results = fcc_rounds.check(out).checks
    assert [check.code for check in results if check.status == "failed"] == []
    for auction in (*parts, 20, 102):
        assert {auction in check.judged for check in results if auction not in check.failures} == {True, False}


@pytest.mark.parametrize("lost", ["my_results_round_004.csv", "*_002.csv", "*_00[34].csv"])
def test_one_clock_bidders_missing_files_are_noticed_and_leave_its_figures_null(lost, out):
    bidder = min((SIMULATED / "Auction_102").iterdir())
    convert(set(SIMULATED.glob("Auction_102/*/*")) - set(bidder.glob(lost)), out)
    [failed] = [check for check in fcc_rounds.check(out).checks if check.status == "failed"]
    assert (failed.code, {row["bidder_id"] for row in failed.rows}) == ("missing_file", {bidder.name[-10:]})
    unknown = query(out, "select distinct bidder_id from bidder_exposure where exposure is null")
    assert unknown == ([] if "results" in lost else [(bidder.name[-10:],)])


def test_the_generator_obeys_the_rules_with_another_seed_and_size(src, out):
    write_smr(src, 20, licenses=20, bidders=6, rounds=10, bids_per_round=25, formats=["dbf", "mdb"], seed=7)
    write_smr(src, 40, licenses=9, bidders=4, rounds=53, bids_per_round=4, formats=["dbf"], seed=7)
    write_clock(src, markets=5, bidders=4, drop_rate=0.4, seed=7)
    assert convert(src, out).findings == []
    checks = [check for check in fcc_rounds.check(out).checks if check.group not in ("reference", "reverse")]
    assert {check.status for check in checks} == {"passed"}
