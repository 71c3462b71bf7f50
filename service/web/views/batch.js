// One batch: its progress, its spread of sizes, its best code and its members.

import { planOf } from "../editor/previews.js";
import { barPlot } from "../figures/plot.js";
import { follow, get, hasEnded, path } from "../lib/api.js";
import { curlCommand } from "../lib/curl.js";
import { fill, h, joined } from "../lib/dom.js";
import { oneLine } from "../lib/json.js";
import { link, newBatchLink, remember } from "../lib/links.js";
import { bigNumber, counted, duration, grouped } from "../lib/numbers.js";
import { yesOrNo } from "../parts/code-facts.js";
import { download } from "../parts/downloads.js";
import { abridged, conditions, ringName, space } from "../parts/notation.js";
import { progressPanel } from "../parts/progress.js";
import {
  actionButton, alertBox, badge, capitalized, card, copyable, facts, folded, heading, later, note,
  pagedTable, problemNotice, switcher, table, toCode,
} from "../parts/widgets.js";
import { BATCH_ROUTE } from "./new-batch.js";

const LISTINGS = {
  best: ["Best first", { sort: "best" }],
  index: ["In order", { sort: "index" }],
  failed: ["Failed", { status: "failed" }],
};

const fieldName = (pointer) => pointer.slice(1).replaceAll("/", " ");

export const batchName = ({ name, total, varies }) =>
  name || counted(total, "spec") + (varies.length ? `, by ${varies.map(fieldName).join(" and ")}` : "");

function variedValue(pointer, value) {
  if (value === undefined) return null;
  if (pointer === "/order" && Array.isArray(value)) return h("span.nowrap", abridged(value.map(String), 16, " < "));
  return typeof value === "string" ? value : JSON.stringify(value);
}

function countFacts({ status, total, counts, started_at: start, finished_at: end }) {
  return [
    ["Status", badge(status)],
    ["Built", `${grouped(counts.succeeded)} of ${grouped(total)}`],
    ["Failed", counts.failed > 0 && grouped(counts.failed)],
    ["Cancelled", counts.cancelled > 0 && grouped(counts.cancelled)],
    ["Time", start && end && duration((new Date(end) - new Date(start)) / 1000)],
  ];
}

/** The long members that are being built, each with its own job. */
function runningMembers({ running }) {
  const cells = ({ index, job, progress }) => [
    h("a", { href: link("jobs", job) }, `#${index}`),
    progress && `${grouped(progress.level)} of ${grouped(progress.levels)}`,
    progress && bigNumber(progress.size),
    progress?.seconds_left != null && duration(progress.seconds_left),
  ];
  return running.length > 0 && table("Running members", ["Running", "Level", "Size so far", "Time left"], running.map(cells));
}

function spread({ sizes, counts }) {
  if (!sizes.length) return note("No code has been built yet.");
  const bars = sizes.map(({ size, count }, at) => ({
    at, count: String(count), best: at === sizes.length - 1,
    ...(size.length <= 7 ? { text: grouped(size) } : { text: `${size[0]}.${size[1]}·10`, power: size.length - 1 }),
  }));
  const isPart = sizes.reduce((sum, { count }) => sum + count, 0) < counts.succeeded;
  return [
    barPlot({ label: "The number of codes of each size", bars, xTitle: "Size", yTitle: "Codes" }),
    isPart && note(`Only the ${sizes.length} largest sizes are shown.`),
    folded("As a table", () => table("Spread of sizes", ["Size", "Codes"],
      sizes.toReversed().map(({ size, count }) => [bigNumber(size), grouped(count)]))),
  ];
}

function bestCode({ best, best_is_certain: isCertain }) {
  if (!best) return note("No code has been built yet.");
  return [
    facts([
      ["Size", bigNumber(best.size)],
      ["Minimum weight", best.minimum_weight],
      ["Rank", best.rank != null && [grouped(best.rank), best.free ? ", free" : ", not free"]],
      ["Ring", best.ring && ringName(best.ring)],
      ["Length", !("/length" in best.values) && grouped(best.length)],
      ...Object.entries(best.values).map(([pointer, value]) => [capitalized(fieldName(pointer)), variedValue(pointer, value)]),
    ]),
    note("The best is the largest, and among those the one of greatest minimum weight.",
      !isCertain && " Another code of this size has a minimum weight that is not known."),
    best.hash && h("div", h("a.button.primary", { href: link("codes", best.hash) }, "See this code")),
  ];
}

