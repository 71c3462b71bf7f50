// The list of jobs, newest first.

import { path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { bigNumber, duration, moment } from "../lib/numbers.js";
import { conditions, space } from "../parts/notation.js";
import { badge, capitalized, heading, pagedTable, switcher } from "../parts/widgets.js";

const FILTERS = { "": "All", "queued,running": "Under way", failed: "Failed", cancelled: "Cancelled" };

const cells = (job) => [
  h("a", { href: link("jobs", job.id) }, job.kind === "code" ? space(job.spec) : capitalized(job.kind)),
  badge(job.status),
  job.kind === "code" && h("div.prose", conditions(job.spec)),
  job.code && bigNumber(job.code.size),
  job.seconds > 0 && h("span.nowrap", duration(job.seconds)),
  moment(job.created_at),
];

export async function jobsView({ query, signal }) {
  const status = query.get("status") ?? "";
  const filter = switcher("Status", FILTERS, status, (chosen) => {
    location.hash = link("jobs", null, { status: chosen });
  });
  const list = await pagedTable({
    label: "Jobs",
    headings: ["Job", "Status", "Conditions", "Size", "Time", "Submitted"],
    cells,
    empty: "There are no such jobs.",
    where: path("jobs"),
    query: { status, limit: 25 },
    signal,
  });
  return [heading("Jobs", "Everything this service has been asked to compute.", filter), h("section.card", list)];
}
