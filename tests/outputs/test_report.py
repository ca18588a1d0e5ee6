import re
import shutil

import fcc_rounds
import pytest

from fixtures.archives import write_smr
from tests.helpers import SIMULATED, convert, copy_of, edit, need_tool, put, query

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
    for number, price in ((22, 100_000), (35, 900_000)):
        put(src / f"{number}market.csv", f"Round,License Name,High Bidder,Gross\n9,CW-BTA001-C,Simulated,{price}\n")
    put(src / "counties.csv", "FIPS,County,Population,BTA\n01001,Simulated,1000,1\n")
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
    assert all(words in section(report, "warnings") for words in ("40_006E.DBF", "A file could not be read in full"))
    assert "Its bids are simulated." in section(report, "auction-9003")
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


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need_tool(chromium, "Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, report):
    """Offline, on a wide screen. It must raise no error, and ask for nothing but the report."""
    with browser.new_context(viewport={"width": 1280, "height": 800}, offline=True) as context:
        page, errors, requests = context.new_page(), [], set()
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.add(request.url.partition("#")[0]))
        page.goto(report.as_uri())
        yield page
    assert (errors, requests - {"about:blank"}) == ([], {report.as_uri()})


def visit(page, address):
    page.evaluate("address => { history.pushState(null, '', address); return route() }", address)


def shown(page):
    return page.locator("main > section:visible").evaluate_all("sections => sections.map(section => section.id)")


def rows(page, title):
    table = page.locator(f'section:visible table[aria-label="{title}"] tbody tr')
    return table.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")


def as_shown(report, sql, *kinds):
    def cell(value, kind):
        return "–" if value is None else {"": "{}", "n": "{:,}", "$": "${:,.0f}"}[kind].format(value)

    return [list(map(cell, row, kinds)) for row in query(report.with_name("out"), sql)]


def test_each_part_has_an_address_that_back_and_a_reload_respect(page):
    assert shown(page) == ["overview"]
    page.select_option("nav select", "auction-40")
    assert (shown(page), page.evaluate("document.activeElement.textContent")[:10]) == (["auction-40"], "Auction 40")
    page.click("#auction-40 .tabs a:has-text('Rounds')")
    page.click("button:has-text('Earlier')")
    page.reload()
    page.wait_for_selector("#auction-40 .replay tbody tr")
    assert (page.url[-19:], page.locator(".replay select option:checked").inner_text()) == (
        "#auction-40/round/5",
        "Round 5",
    )
    for _ in range(3):
        page.go_back()
    page.wait_for_selector("#overview:visible")

    steps = page.evaluate("history.length")
    page.focus("nav select")
    for key in ("ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    assert (shown(page), page.evaluate("history.length")) == (["overview"], steps)
    page.keyboard.press("Enter")
    assert shown(page) == [page.locator("nav option").nth(2).get_attribute("value")]


def test_back_on_the_map_shows_the_chosen_auction_and_a_price_stands_by_the_pointer(page):
    pytest.importorskip("bokeh_sampledata")
    state = "[document.querySelector('#map select').value, document.querySelector('#map .legend').textContent]"
    visit(page, "#map")
    usual = page.evaluate(state)
    other = page.locator("#map option:not(:checked)").first.get_attribute("value")
    page.select_option("#map select", other)
    chosen = page.evaluate(state)
    page.goto("about:blank")
    page.go_back()
    assert page.evaluate(state) == chosen and chosen[1] != usual[1]
    page.mouse.move(700, 440)
    assert abs(page.locator("#map output").bounding_box()["y"] - 440) < 60


def test_the_rounds_of_an_smr_auction_are_those_of_the_tables(page, report):
    for number in range(2, 7):  # the first has more bids than a page shows
        visit(page, f"#auction-40/round/{number}")
        this = f"where auction_id = 40 and round = {number}"
        licenses = f"""select product_id, coalesce(bidder_name, 'Nobody'), amount, next_price, new_bids
            from product_status left join results using (auction_id, round, product_id) {this} order by 1"""
        found = [[row[0], *row[2:]] for row in rows(page, "Licenses after the round")]
        assert found == as_shown(report, licenses, "", "", "$", "$", "n")
        events = f"""select 'Bid', bidder_name, product_id, amount from bids {this}
            union all select 'Withdrawal', bidder_name, product_id, amount from withdrawals {this}
            union all select 'Waiver', bidder_name, null, null from waiver_report {this}
            union all select format('Reduction of {{:,}} units', eligibility_reduction), bidder_name, null, null
                from reduction_report {this}"""
        assert sorted(rows(page, "What happened")) == sorted(as_shown(report, events, "", "", "", "$"))

    table = page.locator("section:visible .replay > div > div").nth(1)
    table.locator("th button", has_text="Price").click()
    dearest = rows(page, "Licenses after the round")[0]
    last = "from results where auction_id = 40 and round = 6"
    assert [dearest[3:4]] == as_shown(report, f"select max(amount) {last}", "$")
    table.locator("input").fill(dearest[0].lower())
    assert rows(page, "Licenses after the round") == [dearest]
    table.locator("a", has_text=dearest[0]).click()
    page.wait_for_selector("table[aria-label='After each round']")
    history = (
        f"select round, price from product_status where (auction_id, product_id) = (40, '{dearest[0]}') order by 1"
    )
    assert [[row[0], row[2]] for row in rows(page, "After each round")] == as_shown(report, history, "", "$")


def test_the_rounds_of_a_clock_auction_are_those_of_the_tables(page, report):
    for number in (1, 3):
        visit(page, f"#auction-102/round/{number}")
        products = f"""select product_id, price, supply, aggregate_demand from product_status
            where auction_id = 102 and round = {number} order by 1"""
        found = [[row[0], *row[2:5]] for row in rows(page, "Products after the round")]
        assert found == as_shown(report, products, "", "$", "n", "n")
    [(bidder,)] = query(report.with_name("out"), "select bidder_id from bidders where auction_id = 102")
    visit(page, f"#auction-102/bidder/{bidder}")
    held = (
        "select round, sum(quantity), sum(quantity * amount) from results where auction_id = 102 group by 1 order by 1"
    )
    assert [row[:3] for row in rows(page, "After each round")] == as_shown(report, held, "", "n", "$")


def test_on_a_narrow_screen_the_charts_draw_and_names_stay_text(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.querySelector('table.auctions').getBoundingClientRect().right") <= 390
    visit(page, "#auction-27")
    page.wait_for_function(
        "[...document.querySelectorAll('#auction-27 .chart')].every(c => c.querySelector('.trace path'))"
    )
    assert page.locator("#auction-27 .chart").count() == 4
    assert HOSTILE in page.locator("#auction-27 table").first.inner_text()
    page.evaluate(
        "Plotly.Fx.hover(document.querySelectorAll('#auction-27 .chart')[3], [{curveNumber: 0, pointNumber: 2}])"
    )
    assert page.locator("#auction-27 .hovertext").text_content().endswith(f"Held after this round by {HOSTILE}")
    visit(page, "#auction-27/round/3")
    assert HOSTILE in [row[0] for row in rows(page, "Bidders after the round")]
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
