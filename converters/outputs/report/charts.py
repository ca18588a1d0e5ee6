"""The report's charts, as Plotly figures in plain JSON. A chart with no data is left out."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...model.wording import counted, dollars
from .facts import Facts, Overview, Rows, grouped

# Okabe and Ito's colours, which stay distinct for colour-blind readers; their yellow is too pale for a line.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#8a7a1e")
_GREY, _INK = "#b9c2cc", "#1d2733"
_DEAREST = 10
_FEWEST_DOTS = 3
_LABEL_LENGTH = 20
Trace = dict[str, Any]


@dataclass(frozen=True)
class Axis:
    title: str = ""
    kind: str = "linear"  # or log, whole for rounds and years, or category
    money: bool = False


_ROUNDS = Axis("Round", "whole")


@dataclass(frozen=True)
class Chart:
    title: str
    note: str
    traces: list[Trace]
    x: Axis
    y: Axis
    legend: Sequence[tuple[str, str]] = ()  # colour and text; the page draws it, so that long names can wrap


def _label(text: object) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(str(text), quote=False)


def _points(rows: Rows, column: str) -> Trace:
    """A missing round breaks the line, where joining its neighbours would invent values."""
    values = {row["round"]: None if row[column] is None else float(row[column]) for row in rows}
    rounds = sorted({*values, *(number + 1 for number in values if number < max(values))})
    return {"x": rounds, "y": [values.get(number) for number in rounds]}


def _lines(title: str, note: str, money: bool, series: list[tuple[str, Trace]]) -> Chart | None:
    series = [(name, trace) for name, trace in series if any(y is not None for y in trace["y"])]
    if len({x for _, trace in series for x, y in zip(trace["x"], trace["y"], strict=True) if y is not None}) < 2:
        return None  # one round makes no path; the figures and tables have it
    value = "%{y:$,.0f}" if money else "%{y:,}"
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"size": 5 if len(trace["x"]) <= 60 else 2},
            "meta": _label(name),
            **trace,
            "hovertemplate": f"%{{meta}}<br>Round %{{x}}: {value}{'<br>%{text}' * ('text' in trace)}<extra></extra>",
        }
        for (name, trace), colour in zip(series, COLOURS, strict=False)
    ]
    legend = [(colour, name) for (name, _), colour in zip(series, COLOURS, strict=False)]
    return Chart(title, note, traces, _ROUNDS, Axis(money=money), legend)


def _top(shown: int, total: int, noun: str, by: str) -> str:
    return f"The top {shown} of {total:,} {noun}, by {by}. " if total > shown else ""


def _revenue(facts: Facts) -> Chart | None:
    """With a mark on each round that had withdrawals, since those explain every fall."""
    clock = "Posted price times the lesser of supply and demand. Net is known only with no excess demand."
    series = [("Gross", _points(facts.rounds, "gross_revenue")), ("Net", _points(facts.rounds, "net_revenue"))]
    chart = _lines("Revenue by round", clock if facts.headline["format"] == "clock" else "", True, series)
    rows = [row for row in facts.rounds if row["withdrawals"] and row["gross_revenue"] is not None]
    if chart is None or not rows:
        return chart
    texts = [f"{counted(row['withdrawals'], 'withdrawal')}, of {dollars(row['withdrawn'])}" for row in rows]
    marks = _dots([row["round"] for row in rows], [row["gross_revenue"] for row in rows], texts, "Round %{x}", size=11)
    marks["marker"] = {"color": _INK, "size": 11, "symbol": "triangle-down"}
    return replace(chart, traces=[*chart.traces, marks], note="▼ marks a round with withdrawals.")


def _bids(facts: Facts) -> Chart | None:
    if len(facts.rounds) < 2 or not any(row["new_bids"] for row in facts.rounds):
        return None
    bars = {"type": "bar", "marker": {"color": COLOURS[0]}, "hovertemplate": "Round %{x}: %{y:,} bids<extra></extra>"}
    return Chart("Bids by round", "", [_points(facts.rounds, "new_bids") | bars], _ROUNDS, Axis())


def _product_name(row: dict[str, Any]) -> str:
    return " ".join(filter(None, (row["product_id"], row["market_name"])))


def _price_path(rows: Rows) -> tuple[str, Trace]:
    trace, holders = _points(rows, "price"), {row["round"]: row["holders"] for row in rows}
    name = _product_name(rows[0])
    if not any(holders.values()):
        return name, trace
    changed = [holders.get(number) != holders.get(number - 1) for number in trace["x"]]
    trace |= {
        "meta": _label(name),
        "text": [_label(f"Held after this round by {holders.get(number) or 'nobody'}") for number in trace["x"]],
        "marker": {"size": [7 if change else 0 for change in changed], "opacity": 1, "line": {"width": 0}},
    }
    return f"{name}, last held by {rows[-1]['holders'] or 'nobody'}", trace


def _product(row: dict[str, Any], longest: int | None = None) -> str:
    name = _product_name(row)
    return _label(name if name == name[:longest] else f"{name[:longest].rstrip()}…")


def _dots(x: Sequence[Any], y: Sequence[Any], texts: Sequence[str], figures: str, size: int) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": list(map(float, x)),
        "y": list(map(float, y)),
        "text": texts,
        "marker": {"color": COLOURS[0], "size": size, "opacity": 0.6},
        "hovertemplate": f"%{{text}}<br>{figures}<extra></extra>",
    }


def _dearest(facts: Facts) -> Chart | None:
    rows = [row for row in facts.holdings if row["gross"]][:_DEAREST]
    if len(rows) < 2:
        return None
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [float(row["gross"]) for row in rows],
        "y": list(range(len(rows))),
        "labels": [_product(row, _LABEL_LENGTH) for row in rows],
        "hovertext": [f"{_product(row)}<br>{_label(row['name'])}" for row in rows],
        "marker": {"color": COLOURS[0]},
        "hovertemplate": "%{hovertext}<br>%{x:$,.0f}<extra></extra>",
    }
    noun = "holdings" if any(row["quantity"] > 1 for row in rows) else "licenses"
    return Chart(f"The dearest {noun}", "Gross price.", [bars], Axis(money=True), Axis(kind="category"))


def _price_and_population(facts: Facts) -> Chart | None:
    rows = facts.populations
    if len({row["population"] for row in rows}) < _FEWEST_DOTS:
        return None
    people, prices = ([row[column] for row in rows] for column in ("population", "price"))
    dots = _dots(people, prices, list(map(_product, rows)), "%{y:$,.0f} for %{x:,} people", size=5)
    note = "The gross price of one license, on log scales."
    if rows[0]["total"] > len(rows):
        note += f" An even sample of {len(rows):,} of the {rows[0]['total']:,}."
    return Chart("Price against population", note, [dots], Axis("Population", "log"), Axis(kind="log", money=True))


def _over_time(rows: Rows, column: str, figure: str, colour: str = COLOURS[0]) -> Trace:
    names = [_label(f"Auction {row['auction_id']}: {row.get('band') or row['name']}") for row in rows]
    dots = _dots([row["year"] for row in rows], [row[column] for row in rows], names, figure, size=9)
    return dots | {"marker": {"color": colour, "size": 9, "opacity": 0.8}}


def overview_charts(overview: Overview) -> list[Chart]:
    axes, found = (Axis("Year", "whole"), Axis(kind="log", money=True)), []
    if len(dated := [row for row in overview.finished if row["year"]]) >= 2:
        note = "One dot for each auction, in the year of its close, on a log scale. Not adjusted for inflation."
        found.append(Chart("Gross revenue over time", note, [_over_time(dated, "gross", "%{y:$,.0f}")], *axes))
    if len(overview.bands) >= 2:
        by_band = list(grouped(overview.bands, "band").items())
        series = [(colour, band, rows) for colour, (band, rows) in zip(COLOURS, by_band, strict=False)]
        if others := [row for _, rows in by_band[len(COLOURS) :] for row in rows]:
            series.append((_GREY, "Other bands", others))
        traces = [_over_time(rows, "per_mhz_pop", "%{y:$,.4f}", colour) for colour, _, rows in reversed(series)]
        note = "One dot for each auction and band, on a log scale. The bands that raised the most have colours."
        found.append(Chart("Gross price per MHz-pop over time", note, traces, *axes, [row[:2] for row in series]))
    return found


def charts(facts: Facts) -> list[Chart]:
    """Paths where there are several rounds of prices, else what one round can show."""
    shows_bidding = not facts.headline["only_snapshots"] and len({row["gross_revenue"] for row in facts.rounds}) > 1
    paths = _paths(facts) if shows_bidding or facts.headline["bids"] or len(facts.rounds) > 2 else ()
    has_price_paths = any(len(rows) > 2 for rows in facts.prices.values())
    stills = () if has_price_paths else (_dearest(facts), _price_and_population(facts))
    return [chart for chart in (*stills, *paths, *_stages(facts)) if chart]


def _stages(facts: Facts) -> Sequence[Chart | None]:
    """Of a reverse auction."""

    def series(column: str) -> list[tuple[str, Trace]]:
        return [(f"Stage {stage}", _points(rows, column)) for stage, rows in facts.reverse_rounds.items()]

    clock = "For each unit of a station's volume. Stages with the same clock lie on one another."
    return (
        _lines("Base clock price", clock, True, series("base_clock_price")),
        _lines("Stations still bidding", "After each round.", False, series("bidding_count")),
    )


def _paths(facts: Facts) -> Sequence[Chart | None]:
    head = facts.headline
    demand = [("Demand", _points(facts.demand, "demand")), ("Supply", _points(facts.demand, "supply"))]
    eligibility = [(rows[0]["name"], _points(rows, "eligibility")) for rows in facts.eligibility.values()]
    prices = list(map(_price_path, facts.prices.values()))
    held = "A dot marks a change of hands; point at it for the holder."
    return (
        _revenue(facts),
        _lines("Demand against supply", "Blocks, summed over the products in the dataset.", False, demand),
        _bids(facts),
        _lines(
            "Eligibility by bidder",
            _top(len(eligibility), head["bidders"], "bidders", "eligibility") + "In bidding units.",
            False,
            eligibility,
        ),
        _lines(
            "Prices and who held the product",
            _top(len(prices), head["products"], "products", "price") + held * any("text" in t for _, t in prices),
            True,
            prices,
        ),
    )
