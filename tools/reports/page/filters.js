"use strict";
const byId = (id) => document.getElementById(id);
const form = byId("filters");
const findings = [...document.querySelectorAll("article")].map((element) => ({
  element,
  // Not the source lines, which show the neighbouring findings' calls too.
  text: [...element.querySelectorAll(":scope > :not(figure)")].map((part) => part.textContent).join(" ").toLowerCase(),
}));

function applyFilters() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const command = byId("command").value;
  let shown = 0;
  for (const { element, text } of findings) {
    const wanted =
      byId(element.dataset.kind).checked &&
      (!command || element.dataset.command === command) &&
      words.every((word) => text.includes(word));
    element.hidden = !wanted;
    shown += wanted;
  }
  byId("shown").textContent = `Showing ${shown} of ${findings.length}.`;
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", applyFilters);
  form.addEventListener("submit", (event) => event.preventDefault());
  // A browser restores the fields after the script has run, when the reader comes back from a link.
  window.addEventListener("pageshow", applyFilters);
  applyFilters();
}
