// One job: its progress, and then its code or the reason why it has none.

import { get, hasEnded, path, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { buildLink, codeLink, link } from "../lib/links.js";
import { grouped } from "../lib/numbers.js";
import { analysisFacts, drawDistribution } from "../parts/analysis.js";
import { codeDownloads } from "../parts/downloads.js";
import { matrixPanel } from "../parts/matrix.js";
import { conditions, isGiven, math, space, vectorText } from "../parts/notation.js";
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
    partial && [
      h("h2", `The code reached by level ${grouped(progress.level)}`),
      later(matrixPanel(partial, null, signal)),
      codeDownloads(partial, null, { isPartial: true }),
    ],
  ];
}

export async function jobView({ id, query, signal }) {
  const job = await get(path("jobs", id), { signal });
  const isBuild = job.kind === "code";
  const [place, found, chart] = [h("div.stack"), h("div"), h("div.stack")];
  const see = ({ analysis }) => {
    if (!analysis) return;
    fill(found, facts(analysisFacts(analysis)));
    drawDistribution(chart, analysis);
  };
  const showEnd = (ended) => {
    see(ended);
    if (ended.status !== "succeeded") fill(place, stopped(ended, signal));
    else if (isBuild || ended.code) location.replace(codeLink(ended.code?.hash ?? ended.hash, query));
    else fill(place, !ended.analysis && facts(progressFacts(ended)));
  };
  if (hasEnded(job)) showEnd(job);
  else watchJob(job, place, signal, see).then(showEnd, (error) => fill(place, problemNotice(error)));
  const hasLimits = Object.keys(job.limits).length > 0;
  const request = hasLimits ? { ...job.spec, limits: job.limits } : job.spec;
  return [
    isBuild
      ? heading(["Building a code in ", space(job.spec)], conditions(job.spec),
        !isGiven(job.spec) && buttonLink("Edit the spec", buildLink(request)))
      : heading(capitalized(job.kind)),
    card(["Job ", h("code", job.id)], place, found, chart),
  ];
}
