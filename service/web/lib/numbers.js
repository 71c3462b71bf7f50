// Numbers for people. Sizes and counts arrive as decimal strings, too long for a float.

import { h } from "./dom.js";

const PLAIN_DIGITS = 15;

export const grouped = (number) => BigInt(number).toLocaleString("en-US");

export const counted = (count, one, many = `${one}s`) =>
  `${grouped(count)} ${Number(count) === 1 ? one : many}`;

export const log10 = (digits) =>
  Math.log10(Number(digits.slice(0, PLAIN_DIGITS))) + Math.max(0, digits.length - PLAIN_DIGITS);

/** 6 or "5/4", as a float: for placing it in a plot, never for showing it. */
export function toFloat(rational) {
  const [above, below = 1] = String(rational).split("/");
  return above / below;
}

/** In full if it is short, else as "≈ 1.234 × 10^56". */
export function bigNumber(digits) {
  if (digits.length <= PLAIN_DIGITS) return grouped(digits);
  const [lead, carry] = Number(`${digits[0]}.${digits.slice(1, 6)}`).toExponential(3).split("e");
  return h("span.nowrap", `≈ ${lead} × 10`, h("sup", digits.length - 1 + Number(carry)));
}

/** The k with base^k = size exactly, or null. */
export function exponent(digits, base) {
  if (digits === "0") return null;
  const k = Math.round(log10(digits) / Math.log10(base));
  return BigInt(base) ** BigInt(k) === BigInt(digits) ? k : null;
}

/** A size as a power of |R|, or else of the prime under |R|; null if it is neither. */
export function asPower(digits, ringSize) {
  let prime = 2;
  while (ringSize % prime) prime++;
  for (const base of [ringSize, prime]) {
    const k = exponent(digits, base);
    if (k > 1) return h("span.nowrap", base, h("sup", k));
  }
  return null;
}

const rounded = (value) => Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString("en-US");

const TIME_UNITS = [
  [1e-3, 1, "ms"], [1, 120, "s"], [60, 7200, "min"], [3600, 172800, "h"],
  [86400, 6.3e7, "days"], [31557600, 3e13, "years"],
];

export function duration(seconds) {
  if (seconds < 1e-3) return "under 1 ms";
  const unit = TIME_UNITS.find(([, below]) => seconds < below);
  return unit ? `${rounded(seconds / unit[0])} ${unit[2]}` : "over a million years";
}

export function bytes(count) {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(count, 1)) / 10), units.length - 1);
  return `${rounded(count / 1024 ** power)} ${units[power]}`;
}

export const moment = (utc) =>
  h("time.nowrap", { datetime: utc },
    new Date(utc).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }));
