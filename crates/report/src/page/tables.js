// A click on a heading sorts each section of its table; a long table gets a filter.
const collator = new Intl.Collator(undefined, { numeric: true });

function sortBy(table, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const numeric = heading.classList.contains("n");
  const key = (row) => {
    const cell = row.cells[heading.cellIndex];
    return numeric ? parseFloat(cell.dataset.v ?? cell.textContent.replace("≥", "")) : cell.textContent;
  };
  // A missing number goes last in both directions.
  const byNumber = (a, b) => isNaN(a) - isNaN(b) || sign * (a - b) || 0;
  const order = numeric ? byNumber : (a, b) => sign * collator.compare(a, b);
  for (const body of table.tBodies) {
    const rows = [...body.rows].filter((row) => !row.querySelector("th")).map((row) => [key(row), row]);
    body.append(...rows.sort((a, b) => order(a[0], b[0])).map((pair) => pair[1]));
  }
}

function addFilter(table) {
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows" });
  input.setAttribute("aria-label", "Filter rows");
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const row of table.querySelectorAll("tbody tr")) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !row.querySelector("th") && !words.every((word) => text.includes(word));
    }
  });
  table.parentNode.before(input);
}

for (const table of document.querySelectorAll("table")) {
  for (const heading of table.tHead.lastElementChild.cells) heading.addEventListener("click", () => sortBy(table, heading));
  if (table.rows.length > 25) addFilter(table);
}
