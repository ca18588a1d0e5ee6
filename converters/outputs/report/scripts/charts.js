// Draw charts with Plotly.

const FEW_TICKS = 10;

function axisLayout({ title, kind, money }, values) {
  const axis = { fixedrange: true, automargin: true, gridcolor: "#e8ecf0", zerolinecolor: "#b9c2cc", tickprefix: money ? "$" : "" };
  if (title) axis.title = { text: title, standoff: 4 };
  const known = values.filter((value) => value !== null);
  const [lowest, highest] = [Math.min(...known), Math.max(...known)];
  if (kind === "log") {
    const decades = Math.log10(highest / lowest);
    const small = highest < 100 ? { tickformat: "~g" } : {};
    return { ...axis, ...small, type: "log", dtick: decades > 7 ? 2 : decades > 1.5 ? 1 : "D2", minorloglabels: "complete" };
  }
  // Rounds, years and bids are whole numbers, so a short axis must not get ticks between them.
  if (kind === "whole") {
    return { ...axis, showgrid: false, zeroline: false, tickformat: "d", dtick: highest - lowest < FEW_TICKS ? 1 : undefined };
  }
  return { ...axis, rangemode: "tozero", dtick: highest <= 6 ? 1 : undefined };
}

function drawChart(element, { x, y, traces }) {
  const layout = {
    margin: { l: 56, r: 16, t: 8, b: 44 },
    font: { family: "system-ui, sans-serif", size: 12, color: "#5b6775" },
    showlegend: false,
    hovermode: "closest",
    xaxis: axisLayout(x, traces.flatMap((trace) => trace.x)),
    yaxis: axisLayout(y, traces.flatMap((trace) => trace.y)),
  };
  if (y.kind === "category") {
    layout.yaxis = { fixedrange: true, automargin: true, autorange: "reversed", tickvals: traces[0].y, ticktext: traces[0].labels };
  }
  Plotly.newPlot(element, traces, layout, { displayModeBar: false, responsive: true });
}

// Each chart's data is in the JSON element that follows it. It is drawn when it is first shown.
function drawChartsIn(part) {
  for (const chart of part.querySelectorAll(".chart")) {
    if (chart.data) Plotly.Plots.resize(chart);
    else drawChart(chart, JSON.parse(chart.nextElementSibling.textContent));
  }
}
