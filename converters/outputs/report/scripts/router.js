// Show the part of the report that the address names:
//   #overview   #warnings   #map/73   #auction-20   #auction-20/round/5   #auction-20/license/VPC001-A   #auction-20/bidder/100

const sections = [...document.querySelectorAll("main > section")];
const menu = document.querySelector("nav select");
const showOnMap = document.querySelector("#map svg") ? countyMap(document.querySelector("#map")) : () => {};
const replays = new Map();
let shownPage;

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function showAuction(section, kind, id) {
  const [pane, summary] = [".replay", ".summary"].map((selector) => section.querySelector(selector));
  const isReplay = Boolean(pane && kind);
  summary.hidden = isReplay;
  if (pane) pane.hidden = !isReplay;
  section.querySelectorAll(".tabs a").forEach((tab, at) => (tab.ariaCurrent = String(at === Number(isReplay))));
  if (!isReplay) return drawChartsIn(summary);
  if (!replays.has(section)) replays.set(section, replayOf(section));
  (await replays.get(section))(kind, id);
}

async function route() {
  const [name, kind, id] = location.hash.slice(1).split("/").map(decoded);
  const section = sections.find((found) => found.id === name) ?? sections[0];
  sections.forEach((found) => found.classList.toggle("current", found === section));
  document.title = `${section.querySelector("h2").textContent} – FCC auction rounds`;
  const isAuction = section.id.startsWith("auction");
  if (menu) menu.value = isAuction ? section.id : "";

  // Another round, or another auction on the map, is the same page: the reader stays where they are.
  const page = [section.id, isAuction && kind, kind !== "round" && id].join();
  if (shownPage && page !== shownPage) {
    scrollTo(0, 0);
    section.querySelector("h2").focus({ preventScroll: true });
  }
  shownPage = page;

  if (isAuction) await showAuction(section, kind, id);
  else if (section.id === "map") showOnMap(kind);
  else drawChartsIn(section);
}

if (menu) onChoice(menu, (address) => address && go(address));
addEventListener("hashchange", route);
route();
