// @ts-check
// Links within the page, copying commands, and print. The page has filter.js before this, and reads
// in full without either.
/// <reference path="filter.js" />

const links = all('a[href^="#"]');

const notice = Object.assign(document.createElement("p"), { id: "gone", role: "alert", hidden: true });
document.querySelector("main")?.prepend(notice);

/** @param {HTMLElement | null} target @returns {void} */
function uncover(target) {
  if (target?.closest("[hidden]")) {
    setFilter([]);
  }
  if (target instanceof HTMLDetailsElement) {
    target.open = true;
  }
  if (target !== null) {
    unfoldTo(target);
  }
}

/** Following a link unfolds its target and may clear the filter, which moves all that is below. So
 * the place to come back to is kept as the link's own place on the screen.
 * @param {HTMLElement} link @returns {void} */
function leave(link) {
  const filter = filterValues();
  history.replaceState({ link: links.indexOf(link), top: link.getBoundingClientRect().top, filter }, "");
  history.scrollRestoration = "manual";
  uncover(targetOf(link.getAttribute("href") || ""));
}

/** Says so if the address names a check that this report does not have. @returns {void} */
function explainAddress() {
  const target = targetOf(location.hash);
  const name = location.hash.slice(1).replace(/-+[0-9a-f]{6}$/, "");
  notice.hidden = name === "" || (target !== null && !target.matches(".gone"));
  notice.textContent = target?.matches(".gone")
    ? `The link is to ${target.textContent}, which ${target.closest("#removed") ? "was removed" : "was not selected"}.`
    : `The link is to “${name}”, which is not in this report. It may have been renamed or removed, or not selected for this run.`;
}

/** On opening, reloading, following a link and coming back. @returns {void} */
function arrive() {
  const link = links[history.state?.link];
  const target = targetOf(location.hash);
  const remembered = history.state?.filter;
  setFilter(remembered ?? filterValues());
  explainAddress();
  if (link !== undefined) {
    unfoldTo(link);
    scrollBy(0, link.getBoundingClientRect().top - history.state.top);
  } else if (remembered === undefined || !target?.closest("[hidden]")) {
    uncover(target);
    target?.scrollIntoView();
  }
  rememberFilter();
}

/** A page that is served without TLS has no navigator.clipboard.
 * @param {HTMLElement} code @param {HTMLElement} button @returns {Promise<void>} */
async function copy(code, button) {
  getSelection()?.selectAllChildren(code);
  const done = await (navigator.clipboard?.writeText(code.textContent || "") ?? Promise.reject())
    .then(() => true, () => document.execCommand("copy"));
  button.textContent = done ? "Copied" : "Selected";
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

/** Print has the findings with their checks, and the short lists. Other folds stay as the reader left them.
 * @returns {void} */
function openForPrint() {
  const closed = folds(".fold:not(.case):not([open])").filter((fold) => all(".list tr", fold).length <= 100);
  closed.forEach((fold) => (fold.open = true));
  addEventListener("afterprint", () => closed.forEach((fold) => (fold.open = false)), { once: true });
}

for (const code of all(".repeat code")) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Copy" });
  button.addEventListener("click", () => copy(code, button));
  code.after(button);
}
links.forEach((link) => link.addEventListener("click", () => leave(link)));
addEventListener("popstate", arrive);
addEventListener("beforeprint", openForPrint);
arrive();
