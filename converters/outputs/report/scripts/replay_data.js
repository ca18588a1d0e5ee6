// Unpack an auction's data, which replay.py wrote, and work out its state in any round.
// A holding or a state stands from its `first` round to its `last`. A value that the files don't show is null.

async function unpackAuction(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const tables = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const auction = {};
  for (const [name, columns] of Object.entries(tables)) {
    const names = Object.keys(columns);
    auction[name] = columns[names[0]].map((_, at) => {
      const row = {};
      for (const column of names) row[column] = columns[column][at];
      if ("product" in row) row.product = auction.products[row.product] ?? null;
      if ("bidder" in row) row.bidder = auction.bidders[row.bidder] ?? null;
      return row;
    });
  }
  return auction;
}

const standsIn = ({ round }) => (run) => run.first <= round && round <= run.last;
const isIn = ({ round }) => (row) => row.round === round;
const isBid = (event) => event.kind === "Bid" || event.kind.startsWith("Switch");
const total = (rows, value) => (rows.every((row) => value(row) != null) ? rows.reduce((sum, row) => sum + value(row), 0) : null);

function groupedBy(rows, key) {
  const groups = new Map();
  for (const row of rows) groups.get(row[key])?.push(row) ?? groups.set(row[key], [row]);
  return (wanted) => groups.get(wanted) ?? [];
}

// The auction with only the rows of one product or bidder.
function partOf(auction, key, wanted) {
  const own = (rows) => rows.filter((row) => !(key in row) || row[key] === wanted);
  const holdings = own(auction.holdings);
  const held = new Set(holdings.map((holding) => holding.product));
  const states = auction.states.filter((state) => state.product === wanted || held.has(state.product));
  return { ...auction, [`${key}s`]: [wanted], holdings, states, events: own(auction.events), bidder_rounds: own(auction.bidder_rounds) };
}

function licensesAfter(auction, round) {
  const holdings = groupedBy(auction.holdings.filter(standsIn(round)), "product");
  const states = groupedBy(auction.states.filter(standsIn(round)), "product");
  const bids = groupedBy(auction.events.filter(isIn(round)).filter(isBid), "product");
  return auction.products.map((product) => {
    const [state = {}] = states(product);
    return {
      ...state,
      round: round.round,
      product,
      holdings: holdings(product),
      isUnheld: holdings(product).length === 0 && round.known.includes("results"),
      price: holdings(product)[0]?.amount ?? state.price,
      bids: round.known.includes("bids") ? bids(product).length : state.bids,
    };
  });
}

function biddersAfter(auction, round) {
  const holdings = groupedBy(auction.holdings.filter(standsIn(round)), "bidder");
  const states = groupedBy(auction.states.filter(standsIn(round)), "product");
  const bids = groupedBy(auction.events.filter(isIn(round)).filter(isBid), "bidder");
  const statuses = groupedBy(auction.bidder_rounds.filter(isIn(round)), "bidder");
  const price = (holding) => holding.amount ?? states(holding.product)[0]?.price;
  const worth = (holding) => (price(holding) == null ? null : price(holding) * holding.quantity);
  return auction.bidders.map((bidder) => {
    const [status = {}] = statuses(bidder);
    return {
      ...status,
      round: round.round,
      bidder,
      held: status.has_holdings ? total(holdings(bidder), (holding) => holding.quantity) : null,
      amount: status.has_holdings ? total(holdings(bidder), worth) : null,
      bids: status.has_bids ? bids(bidder).length : null,
    };
  });
}
