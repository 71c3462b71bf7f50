// The families of rings, and one ring in full.

import { describeRing, get, path } from "../lib/api.js";
import { fill, h, joined } from "../lib/dom.js";
import { buildLink, link } from "../lib/links.js";
import { counted } from "../lib/numbers.js";
import { elementLabel, ringName, weightName } from "../parts/notation.js";
import { latticeWithElements, ringSummary } from "../parts/ring.js";
import {
  button, buttonLink, capitalized, card, heading, note, problemNotice, table,
} from "../parts/widgets.js";

const FIRST_ROWS = 64;

function finder(name) {
  const input = h("input", { "aria-label": "Name of a ring", placeholder: "Z12, GR(4,2), M2(F2)" });
  input.value = name;
  const onsubmit = (event) => {
    event.preventDefault();
    location.hash = link("rings", input.value.trim());
  };
  return h("form.row.finder", { onsubmit }, input, h("button", "Show"));
}

async function families(name, problem, signal) {
  const { items } = await get(path("rings"), { signal });
  const examples = (family) =>
    family.examples.map((ring) => h("a.nowrap", { href: link("rings", ring) }, ringName(ring)));
  return [
    heading("Rings", "A ring’s elements are numbered from 0 in every vector and matrix.", finder(name)),
    problem && problemNotice(problem),
    h("div.tiles", items.map((family) => card(family.description,
      h("p", h("code", family.name), ": ", joined(examples(family), ", ")),
      note(`Numbering: ${family.numbering}.`)))),
  ];
}

function elementTable(ring) {
  const weights = Object.keys(ring.weights);
  const headings = ["Number", "Element", ...weights.map((w) => capitalized(weightName(w)))];
  const cells = (x) => [x, elementLabel(ring, x), ...weights.map((w) => ring.weights[w][x])];
  const place = h("div.stack");
  const show = (count) => fill(place,
    table("Elements and weights", headings, ring.default_order.slice(0, count).map(cells)),
    count < ring.size &&
      h("div", button(`Show all ${counted(ring.size, "element")}`, () => show(ring.size))));
  return show(FIRST_ROWS);
}

export async function ringsView({ id, signal }) {
  if (!id) return families("", null, signal);
  let ring;
  try {
    ring = await describeRing(id, signal);
  } catch (error) {
    if (error.status !== 404 && error.status !== 422) throw error;
    return families(id, error, signal);
  }
  const spec = { ring: ring.name, length: 4, property: { weight: "hamming", min: 3 } };
  return [
    heading(["The ring ", ringName(ring.name)], [ringSummary(ring), "."],
      finder(ring.name), buttonLink("Build a code over it", buildLink(spec))),
    h("div.columns",
      card("Left ideals", latticeWithElements(ring)),
      card("Elements and weights", note("In the default order, least first."), elementTable(ring))),
  ];
}
