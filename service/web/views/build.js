// Write a spec and build its code.

import { Editor } from "../editor/editor.js";
import { headStart, planOf, predictedCost } from "../editor/previews.js";
import { FIRST_SPEC, specFields } from "../editor/spec.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { math, variable } from "../parts/notation.js";
import { buttonLink, heading } from "../parts/widgets.js";
import { BUILD_ROUTE, submitSpec } from "./job.js";

export function buildView({ query, signal }) {
  const editor = new Editor({
    parameter: "spec",
    first: FIRST_SPEC,
    fields: specFields,
    ringOf: (spec) => spec.ring,
    predict: async (spec, text, checking) => {
      const plan = await planOf(text, checking);
      return [predictedCost(plan), headStart(plan)];
    },
    verb: "Build",
    route: BUILD_ROUTE,
    submit: (text) => submitSpec(text, signal),
  }, query, signal);
  const lead = [
    "Walk through ", math(variable("R"), h("sup", variable("n"))), " in order, and take each vector ",
    "that keeps the property true of every nonzero codeword.",
  ];
  return [
    heading("Build a lexicode", lead, buttonLink("Start from an example", link("examples"))),
    editor.element,
  ];
}
