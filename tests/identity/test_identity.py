"""One product_id for each license, and one bidder_id for each bidder."""

import pytest
from fcc_rounds.identity.licenses import identify_licenses
from fcc_rounds.model.layouts import get_raw_table
from fcc_rounds.model.registry import Auction
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import converted, put, query

HOLDERS = get_raw_table("license_holders")


def products(*spellings, raw_table=HOLDERS):
    return identify_licenses([(raw_table, spelling) for spelling in spellings], Auction(), lambda at: ["one file"])


@pytest.mark.parametrize(
    ("spelling", "service", "area", "block"),
    [
        ({"name": "PCVPC001"}, "PC", "VPC001", None),
        ({"name": "YCBEA001DD"}, "YC", "BEA001", "DD"),
        ({"name": "CNMTA00126"}, "CN", "MTA001", "26"),
        ({"name": "LSBEA001", "block": "B"}, "LS", "BEA001", "B"),
        ({"name": "CWB004C3", "block": "C"}, "CW", "BTA004", "C3"),
        ({"name": "MS-BEA153-AF"}, "MS", "BEA153", "AF"),
        ({"name": "BR-BTA008", "block": "-"}, "BR", "BTA008", None),
        ({"name": "BEA001FA"}, None, "BEA001", "FA"),
        ({"name": "MMFM234C1"}, "MM", "FM234", "C1"),
        ({"name": "TVPST1-47"}, "TV", "PST1", "47"),
        ({"market": "RE12", "block": "0"}, None, "REA012", None),
        ({"area_number": "7", "mta": "1"}, None, "BTA007", None),
        ({"ea": "255", "block": "K"}, None, "NWA255", "K"),
        ({"area_number": "300"}, None, None, None),
        ({"bta": "7", "mta": "1", "block": "D"}, None, "BTA007", "D"),
    ],
)
def test_a_license_is_taken_apart(spelling, service, area, block):
    [product] = products(spelling)
    assert (product.service, product.area, product.block) == (service, area, block)


PARTS = (
    ["", "CW", "CW-", "MM", "WY-"],
    ["B004", "BTA004", "BTA005", "FM2", "FM02", "FM23", "ZZ1", "PACKAGE 1", "x"],
    ["", "C", "-C", "C3", "-C-3", "3", "-0", " #2"],
)
NAMES = st.tuples(*map(st.sampled_from, PARTS)).map("".join) | st.text("ABF-0123 ", min_size=1).map(str.strip).filter(
    bool
)


@given(
    st.sets(NAMES, min_size=2, max_size=25),
    st.sampled_from([None, "C"]),
    st.sampled_from(["license_holders", "high_bids_by_market"]),
)
def test_distinct_names_never_share_a_product_id(names, block, table):
    spellings = [{"name": name, "block": block, "major": "MTA001", "minor": "FM"} for name in sorted(names)]
    assert len({product.product_id for product in products(*spellings, raw_table=get_raw_table(table))}) == len(names)


@pytest.mark.parametrize(
    ("name", "major", "minor", "market"),
    [
        ("CWB004C3", "MTA041", "BTA004", "BTA004"),
        ("MSBEA153AF", "BEA153", "MEA044", "BEA153"),
        ("MMFM2", "MM", "FM2", "FM2"),
    ],
)
def test_the_name_decides_which_grouping_is_the_market(name, major, minor, market):
    spelling = {"name": name, "major": major, "minor": minor}
    assert products(spelling, raw_table=get_raw_table("high_bids_by_market"))[0].market == market


def test_the_round_files_name_the_product_and_a_standing_bid_names_the_bidder(src, out):
    put(src / "9_003H.TXT", "market,freq_block,bid_round,bid_amt,bidder_num\nB004,C3,2,500,7\nB005,C3,2,500,8\n")
    put(src / "9_xref.txt", "bidder_num,co_name\n7,Simulated Cellular Holdings of\n8,Other\n")
    rows = "9,3,CWBTA004C3,Simulated Cellular Holdings of Nowhere,2,500\n9,3,CWBTA005C3,Nick,2,500\n"
    put(src / "final.csv", "Auction ID,Round,License Name,High Bidder,Round of High Bid,Gross\n" + rows)
    assert query(
        converted(src, out),
        "select product_id, area, bidder_id, bidder_name from results join products using (product_id) order by 1",
    ) == [
        ("B004-C3", "BTA004", "7", "Simulated Cellular Holdings of Nowhere"),
        ("B005-C3", "BTA005", "8", "Other"),
    ]
    assert query(out, "select count(*) from bidders") == [(2,)]


def test_codes_that_differ_only_in_case_are_one_product(src, out):
    put(src / "9_001H.TXT", "market,freq_block,bid_amt,bidder_num\nB004,C,5,7\n")
    put(src / "9_002H.TXT", "market,freq_block,bid_amt,bidder_num\nb004,c,5,7\n")
    assert query(converted(src, out), "select distinct product_id from results") == [("B004-C",)]
