// The list of batches, newest first.

import { path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { bigNumber, grouped, moment } from "../lib/numbers.js";
import { badge, heading, pagedTable, toCode } from "../parts/widgets.js";
import { batchName } from "./batch.js";

const cells = (batch) => [
  h("a.prose", { href: link("batches", batch.id) }, batchName(batch)),
  badge(batch.status),
  `${grouped(batch.counts.succeeded)} of ${grouped(batch.total)}`,
  batch.best && toCode(batch.best.hash, bigNumber(batch.best.size)),
  moment(batch.created_at),
];

export async function batchesView({ signal }) {
  const list = await pagedTable({
    label: "Batches",
    headings: ["Batch", "Status", "Built", "Best size", "Submitted"],
    cells,
    empty: "There are no batches yet.",
    where: path("batches"),
    query: { limit: 25 },
    signal,
  });
  return [
    heading("Batches", "Many specs at once: random bases, every order, a range of lengths.",
      h("a.button.primary", { href: link("batches", "new") }, "New batch")),
    h("section.card", list),
  ];
}
