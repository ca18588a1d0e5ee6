// The map of prices by county.

const SHADES = ["#fde9a9", "#b5de9c", "#63bfae", "#2f93bd", "#2a5ba6", "#1b2a6b"];
const NO_PRICE = "#dfe3e8";
const POINTER_GAP = 14; // pixels

// Returns a function that shows an auction on it.
function countyMap(section) {
  const counties = [...section.querySelectorAll("path")];
  const pricesByAuction = JSON.parse(section.querySelector("script").textContent);
  const [choice, legend, tip, drawing] = ["select", ".legend", "output", "svg"].map((selector) => section.querySelector(selector));
  const usual = choice.value;
  const dollars = (price) => `$${price.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })}`;
  const legendEntry = (colour, text) => element("li", {}, element("i", { style: `background: ${colour}` }), text);

  function paint(auction) {
    choice.value = Object.hasOwn(pricesByAuction, auction) ? auction : usual;
    const prices = pricesByAuction[choice.value];
    const sorted = prices.filter((price) => price !== null).sort((a, b) => a - b);
    const starts = sorted.length ? [...new Set(SHADES.map((_, at) => sorted[Math.floor((at * sorted.length) / SHADES.length)]))] : [];
    const shades = SHADES.slice(-starts.length);
    const shadeOf = (price) => (price === null ? NO_PRICE : shades[starts.findLastIndex((start) => start <= price)]);
    counties.forEach((county, at) => county.setAttribute("fill", shadeOf(prices[at])));
    const classes = starts.map((start, at) => legendEntry(shades[at], `${dollars(start)} to ${dollars(starts[at + 1] ?? sorted.at(-1))}`));
    legend.replaceChildren(...classes, legendEntry(NO_PRICE, "no price"));
  }

  function showPrice({ target, clientX, clientY }) {
    const price = pricesByAuction[choice.value][counties.indexOf(target)];
    tip.hidden = price === undefined;
    tip.value = `${target.dataset.name}: ${price == null ? "no price" : dollars(price)}`;
    tip.style.left = `${Math.max(Math.min(clientX + POINTER_GAP, document.documentElement.clientWidth - tip.offsetWidth), 0)}px`;
    tip.style.top = `${clientY - tip.offsetHeight - POINTER_GAP}px`;
  }

  drawing.addEventListener("pointermove", showPrice);
  drawing.addEventListener("pointerdown", showPrice);
  drawing.addEventListener("pointerleave", ({ pointerType }) => (tip.hidden = pointerType !== "touch"));
  onChoice(choice, (auction) => go(`map/${auction}`), (auction) => go(`map/${auction}`, { replace: true }));
  return paint;
}
