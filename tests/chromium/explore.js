// Works every tab, view and filter of the screen that is open, by what it finds there, so a new one is not missed.
// It runs inside the page, since a round trip to the driver for each would take minutes. It answers with their names.

const [scope, withFilters, done] = arguments;
const visited = [];
const cramped = new Set();
const all = (css, within) => [...within.querySelectorAll(css)].filter((it) => it.getClientRects().length > 0);
const nameOf = (it) => it.getAttribute("aria-label") ?? (it.labels?.[0] ?? it.firstChild).textContent ?? "";
const frame = () => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));

async function step(name, act) {
  act();
  do await frame();
  while (unanswered > 0 || document.querySelector("main [aria-busy=true], main .state[role=status]"));
  const failed = document.querySelector(".state[role=alert], #root:empty");
  if (failed || faults.length > 0) throw new Error(`after ${name}: ${failed?.innerText ?? ""} ${faults}`);
  visited.push(name);
  findCramped(name);
}

/** Data may be cut off with an ellipsis, but the window's own words may not, and no bar may wrap or overflow. */
function findCramped(place) {
  const note = (what, it) => cramped.add(`${place.split(":")[0]}: ${what} "${it.innerText.replaceAll("\n", " ").slice(0, 60)}"`);
  const words = "h1, .tab, .button, .place, .segmented, .pane-header, .toolbar, .tab-row, .tabs, [role=columnheader], [role=columnheader] *";
  for (const it of all(words, document)) if (it.scrollWidth > it.clientWidth + 1 && it.clientWidth > 1) note("cut off", it);
  for (const it of all(".sidebar", document)) if (it.scrollHeight > it.clientHeight) note("too tall", it);
  for (const bar of all(".toolbar, .tabs, .pane-header", document)) {
    // Beside an open user, the users' search has a row to itself.
    const items = [...bar.children].filter((it) => !it.matches(".user-filters > .search"));
    const boxes = items.map((it) => it.getBoundingClientRect()).filter((box) => box.height > 1);
    if (boxes.some((box) => box.top >= boxes[0].bottom)) note("wraps", bar);
  }
}

/** React ignores a value that is set through the element's own property. */
function enter(field, value) {
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value").set.call(field, value);
  field.dispatchEvent(new Event(field.tagName === "SELECT" ? "change" : "input", { bubbles: true }));
}

/** Leaves each as it was found. `seen` keeps a filter that outlives a view from being worked again. */
async function workFilters(place, within, seen) {
  const filters = "input[type=search], .graph-search input, select, :is(.toolbar, .pane-header) [type=checkbox]";
  for (const field of all(filters, within)) {
    const name = `${place}: ${nameOf(field)}`;
    if (seen.has(field) || field.disabled || !field.isConnected) continue;
    seen.add(field);
    if (field.type === "checkbox") {
      for (const _ of ["on", "off"]) await step(name, () => field.click());
    } else {
      const values = field.options ? [...field.options].map((option) => option.value) : ["e", "no such thing"];
      const first = field.value;
      for (const value of [...values.filter((one) => one !== first), first]) await step(name, () => enter(field, value));
    }
  }
}

async function explore(place, find, seen = new Set()) {
  const views = () => all(".segmented [role=radio]", find());
  if (withFilters) await workFilters(place, find(), seen);
  for (const name of views().filter((view) => view.ariaChecked !== "true").map(nameOfView)) {
    const view = views().find((one) => nameOfView(one) === name);
    if (!view) continue;
    const before = nameOfView(view.parentElement.querySelector("[aria-checked=true]"));
    await step(`${place} > ${name}`, () => view.click());
    if (withFilters) await workFilters(`${place} > ${name}`, find(), seen);
    await step(`${place} > ${before}`, () => views().find((one) => nameOfView(one) === before)?.click());
  }
}

function nameOfView(view) {
  return view.textContent.replace(/[\s\d,]+$/, "");
}

async function exploreScreen() {
  const main = () => document.querySelector("main");
  await step(scope, () => {});
  const tabs = all("[role=tab]", main());
  if (tabs.length === 0) return explore(scope, main);
  // Back to the first at the end, so that the last is left too.
  for (const [index, tab] of [...tabs, tabs[0]].entries()) {
    const place = `${scope} > ${nameOf(tab)}`;
    await step(place, () => tab.dispatchEvent(new MouseEvent("mousedown", { bubbles: true })));
    if (index < tabs.length) await explore(place, () => main().querySelector("[role=tabpanel][data-state=active]"));
  }
}

exploreScreen().then(
  () => done({ visited, cramped: [...cramped] }),
  (error) => done({ error: error.message }),
);
