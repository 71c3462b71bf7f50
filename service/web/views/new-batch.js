// Write a batch and start it.

import { Editor } from "../editor/editor.js";
import { AS, textField } from "../editor/fields.js";
import { specFields } from "../editor/spec.js";
import { varyFields } from "../editor/vary.js";
import { Problem, path, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { counted, duration, grouped } from "../lib/numbers.js";
import { capitalized, heading, note } from "../parts/widgets.js";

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

async function predict({ specs }, body, signal) {
  const plan = await post(path("batches", "plan"), { body, signal, quiet: true });
  const { total, planned, refused, error } = plan;
  if (error && refused === total) {
    const errors = [{ ...error, pointer: `${specs ? `/specs/${error.index}` : "/spec"}${error.pointer}` }];
    throw new Problem(422, error.message, errors);
  }
  const about = planned < total ? "about " : "";
  return [
    `Predicted for ${counted(total, "member")}: `, h("b", duration(plan.seconds)), " of work in all, and ",
    duration(plan.longest_seconds), " for the longest. ",
    refused > 0 && h("span.warning", `${capitalized(about)}${grouped(refused)} would be refused, such as #${error.index}: ${error.message}`),
  ];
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
