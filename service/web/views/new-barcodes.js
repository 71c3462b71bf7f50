// Ask for a set of DNA barcodes, in a biologist's words.

import { Editor } from "../editor/editor.js";
import { AS, choiceField, flagField, textField } from "../editor/fields.js";
import { path, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { card, heading, note } from "../parts/widgets.js";

const FIRST_REQUEST = { length: 8, errors: 1, count: 96 };
const FURTHER = ["avoid", "allow_self_complementary", "reverse_complements", "start", "pool"];
const METRICS = [
  [undefined, "Substitutions only (Hamming)"],
  ["seqlev", "Insertions and deletions too, with more sequence after the barcode (Sequence-Levenshtein)"],
  ["levenshtein", "Insertions and deletions too, where the barcode’s end is known (Levenshtein)"],
];

const sequences = (label, slot, hint) => textField(label, slot, { as: AS.sequences, rows: 2, hint });

const fields = (request, editor) => [
  h("div.fields",
    textField("Length", request.at("length"), { inputmode: "numeric", hint: "Letters in a barcode. Leave it out for the shortest that will do." }),
    textField("How many", request.at("count"), { inputmode: "numeric", hint: "Chosen for even use of the letters. Leave it out for all." }),
    "distance" in request.get()
      ? textField("Distance", request.at("distance"), { inputmode: "numeric", empty: "" })
      : textField("Errors corrected", request.at("errors"), { inputmode: "numeric", hint: "In each barcode that is read." })),
  choiceField("Kinds of error", request.at("metric"), METRICS),
  h("div.fields",
    textField("GC share in percent", request.at("gc"), { as: AS.text, placeholder: "40-60", hint: "A range with its ends, or “any”." }),
    textField("Longest run of one letter", request.at("max_run"), { placeholder: "2", hint: "A number, or “any”." }),
    textField("Seconds to find more", request.at("seconds"), { as: AS.decimal, inputmode: "decimal", hint: "To look for a larger set than the first." })),
  h("details", { open: editor.wasOpen || FURTHER.some((name) => name in request.get()) },
    h("summary", "Motifs, strands, and barcodes that you have"),
    h("div.stack",
      sequences("Motifs to avoid", request.at("avoid"), "Such as GGC, or a restriction site."),
      flagField("Allow a barcode that is its own reverse complement", request.at("allow_self_complementary")),
      flagField("Keep the distance from the others’ reverse complements too", request.at("reverse_complements")),
      sequences("Start from these barcodes", request.at("start"), "They come first in the set."),
      sequences("Choose only from these", request.at("pool")))),
];

const explanation = () => card("How they are chosen",
  h("p", "Sequences are tried in alphabetical order. One is kept if it passes the filters, and is far enough from every one kept before."),
  h("p", "To correct one error, any two barcodes must be three errors apart; to correct two, five. A read is then nearest to the barcode that it came from."),
  note("To check a set of your own, or to assign reads, see ", h("code", "lexicode --help"), "."));

export function newBarcodesView({ query, signal }) {
  const editor = new Editor({
    parameter: "request",
    first: FIRST_REQUEST,
    fields,
    aside: explanation(),
    predict: () => "The set is stored, and can be downloaded.",
    verb: "Design barcodes",
    route: `${path("barcodes")}?wait=60`,
    submit: async (body) => {
      const work = await post(path("barcodes"), { body, query: { wait: 1 }, signal });
      location.hash = work.code ? link("barcodes", work.code.hash)
        : link(work.sought ? "hunts" : "jobs", work.id, { as: "barcodes" });
    },
  }, query, signal);
  return [heading("Design DNA barcodes", "Short sequences that stay distinct when some letters are misread."), editor.element];
}
