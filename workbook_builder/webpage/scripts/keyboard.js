// What each key does, by where the focus is.

const SEARCH_KEYS = {
  ArrowDown: () => selectMatch(selectedMatch()?.nextElementSibling),
  ArrowUp: () => selectMatch(selectedMatch()?.previousElementSibling),
  Enter: () => selectedMatch()?.click(),
  Escape: () => (chosen ? focusNumber(chosen) : query.blur()),
};

const PAGE_KEYS = {
  "/": () => (query.focus(), query.select()),
  "[": () => panel.querySelector("#sources a")?.focus(),
  "]": () => panel.querySelector("#users a")?.focus(),
  Backspace: () => step > 0 && history.back(),
  Escape() {
    if (contents.open) {
      contents.open = false;
      contents.firstElementChild.focus();
    } else if (chosen && panel.contains(document.activeElement)) focusNumber(chosen);
    else if (chosen) closePanel();
  },
};

function tableKeys(number) {
  const move = (next) => {
    if (!next) return;
    next.focus({ preventScroll: true });
    go(cellAt(next.id), { wandering: true });
  };
  const inRow = [...number.closest("tr").querySelectorAll("a")];
  return {
    ArrowLeft: () => move(inRow[inRow.indexOf(number) - 1]),
    ArrowRight: () => move(inRow[inRow.indexOf(number) + 1]),
    ArrowUp: () => move(inNextRow(number, -1)),
    ArrowDown: () => move(inNextRow(number, 1)),
  };
}

/** The nearest number in the next row that has any, which may be in the next table. */
function inNextRow(number, direction) {
  const rows = [...document.querySelectorAll("main tbody > tr:not(.subheading)")];
  const row = rows[rows.indexOf(number.closest("tr")) + direction];
  row?.closest("details")?.setAttribute("open", "");
  const distance = (other) => Math.abs(other.parentElement.cellIndex - number.parentElement.cellIndex);
  return row && [...row.querySelectorAll("a")].sort((a, b) => distance(a) - distance(b))[0];
}

function treeKeys(item) {
  const items = [...panel.querySelectorAll(".tree :is(a, .more)")];
  const twist = item.parentElement.querySelector("button.twist");
  const isOpen = twist?.getAttribute("aria-expanded") === "true";
  const move = (by) => items[items.indexOf(item) + by]?.focus();
  return {
    ArrowUp: () => move(-1),
    ArrowDown: () => move(1),
    ArrowRight: () => (isOpen ? move(1) : twist?.click()),
    ArrowLeft: () => (isOpen ? twist.click() : item.closest("ul").closest("li")?.querySelector("a").focus()),
  };
}

function keysFor(target) {
  if (target === query) return SEARCH_KEYS;
  if (target.matches("td > a")) return { ...PAGE_KEYS, ...tableKeys(target) };
  if (target.matches(".tree :is(a, .more)")) return { ...PAGE_KEYS, ...treeKeys(target) };
  if (target.matches("#chosen h2")) return { ...PAGE_KEYS, ArrowDown: () => panel.querySelector(".tree a")?.focus() };
  return PAGE_KEYS;
}

document.addEventListener("keydown", (event) => {
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  const action = !isShortcut && !event.isComposing && keysFor(event.target)[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
});
