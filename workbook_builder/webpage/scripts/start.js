// Turns on what needs a script, and opens the cell that the link names.

document.body.classList.add("scripted");
for (const element of document.querySelectorAll(".search, .hint, #keys, #welcome > p, #map span")) element.hidden = false;
for (const table of document.querySelectorAll("main table")) {
  table.querySelectorAll("td > a").forEach((number, at) => (number.tabIndex = at ? -1 : 0));
}
const fitting = new ResizeObserver((changes) => {
  for (const { target } of changes) target.classList.toggle("fits", target.scrollWidth <= target.clientWidth + 1);
});
for (const scroller of document.querySelectorAll(".block .scroller")) fitting.observe(scroller);
const footer = `${document.title} (${document.querySelector(".status").textContent.toLowerCase()})`;
document.documentElement.style.setProperty("--footer", `"${CSS.escape(footer)}"`);
addEventListener("popstate", followAddress);
show(cellAt(location.hash));
if (chosen) focusNumber(chosen);
history.replaceState({ step }, "");
