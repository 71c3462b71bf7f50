// Is it any good? A code beside the best that is stored, and the most that any code could have.

import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { briefSize } from "./code-facts.js";
import { facts, note } from "./widgets.js";

function verdict({ optimal, upper_bound: bound, best, size }) {
  const kind = bound.linear ? "linear code" : "code";
  if (best.size !== size) return "This database has a larger code.";
  if (optimal) return `It is optimal: no ${kind} of this length and distance has more words.`;
  return "This database has no larger code, but one may exist.";
}

/** `standing` is the answer of /v1/codes/{hash}/standing, and it is followed by the code’s spec. */
export function standingFacts(standing, { words, max_run: run, avoid }, ringSize) {
  const { size, distance, minimum_weight: exact, best, upper_bound: bound, codetables_url: tables } = standing;
  if (!bound) return note("A code needs two words at some distance to be compared with others.");
  const shown = (words) => briefSize(words, ringSize);
  return [
    h("p", verdict(standing)),
    facts([
      ["Words here", shown(size)],
      ["The most stored", best.size === size ? shown(size) : h("a", { href: link("codes", best.hash) }, shown(best.size))],
      ["Upper bound", shown(bound.size)],
    ]),
    note(`All three are for length ${standing.length} and distance ${distance}`,
      exact == null && ", which the code’s property guarantees",
      `. The upper bound holds for ${bound.linear ? "linear" : "all"} codes, by ${bound.by}.`,
      (words || run || avoid) && " Neither it nor the stored code need keep this set’s rules for each word.",
      tables && [" Compare ", h("a", { href: tables, rel: "noreferrer" }, "the best known at codetables.de"), "."]),
  ];
}

/** The hunt for a larger code of the same kind. */
export function huntForBetter({ spec, weight, length }, distance) {
  if (spec.construction === "classic") return { spec };
  if (spec.construction !== "words") return { ring: spec.ring, weight, length, distance };
  const { codewords, weight: _, ...rules } = spec;
  return { spec: { property: { weight, min: distance }, ...rules, construction: "classic" } };
}
