// The paper's examples, and a few well-known codes, as places to start.

import { get } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { buildLink, newBatchLink } from "../lib/links.js";
import { counted } from "../lib/numbers.js";
import { card, heading, note } from "../parts/widgets.js";

const PAPER = "J. Antrobus and H. Gluesing-Luerssen, “Lexicodes over Finite Principal Left Ideal Rings”";

const item = ({ name, text, spec, batch, size }) =>
  h("li",
    h("a", { href: batch ? newBatchLink(batch) : buildLink(spec) }, name),
    h("span", text, " ", size && h("span.note.nowrap", `${counted(size, "word")}.`)));

export async function examplesView({ signal }) {
  const groups = await get("static/examples.json", { signal });
  return [
    heading("Examples", `The numbered ones are from ${PAPER}. Each opens in the editor.`),
    h("div.tiles.wide", groups.map(({ title, about, examples }) =>
      card(title, note(about), h("ul.examples", examples.map(item))))),
  ];
}
