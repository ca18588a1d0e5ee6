"""Every rejection rule of sections 3.1 and 3.2 of Auction 102's notice."""

import json

import fcc_rounds
import pytest
from fcc_rounds.checks.upload import connect_for_uploads, judge, rules, upload_text
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import cli, convert, put

# Every block has 10 bidding units. L has 2 blocks and U has 5. PEA003 was not selected. Eligibility is 70.
# Bidder 1 has no results yet. After round 1, bidder 2 holds 2 of PEA001-L and 4 of PEA001-U; prices run 100 to 110.
PRODUCTS = [(f"PEA00{n}", category, supply) for n in (1, 2, 3) for category, supply in (("L", 2), ("U", 5))]
STATE = {
    "bidder_markets.csv": "market_number,frn,selected_market\n"
    + "".join(f"PEA00{n},{frn},{'N' if n == 3 else 'Y'}\n" for frn in (1, 2) for n in (1, 2, 3)),
    "bidder_status.csv": "round,frn,eligibility,commitment,next_round_eligibility\n1,1,70,,\n1,2,90,600,70\n",
    "sample_bids_round_001.csv": "round,market_number,category,bidding_units,supply,bid_amount,quantity\n"
    + "".join(f"1,{m},{c},10,{s},100,0\n" for m, c, s in PRODUCTS),
    "results.csv": "round,market_number,category,frn,processed_demand\n1,PEA001,L,2,2\n1,PEA001,U,2,4\n",
    "product_status.csv": "round,market_number,category,posted_price,next_round_clock_price,bidding_units,supply\n"
    + "".join(f"1,{m},{c},100,110,10,{s}\n" for m, c, s in PRODUCTS),
}
FIRST = "round,market_number,category,quantity,bid_amount\n"
LATER = "round,market_number,category,quantity,bid_amount,bid_type,switch_to_category\n"
L, U = "2,PEA001,L,2,110,Simple,\n", "2,PEA001,U,4,110,Simple,\n"
UPLOADS = [
    (FIRST + "1,PEA001,L,2,100\n1,PEA002,U,5,100\n\n", []),
    ("\ufeffnote,quantity,bid_amount,category,market_number,round\nhi,0,100,L,PEA001,001\n", []),
    ("round,market_number,category,Quantity,bid_amount\n1,PEA001,L,2,100\n", [(1, "missing_header")]),
    (FIRST + "1,PEA001,L,2,100\n\n1,PEA002,U,1,100\n", [(3, "blank_line")]),
    (FIRST + '1,PEA001,L,2,1,00\n1,PEA001,"U,1,100\n', [(2, "not_csv"), (3, "not_csv")]),
    (LATER + L + U + U, []),
    (FIRST + "1,PEA001,U,5,100\n1,PEA001,U,4,100\n", [(3, "over_eligibility")]),
    (FIRST + "2,PEA001,L,2,100\n", [(2, "wrong_round")]),
    (FIRST + "1,PEA001,UI,1,100\n1,PEA999,L,1,100\n", [(2, "invalid_product"), (3, "invalid_product")]),
    (FIRST + "1,PEA003,L,0,100\n", [(2, "market_not_selected")]),
    (
        FIRST + "1,PEA001,L,3,100\n1,PEA001,U,1.5,100\n1,PEA002,L,-1,100\n1,PEA002,U,,100\n",
        [(n, "invalid_quantity") for n in (2, 3, 4, 5)],
    ),
    (FIRST + "1,PEA001,U,5,100\n1,PEA002,U,3,100\n", [(3, "over_eligibility")]),
    (FIRST + '1,PEA001,L,1,101\n1,PEA001,U,1,"$100"\n', [(2, "price_not_opening"), (3, "price_not_opening")]),
    (LATER + L + "\n" + U + "2,PEA002,L,,110,Simple,\n2,PEA002,U,1,100,Simple,\n", []),
    (LATER + L + "2,PEA001,U,3,103,Simple,\n2,PEA001,U,1,108,Simple,\n2,PEA002,U,4,110,Simple,\n", []),
    (LATER + "2,PEA001,L,1,105,Switch,U\n", []),
    (FIRST + "2,PEA001,L,2,110\n2,PEA001,U,4,110\n", [(1, "missing_header")]),
    (LATER.replace(",switch_to_category", "") + "2,PEA001,L,1,105,Switch\n" + U[:-2], [(1, "missing_header")]),
    (LATER + L, [(None, "missing_product")]),
    (LATER + L + U.replace("2,", "3,", 1), [(3, "wrong_round")]),
    (LATER + L + U + "2,PEA002,U,2,110,Simple,\n", [(4, "over_eligibility")]),
    (LATER + "2,PEA002,U,2,110,Simple,\n2,PEA001,L,1,105,Switch,U\n", [(3, "over_eligibility")]),
    (
        LATER + "2,PEA001,L,1,99,Simple,\n2,PEA001,U,1,111,Simple,\n",
        [(2, "price_out_of_range"), (3, "price_out_of_range")],
    ),
    (LATER + L + U.replace("Simple", "Proxy"), [(3, "invalid_bid_type")]),
    (LATER + L + U.replace("4", ""), [(3, "invalid_quantity")]),
    (LATER + L + U.replace("110", "109"), [(3, "maintain_below_clock")]),
    (LATER + L + "2,PEA001,U,3,103,Simple,\n2,PEA001,U,3,108,Simple,\n", [(4, "repeated_quantity")]),
    (
        LATER + L + "2,PEA001,U,2,109,Simple,\n2,PEA001,U,3,103,Simple,\n2,PEA001,U,1,105,Simple,\n",
        [(3, "not_monotonic")],
    ),
    (LATER + "2,PEA001,L,1,103,Switch,U\n2,PEA001,L,0,108,Simple,\n", [(3, "mixed_bid_types")]),
    (LATER + "2,PEA001,L,1,105,Switch,U\n" + U, [(3, "row_for_switch_target")]),
    (LATER + "2,PEA001,L,2,105,Switch,U\n", [(2, "switch_not_a_reduction")]),
    (
        LATER + "2,PEA001,L,1,105,Switch,\n2,PEA001,U,3,105,Switch,UI\n",
        [(2, "invalid_switch_category"), (3, "invalid_switch_category")],
    ),
    (LATER + "2,PEA001,L,0,105,Switch,U\n", [(2, "switch_over_supply")]),
    (
        LATER + "2,PEA001,L,1,105,Switch,U\n2,PEA001,U,3,105,Switch,L\n",
        [
            (2, "row_for_switch_target"),
            (3, "row_for_switch_target"),
            (3, "switch_both_ways"),
            (3, "switch_over_supply"),
        ],
    ),
]


