"use strict";
// Labels reach the page only as text nodes, never as markup.

const $ = (selector) => document.querySelector(selector);
const { columns, rows, places, anchors, edges } = JSON.parse($("#data").textContent);
const PAGE = $("#nodes tbody").rows.length || 1;
const REACH = 14; // how near the pointer must come to a node, in pixels

// A node is its index in `rows`, which are in order of rank.
const everyNode = rows.map((row, node) => node);
const field = (node, name) => rows[node][columns.indexOf(name)];
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = everyNode.map((node) => folded(`${field(node, "node")}\n${field(node, "name") ?? ""}`));

function title(node) {
  const name = field(node, "name");
  return name ? `${name} (${field(node, "node")})` : String(field(node, "node"));
}

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

function shown(value, column) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number" || column === "node") return String(value);
  return Number.isInteger(value) ? value.toLocaleString("en") : value.toPrecision(3);
}

// The table

const view = { column: 0, direction: 1, length: PAGE };
const collator = new Intl.Collator("en", { numeric: true });

function matches() {
  const wanted = folded($("#search").value.trim());
  return everyNode
    .filter((node) => searchable[node].includes(wanted))
    .sort((first, second) => {
      const [a, b] = [rows[first][view.column], rows[second][view.column]];
      const isText = typeof a === "string" || typeof b === "string";
      return view.direction * (isText ? collator.compare(a, b) : a - b) || first - second;
    });
}

function tableRow(node) {
  const row = document.createElement("tr");
  row.classList.toggle("core", field(node, "core"));
  row.append(...rows[node].map((value, at) => element("td", shown(value, columns[at]))));
  const cell = row.cells[columns.indexOf("node")];
  cell.replaceChildren(element("button", cell.textContent));
  row.addEventListener("click", () => choose(node));
  return row;
}

function drawTable() {
  const found = matches();
  const count = Math.min(view.length, found.length);
  $("#nodes tbody").replaceChildren(...found.slice(0, count).map(tableRow));
  $("#count").textContent = `Showing ${shown(count)} of ${shown(found.length)} nodes`;
  $("#more").hidden = count === found.length;
  document.querySelectorAll("#nodes th").forEach((heading, at) => {
    if (at !== view.column) heading.removeAttribute("aria-sort");
    else heading.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
  });
}

function csvCell(value) {
  if (typeof value !== "string") return String(value);
  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  const inert = /^([\t\r]|\s*[=+\-@])/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

function saveTable() {
  const lines = [columns.map(csvCell).join(), ...matches().map((node) => rows[node].map(csvCell).join())];
  const link = document.createElement("a");
  // The mark at the start tells a spreadsheet that the text is UTF-8.
  link.href = URL.createObjectURL(new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" }));
  link.download = "nodes.csv";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

document.querySelectorAll("#nodes th").forEach((heading, at) => {
  heading.addEventListener("click", () => {
    Object.assign(view, { direction: at === view.column ? -view.direction : 1, column: at });
    drawTable();
  });
});
$("#search").addEventListener("input", () => {
  view.length = PAGE;
  drawTable();
});
$("#more").addEventListener("click", () => {
  view.length *= 4;
  drawTable();
});
$("#save").addEventListener("click", saveTable);

// The chosen node

let chosen = -1;
let cameFrom = null;

function choose(node) {
  chosen = node;
  point(node);
  $("#chosen").hidden = node < 0;
  if (node < 0) return;
  cameFrom = document.activeElement;
  const facts = [`Rank ${shown(field(node, "rank"))}, score ${shown(field(node, "score"))}`];
  if (columns.includes("layer")) facts.push(`layer ${field(node, "layer")}`);
  facts.push(field(node, "core") ? "in the core" : "in the periphery");
  const anchor = anchors[node];
  const depends = anchor !== node && anchor in rows ? ` It is in the sector of ${title(anchor)}.` : "";
  const leads = field(node, "leads");
  const examples = edges[node] ?? [];
  const led = leads === 0 ? "no edge." : leads === 1 ? "one edge:" : `${shown(leads)} edges`;
  const which = leads < 2 ? "" : examples.length < leads ? ", of which the heaviest are:" : ":";
  $("#chosen h2").textContent = title(node);
  $("#chosen p").textContent = `${facts.join(", ")}.${depends} It leads ${led}${which}`;
  $("#chosen ul").replaceChildren(
    ...examples.map(([label, weight, others]) =>
      element("li", `${label}${weight === 1 ? "" : ` (total weight ${shown(weight)})`}: with ${others}`),
    ),
  );
}

$("#close").addEventListener("click", () => {
  choose(-1);
  cameFrom?.focus({ preventScroll: true });
});
document.addEventListener("keydown", (event) => event.key === "Escape" && choose(-1));

// The map

let pointed = -1;

function point(node) {
  pointed = node;
  $("#ring").hidden = $("#tip").hidden = node < 0;
  if (node < 0) return;
  const [x, y] = [places[2 * node] / 100, places[2 * node + 1] / 100];
  for (const mark of [$("#ring"), $("#tip")]) Object.assign(mark.style, { left: `${x}%`, top: `${y}%` });
  $("#tip").style.transform = `translate(${x < 50 ? "12px" : "calc(-100% - 12px)"}, -120%)`;
  $("#tip").textContent = title(node);
}

function nearest(event) {
  const box = $("#map").getBoundingClientRect();
  let [best, least] = [-1, REACH];
  for (const node of everyNode) {
    const x = box.left + (places[2 * node] / 10000) * box.width;
    const y = box.top + (places[2 * node + 1] / 10000) * box.height;
    const distance = Math.hypot(x - event.clientX, y - event.clientY);
    if (distance < least) [best, least] = [node, distance];
  }
  return best;
}

$("#map").addEventListener("pointermove", (event) => point(nearest(event)));
$("#map").addEventListener("pointerleave", () => point(chosen));
$("#map").addEventListener("click", (event) => choose(nearest(event)));
$("#map").addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (step) point(Math.min(Math.max(pointed + step, 0), rows.length - 1));
  else if (event.key === "Enter" || event.key === " ") choose(pointed);
  else return;
  event.preventDefault();
});

drawTable();
