// @ts-check
// The filter. It narrows the checks and the list of all values that moved, and their counts follow.
"use strict";

/** @param {string} selector @param {ParentNode} within @returns {HTMLElement[]} */
const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/** @param {string} selector @returns {HTMLDetailsElement[]} */
const folds = (selector) => /** @type {HTMLDetailsElement[]} */ (all(selector));

/** @param {string} id @returns {HTMLInputElement} */
const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {string} hash @returns {HTMLElement | null} */
const targetOf = (hash) => (hash.length > 1 ? document.getElementById(hash.slice(1)) : null);

const CONTROLS = control("filter") === null ? [] : ["status", "kind", "label", "text"];
const checks = folds(".check");

/** @type {Map<HTMLElement, string>} */
const knownWords = new Map();

/** The counts as they read with no filter. */
const wholeCounts = new Map(all(".count, .tally").map((count) => [count, count.textContent]));

/** @type {HTMLDetailsElement[]} */
let openedByFilter = [];

/** A check is itself, and a row of a list is about the check that it links to.
 * @param {HTMLElement} item @returns {HTMLElement} */
function checkOf(item) {
  const link = item.matches(".row") ? item.querySelector("a") : null;
  return (link && targetOf(link.hash)) || item;
}

/** Its own words, its check's kind, and the words of its finding or its list. A check also has the
 * title of its case and the settings of all its runs.
 * @param {HTMLElement} item @returns {string} */
function wordsOf(item) {
  if (!knownWords.has(item)) {
    const own = item.matches(".row") ? [item] : all(":scope > summary, .body > p:not(.repeat)", item);
    const heading = item.closest(".finding, #values")?.querySelector(":scope > .says");
    const title = item.closest(".case")?.querySelector(".title");
    const parts = [...own, heading, title].map((part) => part?.textContent);
    knownWords.set(item, [checkOf(item).dataset.kind, item.dataset.runs, ...parts].join(" ").toLowerCase());
  }
  return knownWords.get(item) || "";
}

/** A word that is a whole setting of some run matches only that, so n=8 does not find n=80.
 * @param {string} word @returns {(item: HTMLElement) => boolean} */
function matcherOf(word) {
  /** @param {HTMLElement} check @returns {boolean} */
  const hasRun = (check) => (check.dataset.runs || "").toLowerCase().split(",").includes(word);
  if (!checks.some(hasRun)) {
    return (item) => wordsOf(item).includes(word);
  }
  return (item) => (item.matches(".row") ? wordsOf(item).split(/[\s,:;]/).includes(word) : hasRun(item));
}

/** Opens all that an element is folded in. @param {HTMLElement} element @returns {HTMLDetailsElement[]} */
function unfoldTo(element) {
  const opened = [];
  for (let fold = element.parentElement?.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
    if (!fold.open) {
      fold.open = true;
      opened.push(fold);
    }
  }
  return opened;
}

/** @returns {HTMLDetailsElement[]} */
const shownFolds = () => folds(".check, .fold, :is(.check, #moved) .runs").filter((fold) => fold.closest("[hidden]") === null);

/** @returns {void} */
function nameButton() {
  control("expand").textContent = shownFolds().every((fold) => fold.open) ? "Close all" : "Open all";
}

/** @param {HTMLElement[]} some @returns {string} */
function tallyOf(some) {
  /** @param {string} status @returns {number} */
  const count = (status) => some.filter((check) => check.matches(status)).length;
  const skipped = count(".skipped") > 0 ? `, ${count(".skipped")} skipped` : "";
  return `${count(".passed")} passed, ${count(".failed, .error")} failed${skipped}`;
}

/** What a count says of the items that the filter leaves. @param {HTMLElement} count @returns {string} */
function narrowed(count) {
  const within = count.closest("li, details") || count;
  if (within instanceof HTMLLIElement) {
    return tallyOf(checks.filter((check) => !check.hidden && check.dataset.kind === within.dataset.kind));
  }
  const items = all(".check, .row", within);
  const shown = items.filter((item) => !item.hidden);
  if (count.matches(".tally")) {
    return `${shown.length} of ${items.length + all(".pointer", within).length} checks shown here`;
  }
  return items.length > 0 ? `${shown.length} of ${items.length}` : wholeCounts.get(count) || "";
}

/** @param {boolean} filtering @returns {void} */
function showCounts(filtering) {
  wholeCounts.forEach((whole, count) => (count.textContent = filtering ? narrowed(count) : whole));
  const shown = checks.filter((check) => !check.hidden);
  all("#kinds li").forEach((kind) => (kind.hidden = !shown.some((check) => check.dataset.kind === kind.dataset.kind)));
  control("shown").value = filtering ? `${shown.length} of ${checks.length} checks: ${tallyOf(shown)}` : "";
}

/** @returns {string[]} */
const filterValues = () => CONTROLS.map((id) => control(id).value);

/** The entry in the browser's history outlasts a reload. @returns {void} */
function rememberFilter() {
  history.replaceState({ ...history.state, filter: filterValues() }, "");
}

/** @returns {void} */
function applyFilter() {
  const [status, kind, label, text] = filterValues();
  const matchers = text.toLowerCase().split(/\s+/).filter(Boolean).map(matcherOf);
  const filtering = status !== "" || kind !== "" || label !== "" || matchers.length > 0;
  openedByFilter.forEach((fold) => (fold.open = false));
  openedByFilter = [];
  for (const item of all(".check, .row")) {
    const check = checkOf(item);
    item.hidden = !(
      (status === "" || status.split(" ").some((one) => check.classList.contains(one))) &&
      (kind === "" || kind === check.dataset.kind) &&
      (label === "" || (check.dataset.labels || "").split("\t").includes(label)) &&
      matchers.every((matches) => matches(item)));
  }
  // A long list that opened by itself would push the checks far down the page.
  const rows = all(".row:not([hidden])");
  for (const item of filtering ? [...all(".check:not([hidden])"), ...(rows.length <= 20 ? rows : [])] : []) {
    openedByFilter.push(...unfoldTo(item));
  }
  for (const group of all(".group")) {
    group.hidden = filtering && group.querySelector(".check:not([hidden])") === null;
  }
  all(".overview").forEach((overview) => (overview.hidden = filtering));
  showCounts(filtering);
  nameButton();
}

/** @param {string[]} values @returns {void} */
function setFilter(values) {
  if (CONTROLS.some((id, i) => control(id).value !== (values[i] || ""))) {
    CONTROLS.forEach((id, i) => (control(id).value = values[i] || ""));
    applyFilter();
  }
}

/** @returns {void} */
function toggleAll() {
  const opening = control("expand").textContent === "Open all";
  shownFolds().forEach((fold) => (fold.open = opening || (openedByFilter.includes(fold) && fold.open)));
  nameButton();
}

if (CONTROLS.length > 0) {
  control("filter").hidden = false;
  control("filter").addEventListener("input", () => {
    applyFilter();
    rememberFilter();
  });
  control("expand").addEventListener("click", toggleAll);
  // After the reader's own click on a fold, which takes effect when the event is over.
  addEventListener("click", () => setTimeout(nameButton));
}
