// One stored code.

import { describeRing, get, path } from "../lib/api.js";
import { curlCommand } from "../lib/curl.js";
import { fill, h } from "../lib/dom.js";
import { oneLine } from "../lib/json.js";
import { buildLink, link, newBatchLink, newHuntLink, remember } from "../lib/links.js";
import { distributionPanel } from "../parts/analysis.js";
import { boundsTable, codeFacts, codeTitle } from "../parts/code-facts.js";
import { codeDownloads } from "../parts/downloads.js";
import { growthPanel } from "../parts/growth.js";
import { isClassic, matrixPanel } from "../parts/matrix.js";
import { conditions, isGiven } from "../parts/notation.js";
import { huntForBetter, standingFacts } from "../parts/standing.js";
import { buttonLink, card, copyable, heading, later, note } from "../parts/widgets.js";
import { BUILD_ROUTE } from "./job.js";

const LEARNED = [
  "minimum_weight", "covering_radius", "self_orthogonal", "self_dual", "type_ii", "gray_image", "bounds",
  "minimum_weight_bounds",
];
const LONGEST_RANDOM_BASIS = 64;
const MOST_WRITTEN_WORDS = 2000;
const WIDEST_BESIDE_FACTS = 28;

export async function codeView({ id, query, signal }) {
  const code = await get(path("codes", id), { signal });
  const { spec } = code;
  const ring = await describeRing(spec.ring, signal);
  const [title, known, bounds, standing] = [h("span"), h("div.stack"), h("div.stack"), h("div")];
  const better = h("a.button.primary", "Find a better one");
  const aimAt = (distance) => (better.href = newHuntLink(huntForBetter(code, distance ?? "")));

  async function compare() {
    const found = await get(path("codes", code.hash, "standing"), { signal });
    aimAt(found.distance);
    return standingFacts(found, spec, ring.size);
  }

  function learn(found) {
    if (LEARNED.every((name) => oneLine(found[name] ?? code[name]) === oneLine(code[name])) && known.firstChild) return;
    const isNews = !standing.firstChild || (code.minimum_weight == null && found.minimum_weight != null);
    for (const name of LEARNED) code[name] = found[name] ?? code[name];
    fill(title, codeTitle(code, ring.size));
    fill(known, codeFacts(code, ring.size));
    fill(bounds, boundsTable(code, ring.size));
    if (isNews) fill(standing, later(compare()));
  }
  aimAt(code.minimum_weight);
  learn({});

  const display = query.get("matrix") === "text" ? "text" : "picture";
  const onDisplay = (chosen) => remember({ matrix: chosen === "text" ? chosen : null });
  const matrix = card(isClassic(code) ? "Codewords" : "Generator matrix",
    later(matrixPanel(code, ring, signal, { display, onDisplay })));
  const summary = card("Facts", known);
  if (code.length > WIDEST_BESIDE_FACTS || (isClassic(code) && Number(code.size) > 64)) {
    for (const wide of [summary, matrix]) wide.classList.add("full");
  }
  const isLexicode = !isGiven(spec);
  const otherBases = { spec, vary: { "/basis": { random: 100, seed: 1 } } };
  return [
    heading(title, conditions(spec),
      better,
      isLexicode && buttonLink("Edit the spec", buildLink(spec)),
      isLexicode && code.length <= LONGEST_RANDOM_BASIS && buttonLink("Try other bases", newBatchLink(otherBases)),
      ring.size === 4 && isClassic(code) && buttonLink("See it as DNA", link("barcodes", code.hash)),
      ring.name && buttonLink("The ring", link("rings", ring.name))),
    h("div.columns",
      summary,
      matrix,
      card("Is it any good?", standing),
      card("Weight distribution", distributionPanel(code, ring.size, learn, signal)),
      card("Classical bounds", bounds),
      isLexicode && card("Growth with length", growthPanel(code, ring.size)),
      card("Downloads", codeDownloads(code, ring.size)),
      h(isLexicode ? "section.card.stack" : "section.card.stack.full", h("h2", "The same request with curl"),
        spec.codewords?.length > MOST_WRITTEN_WORDS ? note("It lists every word, and is too long to show.")
          : copyable("the curl command", curlCommand(BUILD_ROUTE, oneLine(spec))),
        note("The code’s hash is ", h("code.digits", code.hash), "."))),
  ];
}
