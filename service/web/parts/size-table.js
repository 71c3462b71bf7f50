// The largest stored code for each length and distance, as in the printed tables of codes.

import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { exponent, grouped, log10, toFloat } from "../lib/numbers.js";
import { scroller } from "./widgets.js";

/** log to base |R| of a size: whole if it is exactly so, and otherwise with decimals. */
function dimension(size, ringSize) {
  const whole = exponent(size, ringSize);
  if (whole !== null) return String(whole);
  return (log10(size) / Math.log10(ringSize)).toFixed(2).replace(/0$/, "");
}

/** `lengths` are the API's rows. Without `ringSize`, a cell shows the size itself. */
export function sizeTable(lengths, ringSize) {
  const distances = [...new Set(lengths.flatMap(({ cells }) => cells.map(({ distance }) => String(distance))))]
    .sort((a, b) => toFloat(a) - toFloat(b));

  function cell(length, found) {
    if (!found) return h("td");
    const { size, hash, distance, minimum_weight: exact } = found;
    const words = size.length <= 15 ? grouped(size) : `about 10^${Math.round(log10(size))}`;
    const label = `Length ${length}, distance ${exact == null ? "at least " : ""}${distance}: ${words} words`;
    const element = h("td.filled",
      h("a", { href: link("codes", hash), title: label, "aria-label": label },
        ringSize ? dimension(size, ringSize) : words));
    if (ringSize) element.style.setProperty("--rate", log10(size) / Math.log10(ringSize) / length);
    return element;
  }

  return scroller("Codes by length and distance", h("table.sizes",
    h("thead", h("tr",
      h("th", { scope: "col" }, h("i.math", "n"), " \\ ", h("i.math", "d")),
      distances.map((distance) => h("th", { scope: "col" }, distance)))),
    h("tbody", lengths.map(({ length, cells }) => h("tr",
      h("th", { scope: "row" }, length),
      distances.map((d) => cell(length, cells.find(({ distance }) => String(distance) === d))))))));
}
