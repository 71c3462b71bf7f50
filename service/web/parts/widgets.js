// The small pieces that views are made of.

import { get, Problem } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { link } from "../lib/links.js";

export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const heading = (title, subtitle, ...actions) =>
  h("div.heading",
    h("div", h("h1", title), subtitle && h("p.lead", subtitle)),
    actions.length > 0 && h("div.row", actions));

export const card = (title, ...children) => h("section.card.stack", h("h2", title), children);

export const note = (...children) => h("p.note", children);

export const button = (label, onclick, attributes) =>
  h("button", { type: "button", onclick, ...attributes }, label);

export const buttonLink = (label, href) => h("a.button", { href }, label);

/** A link to a code. One that has been deleted has no hash, and is plain text. */
export const toCode = (hash, ...label) => (hash ? h("a", { href: link("codes", hash) }, label) : label);

export const badge = (status) => h("span.badge", { "data-status": status }, status);

export const alertBox = (...children) => h("p.alert", { role: "alert" }, children);

/** What went wrong, for the user. Anything but the service's own answer is a fault of the page. */
export function problemNotice(error) {
  if (error.name === "AbortError") return null;
  if (!(error instanceof Problem)) console.error(error);
  return alertBox(capitalized(error.message));
}

/** A button for work that takes a moment and may fail; the failure is shown in `outlet`. */
export function actionButton(label, work, outlet, attributes) {
  const element = button(label, async () => {
    if (element.ariaDisabled) return;
    element.ariaDisabled = "true"; // `disabled` would drop the keyboard's focus
    fill(outlet);
    await work().catch((error) => fill(outlet, problemNotice(error)));
    element.ariaDisabled = null;
  }, attributes);
  return element;
}

/** A place that shows what `promise` resolves to. */
export function later(promise) {
  const place = h("div.stack", { "aria-busy": "true" }, note("Loading…"));
  promise.catch(problemNotice).then((nodes) => {
    fill(place, nodes).ariaBusy = null;
  });
  return place;
}

/** A disclosure whose content is made when it is first opened. */
export function folded(summary, make) {
  const element = h("details", h("summary", summary));
  element.addEventListener("toggle", () => element.append(h("div.stack", make())), { once: true });
  return element;
}

/** Pairs of a name and a value. Those without a value are left out. */
export const facts = (pairs) =>
  h("dl.facts", pairs
    .filter(([, value]) => value != null && value !== false)
    .map(([name, value]) => h("div", h("dt", name), h("dd", value))));

/** A box that scrolls, also by keyboard. */
export const scroller = (label, ...children) =>
  h("div.scroller", { tabindex: 0, role: "group", "aria-label": label }, children);

const tableRow = (headings) => (cells) =>
  h("tr", cells.map((cell, i) => h("td", { "data-heading": headings[i] }, cell)));

export const table = (label, headings, rows) =>
  scroller(label, h("table",
    h("thead", h("tr", headings.map((text) => h("th", { scope: "col" }, text)))),
    h("tbody", rows.map(tableRow(headings)))));

/** One of the API's lists, with a button for its next page. `cells(item)` gives a row. */
export async function pagedTable({ label, headings, cells, empty, where, query, signal }) {
  let page = await get(where, { query, signal });
  if (!page.items.length) return note(empty);
  const shown = table(label, headings, page.items.map(cells));
  const outlet = h("div");
  const more = actionButton("Show more", async () => {
    page = await get(where, { query: { ...query, cursor: page.next }, signal });
    shown.querySelector("tbody").append(...page.items.map(cells).map(tableRow(headings)));
    if (!page.next) {
      shown.focus({ preventScroll: true });
      more.remove();
    }
  }, outlet);
  return h("div.stack.listing", shown, page.next && h("div", more), outlet);
}

/** Text to take away, with a button that copies it. */
export function copyable(label, text, { wraps = true } = {}) {
  const block = h("pre", { tabindex: 0, role: "group", "aria-label": label }, text);
  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch { // there is no clipboard over plain HTTP, except on localhost
      getSelection().selectAllChildren(block);
      copy.textContent = "Selected";
    }
    setTimeout(() => fill(copy, "Copy"), 2000);
  }, { class: "small", "aria-label": `Copy ${label}` });
  return h(wraps ? "div.copyable.wrapped" : "div.copyable", block, copy);
}

/** Buttons of which one is pressed. `options` maps each value to its label. */
export function switcher(label, options, chosen, choose) {
  const buttons = Object.entries(options).map(([value, text]) =>
    button(text, ({ currentTarget }) => {
      for (const other of buttons) other.ariaPressed = String(other === currentTarget);
      choose(value);
    }, { "aria-pressed": String(value === chosen) }));
  return h("div.switcher", { role: "group", "aria-label": label }, buttons);
}
