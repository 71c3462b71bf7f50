// A stored set of words over four elements, as DNA.

import { get, path, request } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { counted, grouped } from "../lib/numbers.js";
import { download, saveBlob } from "../parts/downloads.js";
import { dna, metricName } from "../parts/notation.js";
import { actionButton, buttonLink, card, copyable, facts, heading, note } from "../parts/widgets.js";

const SHOWN_WORDS = 1000;

export async function barcodesView({ id, signal }) {
  const where = path("codes", id, "codewords");
  const [code, { items }] = await Promise.all([
    get(path("codes", id), { signal }), get(where, { query: { limit: SHOWN_WORDS }, signal }),
  ]);
  const distance = code.metric ? code.minimum_distance : code.minimum_weight;
  const [name, outlet] = [`barcodes-${code.hash.slice(0, 12)}`, h("div")];
  async function saveText() {
    const fasta = await (await request("GET", where, { query: { format: "fasta" }, signal })).text();
    saveBlob(new Blob([fasta.replace(/^>.*\n/gm, "")]), `${name}.txt`);
  }
  return [
    heading(`${counted(code.size, "barcode")} of length ${code.length}`, null,
      buttonLink("Design others", link("barcodes")), buttonLink("See it as a code", link("codes", code.hash))),
    h("div.columns",
      card("The set",
        facts([
          ["Barcodes", grouped(code.size)],
          ["Length", code.length],
          [`Least ${metricName(code.metric)} distance`, distance],
          ["Errors corrected", Number.isInteger(distance) && Math.floor((distance - 1) / 2)],
        ]),
        h("div.row",
          actionButton("Download as text", saveText, outlet, { class: "primary" }),
          actionButton("Download as FASTA", () => download(where, { format: "fasta" }, `${name}.fasta`), outlet)),
        outlet),
      card("The barcodes",
        items.length < code.size && note(`These are the first ${grouped(items.length)}; a download has them all.`),
        items.length ? copyable("the barcodes", items.map(dna).join("\n")) : note("No sequence passes the filters."))),
  ];
}
