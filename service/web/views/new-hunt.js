// Say what code is wanted, and start the hunt for it.

import { Editor } from "../editor/editor.js";
import { AS, Slot, choiceField, flagField, textField } from "../editor/fields.js";
import { WEIGHTS } from "../editor/property.js";
import { ringField, specFields } from "../editor/spec.js";
import { path, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { link } from "../lib/links.js";
import { weightName } from "../parts/notation.js";
import { capitalized, heading, note } from "../parts/widgets.js";
import { HUNT_ROUTE, boundText } from "./hunt.js";

const FIRST_HUNT = { ring: "Z4", weight: "lee", length: 24, distance: 12, seconds: 10 };

const FOR_WORDS = "The hunt looks for a larger set of words under the rules in this request, and no others. "
  + "For barcodes with a GC share or a longest run, the barcodes form sets those rules.";

// What is sought, and a first value for each of the parameters that are given.
const GOALS = {
  size: ["The most words", { length: 24, distance: 12 }],
  distance: ["The greatest distance", { length: 24, size: 1000 }],
  length: ["The least length", { size: 1000, distance: 5 }],
  table: ["A table: the most words at each length and distance", { length: { from: 4, to: 12 } }],
};

function soughtBy(hunt) {
  if (isObject(hunt.length)) return "table";
  return ["size", "distance", "length"].find((name) => !(name in hunt)) ?? "size";
}

function goalFields(hunt, editor) {
  const sought = soughtBy(hunt.get());
  const choose = (other) => {
    for (const name of ["length", "distance", "size"]) {
      const [now, first] = [hunt.at(name).get(), GOALS[other][1][name]];
      hunt.at(name).set(first && now && isObject(now) === isObject(first) ? now : structuredClone(first));
    }
    editor.redraw();
  };
  // An emptied field stays in the request, or the hunt would seek it in place of what was chosen.
  const given = (label, name, hint) => sought !== name && textField(label, hunt.at(name), { hint, empty: "" });
  const lengths = hunt.at("length");
  return [
    choiceField("What is sought", new Slot(() => sought, null, "/sought"),
      Object.entries(GOALS).map(([name, [label]]) => [name, label]), { choose }),
    h("div.fields", sought === "table"
      ? [textField("Shortest", lengths.at("from")), textField("Longest", lengths.at("to"))]
      : [
        given("Length", "length", "The number of symbols in a word."),
        given("Distance", "distance", "Any two words differ by at least this weight."),
        given("Words, at least", "size", "Such as 1000, or 4^12."),
      ]),
  ];
}

const linearFields = (hunt, editor) => [
  h("div.fields",
    ringField(hunt.at("ring"), editor),
    choiceField("Weight", hunt.at("weight"), WEIGHTS.map((name) => [name, capitalized(weightName(name))]), {
      value: hunt.at("weight").get() ?? "hamming", hint: "How distance is measured. Hamming’s counts the places that differ.",
    })),
  goalFields(hunt, editor),
  flagField("Only free codes, which have a basis", hunt.at("free")),
  flagField("Only self-orthogonal codes", hunt.at("self_orthogonal")),
];

const fields = (hunt, editor) => [
  hunt.at("spec").get()
    ? [note(FOR_WORDS), specFields(hunt.at("spec"), editor)]
    : linearFields(hunt, editor),
  h("div.fields",
    textField("Seconds", hunt.at("seconds"), { as: AS.decimal, inputmode: "decimal", placeholder: "10", hint: "It stops sooner if no better code can exist." }),
    textField("Seed", hunt.at("seed"), { inputmode: "numeric", placeholder: "0", hint: "Another seed tries other candidates." })),
];

async function predict(_, body, signal) {
  const { upper_bound: bound } = await post(path("hunts", "plan"), { body, signal, quiet: true });
  return bound ? ["Upper bound: ", boundText(bound), "."] : "The request is in order.";
}

export async function startHunt(body, signal) {
  location.hash = link("hunts", (await post(path("hunts"), { body, signal })).id);
}

export function newHuntView({ query, signal }) {
  const editor = new Editor({
    parameter: "hunt",
    first: FIRST_HUNT,
    fields,
    ringOf: (hunt) => (hunt.spec ?? hunt).ring,
    predict,
    verb: "Start hunt",
    route: HUNT_ROUTE,
    submit: (body) => startHunt(body, signal),
  }, query, signal);
  return [
    heading("Find the best code", "A hunt starts from the stored codes, searches on all workers for a time, and stores the best that it finds."),
    editor.element,
  ];
}
