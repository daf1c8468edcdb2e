// The table of runs: filtered, sorted and shown a page at a time. Values only ever become text nodes.
"use strict";
const PAGE = 100;
const runs = JSON.parse(document.getElementById("data").textContent);
const [filter, previous, next, position] = ["filter", "previous", "next", "position"].map((id) => document.getElementById(id));
const headings = [...document.querySelectorAll("#runs th")];
const texts = new Intl.Collator("en", { numeric: true });
const view = { column: null, descending: false, page: 0 };

function compare(a, b) {
  const [x, y] = [a[view.column], b[view.column]];
  if (x === null || y === null) return (x === null) - (y === null);
  return (typeof x === "number" ? x - y : texts.compare(x, y)) * (view.descending ? -1 : 1);
}

function row(run) {
  const tr = document.createElement("tr");
  headings.forEach((heading, column) => {
    const cell = tr.insertCell();
    cell.className = heading.className;
    cell.textContent = run[column]?.toLocaleString("en") ?? "";
  });
  tr.classList.toggle("wrong", run[4].endsWith("WRONG"));
  tr.addEventListener("click", () => {
    if (tr.nextSibling?.className === "details") return tr.nextSibling.remove();
    const details = Object.assign(document.createElement("tr"), { className: "details" });
    Object.assign(details.insertCell(), { colSpan: headings.length, textContent: run.at(-1) });
    tr.after(details);
  });
  return tr;
}

function show(changes) {
  Object.assign(view, changes);
  const words = filter.value.toLowerCase().split(/\s+/);
  const shown = runs.filter((run) => {
    const text = run.slice(0, 5).join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  });
  if (view.column !== null) shown.sort(compare);
  const [first, end] = [view.page * PAGE, Math.min((view.page + 1) * PAGE, shown.length)];
  document.querySelector("#runs tbody").replaceChildren(...shown.slice(first, end).map(row));
  position.textContent = shown.length ? `${first + 1} to ${end} of ${shown.length}` : "no runs match";
  previous.disabled = first === 0;
  next.disabled = end === shown.length;
  headings.forEach((heading, column) => {
    heading.ariaSort = column !== view.column ? "none" : view.descending ? "descending" : "ascending";
  });
}

headings.forEach((heading, column) =>
  heading.addEventListener("click", () => show({ column, descending: column === view.column && !view.descending, page: 0 })),
);
filter.addEventListener("input", () => show({ page: 0 }));
previous.addEventListener("click", () => show({ page: view.page - 1 }));
next.addEventListener("click", () => show({ page: view.page + 1 }));
show({});

// A plot is saved from the page itself, which may be served or have been sent on without its folder.
for (const link of document.querySelectorAll("figure a[download]")) {
  const svg = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
  link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
}
