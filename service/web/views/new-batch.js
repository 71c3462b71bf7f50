// Write a batch and start it.

import { Editor } from "../editor/editor.js";
import { AS, textField } from "../editor/fields.js";
import { planOf, predictedCost } from "../editor/previews.js";
import { specFields } from "../editor/spec.js";
import { varyFields } from "../editor/vary.js";
import { path, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { counted } from "../lib/numbers.js";
import { heading, note } from "../parts/widgets.js";

const FIRST_BATCH = {
  spec: { ring: "Z4", length: 7, property: { weight: "lee", min: 4 }, zero_satisfies: true },
  vary: { "/basis": { random: 100, seed: 1 } },
};

export const BATCH_ROUTE = `${path("batches")}?wait=60`;

const fields = (batch, editor) => [
  batch.at("specs").get()
    ? note("A list of specs is edited in the JSON below.")
    : [specFields(batch.at("spec"), editor), h("h2", "What varies"), varyFields(batch, editor)],
  textField("Name, if you like", batch.at("name"), { as: AS.text }),
];

async function predict({ spec, specs }, text, signal) {
  if (Array.isArray(specs)) return `${counted(specs.length, "spec")}.`;
  try {
    return predictedCost(await planOf(spec ?? {}, signal), "Predicted for the spec alone");
  } catch (error) {
    for (const fault of error.errors ?? []) fault.pointer = `/spec${fault.pointer}`;
    throw error;
  }
}

export function newBatchView({ query, signal }) {
  const editor = new Editor({
    parameter: "batch",
    first: FIRST_BATCH,
    fields,
    ringOf: ({ spec, specs }) => (spec ?? specs?.[0])?.ring,
    predict,
    verb: "Start batch",
    route: BATCH_ROUTE,
    submit: async (body) => {
      location.hash = link("batches", (await post(path("batches"), { body, signal })).id);
    },
  }, query, signal);
  return [
    heading("New batch", "A lexicode depends on its order and its basis. Try many, and keep the best."),
    editor.element,
  ];
}
