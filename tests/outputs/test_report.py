import re
import shutil

import fcc_rounds
import pytest
from playwright.sync_api import sync_playwright

from fixtures.archives import write_smr
from tests.helpers import SIMULATED, convert, copy_of, edit, need_tool, put

HOSTILE = "</script><b>"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    src = write_smr(folder / "src", 40, licenses=40, bidders=10, rounds=6, bids_per_round=9, formats=["dbf"]).parent
    results = copy_of(SIMULATED / "Auction_27", src / "Auction_27") / "Results"
    edit(results / "txt/27_xref.txt", "Simulada Señal del Cañón".encode("cp1252"), HOSTILE.encode())
    for name in ("dbf/27_xref.dbf", "dbf/27_005E.DBF"):
        (results / name).unlink()
    put(results / "dbf/27_004H.DBF", "")
    put(src / "Auction_40/Results/dbf/40_006E.DBF", "")
    copy_of(min((SIMULATED / "Auction_102").iterdir()), src / "one bidder")
    put(src / "market.csv", "auction_id,market,market_name,population\n110,PEA001,Simulated,5\n")
    convert([src, SIMULATED / "Auction_9003", SIMULATED / "Auction_9006/limited"], folder / "out")
    fcc_rounds.write_report(folder / "out", folder / "report.html")
    return folder / "report.html"


def test_the_page_says_what_was_found_and_what_is_left_out(report):
    page = report.read_text(encoding="utf-8").partition("</main>")[0]
    for words in (
        "Round 4: repaired",
        "Round 5: missing",
        "Round 6: damaged",
        "The top 8 of 40 products",
        "top 8 of 10 bidders",
    ):
        assert words in page
    assert "A file that should have rows is empty." in page
    assert HOSTILE not in page
    assert 'class="chart"' not in section(report, "auction-110")


def section(report, name):
    return report.read_text(encoding="utf-8").partition(f'<section id="{name}">')[2].partition("</section>")[0]


def test_the_overview_comes_first_and_says_which_auctions_agree(report):
    page, overview = report.read_text(encoding="utf-8"), section(report, "overview")
    assert page.index('id="overview"') < page.index('id="auction-')
    states = re.findall(r"<b>(\d+)</b>.*?>(agrees|differs|unfinished|not compared)<", overview, re.DOTALL)
    assert (dict(states)["9003"], dict(states)["102"]) == ("not compared", "not compared")
    assert "The largest buyers" in overview


def test_a_snapshot_has_no_line_chart_and_an_anonymous_auction_has_its_revenue(report):
    titles = re.findall(r'aria-label="(.*?)"', section(report, "auction-9003"))
    assert titles == ["The dearest licenses", "Price against population"]
    assert "Demand against supply" in section(report, "auction-102")
    assert "Simulated: " in section(report, "auction-102") and ">None<" not in section(report, "auction-102")
    assert "Revenue by round" in section(report, "auction-9006")


def test_in_a_browser_the_charts_draw_offline_and_names_stay_text(report):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need_tool(chromium, "Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(viewport={"width": 390, "height": 800}, offline=True).new_page()
        errors, requests = [], []
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        page.wait_for_function("[...document.querySelectorAll('.chart')].every(c => c.querySelector('.trace path'))")
        assert page.locator("#auction-27 .chart").count() == 4
        page.select_option("nav select", "auction-9003")
        assert 0 <= page.locator("#auction-9003").bounding_box()["y"] < 100
        assert HOSTILE in page.locator("#auction-27 table").first.inner_text()
        page.evaluate(
            "Plotly.Fx.hover(document.querySelectorAll('#auction-27 .chart')[3], [{curveNumber: 0, pointNumber: 2}])"
        )
        assert HOSTILE in page.locator("#auction-27 .hovertext").text_content()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert (errors, requests) == ([], [report.as_uri()])
