// What is known of a code, in words.

import { h, joined } from "../lib/dom.js";
import { asPower, bigNumber, counted, grouped } from "../lib/numbers.js";
import { isClassic } from "./matrix.js";
import { math, ringName, weightName } from "./notation.js";
import { copyable, facts, folded, note, table } from "./widgets.js";

const MAXIMAL = { all: "among all codes", free: "among free codes" };
const BOUNDS = {
  singleton: "Singleton", sphere_packing: "Sphere-packing", plotkin: "Plotkin",
  griesmer: "Griesmer", gilbert_varshamov: "Gilbert–Varshamov",
};

export const yesOrNo = (flag) => (flag == null ? null : flag ? "yes" : "no");

const briefSize = (size, ringSize) => (size.length > 6 && asPower(size, ringSize)) || bigNumber(size);

/** (n, M, d), or (n, M) while d is not known. A short M has no commas of its own. */
function parameters(length, size, base, distance) {
  const parts = [length, size.length <= 6 ? size : briefSize(size, base), distance];
  return math("(", joined(parts.filter((part) => part != null), ", "), ")");
}

export function codeTitle(code, ringSize) {
  const shown = parameters(code.length, code.size, ringSize, code.minimum_weight);
  return ["The ", shown, " lexicode over ", ringName(code.spec.ring)];
}

/** "4^2 2^1" with its powers raised. */
const moduleType = (text) =>
  math(joined(text.split(" ").map((factor) => {
    const [base, power] = factor.split("^");
    return [base, power && h("sup", power)];
  }), " "));

function duality({ self_dual: dual, self_orthogonal: orthogonal, type_ii: typeTwo }) {
  if (orthogonal == null) return null;
  return (dual ? "self-dual" : orthogonal ? "self-orthogonal" : "not self-orthogonal") + (typeTwo ? ", Type II" : "");
}

function grayImage({ alphabet, length, size, minimum_distance: distance, linear }) {
  const kind = linear == null ? "" : linear ? ", linear" : ", not linear";
  return [parameters(length, size, alphabet, distance), " over ", ringName(`F${alphabet}`), kind];
}

export function codeFacts(code, ringSize) {
  const power = asPower(code.size, ringSize);
  const isLong = code.size.length > 15;
  const least = `Minimum ${weightName(code.weight)} ${isClassic(code) ? "distance" : "weight"}`;
  const hasPairs = code.size !== "0" && code.size !== "1";
  return [
    facts([
      ["Length", grouped(code.length)],
      ["Size", [power && [power, isLong ? " " : " = "], bigNumber(code.size)]],
      [least, code.minimum_weight ?? (hasPairs ? h("span.note", "not computed") : "none")],
      ["Rank", code.rank != null && [grouped(code.rank), code.free ? ", free" : ", not free"]],
      ["Type", code.module_type && !code.free ? moduleType(code.module_type) : null],
      ["Structure", isClassic(code) && (code.linear ? "linear" : code.additive ? "additive only" : "not additive")],
      ["Maximal", MAXIMAL[code.maximal]],
      ["Covering radius", code.covering_radius],
      ["Duality", duality(code)],
      ["Gray image", code.gray_image && grayImage(code.gray_image)],
    ]),
    isLong && folded(`The size in full: ${counted(code.size.length, "digit")}`, () => copyable("the size", code.size)),
  ];
}

export function boundsTable({ bounds, minimum_weight: distance }, ringSize) {
  const rows = Object.entries(BOUNDS).filter(([name]) => bounds?.[name]).map(([name, label]) => {
    const { size, length, gap, met } = bounds[name];
    const says = name === "griesmer" ? ["length at least ", grouped(length)]
      : [name === "gilbert_varshamov" ? "some code has at least " : "size at most ", briefSize(size, ringSize)];
    return [label, says, met ? h("b", "met") : Number(gap.toFixed(2)).toLocaleString("en-US")];
  });
  if (!rows.length) return note(distance == null ? "They need the minimum weight." : "None applies to this weight.");
  return [
    table("Bounds", ["Bound", "Says", "Gap"], rows),
    note("A gap in size is the logarithm of the ratio, to base ", ringSize, ". Griesmer’s is in coordinates."),
  ];
}
