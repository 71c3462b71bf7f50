// What an analysis job finds: the weight distribution, and the facts that are not cheap.

import { barPlot } from "../figures/plot.js";
import { hasEnded, path, post } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { bigNumber, log10, toFloat } from "../lib/numbers.js";
import { range, yesOrNo } from "./code-facts.js";
import { weightName } from "./notation.js";
import { watchJob } from "./progress.js";
import {
  actionButton, alertBox, capitalized, folded, note, problemNotice, switcher, table,
} from "./widgets.js";

// Up to 10^this many words or cosets, opening a code starts its analysis unasked.
const QUICK_LOG_SIZE = 6.5;
const QUICK_LENGTH = 64;

export const analysisFacts = (found) => [
  ["Size", bigNumber(found.size)],
  ["Rank", found.rank],
  ["Minimum weight", found.minimum_weight ?? range(found.minimum_weight_bounds)],
  ["Covering radius", found.covering_radius],
  ["Satisfies the property", yesOrNo(found.satisfies)],
  ["Maximal", yesOrNo(found.is_maximal)],
];

function distributionFigure({ weight_distribution: distribution, weight, skipped, pending }) {
  if (pending?.includes("weight_distribution") && !distribution) return null;
  if (!distribution) {
    const reason = skipped?.weight_distribution;
    return note("The weight distribution was not computed", reason ? `: ${reason}` : "", ".");
  }
  const bars = Object.entries(distribution)
    .map(([text, count]) => ({ at: toFloat(text), text, count }))
    .sort((a, b) => a.at - b.at);
  if (!bars.length) return note("There are no words.");
  const place = h("div");
  const draw = (scale) => fill(place, barPlot({
    label: "The number of words of each weight", bars, isLogarithmic: scale === "log",
    xTitle: `${capitalized(weightName(weight))} weight`, yTitle: "Words",
  }));
  const scale = bars.some(({ count }) => count.length > 6) ? "log" : "linear";
  return [
    h("div.row.spread", note("The number of words of each weight."),
      switcher("Scale", { linear: "Linear", log: "Logarithmic" }, scale, draw)),
    draw(scale),
    folded("As a table", () =>
      table("Weight distribution", ["Weight", "Words"], bars.map(({ text, count }) => [text, h("span.digits", count)]))),
  ];
}

/** Draws an analysis' distribution in `place` once, so that later parts leave its controls alone. */
export function drawDistribution(place, analysis) {
  if (!place.querySelector("svg, .plot")) fill(place, distributionFigure(analysis));
}

/** The weight distribution of a stored code. `learn(analysis)` is called as each part is found. */
export function distributionPanel(code, ringSize, learn, signal) {
  const [chart, place] = [h("div.stack"), h("div.stack")];

  function offer(label, parts, ...reasons) {
    const outlet = h("div");
    fill(place, reasons, h("div", actionButton(label, () => analyze(parts, false), outlet)), outlet);
  }

  function see({ analysis }) {
    if (!analysis) return;
    learn(analysis);
    drawDistribution(chart, analysis);
  }

  async function analyze(parts, quiet) {
    let job = await post(path("analyses"), { body: { code: code.hash, parts }, query: { wait: 0.3 }, signal, quiet });
    try {
      if (hasEnded(job)) see(job);
      else job = await watchJob(job, place, signal, see);
    } catch (error) {
      return offer("Try again", parts, problemNotice(error));
    }
    if (job.status !== "succeeded") {
      const why = job.error ? alertBox(capitalized(job.error.message)) : note("The analysis was cancelled.");
      return offer("Compute it again", parts, why);
    }
    if (job.analysis.weight_distribution || parts) return fill(place);
    return offer("Compute it all the same", ["minimum_weight", "weight_distribution"]);
  }

  const ask = () => offer("Compute it", undefined, note("An analysis job finds it, with the minimum weight and the covering radius."));
  const [words, space] = [log10(code.size), code.length * Math.log10(ringSize)];
  const hasFewCosets = code.length <= QUICK_LENGTH && space - words <= QUICK_LOG_SIZE;
  if (words > QUICK_LOG_SIZE && !hasFewCosets) ask();
  else {
    fill(place, note("Computing…"));
    analyze(undefined, true).catch(ask);
  }
  return h("div.stack", chart, place);
}
