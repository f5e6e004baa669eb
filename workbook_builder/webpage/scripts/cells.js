// The cells, as cell_data.py packs them, and what the other scripts share.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const cells = unpacked(data.cells);
for (const number of document.querySelectorAll("td > a")) {
  Object.assign(cells[number.dataset.at], { number, key: decodeURIComponent(number.id) });
}
const cellsByKey = new Map(cells.map((cell) => [cell.key, cell]));

function unpacked(fields) {
  const records = fields.table[1].map(() => ({ users: [] }));
  for (const [name, [values, which]] of Object.entries(fields)) {
    records.forEach((record, at) => (record[name] = values[which[at]]));
  }
  for (const cell of records) {
    const used = (cell.formula ?? []).filter(Array.isArray).flatMap((part) => part.slice(1));
    cell.sources = [...new Set(used)].map((at) => records[at]);
    for (const source of cell.sources) source.users.push(cell);
    cell.precise ??= cell.shown;
  }
  return records;
}

/** The cell that this one merely repeats, or itself. */
const originOf = (cell) => (cell.origin ? cells[cell.origin[0]] : cell);

/** Every cell behind this one ("sources") or ahead of it ("users"), nearest first. */
function reached(cell, way) {
  const found = new Set(cell[way]);
  for (const each of found) for (const next of each[way]) found.add(next);
  return [...found];
}

function cellAt(fragment) {
  try {
    return cellsByKey.get(decodeURIComponent(fragment.replace(/^#/, "")));
  } catch {
    return undefined; // a link that was cut short in an e-mail
  }
}

const kindOf = (result) => (result.unit?.includes("/") ? "Final rate" : "Result");
const labelOf = (cell) => `${cell.place}: ${cell.caption}`;
const withUnit = (text, cell) => [text, cell.unit].filter(Boolean).join(" ");
const counted = (n, noun) => `${n.toLocaleString("en-US")} ${noun}${n === 1 ? "" : "s"}`;

/** An element such as "p.quiet". Text goes in as text, never as markup. */
function make(selector, ...contents) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...contents.flat(Infinity).filter(Boolean));
  return element;
}

function linkTo(cell, ...contents) {
  return Object.assign(make("a", contents), { href: `#${cell.number.id}` });
}

/** A cell in a list: its name over its place, and a figure at the right. */
function entry(cell, { name = cell.caption, detail, figure, unit } = {}) {
  const look = figure ? "" : cell.fault || cell.restsOn ? ".bad" : cell.isInput ? ".input" : "";
  const where = detail ?? [cell.place, cell.block].filter(Boolean).join(" · ");
  const link = linkTo(
    cell,
    make("span", name, make("small", where)),
    make(`b${look}`, figure ?? cell.shown, make("small", figure ? unit : cell.unit)),
  );
  link.className = "entry";
  return link;
}
