"""Populations, bands and counties. The bidders, the prices and the county list here are simulated."""

from decimal import Decimal

import fcc_rounds
import pytest
from fcc_rounds.model import registry

from fixtures.workbook_writers import xlsx_file
from tests.helpers import ROOT, converted, put, query, text

HEADER = ["Auction ID", "Round", "License Name", "Market Name", "Population", "High Bidder", "Gross", "Net"]
COUNTIES = [
    ["FIPS", "COUNTY", "STATE", "2KPOPULATION", "BTA", "CMA"],
    ["01001", "Simulated One", "Alabama", "100.00", 110, 3],
    ["01003", "Simulated Two", "Alabama", "200.00", 110, 0],
    ["01005", "Simulated New", "Alabama", "", 110, ""],
]
DENVER = 2_712_488  # BTA110 in 2000


@pytest.fixture(scope="module")
def areas(tmp_path_factory):
    """Auctions 58, 71 and 78 used the census of 2000, and 12 that of 1990."""
    src = tmp_path_factory.mktemp("areas")
    licenses = {
        58: [
            ("CW-BTA110-F", "Denver", ""),
            ("CW-BTA110-C3", "Denver", 0),
            ("CW-BTA110-C4", "Denver", DENVER + 5),
            ("CW-BTA110-C5", "Denver", 2712),
            ("CW-BTA110-A", "Denver (Partial Market)", 26586),
        ],
        71: [("CW-MTA032-A-1", "Des Moines", "")],
        12: [("CL-CMA269-A", "Cumberland", 101643)],
        73: [("WP-NWA511-E", "Nationwide", "")],
        78: [("AW-CMA003-C", "Chicago", ""), ("CW-BTA110-C1", "Denver", "")],
        909: [("ZZ-BTA110-A", "Denver", 0)],
    }
    for number, rows in licenses.items():
        put(src / f"{number}.csv", text([HEADER, *([number, 1, *row, "Simulated", 1000, 750] for row in rows)]))
    put(src / "Auction_58/FCCCNTY2K.txt", text(COUNTIES))
    peas = [["FCC_PEA_Number", "FIPS", "CountyName", "State"], [7, 1001, "One", "AL"]]
    put(src / "FCC_PEA_website.xlsx", xlsx_file({"t_FCC_PEA_Counties": peas}))
    status = "auction_id,round,county,census_id,population,supply,aggregate_demand,posted_price\n"
    put(src / "county_status.csv", status + "105,1,AL-001,1001,50,7,3,10\n")
    return converted(src, src / "out")


def test_a_files_population_stands_and_a_part_never_gets_its_areas(areas):
    columns = "product_id, population, population_source, whole_area, mhz_pop"
    order = "order by auction_id, product_id"
    assert query(
        areas,
        f"select {columns} from license_prices where auction_id in (12, 58, 71, 73, 909) {order}",
    ) == [
        ("CMA269-A", 101643, "file", False, None),
        ("BTA110-A", 26586, "file", False, 26586 * 30),
        ("BTA110-C3", DENVER, "area", True, DENVER * 10),
        ("BTA110-C4", DENVER + 5, "file", True, (DENVER + 5) * 10),
        ("BTA110-C5", 2712, "file", False, None),
        ("BTA110-F", DENVER, "area", True, DENVER * 10),
        ("MTA032-A-1", None, None, False, None),
        ("NWA511-E", 285_620_445, "area", True, 285_620_445 * 6),
        ("BTA110-A", None, None, True, None),
    ]
    assert query(areas, "select population from winners where product_id = 'BTA110-F'") == [(DENVER,)]
    assert query(areas, "select population from products where product_id = 'BTA110-F'") == [(None,)]


def test_check_lists_only_the_population_that_nothing_explains(areas):
    [found] = [check for check in fcc_rounds.check(areas).checks if check.code == "population"]
    assert (found.status, [row["product_id"] for row in found.rows]) == ("note", ["BTA110-C5"])


def test_the_band_goes_by_service_and_the_credit_by_license(areas):
    columns = "band, frequency_mhz, bandwidth_mhz, credit_pct, year, census"
    assert query(areas, f"select {columns} from license_prices where auction_id = 78 order by product_id") == [
        ("Broadband PCS", 1902.5, 15, 25, 2008, 2000),
        ("AWS-1", 1730, 10, 25, 2008, 2000),
    ]


def test_every_auction_that_sold_spectrum_has_a_name_and_a_sourced_band():
    banded = {row["auction_id"] for row in registry.band_rows() if row["band"] and row["source"]}
    assert registry.auctions().keys() - banded == {901, 1001}
    assert all(entry.name for entry in registry.auctions().values())


def test_counties_share_a_license_to_the_cent_and_belong_to_no_auction(areas):
    shares = "select fips, gross, net, population from county_prices where product_id = 'BTA110-F'"
    assert query(areas, shares) == [
        ("01001", Decimal("333.33"), 250, 904163),
        ("01003", Decimal("666.67"), 500, 1808325),
    ]
    assert query(areas, "select sum(gross) from county_prices where auction_id = 58") == [(3000,)]
    one_county = "select fips, gross, bandwidth_mhz, mhz_pop from county_prices where auction_id = 105"
    assert query(areas, one_county) == [("01001", 30, 30, 1500)]
    assert query(areas, "select area from area_counties where fips = '01001' order by 1") == [
        (area,) for area in ("BTA110", "CMA003", "NWA255", "NWA511", "PEA007")
    ]
    assert query(areas, "select county, state from counties limit 1") == [("Simulated One", "Alabama")]
    assert query(
        areas, "select distinct auction_id from files where layout like '%count%' and path not like '%status%'"
    ) == [(None,)]


def test_the_report_has_a_map_and_colours_by_band(areas, tmp_path):
    fcc_rounds.write_report(areas, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("</main>")[0]
    assert page.count('data-name="Autauga, AL"') == 1 and page.count("<path ") > 3000
    assert "<dt>leader</dt>" in page and "<dt>bidder</dt>" not in page


@pytest.mark.parametrize("version", [1, 2])
def test_an_earlier_dataset_gets_its_census_and_band_as_it_is(version):
    wanted = [(1990, "VHF Public Coast", 1998)]
    assert query(ROOT / f"tests/data/dataset_v{version}", "select census, band, year from license_prices") == wanted


def test_a_permit_has_no_population_in_any_table(src, out):
    put(src / "37_market.txt", text([["market", "freq_block", "market_desc", "population"], ["FM233", "C", "Here", 0]]))
    assert query(converted(src, out), "select population from products") == [(None,)]
