// What is known of a code, in words.

import { h, joined } from "../lib/dom.js";
import { asPower, bigNumber, counted, grouped } from "../lib/numbers.js";
import { isClassic } from "./matrix.js";
import { isGiven, math, metricName, ringName, weightName } from "./notation.js";
import { copyable, facts, folded, note, table } from "./widgets.js";

const MAXIMAL = { all: "among all codes", free: "among free codes" };
const BOUNDS = {
  singleton: "Singleton", sphere_packing: "Sphere-packing", plotkin: "Plotkin", griesmer: "Griesmer",
};

export const yesOrNo = (flag) => (flag == null ? null : flag ? "yes" : "no");

export const briefSize = (size, ringSize) => (size.length > 6 && asPower(size, ringSize)) || bigNumber(size);

export function sizeWithPower(size, ringSize) {
  const power = asPower(size, ringSize);
  return [power && [power, size.length > 15 ? " " : " = "], bigNumber(size)];
}

/** (n, M, d), or (n, M) while d is not known. A short M has no commas of its own. */
function parameters(length, size, base, distance) {
  const parts = [length, size.length <= 6 ? size : briefSize(size, base), distance];
  return math("(", joined(parts.filter((part) => part != null), ", "), ")");
}

export function codeTitle(code, ringSize) {
  const shown = parameters(code.length, code.size, ringSize, code.metric ? code.minimum_distance : code.minimum_weight);
  return ["The ", shown, isGiven(code.spec) ? " code over " : " lexicode over ", ringName(code.spec.ring)];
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

export const howFound = (how) => `How it was found: ${String(how).replace(/\.$/, "")}.`;

/** What a search for the minimum weight has proved so far. */
export const range = (bounds) =>
  bounds && (bounds.at_most == null ? `at least ${bounds.at_least}` : `from ${bounds.at_least} to ${bounds.at_most}`);

export function codeFacts(code, ringSize) {
  const isLong = code.size.length > 15;
  const least = `Minimum ${weightName(code.weight)} ${isClassic(code) ? "distance" : "weight"}`;
  const hasPairs = code.size !== "0" && code.size !== "1";
  return [
    facts([
      ["Length", grouped(code.length)],
      ["Size", sizeWithPower(code.size, ringSize)],
      [least, code.minimum_weight ?? range(code.minimum_weight_bounds) ?? (hasPairs ? h("span.note", "not computed") : "none")],
      [`Minimum ${metricName(code.metric)} distance`, code.metric && code.minimum_distance],
      ["Rank", code.rank != null && [grouped(code.rank), code.free ? ", free" : ", not free"]],
      ["Type", code.module_type && !code.free ? moduleType(code.module_type) : null],
      ["Structure", isClassic(code) && (code.linear ? "linear" : code.additive ? "additive only" : "not additive")],
      ["Maximal", MAXIMAL[code.maximal]],
      ["Covering radius", code.covering_radius],
      ["Duality", duality(code)],
      ["Gray image", code.gray_image && grayImage(code.gray_image)],
    ]),
    code.found_by && note(howFound(code.found_by)),
    isLong && folded(`The size in full: ${counted(code.size.length, "digit")}`, () => copyable("the size", code.size)),
  ];
}

export function boundsTable({ bounds, metric, minimum_weight: distance }, ringSize) {
  const rows = Object.entries(BOUNDS).filter(([name]) => bounds?.[name]).map(([name, label]) => {
    const { size, length, gap, met } = bounds[name];
    const says = name === "griesmer" ? ["length at least ", grouped(length)] : ["size at most ", briefSize(size, ringSize)];
    return [label, says, met ? h("b", "met") : Number(gap.toFixed(2)).toLocaleString("en-US")];
  });
  if (!rows.length) return note(distance == null && !metric ? "They need the minimum weight." : "None applies to this distance.");
  const floor = bounds.gilbert_varshamov;
  return [
    table("Bounds", ["Bound", "Says", "Gap"], rows),
    note("A gap in size is the logarithm of the ratio, to base ", ringSize, ". Griesmer’s is in coordinates."),
    floor && note("By Gilbert–Varshamov, any set to which no word can be added has at least ",
      briefSize(floor.size, ringSize), " words. Having more does not make a code good."),
  ];
}
