// @ts-check
// The filter, and opening checks for links and for print. The page reads in full without it.
"use strict";

/** @param {string} selector @returns {HTMLElement[]} */
const all = (selector) => Array.from(document.querySelectorAll(selector));

/** @param {string} id @returns {HTMLInputElement} */
const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

const checks = /** @type {HTMLDetailsElement[]} */ (all(".check"));

/** @param {HTMLElement} check @returns {string} */
function wordsOf(check) {
  const summary = check.querySelector("summary");
  const claims = Array.from(check.querySelectorAll(".body > p"), (p) => p.textContent);
  return [check.dataset.case, summary && summary.textContent, ...claims].join(" ").toLowerCase();
}

/** @returns {void} */
function applyFilter() {
  const status = control("status").value;
  const label = control("label").value;
  const words = control("text").value.toLowerCase().split(/\s+/).filter(Boolean);
  const filtering = status !== "" || label !== "" || words.length > 0;
  for (const check of checks) {
    check.hidden = !(
      (status === "" || status.split(" ").includes(check.dataset.status || "")) &&
      (label === "" || JSON.parse(check.dataset.labels || "[]").includes(label)) &&
      words.every((word) => wordsOf(check).includes(word)));
  }
  for (const group of all(".group")) {
    group.hidden = filtering && group.querySelector(".check:not([hidden])") === null;
  }
  for (const overview of all(".overview")) {
    overview.hidden = filtering;
  }
  const shown = checks.filter((check) => !check.hidden).length;
  control("shown").value = filtering ? `${shown} of ${checks.length} checks` : "";
}

/** @param {string} hash @returns {void} */
function reveal(hash) {
  const target = hash.length > 1 ? document.getElementById(hash.slice(1)) : null;
  if (target === null) {
    return;
  }
  if (target.closest("[hidden]") !== null) {
    for (const id of ["status", "label", "text"]) {
      control(id).value = "";
    }
    applyFilter();
  }
  if (target instanceof HTMLDetailsElement) {
    target.open = true;
  }
  target.scrollIntoView();
}

/** @returns {void} */
function toggleAll() {
  const opening = checks.some((check) => !check.hidden && !check.open);
  for (const check of checks) {
    check.open = opening;
  }
  control("expand").textContent = opening ? "Close all" : "Open all";
}

/** @returns {void} */
function openForPrint() {
  const closed = /** @type {HTMLDetailsElement[]} */ (all("details:not([open])"));
  closed.forEach((details) => (details.open = true));
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
}

if (control("filter") !== null) {
  control("filter").hidden = false;
  control("filter").addEventListener("input", applyFilter);
  control("expand").addEventListener("click", toggleAll);
  addEventListener("pageshow", applyFilter); // a browser restores the controls on a reload
}
for (const link of all('a[href^="#"]')) {
  link.addEventListener("click", () => reveal(link.getAttribute("href") || ""));
}
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("beforeprint", openForPrint);
reveal(location.hash);
