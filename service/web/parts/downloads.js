// Files to take away.

import { path, request } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { currentKey } from "../lib/key.js";
import { queryString } from "../lib/links.js";
import { isClassic } from "./matrix.js";
import { actionButton } from "./widgets.js";

const FORMATS = {
  txt: "Text", csv: "CSV", json: "JSON", npy: "NumPy", mtx: "Matrix Market",
  gap: "GAP", magma: "Magma", sage: "Sage", latex: "LaTeX",
};
const MATRICES = {
  generator: "Generator matrix", "parity-check": "Parity-check matrix",
  echelon: "Echelon form", "minimal-generators": "Minimal generating set",
};
const MOST_HELD_ENTRIES = 10_000_000;
const KEEP_BLOB_MS = 60_000;

const save = (href, name) => h("a", { href, download: name }).click();

/** Fetches the file and then saves it: a plain link could neither carry the key nor show an error. */
export async function download(where, query, name) {
  const response = await request("GET", where, { query });
  const given = response.headers.get("Content-Disposition")?.match(/filename="?([^";]+)/)?.[1];
  saveBlob(await response.blob(), given ?? name);
}

export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  save(href, name);
  setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
}

/** A job's partial code is not stored, and has only its matrices and words to download. */
export function codeDownloads(code, ringSize, { isPartial = false } = {}) {
  const name = `lexicode-${code.hash.slice(0, 12)}`;
  const outlet = h("div");
  const matrices = isClassic(code) && !code.linear ? { generator: "Codewords" } : MATRICES;
  const which = h("select", { "aria-label": "Matrix to download" },
    Object.entries(matrices).map(([value, label]) => h("option", { value }, label)));
  const offer = (label, work) => actionButton(label, work, outlet, { class: "small" });
  const matrix = (format) => async () => {
    const [where, query] = [path("codes", code.hash, which.value), { format, download: true }];
    const goesStraightToDisk = code.length ** 2 > MOST_HELD_ENTRIES && !currentKey();
    if (goesStraightToDisk) save(where + queryString(query), "");
    else await download(where, query, `${name}.${format}`);
  };
  return [
    which,
    h("div.row", Object.entries(FORMATS).map(([format, label]) => offer(label, matrix(format)))),
    h("div.row",
      !isPartial && offer("Every fact, as JSON", () => download(path("codes", code.hash), {}, `${name}.json`)),
      ringSize === 4 && isClassic(code) && offer("The words as DNA, in FASTA", () =>
        download(path("codes", code.hash, "codewords"), { format: "fasta" }, `${name}.fasta`))),
    outlet,
  ];
}
