"""license_prices, winner_totals and firms."""

import fcc_rounds
import pytest
from fcc_rounds.model import registry
from fcc_rounds.model.errors import FccRoundsError

from tests.helpers import converted, put, query, text

HEADER = ["Round", "License Name", "hhbidder", "frn", "Round of High Bid", "Gross", "Net", "Population", "License Size"]
CUT = "Simulated Consolidated Maritime Holdings"
# Each auction's bidders, with their FRNs.
BIDDERS = {
    24: [
        "Simcell Partnership, d/b/a Sim Wireless",
        "SIMULATED RADIO, INC.",
        "Twin Paging, LLC|1",
        "Simulated Radio II",
    ],
    66: ["Simcell Partnership|7", "Simulated Radio Inc", "Twin Paging LLC|2", CUT, "Nickname"],
    300: ["A New Name Entirely|7", "Twin Paging Inc.", f"{CUT} of Nowhere, L.P.", "Nickname"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    src = tmp_path_factory.mktemp("prices")
    for auction, bidders in BIDDERS.items():
        size = 100 if auction == 24 else ""
        rows = [
            [9, f"AW-CMA00{at}-A", *bidder.partition("|")[::2], 1, 4000, 3000, 1000 if at < 4 else "", size]
            for at, bidder in enumerate(bidders, 1)
        ]
        put(src / f"{auction}_9_item.txt", text([HEADER, *rows], "\t"))
    return converted(src, src / "out")


def test_bandwidth_is_the_files_in_its_unit_else_the_tables_else_null(folder):
    prices = "select auction_id, bandwidth_mhz, mhz_pop, gross_per_mhz_pop, net_per_mhz_pop from license_prices"
    assert query(folder, f"{prices} where area = 'CMA001'") == [
        (24, 0.1, 100, 40, 30),
        (66, 20, 20000, 0.2, 0.15),
        (300, None, None, None, None),
    ]


def test_every_bandwidth_and_registry_entry_has_a_source():
    rows = registry.band_rows()
    assert {4, 5, 7, 10, 11, 16, 17, 18, 66, 73, 96, 97, 102, 105, 107, 110} <= {row["auction_id"] for row in rows}
    assert all(row["source"] and row["mhz"] != 0 for row in rows)
    assert all(entry.source for entry in registry.auctions().values())


def test_a_clock_winner_owes_its_last_commitment(dataset):
    last = "from bidder_status where auction_id = 102 and round = 4 and commitment > 0 order by all"
    owed = query(dataset, f"select bidder_id, commitment, coalesce(net_commitment, commitment) {last}")
    assert query(dataset, "select bidder_id, gross, net from winner_totals where auction_id = 102 order by all") == owed
    assert any(gross > net for _, gross, net in owed)


def linked(folder, **options):
    groups = (
        "select list(bidder_name order by auction_id), list(matched_by order by auction_id) from firms group by firm_id"
    )
    with fcc_rounds.connect(folder, **options) as db:
        return db.execute(f"{groups} having count(*) > 1 order by all").fetchall()


def test_firms_link_by_frn_and_by_the_same_name_and_not_in_doubt(folder):
    assert linked(folder) == [
        (["SIMULATED RADIO, INC.", "Simulated Radio Inc"], ["name", "name"]),
        ([BIDDERS[24][0], "Simcell Partnership", "A New Name Entirely"], ["name", "frn", "frn"]),
        ([CUT, f"{CUT} of Nowhere, L.P."], ["name", "name"]),
    ]


def test_a_users_links_join_whole_firms(folder, tmp_path):
    links = put(tmp_path / "links.csv", "firm,frn,bidder_name\nParent,7,\nParent,,simulated radio inc\n")
    assert [(len(names), set(how)) for names, how in linked(folder, links=links) if "user" in how] == [(5, {"user"})]
    with pytest.raises(FccRoundsError, match=r"links.csv, row 3: an earlier row"):
        linked(folder, links=put(links, "firm,frn\nOne,7\nTwo,007\n"))
