// A job while it runs: how far it is, and a way to cancel it.

import { cancel, follow, hasEnded, path } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { bigNumber, duration, grouped } from "../lib/numbers.js";
import { actionButton, facts, problemNotice } from "./widgets.js";

/** A bar with a cancel button, for whatever is at `where`. Its facts are set by `update`. */
export function progressPanel(where, signal, verb = "Cancel") {
  const bar = h("progress", { "aria-label": "Progress" });
  const [figures, trouble, outlet] = [h("div"), h("div"), h("div")];
  const stop = actionButton(verb, () => cancel(where, { signal }), outlet);
  function update(share, pairs, problem) {
    if (share == null) bar.removeAttribute("value");
    else bar.value = share;
    fill(figures, facts(pairs));
    fill(trouble, problem && problemNotice(problem));
  }
  return { element: h("div.stack", h("div.progress", bar, stop), figures, trouble, outlet), update };
}

export function progressFacts(job) {
  const { level, levels, size, method, seconds_left: left } = job.progress ?? {};
  const isBuild = job.kind === "code";
  return [
    ["Status", job.compiling ? "waiting while the searches are compiled" : job.status],
    ["Level", isBuild && levels != null && `${grouped(level)} of ${grouped(levels)}`],
    ["Size so far", isBuild && size != null && bigNumber(size)],
    ["Time left", !hasEnded(job) && left != null && duration(left)],
    ["Time spent", job.seconds > 0 && duration(job.seconds)],
    ["Method", method || null],
  ];
}

/** Shows the job's progress in `place` until it ends, and resolves to the ended job. `see` gets each state. */
export function watchJob(job, place, signal, see) {
  const where = path("jobs", job.id);
  const panel = progressPanel(where, signal);
  fill(place, panel.element);
  return follow(where, job, signal, (latest, trouble) => {
    const { level, levels } = latest.progress ?? {};
    const share = latest.status === "running" && levels ? level / levels : null;
    panel.update(share, progressFacts(latest), trouble);
    see?.(latest);
  });
}
