// The database: a table by length and distance, or a list.

import { describeRing, get, path } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { link, newBatchLink, newHuntLink } from "../lib/links.js";
import { bigNumber } from "../lib/numbers.js";
import { yesOrNo } from "../parts/code-facts.js";
import { conditions, math, ringName, space, variable, weightName } from "../parts/notation.js";
import { sizeTable } from "../parts/size-table.js";
import {
  actionButton, buttonLink, capitalized, card, heading, note, pagedTable, problemNotice,
} from "../parts/widgets.js";

const KINDS = {
  "": ["All codes", {}],
  linear: ["Linear construction", { construction: "linear" }],
  span: ["Given by rows, or from a hunt", { construction: "span" }],
  words: ["Given as words", { construction: "words" }],
  classic: ["Classic construction", { construction: "classic" }],
  free: ["Free", { free: true }],
  self_orthogonal: ["Self-orthogonal", { self_orthogonal: true }],
  self_dual: ["Self-dual", { self_dual: true }],
};
const SHOWS = {
  "": "A table", length: "A list, shortest first",
  "-size": "A list, largest first", "-created": "A list, newest first",
};

const isByTables = (ring) => ring.startsWith("tables-");

function chooser(spaces, chosen) {
  const select = (label, name, options) => h("label.field", label,
    h("select", { name, "aria-label": label },
      options.map(([value, text]) => h("option", { value, selected: value === chosen[name] }, text))));
  const number = (label, name) =>
    h("label.field", label, h("input", { name, value: chosen[name], inputmode: "numeric" }));
  const pairs = new Map([...spaces, chosen].map(({ ring, weight }) => [
    JSON.stringify([ring, weight]),
    `${isByTables(ring) ? ring.slice(0, 15) : ring}, ${weight.includes(",") ? weight.slice(0, 24) : weightName(weight)} weight`,
  ]));
  chosen = { ...chosen, pair: JSON.stringify([chosen.ring, chosen.weight]) };
  const onsubmit = (event) => {
    event.preventDefault();
    const { pair, ...rest } = Object.fromEntries(new FormData(event.target));
    const [ring, weight] = JSON.parse(pair);
    location.hash = link("codes", null, { ring, weight, ...rest });
  };
  return h("form.card.filters", { onsubmit, "aria-label": "Which codes" },
    select("Ring and weight", "pair", [...pairs]),
    select("Kind", "kind", Object.entries(KINDS).map(([value, [text]]) => [value, text])),
    number("From length", "length_min"),
    number("To length", "length_max"),
    select("As", "sort", Object.entries(SHOWS)),
    h("button.primary", "Show"));
}

async function asTable(query, signal) {
  const where = path("codes", "table");
  let page = await get(where, { query, signal });
  if (!page.items.length) return note("No such code is stored.");
  const ring = isByTables(query.ring) ? null : await describeRing(query.ring, signal);
  const lengths = page.items;
  const [place, outlet] = [h("div", sizeTable(lengths, ring?.size)), h("div")];
  const more = actionButton("Show longer codes", async () => {
    page = await get(where, { query: { ...query, cursor: page.next }, signal });
    lengths.push(...page.items);
    fill(place, sizeTable(lengths, ring?.size));
    more.hidden = !page.next;
  }, outlet, { hidden: !page.next });
  return [
    note("The largest stored code of length ", variable("n"), " and distance ", variable("d"),
      ring ? [" has ", math(ring.size, h("sup", variable("k"))), " words; the table gives ", variable("k")] : "",
      ". The distance is the minimum weight where that is known, and otherwise what the property guarantees."),
    place, h("div", more), outlet,
  ];
}

const asList = (query, signal) => pagedTable({
  label: "Codes",
  headings: ["Code in", "Size", "Rank", "Free", "Distance", "Conditions"],
  cells: (code) => [
    h("a", { href: link("codes", code.hash) }, space(code.spec ?? { ...code, ring: isByTables(code.ring) ? null : code.ring })),
    bigNumber(code.size),
    code.rank,
    yesOrNo(code.free),
    code.minimum_weight ?? (code.distance != null && h("span.nowrap", `≥ ${code.distance}`)),
    code.spec && h("div.prose", conditions(code.spec)),
  ],
  empty: "No such code is stored.",
  where: path("codes"),
  query: { ...query, limit: 25 },
  signal,
});

/** A batch that fills the table for a ring and a weight. */
function fillLink({ ring, weight }) {
  const spec = { ring, length: 8, property: { weight: weight.includes(",") ? weight.split(",") : weight, min: 3 } };
  return newBatchLink({ spec, vary: { "/length": { from: 2, to: 12 }, "/property/min": { from: 2, to: 6 } } });
}

const huntLink = ({ ring, weight, length_min: from, length_max: to }) => newHuntLink({
  ring, weight: weight.includes(",") ? weight.split(",") : weight, length: { from: Number(from) || 4, to: Number(to) || 16 }, seconds: 60,
});

export async function codesView({ query, signal }) {
  const { items: spaces } = await get(path("codes", "spaces"), { signal });
  const fallback = spaces.find(({ ring }) => ring === query.get("ring")) ?? spaces[0];
  const given = Object.fromEntries(query);
  const chosen = { ring: fallback?.ring ?? "F2", weight: fallback?.weight ?? "hamming", ...given };
  const { ring, weight, kind, sort, length_min, length_max } = chosen;
  const top = heading("Stored codes", "Every code that this service has built, found or been given.",
    !isByTables(ring) && buttonLink("Improve the table with a hunt", huntLink(chosen)),
    !isByTables(ring) && buttonLink("Fill the table with a batch", fillLink(chosen)));
  if (!spaces.length) {
    return [top, card("Nothing yet", h("p", h("a", { href: link("build") }, "Build a code"), ", and it will be here."))];
  }
  const filters = { ring, weight, length_min, length_max, ...KINDS[kind]?.[1] };
  const found = sort ? asList({ ...filters, sort }, signal) : asTable(filters, signal);
  const title = [capitalized(weightName(weight)), " weight over ", isByTables(ring) ? "a ring given by tables" : ringName(ring)];
  return [top, chooser(spaces, chosen), card(title, await found.catch(problemNotice))];
}