def converted(folder, names):
    for name in names:
        put(folder / "Auction_102" / name, STATE[name])
    assert convert(folder / "Auction_102", folder / "out").exit_code == 0
    return folder / "out"


@pytest.fixture(scope="module")
def state(tmp_path_factory):
    return converted(tmp_path_factory.mktemp("upload"), STATE)


@pytest.fixture(scope="module")
def connection(state):
    with connect_for_uploads(state) as db:
        yield db


@pytest.fixture
def db(connection):
    with connection.cursor() as cursor:
        yield cursor.begin()


@pytest.mark.parametrize(
    ("content", "violations"), UPLOADS, ids=[str(v[-1][1] if v else "accepted") for _, v in UPLOADS]
)
def test_an_upload_gets_exactly_its_violations(content, violations, db, tmp_path):
    later = "bid_type" in content or "110" in content
    verdict = judge(db, upload_text(put(tmp_path / "bids.csv", content)), "2" if later else "1")
    assert [(violation.line, violation.code) for violation in verdict.violations] == violations
    assert (verdict.round, verdict.exit_code) == (1 + later, int(bool(violations)))
    assert all(violation.message for violation in verdict.violations)
    assert violations or verdict.unjudged == []


def test_every_rule_has_an_upload_that_breaks_it():
    assert {code for _, violations in UPLOADS for _, code in violations} == {rule.name for rule in rules()}


def test_a_rule_that_needs_a_missing_file_is_said_to_be_unjudged(tmp_path):
    out = converted(tmp_path, ["results.csv"])
    run = cli("check-upload", put(tmp_path / "bids.csv", LATER + L + U), "--frn", "0000000002", "-d", out, "--json")
    needs = {rule["code"]: rule["needs"] for rule in json.loads(run.stdout)["unjudged"]}
    assert (run.returncode, needs["market_not_selected"]) == (0, "my_bidder_markets")
    assert {"over_eligibility", "price_out_of_range", "invalid_quantity"} < needs.keys()


def test_an_edited_sample_is_no_evidence_for_itself(tmp_path):
    edited = STATE["sample_bids_round_001.csv"].replace("1,PEA001,L,10,2,100,0", "1,PEA001,L,10,2,90,1")
    upload = put(tmp_path / "Auction_102/sample_bids_round_001.csv", edited)
    verdict = fcc_rounds.check_upload(upload, "1", converted(tmp_path, ["bidder_markets.csv"]))
    assert "price_not_opening" in [rule.code for rule in verdict.unjudged]


def test_a_missing_results_file_does_not_set_the_round_back(tmp_path):
    put(tmp_path / "Auction_102/my_bidder_status.csv", "round,frn,eligibility,commitment\n2,2,70,660\n")
    upload = put(tmp_path / "bids.csv", LATER + (L + U).replace("2,PEA", "3,PEA"))
    verdict = fcc_rounds.check_upload(upload, "2", converted(tmp_path, ["results.csv"]))
    assert (verdict.round, verdict.violations) == (3, [])
    assert "missing_product" in [rule.code for rule in verdict.unjudged]


def test_an_unknown_bidder_is_an_error(state, tmp_path):
    with pytest.raises(FccRoundsError, match="no clock bidder with FRN 9"):
        fcc_rounds.check_upload(put(tmp_path / "bids.csv", FIRST), "9", state)


def test_the_command_says_each_violation_with_its_line_and_rule(state, tmp_path):
    upload = put(tmp_path / "bids.csv", LATER + L.replace("110", "109"))
    run = cli("check-upload", upload, "--frn", "2", "-d", state)
    places = [line.split(": ")[:2] for line in run.stdout.splitlines()]
    assert (run.returncode, places) == (1, [["line 2", "maintain_below_clock"], ["file", "missing_product"]])
    assert run.stderr == "Auction 102, round 2: the upload would be rejected, with 2 violations.\n"
    sound = cli("check-upload", put(upload, LATER + L + U), "--frn", "2", "-d", state)
    assert (sound.returncode, sound.stdout, sound.stderr) == (
        0,
        "",
        "Auction 102, round 2: the upload breaks no rule.\n",
    )
