// One job: its progress, and then its code or the reason why it has none.

import { get, hasEnded, path, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { buildLink, link } from "../lib/links.js";
import { grouped } from "../lib/numbers.js";
import { analysisFacts, distributionFigure } from "../parts/analysis.js";
import { matrixPanel } from "../parts/matrix.js";
import { conditions, math, space, vectorText } from "../parts/notation.js";
import { progressFacts, watchJob } from "../parts/progress.js";
import {
  actionButton, alertBox, buttonLink, capitalized, card, facts, heading, later, note, problemNotice,
} from "../parts/widgets.js";

export const BUILD_ROUTE = `${path("jobs")}?wait=60`;

/** Submits a spec and goes to its code, or to its job if that takes more than a moment. */
export async function submitSpec(body, signal) {
  const job = await post(path("jobs"), { body, query: { wait: 1 }, signal });
  location.hash = job.status === "succeeded" ? link("codes", job.hash) : link("jobs", job.id);
}

function stopped(job, signal) {
  const { error, partial, spec, progress } = job;
  const outlet = h("div");
  return [
    error && alertBox(capitalized(error.message)),
    error?.witness && h("p", "Witness: ", math(vectorText(error.witness))),
    facts(progressFacts(job)),
    job.kind === "code" && h("div.row",
      actionButton("Submit again", () => submitSpec(spec, signal), outlet, { class: "primary" }),
      note("It goes on from its checkpoint, under the server’s own limits.")),
    outlet,
    (partial?.generator_matrix ?? partial?.codewords) && [
      h("h2", `The code reached by level ${grouped(progress.level)}`),
      later(matrixPanel(partial, null, signal)),
    ],
  ];
}

export async function jobView({ id, signal }) {
  const job = await get(path("jobs", id), { signal });
  const isBuild = job.kind === "code";
  const place = h("div.stack");
  const showEnd = (ended) => {
    if (ended.status !== "succeeded") fill(place, stopped(ended, signal));
    else if (isBuild) location.replace(link("codes", ended.hash));
    else if (ended.analysis) fill(place, facts(analysisFacts(ended.analysis)), distributionFigure(ended.analysis));
    else fill(place, facts(progressFacts(ended)));
  };
  if (hasEnded(job)) showEnd(job);
  else watchJob(job, place, signal).then(showEnd, (error) => fill(place, problemNotice(error)));
  const hasLimits = Object.keys(job.limits).length > 0;
  const request = hasLimits ? { ...job.spec, limits: job.limits } : job.spec;
  return [
    isBuild
      ? heading(["Building a code in ", space(job.spec)], conditions(job.spec),
        buttonLink("Edit the spec", buildLink(request)))
      : heading(capitalized(job.kind)),
    card(["Job ", h("code", job.id)], place),
  ];
}
