// One stored code.

import { describeRing, get, path } from "../lib/api.js";
import { curlCommand } from "../lib/curl.js";
import { fill, h } from "../lib/dom.js";
import { oneLine } from "../lib/json.js";
import { buildLink, link, newBatchLink, remember } from "../lib/links.js";
import { distributionPanel } from "../parts/analysis.js";
import { boundsTable, codeFacts, codeTitle } from "../parts/code-facts.js";
import { codeDownloads } from "../parts/downloads.js";
import { growthPanel } from "../parts/growth.js";
import { isClassic, matrixPanel } from "../parts/matrix.js";
import { conditions } from "../parts/notation.js";
import { buttonLink, card, copyable, heading, later, note } from "../parts/widgets.js";
import { BUILD_ROUTE } from "./job.js";

const LEARNED = [
  "minimum_weight", "covering_radius", "self_orthogonal", "self_dual", "type_ii", "gray_image", "bounds",
];
const LONGEST_RANDOM_BASIS = 64;
const WIDEST_BESIDE_FACTS = 28;

export async function codeView({ id, query, signal }) {
  const code = await get(path("codes", id), { signal });
  const { spec } = code;
  const ring = await describeRing(spec.ring, signal);
  const [title, known, bounds] = [h("span"), h("div.stack"), h("div.stack")];

  function learn(found) {
    for (const name of LEARNED) code[name] = found[name] ?? code[name];
    fill(title, codeTitle(code, ring.size));
    fill(known, codeFacts(code, ring.size));
    fill(bounds, boundsTable(code, ring.size));
  }
  learn({});

  const display = query.get("matrix") === "text" ? "text" : "picture";
  const onDisplay = (chosen) => remember({ matrix: chosen === "text" ? chosen : null });
  const matrix = card(isClassic(code) ? "Codewords" : "Generator matrix",
    later(matrixPanel(code, ring, signal, { display, onDisplay })));
  const summary = card("Facts", known);
  if (code.length > WIDEST_BESIDE_FACTS || (isClassic(code) && Number(code.size) > 64)) {
    for (const wide of [summary, matrix]) wide.classList.add("full");
  }
  const otherBases = { spec, vary: { "/basis": { random: 100, seed: 1 } } };
  return [
    heading(title, conditions(spec),
      buttonLink("Edit the spec", buildLink(spec)),
      code.length <= LONGEST_RANDOM_BASIS && buttonLink("Try other bases", newBatchLink(otherBases)),
      ring.name && buttonLink("The ring", link("rings", ring.name))),
    h("div.columns",
      summary,
      matrix,
      card("Weight distribution", distributionPanel(code, ring.size, learn, signal)),
      card("Growth with length", growthPanel(code, ring.size)),
      card("Bounds", bounds),
      card("Downloads", codeDownloads(code, ring.size)),
      h("section.card.stack.full", h("h2", "The same request with curl"),
        copyable("the curl command", curlCommand(BUILD_ROUTE, oneLine(spec))),
        note("The code’s hash is ", h("code.digits", code.hash), "."))),
  ];
}
