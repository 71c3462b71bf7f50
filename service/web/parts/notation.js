// Rings, elements and specs in the notation of print.

import { h, joined } from "../lib/dom.js";
import { parsed } from "../lib/json.js";
import { counted } from "../lib/numbers.js";

const LETTERS = { Z: "ℤ", F: "𝔽" };
const WEIGHTS = {
  hamming: ["Hamming", "H"], lee: ["Lee", "L"], euclidean: ["Euclidean", "E"],
  homogeneous: ["homogeneous", "hom"], rank: ["rank", "rk"], units: ["unit", "U"],
};

export const math = (...children) => h("span.math", children);
export const variable = (letter) => h("i.math", letter);

const withPowers = (text) =>
  text.split(/\^(\d+)/).map((part, i) => (i % 2 ? h("sup", part) : part));

/** A ring of a normalized spec: its name, or R for one given by tables. */
export function ringName(ring) {
  if (typeof ring !== "string") return variable("R");
  const parts = ring.replaceAll(" x ", " × ").split(/((?:Z|F|M|Nim)\d+)/);
  return math(parts.map((part, i) => {
    if (i % 2 === 0) return withPowers(part);
    const [, letter, number] = part.match(/(\D+)(\d+)/);
    return [LETTERS[letter] ?? letter, h("sub", number)];
  }));
}

/** An element's label. Those of a ring given by tables are the user's, and stay as they are. */
export function elementLabel(ring, x) {
  const label = ring.labels[x];
  if (!ring.name) return math(label);
  const rows = /^\[\[\d[\d,[\]]*$/.test(label) && parsed(label);
  if (!rows || rows.flat().some(Array.isArray)) return math(withPowers(label));
  const matrix = h("span.small-matrix", { role: "img", "aria-label": label },
    rows.flat().map((entry) => h("span", entry)));
  matrix.style.setProperty("--columns", rows.length);
  return matrix;
}

export const weightName = (weight) =>
  Object.hasOwn(WEIGHTS, weight) ? WEIGHTS[weight][0] : "listed";

export const metricName = (metric) =>
  ({ levenshtein: "Levenshtein", seqlev: "Sequence-Levenshtein" })[metric] ?? "Hamming";

/** A word over four elements, in the letters that every export gives them. */
export const dna = (word) => word.map((x) => "AGTC"[x]).join("");

/** The first `most` items with commas, and an ellipsis for the rest. */
export const abridged = (items, most = 12, separator = ", ") =>
  joined(items.length > most ? [...items.slice(0, most), "…"] : items, separator);

/** A vector as the paper writes it, where its entries are single digits. */
export function vectorText(row) {
  if (row.length > 24) return `(${row.slice(0, 12).join(", ")}, …)`;
  return row.every((entry) => entry < 10) ? row.join("") : `(${row.join(", ")})`;
}

function weightClauses(property) {
  const isListed = Array.isArray(property.weight);
  const symbol = () => [
    "wt", h("sub", isListed ? abridged(property.weight, 8, ",") : WEIGHTS[property.weight][1]),
    "(", variable("x"), ")",
  ];
  return [
    "min" in property && [symbol(), ` ≥ ${property.min}`],
    "max" in property && [symbol(), ` ≤ ${property.max}`],
    "in" in property && [symbol(), " ∈ {", abridged(property.in), "}"],
    "multiple_of" in property && [symbol(), ` ≡ 0 mod ${property.multiple_of}`],
  ].filter(Boolean);
}

function clause(property, isNested) {
  const x = () => variable("x");
  const listed = (parts, word) =>
    isNested && parts.length > 1 ? ["(", joined(parts, word), ")"] : joined(parts, word);
  const members = (list) => list.map((member) => clause(member, true));
  if (property.all) return listed(members(property.all), " and ");
  if (property.any) return listed(members(property.any), " or ");
  if (property.not) return ["not ", clause(property.not, true)];
  if (property.isotropic) return [x(), "·", x(), " = 0"];
  if (property.in_span) return [x(), " ∈ ⟨", abridged(property.in_span.map(vectorText), 4), "⟩"];
  if ("sum_in_ideal" in property) {
    return ["∑", x(), h("sub", variable("i")), " ∈ ", variable("R"), `·${property.sum_in_ideal}`];
  }
  return listed(weightClauses(property), " and ");
}

/** A normalized property as a formula in x. */
export const formula = (property) => math(clause(property, false));

/** The space R^n of a spec. */
export function space({ ring, length }) {
  const [, letter, number] = (typeof ring === "string" && ring.match(/^([ZF])(\d+)$/)) || [];
  if (letter) return math(LETTERS[letter], h("span.scripts", h("sub", number), h("sup", length)));
  const needsBrackets = typeof ring === "string" && /[ /]/.test(ring);
  return math(needsBrackets ? ["(", ringName(ring), ")"] : ringName(ring), h("sup", length));
}

/** Whether a spec lists its code's rows or words, and so is no recipe for a lexicode. */
export const isGiven = ({ construction }) => construction === "span" || construction === "words";

const wordRules = ({ metric, words, max_run: run, avoid, self_complementary: own, reverse_complements: others, pool }) => [
  metric && `${metricName(metric)} distance`,
  words && ["words with ", formula(words)],
  run && `runs of at most ${run}`,
  avoid && ["avoiding ", math(abridged(avoid.map(vectorText), 4))],
  own === false && "no self-complementary word",
  others && "reverse complements kept apart too",
  pool && `from a pool of ${counted(pool.length, "word")}`,
];

function givenCode(spec) {
  const { construction, start = [], codewords, property } = spec;
  const what = construction === "span" ? `The span of ${counted(start.length, "row")}`
    : codewords ? `A list of ${counted(codewords.length, "word")}` : "A list of words";
  return joined([what, property && formula(property), ...wordRules(spec)].filter(Boolean), ", ");
}

/** All that a normalized spec asks for besides its space, in a line. A batch's `varied` are left out. */
export function conditions(spec, varied = []) {
  if (isGiven(spec)) return givenCode(spec);
  const { basis = "reverse", order, start } = spec;
  const parts = [
    formula(spec.property),
    "zero_satisfies" in spec && [math(variable("P"), "[0]"), ` ${spec.zero_satisfies}`],
    spec.self_orthogonal && "self-orthogonal",
    spec.construction === "classic" && "classic construction",
    ...wordRules(spec),
    !varied.includes("/basis") && (Array.isArray(basis) ? "a basis given as rows" : `${basis} basis`),
    !varied.includes("/order") && order && ["order ", math(abridged(order, 10, " < "))],
    spec.search && `search: ${spec.search}`,
    start && spec.construction === "classic" ? `starting from ${counted(start.length, "word")}`
      : start && ["extending ", math("⟨", abridged(start.map(vectorText), 4), "⟩")],
  ];
  return joined(parts.filter(Boolean), ", ");
}
