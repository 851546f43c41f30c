"use strict";
// Labels reach the page only as text nodes, never as markup.

const $ = (selector) => document.querySelector(selector);
const { columns, rows, places, reaches, names, sentences, why } = JSON.parse($("#data").textContent);
const PAGE = $("#nodes tbody").rows.length || 1;
const REACH = 14; // how near the pointer must come to a node, in pixels

// A node is its index in `rows`, which are in order of rank.
const everyNode = rows.map((row, node) => node);
const field = (node, name) => rows[node][columns.indexOf(name)];

// Letters that have no accent to strip, and marks that a keyboard lacks.
const PLAIN = { ς: "σ", ø: "o", ł: "l", đ: "d", ð: "d", ı: "i", ħ: "h", æ: "ae", œ: "oe", ß: "ss", þ: "th" };

function folded(text) {
  return text
    .replace(/[‘’ʼ′´`]/g, "'")
    .replace(/[‐‑‒–—]/g, "-")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/./gu, (letter) => PLAIN[letter] ?? letter);
}

const wordsOf = (text) => text.split(/[\s,]+/).filter(Boolean);
const searchable = everyNode.map((node) => [folded(String(field(node, "node"))), folded(field(node, "name") ?? "")]);

function title(node) {
  const name = field(node, "name");
  const label = `(${field(node, "node")})`;
  if (!name) return String(field(node, "node"));
  return name.endsWith(label) ? name : `${name} ${label}`;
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

const WHO = columns.indexOf(columns.includes("name") ? "name" : "node"); // it stays in view
const view = { column: 0, direction: 1, length: PAGE, isSorted: false };
const collator = new Intl.Collator("en", { numeric: true });

// From 0 for the very label or name, to Infinity if it lacks a word. Their order does not matter.
function misfit(texts, wanted) {
  const [text, words] = [texts.join(" "), wordsOf(wanted)];
  if (texts.includes(wanted)) return 0;
  if (!words.every((word) => text.includes(word))) return Infinity;
  const own = wordsOf(text);
  if (words.every((word) => own.includes(word))) return 1;
  return words.every((word) => own.some((other) => other.startsWith(word))) ? 2 : 3;
}

function matches() {
  const wanted = folded($("#search").value.trim());
  // The page's own sentences say "node 57", so that must find 57.
  const spellings = [wanted, wanted.replace(/^node\s+/, "")];
  const misfits = everyNode.map((node) => (wanted ? Math.min(...spellings.map((text) => misfit(searchable[node], text))) : 0));
  return everyNode
    .filter((node) => misfits[node] < Infinity)
    .sort((first, second) => {
      // The best matches come first, until the reader sorts them.
      if (!view.isSorted && misfits[first] !== misfits[second]) return misfits[first] - misfits[second];
      const [a, b] = [rows[first][view.column], rows[second][view.column]];
      const isText = typeof a === "string" || typeof b === "string";
      return view.direction * (isText ? collator.compare(a, b) : a - b) || first - second;
    });
}

function tableRow(node) {
  const row = document.createElement("tr");
  row.classList.toggle("core", field(node, "core"));
  row.append(...rows[node].map((value, at) => element("td", shown(value, columns[at]))));
  for (const own of row.cells) own.classList.toggle("long", own.textContent.length > 30);
  row.cells[WHO].className = "who";
  if (!row.cells[WHO].textContent) row.cells[WHO].textContent = title(node);
  const cell = row.cells[columns.indexOf("node")];
  cell.replaceChildren(element("button", cell.textContent));
  row.addEventListener("click", () => {
    cell.firstChild.focus({ preventScroll: true });
    choose(node);
  });
  return row;
}

function drawTable() {
  const found = matches();
  const count = Math.min(view.length, found.length);
  $("#nodes tbody").replaceChildren(...found.slice(0, count).map(tableRow));
  const typed = $("#search").value.trim();
  $("#count").textContent = found.length
    ? `Showing ${shown(count)} of ${shown(found.length)} nodes`
    : `No listed node matches “${typed}”.`;
  $("#more").hidden = count === found.length;
  document.querySelectorAll("#nodes th").forEach((heading, at) => {
    heading.classList.toggle("who", at === WHO);
    if (at !== view.column || (typed && !view.isSorted)) heading.removeAttribute("aria-sort");
    else heading.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
  });
  showCues();
}

function showCues() {
  for (const box of document.querySelectorAll(".scrolls")) {
    box.previousElementSibling.hidden = box.scrollWidth <= box.clientWidth + 1;
  }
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
    Object.assign(view, { direction: heading.hasAttribute("aria-sort") ? -view.direction : 1, column: at, isSorted: true });
    drawTable();
  });
});
$("#search").addEventListener("input", () => {
  view.length = PAGE;
  drawTable();
});
$("#search").addEventListener("keydown", (event) => event.key === "Enter" && choose(matches()[0] ?? -1));
$('nav a[href="#find"]').addEventListener("click", () => setTimeout(() => $("#search").focus({ preventScroll: true })));
$("#more").addEventListener("click", () => {
  const firstNew = view.length;
  view.length *= 4;
  drawTable();
  $("#nodes tbody").rows[firstNew].querySelector("button").focus();
});
$("#save").addEventListener("click", saveTable);
window.addEventListener("resize", showCues);

// The chosen node

let chosen = -1;
let cameFrom = null;

function choose(node) {
  chosen = node;
  point(node);
  $("#chosen").hidden = node < 0;
  if (node < 0) return makeRoom();
  cameFrom = document.activeElement;
  const facts = [`Rank ${shown(field(node, "rank"))}, score ${shown(field(node, "score"))}`];
  if (columns.includes("layer")) facts.push(`layer ${field(node, "layer")}`);
  facts.push(field(node, "core") ? "in the core" : "outside the core");
  const [standing, reason] = document.querySelectorAll("#chosen p");
  $("#chosen h2").textContent = title(node);
  standing.textContent = `${facts.join(", ")}.`;
  reason.textContent = `${sentences[why[2 * node]]} ${sentences[why[2 * node + 1]]}`;
  makeRoom();
}

// The panel must not cover what has the focus, so the page grows by its height and scrolls.
function makeRoom() {
  document.body.style.paddingBottom = `${$("#chosen").offsetHeight}px`;
  const focused = document.activeElement;
  if ($("#chosen").hidden || focused === document.body || $("#chosen").contains(focused)) return;
  const own = (focused === $("#map") ? $("#ring") : focused).getBoundingClientRect();
  const panel = $("#chosen").getBoundingClientRect();
  const covered = own.bottom + 12 - panel.top;
  if (own.right > panel.left && covered > 0) window.scrollBy(0, covered);
}

document.addEventListener("focusin", () => requestAnimationFrame(makeRoom));

function closePanel() {
  if (chosen < 0) return;
  choose(-1);
  cameFrom?.focus({ preventScroll: true });
}

$("#close").addEventListener("click", closePanel);
document.addEventListener("keydown", (event) => event.key === "Escape" && closePanel());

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
  const across = (10000 * (event.clientX - box.left)) / box.width;
  const down = (10000 * (event.clientY - box.top)) / box.height;
  for (const [node, left, top, right, bottom] of names) {
    if (left <= across && across <= right && top <= down && down <= bottom) return node;
  }
  let [best, least] = [-1, REACH];
  for (const node of everyNode) {
    const x = box.left + (places[2 * node] / 10000) * box.width;
    const y = box.top + (places[2 * node + 1] / 10000) * box.height;
    const distance = Math.hypot(x - event.clientX, y - event.clientY);
    // Further out, the pointer may be on a node that the table leaves out.
    const reach = reaches.length ? (reaches[node] / 10000) * box.width : REACH;
    if (distance < least && distance <= reach) [best, least] = [node, distance];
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
  makeRoom();
});

drawTable();
