// The Hasse diagram of a ring's left ideals, the whole ring on top.

import { h, svg } from "../lib/dom.js";
import { counted } from "../lib/numbers.js";
import { elementLabel, variable } from "../parts/notation.js";
import { scroller } from "../parts/widgets.js";

const ROW_HEIGHT = 62;
const SWEEPS = 4;

/** The ideals' places in the list, by layer. They come largest first, so one pass finds depths. */
function layers(ideals) {
  const depth = ideals.map(() => 0);
  const above = ideals.map(() => []);
  ideals.forEach(({ covers }, i) => covers.forEach((j) => {
    depth[j] = Math.max(depth[j], depth[i] + 1);
    above[j].push(i);
  }));
  const rows = [];
  depth.forEach((d, i) => (rows[d] ??= []).push(i));
  return { rows, depth, above };
}

/** Each ideal's share of the width. Moving each to the mean of its neighbours uncrosses edges. */
function layout(ideals) {
  const { rows, depth, above } = layers(ideals);
  const widest = Math.max(...rows.map((row) => row.length));
  const across = [];
  const spread = (row) => row.forEach((i, place) => {
    across[i] = 0.5 + (place - (row.length - 1) / 2) / widest;
  });
  rows.forEach(spread);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const row of sweep % 2 ? rows.toReversed() : rows) {
      const mean = (i) => {
        const neighbours = sweep % 2 ? ideals[i].covers : above[i];
        return neighbours.reduce((sum, j) => sum + across[j], 0) / (neighbours.length || 1);
      };
      spread(row.sort((i, j) => mean(i) - mean(j)));
    }
  }
  return { across, depth, widest, height: rows.length * ROW_HEIGHT };
}

export function idealName(ring, ideal) {
  if (ideal.size === ring.size) return variable("R");
  if (ideal.size === 1) return "0";
  if (ideal.generator === null) return "not principal";
  return ["⟨", elementLabel(ring, ideal.generator), "⟩"];
}

/** `choose(ideal)` is called when the user picks an ideal, and with null when they let it go. */
export function hasseDiagram(ring, choose) {
  const ideals = ring.left_ideals;
  const { across, depth, widest, height } = layout(ideals);
  const x = (i) => `${100 * across[i]}%`;
  const y = (i) => (depth[i] + 0.5) * ROW_HEIGHT;
  const edges = ideals.flatMap(({ covers }, i) =>
    covers.map((j) => svg("line", { x1: x(i), y1: y(i), x2: x(j), y2: y(j) })));
  const nodes = ideals.map((ideal, i) => {
    const onclick = () => {
      const wasChosen = node.ariaPressed === "true";
      for (const other of nodes) other.ariaPressed = String(other === node && !wasChosen);
      choose(wasChosen ? null : ideal);
    };
    const node = h("button.ideal",
      { type: "button", "aria-pressed": "false", title: counted(ideal.size, "element"), onclick },
      h("span.math", idealName(ring, ideal)), h("small", ideal.size));
    node.classList.toggle("not-principal", ideal.generator === null);
    Object.assign(node.style, { left: x(i), top: `${y(i)}px` });
    return node;
  });
  const longest = Math.max(...ideals.map(({ generator }) =>
    generator === null ? 12 : ring.labels[generator].replace(/^\[\[(.*?)\].*/, "$1").length));
  const slot = 66 + 8 * longest;
  const diagram = h("div.hasse", svg("svg", { "aria-hidden": "true" }, edges), nodes);
  Object.assign(diagram.style, {
    height: `${height}px`, minWidth: `${widest * slot}px`, maxWidth: `${widest * (slot + 50)}px`,
  });
  return scroller("Lattice of left ideals", diagram);
}
