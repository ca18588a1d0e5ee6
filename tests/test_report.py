import shutil

import fcc_rounds
import pytest
from playwright.sync_api import sync_playwright

from fixtures.archives import write_smr

from .helpers import SIMULATED, copy_of, edit, need_tool, put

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
    fcc_rounds.convert(src, folder / "out")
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
    assert 'class="chart"' not in page.partition('id="auction-110"')[2]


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
        assert page.locator(".chart").count() == 12
        assert HOSTILE in page.locator("#auction-27 table").first.inner_text()
        page.evaluate(
            "Plotly.Fx.hover(document.querySelectorAll('#auction-27 .chart')[3], [{curveNumber: 0, pointNumber: 2}])"
        )
        assert HOSTILE in page.locator("#auction-27 .hovertext").text_content()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert (errors, requests) == ([], [report.as_uri()])