function members({ id, varies }, listing, signal) {
  const isList = !varies.length;
  const cells = (member) => [
    member.status === "succeeded" ? toCode(member.hash, `#${member.index}`)
      : member.job ? h("a", { href: link("jobs", member.job) }, `#${member.index}`) : `#${member.index}`,
    ...(isList ? [member.ring && ringName(member.ring), member.length] : varies.map((p) => variedValue(p, member.values[p]))),
    member.size && bigNumber(member.size),
    member.minimum_weight,
    member.rank,
    yesOrNo(member.free),
    member.error
      ? h("div.prose.warning", joined([member.error.pointer, member.error.message].filter(Boolean), ": "))
      : badge(member.status),
  ];
  return later(pagedTable({
    label: "Members",
    headings: [
      "Member", ...(isList ? ["Ring", "Length"] : varies.map((pointer) => capitalized(fieldName(pointer)))),
      "Size", "Minimum weight", "Rank", "Free", "Status",
    ],
    cells,
    empty: "There are none.",
    where: path("batches", id, "results"),
    query: { ...LISTINGS[listing][1], limit: 10 },
    signal,
  }));
}

export async function batchView({ id, query, signal }) {
  const where = path("batches", id);
  const first = await get(where, { signal });
  const [state, busy, sizes, best, list, outlet] = Array.from({ length: 6 }, () => h("div.stack"));
  const panel = progressPanel(where, signal);
  let listing = Object.hasOwn(LISTINGS, query.get("members")) ? query.get("members") : "best";
  let shown = {};

  function show(batch, trouble) {
    const { queued, running } = batch.counts;
    if (hasEnded(batch)) fill(state, facts(countFacts(batch)), batch.error && alertBox(capitalized(batch.error.message)));
    else panel.update(1 - (queued + running) / batch.total, countFacts(batch), trouble);
    // Only what changed is drawn again, so that the focus and open tables mostly stay.
    const changed = (name) => JSON.stringify(batch[name]) !== JSON.stringify(shown[name]);
    if (changed("running")) fill(busy, runningMembers(batch));
    if (changed("sizes")) fill(sizes, spread(batch));
    if (changed("best") || changed("best_is_certain")) fill(best, bestCode(batch));
    if (changed("status") || changed("best")) fill(list, members(batch, listing, signal));
    shown = batch;
  }
  fill(state, panel.element);
  follow(where, first, signal, show).catch((error) => fill(state, problemNotice(error)));

  const labels = Object.fromEntries(Object.entries(LISTINGS).map(([name, [label]]) => [name, label]));
  const choice = switcher("Members", labels, listing, (chosen) => {
    remember({ members: (listing = chosen) });
    fill(list, members(shown, listing, signal));
  });
  const csv = () => download(`${where}/results`, { format: "csv" }, `batch-${first.id}.csv`);
  const subtitle = h("span", "Batch ", h("code", first.id));
  const request = async () => {
    const body = await get(`${where}/request`, { signal });
    if (body.spec && first.varies.every((pointer) => pointer === "/basis" || pointer === "/order")) {
      const describe = ({ spec }) => fill(subtitle, "In ", space(spec), ": ", conditions(spec, first.varies));
      planOf(body.spec, signal).then(describe, () => {}); // the spec need not be valid on its own
    }
    return [
      copyable("the curl command", curlCommand(BATCH_ROUTE, oneLine(body))),
      !body.specs && h("div", h("a.button", { href: newBatchLink(body) }, "Edit as a new batch")),
    ];
  };
  return [
    heading(batchName(first), subtitle),
    h("section.card.stack", { "aria-label": "Progress" }, state, busy),
    h("div.columns", card("Spread of sizes", sizes), card("The best code", best)),
    card("Members", h("div.row.spread", choice, actionButton("Download all as CSV", csv, outlet, { class: "small" })), outlet, list),
    // A list of specs can run to megabytes, so it is fetched only when asked for.
    card("The same request with curl", first.varies.length ? later(request()) : folded("Show it", () => later(request()))),
  ];
}
