// Shows, in the tables and on the map, what the chosen cell comes from and what uses it.

const mapBoxes = [...byId("map").querySelectorAll("a")];
const mapArrows = [...byId("map").querySelectorAll("path")];

function highlight(cell, isOn) {
  for (const source of cell.sources) source.number.classList.toggle("source", isOn);
  for (const user of cell.users) user.number.classList.toggle("user", isOn);
  if (isOn) cell.number.setAttribute("aria-current", "true");
  else cell.number.removeAttribute("aria-current");
}

function point(cell) {
  document.querySelector("main .pointed")?.classList.remove("pointed");
  if (cell) cell.number.classList.add("pointed");
}

function paintMap(here, sources, users) {
  for (const { classList, dataset } of mapBoxes) {
    classList.toggle("here", dataset.table === here);
    classList.toggle("source", sources.has(dataset.table));
    classList.toggle("user", users.has(dataset.table));
  }
}

function paintArrows(table) {
  for (const { classList, dataset } of mapArrows) {
    classList.toggle("source", dataset.user === table);
    classList.toggle("user", dataset.source === table);
  }
}

function mapCell(cell) {
  const tables = (way) => new Set(cell ? reached(cell, way).map((each) => each.table) : []);
  paintMap(cell?.table, tables("sources"), tables("users"));
  paintArrows(null);
}

function mapTable(table) {
  const ends = (from, to) => new Set(mapArrows.filter((arrow) => arrow.dataset[from] === table).map((arrow) => arrow.dataset[to]));
  paintMap(table, ends("user", "source"), ends("source", "user"));
  paintArrows(table);
}
