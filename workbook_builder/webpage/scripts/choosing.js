// Choosing a cell, and retracing the steps.

const [panel, query, matches, contents] = ["panel", "query", "matches", "contents"].map(byId);
let chosen;
let isWandering = false; // arrow keys make one step in the history between them, not one each
let step = history.state?.step ?? 0;
let lastStep = step;

function show(cell) {
  if (chosen) highlight(chosen, false);
  chosen = cell;
  document.body.classList.toggle("tracing", Boolean(cell));
  byId("tools").hidden = !cell;
  byId("welcome").hidden = Boolean(cell);
  showSteps();
  byId("copy").textContent = "Copy link";
  byId("chosen").replaceChildren(cell ? panelFor(cell) : "");
  panel.scrollTop = 0;
  point(null);
  mapCell(cell);
  if (cell) {
    highlight(cell, true);
    reveal(cell.number);
  }
}

function showSteps() {
  byId("back").disabled = step === 0;
  byId("forward").disabled = step >= lastStep;
}

/** Scroll no further than needed, but put a number that was out of sight in the middle. */
function reveal(number) {
  number.closest("details")?.setAttribute("open", "");
  makeTabStop(number);
  const { top, bottom } = number.getBoundingClientRect();
  const isInSight = bottom > document.querySelector(".bar").offsetHeight && top < innerHeight;
  number.scrollIntoView({ block: isInSight ? "nearest" : "center", inline: "nearest" });
}

function makeTabStop(number) {
  number.closest("table").querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
  number.tabIndex = 0;
}

function go(cell, { wandering = false } = {}) {
  const url = cell ? `#${cell.number.id}` : "#closed";
  const isNewStep = location.hash !== url && !(wandering && isWandering);
  if (isNewStep) lastStep = ++step;
  try {
    history[isNewStep ? "pushState" : "replaceState"]({ step }, "", url);
  } catch {
    // A mail program's preview may keep no history; tracing still works.
  }
  isWandering = wandering;
  show(cell);
}

const focusPanel = () => panel.querySelector("#chosen h2")?.focus({ preventScroll: true });
const focusNumber = (cell) => cell.number.focus({ preventScroll: true });

function followAddress() {
  const wasInPanel = panel.contains(document.activeElement);
  if (history.state) step = history.state.step;
  else history.replaceState({ step: (lastStep = ++step) }, "");
  isWandering = false;
  // On a visit to another table, the chosen number's precedents stay lit.
  if (/^#(table-[^/]*|map)$/.test(location.hash)) return showSteps();
  show(cellAt(location.hash));
  if (chosen) wasInPanel ? focusPanel() : focusNumber(chosen);
}

function closePanel() {
  const last = chosen;
  go(undefined);
  focusNumber(last);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link || !contents.contains(event.target)) contents.open = false;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const cell = cellAt(link.getAttribute("href"));
  if (!cell) return;
  event.preventDefault();
  const isPointedAt = link.matches("td > a") && event.detail > 0;
  go(cell);
  if (!isPointedAt) focusPanel();
});

for (const type of ["mouseover", "focusin"]) {
  panel.addEventListener(type, ({ target }) => point(cellAt(target.closest("a")?.getAttribute("href") ?? "")));
}
panel.addEventListener("mouseleave", () => point(null));
for (const box of mapBoxes) {
  for (const type of ["mouseenter", "focus"]) box.addEventListener(type, () => mapTable(box.dataset.table));
  for (const type of ["mouseleave", "blur"]) box.addEventListener(type, () => mapCell(chosen));
}
byId("back").addEventListener("click", () => history.back());
byId("forward").addEventListener("click", () => history.forward());
byId("close").addEventListener("click", closePanel);
byId("copy").addEventListener("click", async ({ target }) => {
  try {
    await navigator.clipboard.writeText(location.href);
    target.textContent = "Copied";
  } catch {
    target.textContent = "Copy it from the address bar";
  }
});
