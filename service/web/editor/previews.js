// What the service says of a spec while it is being typed: its ring, and its predicted cost.

import { describeRing, path, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { bytes, duration, grouped } from "../lib/numbers.js";
import { ringName } from "../parts/notation.js";
import { latticeWithElements, ringSummary } from "../parts/ring.js";
import { note } from "../parts/widgets.js";

/** A panel that follows the spec's ring. `update` resolves to the ring, or to null if it is none. */
export function ringPreview(signal) {
  const element = h("div.stack.follows", note("Loading…"));
  let latest = {};

  async function load(wanted, key) {
    const ring = wanted ? await describeRing(wanted, signal).catch(() => null) : null;
    if (key !== latest.key) return null;
    if (!ring) {
      latest = {}; // so that it is asked for again: the service may only have been away
      fill(element, h("h2", "The ring"),
        note("Name a ring to see it here. ", h("a", { href: link("rings") }, "These families are known"), "."));
      return null;
    }
    const title = ring.name
      ? h("a", { href: link("rings", ring.name) }, "The ring ", ringName(ring.name))
      : "A ring given by tables";
    fill(element, h("h2", title), note(ringSummary(ring), "."), latticeWithElements(ring));
    return ring;
  }

  function update(wanted) {
    const key = JSON.stringify(wanted ?? null);
    if (key !== latest.key) {
      latest = { key };
      latest.ring = Promise.resolve().then(() => load(wanted, key));
    }
    return latest.ring;
  }
  return { element, update };
}

/** `spec` is a value or JSON text. Throws a `Problem` if it is no spec. */
export const planOf = (spec, signal) => post(path("plans"), { body: spec, signal, quiet: true });

export function predictedCost(plan) {
  const longest = plan.longest_length
    ? `The longest length that would do is ${grouped(plan.longest_length)}.`
    : "No shorter length would do.";
  const warning = {
    doubtful: "It may not finish within this server’s limits.",
    infeasible: `No method could finish it here. ${longest}`,
  }[plan.verdict];
  return [
    "Predicted: ", h("b", duration(plan.seconds)), " and ", h("b", bytes(plan.memory_bytes)),
    ` (${plan.method}). `, warning && !plan.cached && h("span.warning", warning, " "),
  ];
}

/** What the database has of the code already. */
export function headStart({ cached, hash, levels_known: levels }) {
  if (cached) return ["The code ", h("a", { href: link("codes", hash) }, "is stored"), " already."];
  return levels > 0 && `Levels up to ${grouped(levels)} are searched already.`;
}
