// How a code grew, level by level.

import { stepPlot } from "../figures/plot.js";
import { fill, h } from "../lib/dom.js";
import { log10 } from "../lib/numbers.js";
import { math, variable } from "./notation.js";
import { note, switcher } from "./widgets.js";

const HIGH_RATE = 0.85; // above it the size is a straight line, and the redundancy says more

/** log10 of the size after each level, from level 0. Null if the code does not tell. */
function logSizes({ length, levels, gains, sizes }) {
  if (sizes) return [0, ...sizes.map((size) => Math.max(log10(size), 0))];
  if (!levels || !gains) return null;
  const logs = Array(length + 1).fill(0);
  levels.forEach((level, row) => (logs[level ?? 0] += Math.log10(gains[row])));
  for (let level = 1; level <= length; level++) logs[level] += logs[level - 1];
  return logs;
}

export function growthPanel(code, ringSize) {
  const dimensions = logSizes(code)?.map((log) => log / Math.log10(ringSize));
  if (!dimensions) return note("The growth of this code is not known.");
  const { basis, start, property } = code.spec;
  const nests = !Array.isArray(basis) && !start && !JSON.stringify(property).includes('"in_span"');
  const place = h("div");
  const draw = (measure) => fill(place, stepPlot({
    label: `The ${measure} of the code at each level`,
    values: measure === "size" ? dimensions : dimensions.map((k, level) => Math.max(level - k, 0)),
    xTitle: nests ? "Length n" : "Level n",
    yTitle: measure === "size" ? "k" : "n − k",
  }));
  const measure = dimensions.at(-1) > HIGH_RATE * code.length ? "redundancy" : "size";
  return [
    h("div.row.spread",
      note(nests ? "At length " : "After level ", variable("n"), " it has ",
        math(ringSize, h("sup", variable("k"))), " words."),
      switcher("Measure", { size: "Size", redundancy: "Redundancy" }, measure, draw)),
    draw(measure),
  ];
}
