// A table that can be searched and sorted, and shows a page of rows at a time.
// A column has a `title` and gives each row's `value`. It may have a `format` for numbers, a `link`, and a CSS `style`.

const PAGE_ROWS = 50;
const UNKNOWN = "–";
const textOrder = new Intl.Collator("en", { numeric: true });

function cellText(column, row) {
  const value = column.value(row);
  return value == null ? UNKNOWN : (column.format ?? String)(value);
}

function cell(column, row) {
  const [text, href] = [cellText(column, row), column.link?.(row)];
  return element("td", { className: columnStyle(column) }, href ? element("a", { href }, text) : text);
}

const columnStyle = (column) => `${column.format ? "n" : ""} ${column.style ?? ""}`;

// Unknown values come last in either direction.
function sortedRows(rows, column, direction) {
  const compare = column.format ? (a, b) => a - b : textOrder.compare;
  const keyed = rows.map((row) => [column.value(row), row]);
  keyed.sort(([a], [b]) => (a == null || b == null ? (a == null) - (b == null) : direction * compare(a, b)));
  return keyed.map(([, row]) => row);
}

// Returns its element, and a function that gives it new rows. The search and the order stay.
function dataTable(title, columns) {
  let [rows, page, sortedBy, direction] = [[], 0, null, 1];
  const search = element("input", { type: "search", placeholder: "Search", ariaLabel: `Search: ${title}`, oninput: () => show(0) });
  const earlier = element("button", { onclick: () => show(page - 1) }, "Previous");
  const later = element("button", { onclick: () => show(page + 1) }, "Next");
  const [count, body] = [element("span", { className: "quiet", role: "status" }), element("tbody")];
  const headings = columns.map((column) =>
    element("th", { className: columnStyle(column) }, element("button", { onclick: () => sortBy(column) }, column.title)),
  );

  function sortBy(column) {
    direction = column === sortedBy ? -direction : column.format ? -1 : 1;
    sortedBy = column;
    headings.forEach((heading, at) => (heading.ariaSort = columns[at] !== column ? null : direction > 0 ? "ascending" : "descending"));
    show(0);
  }

  function show(wanted) {
    const words = search.value.trim().toLowerCase();
    const has = (row) => columns.some((column) => cellText(column, row).toLowerCase().includes(words));
    const found = words ? rows.filter(has) : rows;
    const lastPage = Math.max(Math.ceil(found.length / PAGE_ROWS) - 1, 0);
    page = Math.min(wanted, lastPage);
    const first = page * PAGE_ROWS;
    const shown = (sortedBy ? sortedRows(found, sortedBy, direction) : found).slice(first, first + PAGE_ROWS);
    body.replaceChildren(...shown.map((row) => element("tr", {}, ...columns.map((column) => cell(column, row)))));
    const total = `${found.length.toLocaleString("en-US")} row${found.length === 1 ? "" : "s"}`;
    count.textContent = lastPage ? `${first + 1} to ${first + shown.length} of ${total}` : total;
    [earlier.disabled, later.disabled] = [page === 0, page === lastPage];
    earlier.hidden = later.hidden = lastPage === 0;
  }

  function setRows(newRows) {
    rows = newRows;
    show(page);
  }

  const table = element("table", { ariaLabel: title }, element("thead", {}, element("tr", {}, ...headings)), body);
  const controls = element("div", { className: "controls" }, search, count, earlier, later);
  return { element: element("div", {}, element("h3", {}, title), controls, element("div", { className: "scroll" }, table)), setRows };
}
