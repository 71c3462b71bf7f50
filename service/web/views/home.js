// The front: what the service is for, and the four things that people come to do.

import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { heading, note } from "../parts/widgets.js";

const TASKS = [
  ["Build a lexicode", link("build"),
    "List all words in order, and keep each one that stays far enough from those kept. That simple rule gives the Hamming and Golay codes.",
    "Over the integers modulo 4, length 8 and Lee distance 6 give 256 words."],
  ["Find the best code", link("hunts", "new"),
    "Give two of length, distance and size, and a time. A hunt tries many constructions, and proves the distance of what it finds.",
    "“At least 1,000 words at distance 5, as short as possible.”"],
  ["Design DNA barcodes", link("barcodes"),
    "Make a set of sequences that can be told apart despite reading errors, with a balanced GC share and no long runs.",
    "“96 barcodes that correct one substitution.”"],
  ["Analyse your own code", link("analyse"),
    "Paste or upload a matrix from Magma, GAP, Sage, MATLAB, NumPy or a paper. See its distance and weights, and whether it is any good.",
    "A generator matrix, a parity-check matrix, a polynomial or a list of words."],
];

const task = ([title, href, text, example]) =>
  h("section.card.stack.task", h("h2", h("a", { href }, title)), h("p", text), note(example));

export function homeView() {
  const a = (text, section) => h("a", { href: link(section) }, text);
  return [
    heading("Error-correcting codes, made to order",
      "A code is a set of words of one length, any two of which differ by at least its distance. "
      + "The greater the distance, the more errors it corrects; the more words, the more it carries."),
    h("div.columns", TASKS.map(task)),
    h("p", "Or look up ", a("the stored codes", "codes"), ", open ", a("an example", "examples"),
      ", or see ", a("the rings", "rings"), " that can serve as alphabets."),
  ];
}
