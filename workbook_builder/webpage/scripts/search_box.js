// The search box and its list of matches.

const MOST_MATCHES = 50;

function listMatches() {
  const found = search(query.value);
  const options = found.slice(0, MOST_MATCHES).map((cell, at) => {
    const option = entry(cell, cell.rate ? { name: cell.rateName, detail: `${kindOf(cell)} · ${cell.place}` } : {});
    option.setAttribute("role", "option");
    return Object.assign(option, { id: `match-${at}`, tabIndex: -1 });
  });
  const more = found.length > MOST_MATCHES ? `, of which the first ${MOST_MATCHES} are listed` : "";
  const tally = found.length ? `${counted(found.length, "cell")}${more}.` : "No cell has all of these words or this value.";
  matches.replaceChildren(...options, make("p.small.quiet", tally));
  openMatches(Boolean(query.value.trim()));
  selectMatch(options[0]);
}

function openMatches(isOpen) {
  matches.hidden = !isOpen;
  query.setAttribute("aria-expanded", isOpen);
}

const selectedMatch = () => matches.querySelector("[aria-selected]");

function selectMatch(option) {
  if (!option?.matches("a")) return;
  selectedMatch()?.removeAttribute("aria-selected");
  option.setAttribute("aria-selected", true);
  option.scrollIntoView({ block: "nearest" });
  query.setAttribute("aria-activedescendant", option.id);
}

query.addEventListener("input", listMatches);
query.addEventListener("focus", () => query.value && listMatches());
query.addEventListener("blur", () => openMatches(false));
matches.addEventListener("mousedown", (event) => event.preventDefault()); // or the blur hides them
