// A user's own code, pasted or uploaded: what the service read of it, and then its page.

import { AS, Slot, choiceField, showErrors, textField } from "../editor/fields.js";
import { WEIGHTS } from "../editor/property.js";
import { ringField } from "../editor/spec.js";
import { path, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { counted } from "../lib/numbers.js";
import { asText } from "../parts/matrix.js";
import { weightName } from "../parts/notation.js";
import {
  actionButton, alertBox, button, capitalized, card, copyable, heading, note, problemNotice,
} from "../parts/widgets.js";
import { submitSpec } from "./job.js";

const TYPING_PAUSE_MS = 300;
const SHOWN = { rows: 24, columns: 64 };
const EXAMPLE = "1 0 0 0 1 1 0\n0 1 0 0 0 1 1\n0 0 1 0 1 1 1\n0 0 0 1 1 0 1";
const KINDS = [
  [undefined, "What the text says"], ["generator", "A generator matrix"],
  ["parity-check", "A parity-check matrix"], ["words", "A list of all its words"], ["polynomial", "A generator polynomial"],
];

function whatWasRead({ summary, warnings, rows }) {
  const corner = rows.slice(0, SHOWN.rows).map((row) => row.slice(0, SHOWN.columns));
  const isPart = rows.length > SHOWN.rows || rows[0]?.length > SHOWN.columns;
  return [
    h("p", { role: "status" }, h("b", capitalized(summary)), "."),
    warnings.map((warning) => h("p.warning", capitalized(warning))),
    rows.length > 0 && copyable("the rows as read", asText(corner), { wraps: false }),
    rows.length > 0 && note("Each element is shown as its number.",
      isPart && ` These are the first ${counted(corner.length, "row")} and ${counted(corner[0].length, "column")}.`),
  ];
}

export function analyseView({ signal }) {
  const given = {};
  const form = new Slot(() => given, null, "");
  const [reading, faults] = [h("div.stack"), h("div.stack")];
  let timer, checking;

  const text = textField("Paste it here", form.at("text"), {
    as: AS.block, rows: 9, wrap: "off", placeholder: EXAMPLE,
    hint: "Plain rows, or as Magma, GAP, Sage, MATLAB, NumPy or LaTeX write it. Nothing in it is run.",
  });
  const area = text.querySelector("textarea");
  const file = h("input", { type: "file" });
  // Whichever of the two was used last is the code.
  area.addEventListener("input", () => (file.value = ""));
  file.addEventListener("input", () => (area.value = ""));

  async function read(quiet) {
    clearTimeout(timer);
    checking?.abort();
    checking = new AbortController();
    const body = file.files[0] ?? new Blob([area.value]);
    const { ring, as, length } = given;
    const options = { body, query: { ring, as, length }, signal: AbortSignal.any([signal, checking.signal]), quiet };
    let [found, errors] = [null, []];
    try {
      if (body.size || file.files[0] || !quiet) found = await post(path("readings"), options);
    } catch (error) {
      if (!error.errors) throw error;
      ({ errors } = error);
    }
    fill(faults, showErrors(fields, errors).map(({ message }) => alertBox(capitalized(message))));
    fill(reading, found ? whatWasRead(found) : note(errors.length ? "It could not be read." : "Nothing yet."));
    return found;
  }

  async function analyse() {
    const found = await read(false);
    if (!found) return fields.querySelector("[aria-invalid]")?.focus();
    const { weight } = given;
    if (found.spec) return submitSpec({ ...found.spec, weight }, signal);
    const job = await post(path("analyses"), { body: { ...found.analysis, weight }, signal });
    location.hash = link("jobs", job.id);
  }

  function changed() {
    clearTimeout(timer);
    timer = setTimeout(() => read(true).catch((error) => fill(faults, problemNotice(error))), TYPING_PAUSE_MS);
  }
  const ring = ringField(form.at("ring"), null, "Such as F2, F9 or Z4. Leave it out if the text names it.");
  const tryExample = () => {
    [area.value, file.value, given.ring, ring.querySelector("input").value] = [EXAMPLE, "", "F2", "F2"];
    changed();
  };
  const weights = WEIGHTS.map((name) => [name === "hamming" ? undefined : name, capitalized(weightName(name))]);
  const fields = h("div.stack", { oninput: changed },
    text,
    h("label.field", "Or choose a file", file),
    h("div.fields", ring, choiceField("Weight", form.at("weight"), weights, { hint: "How distance is measured." })),
    h("div.fields",
      choiceField("It is", form.at("as"), KINDS, { hint: "Plain rows are a generator matrix." }),
      textField("Length", form.at("length"), { inputmode: "numeric", hint: "Only a polynomial needs it." })));
  fill(reading, note("Nothing yet."));
  return [
    heading("Analyse your own code", "See its size, distance and weights, and how it stands beside other codes.",
      button("Try the Hamming code", tryExample)),
    h("div.columns.editor",
      h("section.card.stack.form", { "aria-label": "The code" }, fields, faults,
        h("div.submit", note("The code will be stored in this service."), actionButton("Analyse", analyse, faults, { class: "primary" }))),
      card("What was read", reading)),
  ];
}
