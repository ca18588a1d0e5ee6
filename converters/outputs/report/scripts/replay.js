// The pages on which an auction is replayed: a round, a license's history and a bidder's history.

const WHOLE = new Intl.NumberFormat("en-US");
const DOLLARS = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD", trailingZeroDisplay: "stripIfInteger" });
const TABLE_NAMES = { results: "holdings", bids: "bids" };

function replayColumns(address, isClock) {
  const count = (title, key, style) => ({ title, value: (row) => row[key], format: WHOLE.format, style });
  const money = (title, key, style) => ({ ...count(title, key, style), format: DOLLARS.format });
  const link = (kind, to) => to && `#${address}/${kind}/${encodeURIComponent(to.id)}`;
  const nameOf = (bidder) => bidder?.name ?? "Anonymous";
  const holding = ({ bidder, quantity }) => nameOf(bidder) + (isClock ? ` (${quantity})` : "");

  const round = { title: "Round", value: (row) => row.round, format: String, link: (row) => `#${address}/round/${row.round}` };
  const license = { title: isClock ? "Product" : "License", value: (row) => row.product?.id, link: (row) => link("license", row.product), style: "id" };
  const market = { title: "Market", value: (row) => row.product.name, style: "roomy" };
  const bidder = { title: "Bidder", value: (row) => nameOf(row.bidder), link: (row) => link("bidder", row.bidder) };
  const holder = {
    title: isClock ? "Known holders" : "Holder",
    value: (row) => (row.isUnheld && !isClock ? "Nobody" : row.holdings.map(holding).join("; ") || null),
    link: (row) => row.holdings.length === 1 && link("bidder", row.holdings[0].bidder),
    style: isClock ? "roomy" : "",
  };
  const state = isClock
    ? [money("Price", "price"), count("Supply", "supply"), count("Demand", "demand"), money("Next clock price", "next", "roomy"), holder]
    : [holder, money("Price", "price"), money("Next minimum", "next"), count("New bids", "bids")];
  const standing = [count(isClock ? "Blocks held" : "Licenses held", "held"), money("Their price", "amount"), count("New bids", "bids")];
  const status = [count("Eligibility", "eligibility", "roomy"), count("Activity", "activity", "roomy")];
  const kind = ({ kind, quantity }) => (kind === "Reduction" ? `Reduction of ${WHOLE.format(quantity)} units` : kind);
  const event = { title: "Event", value: kind };
  const amount = [...(isClock ? [count("Blocks", "quantity")] : []), money("Amount", "amount")];
  return { round, license, market, bidder, state, standing: [...standing, ...status], event, amount };
}

// Returns its element, and a function that shows a round on it.
function roundPage(auction, address, columns) {
  const { rounds } = auction;
  const visit = (at, options) => go(`${address}/round/${rounds[at].round}`, options);
  const menu = element("select", { ariaLabel: "Round" }, ...rounds.map(({ round }, at) => new Option(`Round ${round}`, at)));
  const slider = element("input", { type: "range", ariaLabel: "Round", max: rounds.length - 1, hidden: rounds.length < 3 });
  const step = (by, text) => element("button", { onclick: () => visit(menu.selectedIndex + by), hidden: rounds.length < 2 }, text);
  const [earlier, later, sentence] = [step(-1, "Earlier"), step(1, "Later"), element("p", { className: "quiet" })];
  onChoice(menu, visit, (at) => visit(at, { replace: true }));
  slider.oninput = () => visit(slider.value, { replace: true });
  const licenses = dataTable(`${columns.license.title}s after the round`, [columns.license, columns.market, ...columns.state]);
  const events = dataTable("What happened", [columns.event, columns.bidder, columns.license, ...columns.amount]);
  const bidders = dataTable("Bidders after the round", [columns.bidder, ...columns.standing]);

  function show(number) {
    const round = rounds.find(({ round }) => String(round) === number) ?? rounds.at(-1);
    const at = (menu.value = slider.value = rounds.indexOf(round));
    [earlier.disabled, later.disabled] = [at === 0, at === rounds.length - 1];
    const lacking = Object.keys(TABLE_NAMES).filter((table) => !round.known.includes(table));
    sentence.textContent =
      (round.gross == null ? "" : `Gross revenue after this round: ${DOLLARS.format(round.gross)}. `) +
      (lacking.length ? `The dataset has no full list of its ${lacking.map((table) => TABLE_NAMES[table]).join(" or ")}. ` : "") +
      `A dash stands for no value, or one that the files don't show.`;
    licenses.setRows(licensesAfter(auction, round));
    events.setRows(auction.events.filter(isIn(round)).sort((a, b) => isBid(a) - isBid(b)));
    bidders.setRows(biddersAfter(auction, round));
  }

  events.element.hidden = auction.events.length === 0;
  bidders.element.hidden = auction.bidders.length === 0;
  const controls = element("div", { className: "controls" }, earlier, menu, later, slider);
  return { element: element("div", {}, controls, sentence, licenses.element, events.element, bidders.element), show };
}

// Fills `pane` with the history of the one product or bidder that `part` has.
function showHistory(pane, part, isLicense, columns) {
  const [{ id, name }] = isLicense ? part.products : part.bidders;
  const rows = part.rounds.flatMap((round) => (isLicense ? licensesAfter : biddersAfter)(part, round));
  const byRound = dataTable("After each round", [columns.round, ...(isLicense ? columns.state : columns.standing)]);
  const events = dataTable("What happened", [columns.round, columns.event, isLicense ? columns.bidder : columns.license, ...columns.amount]);
  byRound.setRows(rows);
  events.setRows(part.events.filter((event) => !isLicense || event.product));
  events.element.hidden = part.events.length === 0;
  const held = dataTable("What it held", [
    columns.license,
    columns.market,
    { ...columns.round, title: "From round", value: (row) => row.first, link: null },
    { ...columns.round, title: "To round", value: (row) => row.last, link: null },
    columns.amount[0],
  ]);
  held.setRows(part.holdings);
  held.element.hidden = isLicense;

  const prices = rows.map((row) => (isLicense ? row.price : row.amount) ?? null);
  const chart = element("div", { className: "chart", role: "img", ariaLabel: "Price by round", hidden: new Set(prices).size < 2 });
  const title = element("h3", { tabIndex: -1 }, isLicense ? `${id} ${name ?? ""}` : `${name}: the price of its holdings`);
  pane.replaceChildren(title, chart, byRound.element, held.element, events.element);
  const trace = { x: rows.map((row) => row.round), y: prices, mode: "lines+markers", line: { color: "#0072b2" } };
  trace.hovertemplate = "Round %{x}: %{y:$,.0f}<extra></extra>";
  if (!chart.hidden) drawChart(chart, { x: { title: "Round", kind: "whole" }, y: { money: true }, traces: [trace] });
}

// Returns a function that shows the rest of an address, such as round and 5.
async function replayOf(section) {
  const pane = section.querySelector(".replay");
  const auction = await unpackAuction(pane.nextElementSibling.textContent);
  const columns = replayColumns(section.id, pane.dataset.format === "clock");
  const rounds = roundPage(auction, section.id, columns);
  return (kind, id) => {
    const key = { license: "product", bidder: "bidder" }[kind];
    const wanted = auction[`${key}s`]?.find((found) => found.id === id);
    if (wanted) return showHistory(pane, partOf(auction, key, wanted), kind === "license", columns);
    if (pane.firstChild !== rounds.element) pane.replaceChildren(rounds.element);
    rounds.show(id);
  };
}
