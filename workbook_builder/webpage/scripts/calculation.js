// A cell's calculation three ways: as its note, with the values filled in, and as Excel has it.

const MOST_VALUES = 13;
const SIGNS = { "*": " × ", "/": " ÷ ", "+": " + ", "-": " − ", ",": ", ", "<=": " ≤ ", ">=": " ≥ " };

function calculation(cell) {
  const isWorked = cell.formula && !cell.origin && !(cell.formula.length === 1 && cell.sources.length === 1);
  return make(
    "div.card",
    make("div", make("p", cell.note), [cell.remark, cell.provenance].map(aside)),
    isWorked && make("p.filled", "= ", filledIn(cell), " ", make("b", `= ${cell.precise}`)),
    inExcel(cell),
  );
}

const aside = (text) => text && make("p.small.quiet", text);

function filledIn(cell) {
  let opened = [];
  return cell.formula.map((part) => {
    if (!Array.isArray(part)) {
      for (const [call] of part.matchAll(/[A-Z]*\(|\)/g)) {
        opened = call === ")" ? opened.slice(0, -1) : [...opened, call];
      }
      return part.replace(/[<>]=|[-+*/^,<>=]/g, (sign) => SIGNS[sign] ?? ` ${sign} `);
    }
    const values = valuesOf(part.slice(1).map((at) => cells[at]));
    return part.length > 2 && opened.includes("SUMPRODUCT(") ? ["{", values, "}"] : values;
  });
}

function valuesOf(range) {
  const shown = range.length > MOST_VALUES ? [...range.slice(0, 3), null, range.at(-1)] : range;
  return shown.map((cell, at) => [
    at && ", ",
    cell ? valueLink(cell) : `… ${(range.length - 4).toLocaleString("en-US")} more …`,
  ]);
}

function valueLink(cell) {
  const text = cell.precise.startsWith("−") ? `(${cell.precise})` : cell.precise;
  return Object.assign(linkTo(cell, text), { title: labelOf(cell), tabIndex: -1 });
}

function inExcel(cell) {
  const row = (name, ...contents) => [make("dt", name), make("dd", contents)];
  const text = cell.formula?.map((part) => (Array.isArray(part) ? part[0] : part)).join("");
  return make(
    "dl.excel",
    row("Cell", cell.a1 ? make("code", `${cell.sheet}!${cell.a1}`) : "Not in this workbook"),
    text && !cell.lacksCells && row(data.isWorkbook ? "Method" : "Formula", make("code.formula", `=${text}`)),
    row("Key", make("code", cell.key)),
  );
}
