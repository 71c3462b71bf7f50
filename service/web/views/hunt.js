// One hunt: its time, and the best that it has found so far.

import { describeRing, follow, get, hasEnded, path } from "../lib/api.js";
import { curlCommand } from "../lib/curl.js";
import { fill, h } from "../lib/dom.js";
import { oneLine } from "../lib/json.js";
import { codeLink, newHuntLink } from "../lib/links.js";
import { bigNumber, duration, grouped } from "../lib/numbers.js";
import { howFound, sizeWithPower } from "../parts/code-facts.js";
import { conditions, math, ringName, variable, weightName } from "../parts/notation.js";
import { progressPanel } from "../parts/progress.js";
import { sizeTable } from "../parts/size-table.js";
import {
  alertBox, badge, buttonLink, capitalized, card, copyable, facts, heading, note, problemNotice,
} from "../parts/widgets.js";

export const HUNT_ROUTE = `${path("hunts")}?wait=60`;

export function huntTitle({ sought, request }) {
  const { ring, length, distance, size } = request.spec ?? request;
  const over = [" over ", ringName(ring)];
  if (request.spec) return [`The most words of length ${length}`, over];
  const measure = `${weightName(request.weight ?? "hamming")} distance`;
  if (sought === "table") return [`The most words at lengths ${length.from} to ${length.to}, by ${measure},`, over];
  if (sought === "size") return [`The most words of length ${length} at ${measure} ${distance}`, over];
  const words = [bigNumber(String(size)), " words"];
  return sought === "length"
    ? ["The least length for ", words, ` at ${measure} ${distance}`, over]
    : [`The greatest ${measure} for `, words, ` of length ${length}`, over];
}

export const boundText = ({ sought, value, by }) => [
  sought === "size" ? ["at most ", h("b", bigNumber(value)), " words"]
    : [`a ${sought} of at ${sought === "length" ? "least" : "most"} `, h("b", value)],
  `, by ${by}`,
];

const progressFacts = ({ status, seconds, tried, request }) => [
  ["Status", badge(status)],
  ["Time", `${seconds ? duration(seconds) : "none"} of ${duration(request.seconds)}`],
  ["Candidates tried", grouped(tried)],
];

function bestCode(hunt, ring, query) {
  const { best, optimal, upper_bound: bound, request } = hunt;
  const limit = bound && note("Upper bound: ", boundText(bound), ".");
  if (!best) return [note(hasEnded(hunt) ? "No code was found." : "No code has been found yet."), limit];
  return [
    facts([
      ["Length", grouped(best.length)],
      ["Size", sizeWithPower(best.size, ring.size)],
      ["Distance", !request.spec?.metric && best.minimum_weight],
      ["Rank", best.rank != null && [grouped(best.rank), best.free ? ", free" : ", not free"]],
    ]),
    h("p", howFound(best.how)),
    optimal && h("p", h("b", "It is optimal,"), " since it meets the bound."),
    limit,
    best.hash ? h("div", h("a.button.primary", { href: codeLink(best.hash, query) }, "See this code"))
      : note("This code has since been deleted."),
  ];
}

async function foundTable(where, ring, signal) {
  const byLength = new Map();
  for (let cursor; cursor !== null; ) {
    const page = await get(`${where}/results`, { query: { limit: 1000, cursor }, signal });
    for (const code of page.items.filter(({ hash }) => hash)) {
      byLength.set(code.length, [...byLength.get(code.length) ?? [], { ...code, distance: code.minimum_weight }]);
    }
    cursor = page.next;
  }
  if (!byLength.size) return note("No code has been found yet.");
  return [
    note("The best code of length ", variable("n"), " and distance ", variable("d"), " has ", math(ring.size, h("sup", variable("k"))),
      " words; the table gives ", variable("k"), ". Where a cell is empty, the next code to its right is as large."),
    sizeTable([...byLength].sort(([a], [b]) => a - b).map(([length, cells]) => ({ length, cells })), ring.size),
  ];
}

export async function huntView({ id, query, signal }) {
  const where = path("hunts", id);
  const first = await get(where, { signal });
  const { request } = first;
  const ring = await describeRing((request.spec ?? request).ring, signal);
  const [state, best, title] = [h("div.stack"), h("div.stack", { "aria-live": "polite" }), h("span")];
  const panel = progressPanel(where, signal, "Stop");
  let shown = null;

  function show(hunt, trouble) {
    if (hasEnded(hunt)) fill(state, facts(progressFacts(hunt)), hunt.error && alertBox(capitalized(hunt.error.message)));
    else panel.update(hunt.status === "running" ? hunt.seconds / request.seconds : null, progressFacts(hunt), trouble);
    fill(title, hasEnded(hunt) ? "The best found" : "The best so far");
    // Only what changed is drawn again, so that the focus mostly stays.
    const key = JSON.stringify([hunt.improvements, hunt.status]);
    if (key === shown) return;
    shown = key;
    if (hunt.sought !== "table") fill(best, bestCode(hunt, ring, query));
    else foundTable(where, ring, signal).catch(problemNotice).then((nodes) => key === shown && fill(best, nodes));
  }
  fill(state, panel.element);
  follow(where, first, signal, show).catch((error) => fill(state, problemNotice(error)));

  const narrowed = [request.free && "free", request.self_orthogonal && "self-orthogonal"].filter(Boolean);
  const subtitle = request.spec ? conditions(request.spec) : `Among ${[...narrowed, "linear"].join(", ")} codes.`;
  return [
    heading(huntTitle(first), subtitle, buttonLink("Hunt again", newHuntLink({ ...request, seed: request.seed + 1 }))),
    h("section.card", { "aria-label": "Progress" }, state),
    card(title, best),
    card("The same request with curl", copyable("the curl command", curlCommand(HUNT_ROUTE, oneLine(request)))),
  ];
}
