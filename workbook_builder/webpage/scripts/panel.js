// What the panel says of the chosen cell.

const FIRST_ENTRIES = 8;
const MORE_ENTRIES = 200;

function panelFor(cell) {
  const origin = originOf(cell);
  const kinds = [cell.isInput && "Input", origin.rate && kindOf(origin)].filter(Boolean);
  return make(
    "div",
    make("p.quiet", [cell.place, cell.block].filter(Boolean).join(" · ")),
    Object.assign(make("h2", cell.caption), { tabIndex: -1 }),
    make("p.value", make("b", cell.shown), " ", cell.unit, kinds.map((kind) => make("span.tag", kind))),
    doubts(cell),
    tie(cell.tie ? cell : origin, cell),
    section("how", `${origin.formula ? "Calculation" : "Source"}${origin === cell ? "" : `, in ${origin.place}`}`, calculation(origin)),
    cell.sources.length && section("sources", "Comes from", tree(cell.sources, "sources", origin !== cell)),
    origin.rate && !cell.isInput && movers(origin),
    cell.isInput && moves(cell),
    origin !== cell && section("repeat", "Repeated in this cell", make("div.card", inExcel(cell), [cell.remark].map(aside))),
    section("users", "Used by", cell.users.length ? tree(cell.users, "users") : aside("No other cell uses it.")),
  );
}

function section(id, title, ...contents) {
  return Object.assign(make("section", make("h3", title), contents), { id });
}

function notice(look, lead, ...contents) {
  return make(`p.notice.${look}`, make("b", lead), " ", contents);
}

function doubts(cell) {
  const [at, found, expected] = cell.fault ?? [];
  const cause = cell.restsOn && cells[cell.restsOn[0]];
  const changed = reached(cell, "sources").filter((each) => each.isChanged);
  const others = changed.length > 1 ? ` and ${counted(changed.length - 1, "other")}` : "";
  const before = cell.earlier ? `${data.baseline}, it was ${withUnit(cell.earlier, cell)}.` : "It has not moved.";
  const own = "The value above is the method's own.";
  return [
    cell.inFile && notice("bad", `The workbook shows ${cell.inFile}.`, own),
    at && notice("bad", `Fault at ${at}.`, `Found: ${found}. Should be: ${expected.replace(/\.$/, "")}. ${cell.inFile ? "" : own}`),
    cause && notice("bad", "Rests on a fault", "at ", linkTo(cause, labelOf(cause)), cell.inFile ? "." : ". The workbook may show another value."),
    cell.isChanged && notice("change", "Changed.", before),
    !cell.isChanged && changed.length &&
      notice("change", "Rests on a changed input:", linkTo(changed[0], labelOf(changed[0])), `${others}. ${before}`),
  ];
}

function tie(printed, chosen) {
  if (!printed.tie) return null;
  const [ties, words, note] = printed.tie;
  const where = printed === chosen ? "" : ` in ${printed.place}`;
  const look = ties ? "good" : printed.earlier ? "change" : "bad";
  const verdict = chosen.inFile ? `The method's value ${words.toLowerCase()}` : words;
  return notice(look, `Printed${where} as ${printed.printed}.`, `${verdict}. ${note}`);
}

/** A list that shows its first few items, and the rest on request. */
function listOf(items, draw) {
  const list = make("ul.tree");
  const show = (start, count) => {
    const end = items.length - start <= count + 4 ? items.length : start + count;
    list.append(...items.slice(start, end).map((item) => make("li", draw(item))));
    if (end === items.length) return;
    const left = items.length - end;
    const more = make("button.more", left > MORE_ENTRIES + 4 ? `Show ${MORE_ENTRIES} of ${left.toLocaleString("en-US")} more` : `Show ${left} more`);
    more.addEventListener("click", () => {
      more.parentElement.remove();
      show(end, MORE_ENTRIES);
      list.children[end].querySelector("a").focus();
    });
    list.append(make("li", more));
  };
  show(0, FIRST_ENTRIES);
  return list;
}

/** With `unfold`, cells that only repeat another are opened as far as the calculation behind them. */
function tree(branches, way, unfold = false) {
  return listOf(branches, (cell) => {
    if (!cell[way].length) return make("div", make("span.twist"), entry(cell));
    const twist = Object.assign(make("button.twist"), { tabIndex: -1 });
    twist.setAttribute("aria-label", `Open ${cell.caption}`);
    twist.setAttribute("aria-expanded", unfold);
    twist.addEventListener("click", () => {
      const open = twist.parentElement.nextElementSibling;
      if (open) open.remove();
      else twist.parentElement.after(tree(cell[way], way));
      twist.setAttribute("aria-expanded", !open);
    });
    return [make("div", twist, entry(cell)), unfold && tree(cell[way], way, Boolean(cell.origin))];
  });
}

/** A change in a rate, to the rate's own decimals or as many more as it takes to show. */
function signed(change, { places }) {
  const digits = Math.min(Math.max(places, -Math.floor(Math.log10(Math.abs(change)))), 20);
  const size = Math.abs(change).toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return (change < 0 ? "−" : "+") + size;
}

function effect(cell, size, parts) {
  const link = entry(cell, parts);
  link.style.setProperty("--size", size);
  return make("div", link);
}

function movers({ rate }) {
  const draw = ([number, change]) => {
    const trial = data.trials[number];
    const input = cells[trial.input];
    return effect(input, Math.abs(change / rate.movers[0][1]), {
      name: trial.series || input.caption,
      detail: `${input.place} · ${trial.words}`,
      figure: signed(change, rate),
      unit: rate.unit,
    });
  };
  const lead = rate.movers.length ? "The change in this figure when each is changed alone." : "No input that was tried moves it.";
  return section("effects", "Inputs that move it most", aside(lead), listOf(rate.movers, draw));
}

const shareOf = ([at, change]) => (cells[at].figures?.[0] ? Math.abs(change / cells[at].figures[0]) : 0);

function moves(input) {
  const title = "Final rates that it moves";
  const trial = input.trial && data.trials[input.trial[0]];
  const rates = reached(input, "users").filter((cell) => cell.rate);
  if (!rates.length) return section("effects", title, aside("No final rate depends on it."));
  if (!trial) {
    const why = "It was not tried, as it is zero, blank or a date, or the case's rules do not let it change alone.";
    const draw = (cell) => effect(cell, 0, { name: cell.rateName });
    return section("effects", title, aside(`${why} These depend on it.`), listOf(rates, draw));
  }
  const what = trial.series ? `With the whole series “${trial.series}”` : "With this input";
  const listed = trial.count > trial.moves.length ? ` The ${trial.moves.length} that move most are listed.` : "";
  const lead = trial.count ? `${counted(trial.count, "result")} ${trial.count > 1 ? "move" : "moves"}.${listed}` : "no final rate moves.";
  const draw = ([at, change]) => {
    const { rateName, rate, place, shown } = cells[at];
    const share = shareOf([at, change]);
    const detail = `${place} · ${share ? `${share.toLocaleString("en-US", { style: "percent", maximumSignificantDigits: 2 })} of` : "now"} ${shown}`;
    return effect(cells[at], share / Math.max(...trial.moves.map(shareOf)) || 0, { name: rateName, detail, figure: signed(change, rate), unit: rate.unit });
  };
  return section("effects", title, aside(`${what} ${trial.words}, ${lead}`), listOf(trial.moves, draw));
}
