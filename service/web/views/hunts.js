// The list of hunts, newest first.

import { path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { link } from "../lib/links.js";
import { bigNumber, counted, moment } from "../lib/numbers.js";
import { badge, heading, pagedTable, toCode } from "../parts/widgets.js";
import { huntTitle } from "./hunt.js";

function outcome({ sought, best, found, optimal }) {
  if (!best) return found > 0 && counted(found, "code");
  const shown = { size: [bigNumber(best.size), " words"], length: `length ${best.length}`, distance: `distance ${best.minimum_weight}` };
  return [toCode(best.hash, shown[sought]), optimal && ", optimal"];
}

const cells = (hunt) => [
  h("a.prose", { href: link("hunts", hunt.id) }, huntTitle(hunt)),
  badge(hunt.status),
  outcome(hunt),
  moment(hunt.created_at),
];

export async function huntsView({ signal }) {
  const list = await pagedTable({
    label: "Hunts",
    headings: ["Hunt", "Status", "Best", "Submitted"],
    cells,
    empty: "There are no hunts yet.",
    where: path("hunts"),
    query: { limit: 25 },
    signal,
  });
  return [
    heading("Hunts", "A hunt spends a set time on finding the best code that it can.",
      h("a.button.primary", { href: link("hunts", "new") }, "New hunt")),
    h("section.card", list),
  ];
}
