"""write_report(): fill in the page's template."""

from dataclasses import asdict
from decimal import Decimal
from importlib.resources import files

from ...checks.audit import audit
from ...dataset.connection import connect_for, link_warnings, readable
from ...model.errors import FccRoundsError
from ...model.findings import explain
from ...system.paths import AnyPath, user_path
from ...version import VERSION
from ..atomic import replacing
from ..portable_names import without_local_paths
from .charts import charts, overview_charts
from .county_map import county_map
from .facts import auction_facts, fetch, hold_tables, overview
from .replay import replay_data

_EXAMPLES = 3
_SCRIPTS = ("elements", "charts", "table", "map", "replay_data", "replay", "router")  # each after those that it uses
_VERDICTS = {
    "dollars agree": "The gross or the net is as announced, and no figure differs without a known reason.",
    "counts agree": "No announced dollar figure could be compared, but counts such as the licenses sold agree.",
    "differs": "Some figure differs from the announced one, and we know of no reason.",
    "not compared": "No figure could be compared with an announced one.",
}
_TINY_PRICE = 0.001  # for a MHz-pop; four decimals would leave one digit of it


def _number(value: Decimal | float | None, prefix: str = "") -> str:
    return "–" if value is None else prefix + f"{value:,.2f}".removesuffix(".00")


def _short(dollars: Decimal | None) -> str:
    """For a narrow screen: $19.1B."""
    for size, letter in ((10**9, "B"), (10**6, "M"), (10**3, "K")):
        if dollars is not None and abs(dollars) >= size:
            return f"${dollars / size:,.1f}{letter}"
    return _number(dollars, "$")


def _per_unit(dollars: float | None) -> str:
    return "–" if dollars is None else f"${dollars:,.4f}" if dollars >= _TINY_PRICE else f"${dollars:.6f}"


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def write_report(out: AnyPath = "out", file: AnyPath = "report.html", *, links: AnyPath | None = None) -> list[str]:
    """Write one HTML page about a dataset. The page needs no network, and has no local path.

    Args:
        out: The dataset's folder.
        file: The HTML file to write.
        links: A CSV file that says which bidders are one firm.

    Returns:
        A list of warnings, one for each row of `links` that matches no bidder.

    Raises:
        FccRoundsError: The dataset can't be read, or the extra `report` is not installed.
    """
    try:
        import jinja2
        from plotly.offline import get_plotlyjs
    except ImportError as error:
        advice = "run `make report`, or install fcc-rounds with its extra: pip install '.[report]'"
        raise FccRoundsError(f"The report needs {error.name}; {advice}") from error

    with connect_for(out, None, links) as db, readable(out):
        hold_tables(db)
        summary = overview(db)
        auctions = {row["auction_id"]: auction_facts(db, row) for row in fetch(db, "headline", None)}
        portable = without_local_paths(db)
        replays = {number: replay_data(db, number) for number, facts in auctions.items() if facts.rounds}
        checks = [check for check in audit(db, out, True, _EXAMPLES).checks if check.code != "known_difference"]
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": _number, "usd": lambda value: _number(value, "$"), "explain": explain}
    environment.filters |= {"per_unit": _per_unit, "portable": portable, "short": _short}
    environment.tests["has"] = lambda mapping, key: key in mapping
    page = environment.get_template("page.html").render(
        version=VERSION,
        auctions=auctions,
        charts={number: [asdict(chart) for chart in charts(facts)] for number, facts in auctions.items()},
        overview=summary,
        overview_charts=list(map(asdict, overview_charts(summary))),
        county_map=county_map(summary.counties) if summary.counties else None,
        replays=replays,
        verdicts=_VERDICTS,
        checks=checks,
        style=_asset("page.css"),
        plotly=get_plotlyjs(),
        script="\n".join(_asset(f"scripts/{name}.js") for name in _SCRIPTS),
    )
    with replacing(user_path(file)) as path:
        path.write_text(page, encoding="utf-8")
    return link_warnings(out, links)
