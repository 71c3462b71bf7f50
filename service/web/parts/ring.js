// A ring at a glance: its lattice of left ideals and its elements.

import { hasseDiagram, idealName } from "../figures/hasse.js";
import { fill, h, joined } from "../lib/dom.js";
import { counted, grouped } from "../lib/numbers.js";
import { elementLabel, math, variable } from "./notation.js";
import { note } from "./widgets.js";

const MOST_CHIPS = 64;

export const ringSummary = (ring) =>
  joined([
    counted(ring.size, "element"),
    counted(ring.units.length, "unit"),
    `characteristic ${ring.characteristic}`,
    ring.commutative ? "commutative" : "not commutative",
    ring.principal ? "every left ideal is principal" : "not a principal left ideal ring",
  ], ", ");

function chips(ring, elements) {
  const units = new Set(ring.units);
  const shown = elements.slice(0, MOST_CHIPS).map((x) =>
    h("li", { class: x === 0 ? "zero" : units.has(x) ? "unit" : "divisor" },
      elementLabel(ring, x), ring.labels[x] !== String(x) && h("small", x)));
  const rest = elements.length - shown.length;
  return h("ul.elements", { "aria-label": "Elements" },
    shown, rest > 0 && h("li.rest", `and ${grouped(rest)} more`));
}

/** The lattice, and below it the elements of the ring or of the ideal that the user picks. */
export function latticeWithElements(ring) {
  const members = h("div.stack", { "aria-live": "polite" });
  const show = (ideal) => fill(members,
    chips(ring, ideal?.elements ?? [...ring.labels.keys()]),
    ideal
      ? note("The ", counted(ideal.size, "element"), " of ",
        ideal.generator === null ? "this ideal" : math(idealName(ring, ideal)), ".")
      : note(h("span.key.unit", "Units"), " and ", h("span.key.divisor", "zero divisors"), ". ",
        ring.left_ideals && [math("⟨", variable("x"), "⟩"), " is the left ideal ", variable("Rx"),
          ", shown with its size. Pick one to see its elements."]));
  show(null);
  const lattice = ring.left_ideals
    ? hasseDiagram(ring, show)
    : note("This ring has too many left ideals to draw.");
  return [lattice, members];
}
