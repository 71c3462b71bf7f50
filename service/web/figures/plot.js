// Bar and step plots in SVG, drawn at the width they are given so that their text keeps its size.

import { fill, h, svg } from "../lib/dom.js";
import { grouped, log10 } from "../lib/numbers.js";

const HEIGHT = 250;
const MARGIN = { top: 22, right: 14, bottom: 42, left: 16 };
const CHARACTER = 7; // the width of a digit, roughly
const MOST_PLAIN_LOG = 6;

function responsive(label, draw) {
  const place = h("div.plot", { role: "img", "aria-label": label });
  new ResizeObserver(([{ contentRect: { width } }]) => {
    if (width > 0) fill(place, svg("svg", { width, height: HEIGHT }, draw(width)));
  }).observe(place);
  return place;
}

/** About `count` round numbers from 0 to `most`, at least `finest` apart. */
function roundNumbers(most, count, finest = 1) {
  const rough = Math.max(most / count, finest);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, i) => i * step);
}

/** A mark on an axis. `power` is raised after its text. */
const tick = (at, text = at.toLocaleString("en-US"), power = "") => ({ at, text, power: String(power) });
const tickWidth = ({ text, power }) => CHARACTER * (text.length + 0.8 * power.length);
const tickText = ({ text, power }, attributes) =>
  svg("text", attributes, text, power && svg("tspan.power", { dy: -5 }, power));

/** The axes, and the functions that place a value. Ticks that would touch are left out. */
function frame(width, { from, to, top, xTicks, yTicks, xTitle, yTitle }) {
  const left = MARGIN.left + 14 + Math.max(...yTicks.map(tickWidth));
  const [right, floor] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = (value) => left + ((right - left) * (value - from)) / (to - from);
  const y = (value) => floor - ((floor - MARGIN.top) * value) / top;
  let taken = -Infinity;
  const roomy = xTicks.filter((mark) => {
    const half = tickWidth(mark) / 2;
    if (x(mark.at) - half < taken + 6 || x(mark.at) + half > width) return false;
    taken = x(mark.at) + half;
    return true;
  });
  const axes = [
    yTicks.map((mark) => [
      svg("line.grid", { x1: left, x2: right, y1: y(mark.at), y2: y(mark.at) }),
      tickText(mark, { x: left - 7, y: y(mark.at) + 4, "text-anchor": "end" }),
    ]),
    svg("line.axis", { x1: left, x2: right, y1: floor, y2: floor }),
    roomy.map((mark) => tickText(mark, { x: x(mark.at), y: floor + 18 })),
    svg("text.title", { x: (left + right) / 2, y: HEIGHT - 5 }, xTitle),
    svg("text.title", { transform: `translate(11 ${(floor + MARGIN.top) / 2}) rotate(-90)` }, yTitle),
  ];
  return { x, y, axes };
}

/** Heights for counts of any number of digits. */
function countScale(counts, isLogarithmic) {
  const most = counts.reduce((found, count) => Math.max(found, log10(count)), 0);
  if (isLogarithmic) {
    const lift = Math.max(most, 1) / 12; // so that a count of 1 has a bar
    const yTicks = roundNumbers(Math.max(most, 1), 5)
      .map((power) => (power < 2 ? tick(lift + power, String(10 ** power)) : tick(lift + power, "10", power)));
    return { height: (count) => lift + log10(count), top: lift + Math.max(most, 1), yTicks };
  }
  const shift = most > MOST_PLAIN_LOG ? Math.floor(most) - 1 : 0;
  const top = 10 ** (most - shift);
  const yTicks = roundNumbers(top, 5).map((at) => (shift && at ? tick(at, `${at / 10}·10`, shift + 1) : tick(at)));
  return { height: (count) => 10 ** (log10(count) - shift), top, yTicks };
}

/** `bars` rise by `at`. Each has a `text`, perhaps a `power`, a decimal `count`, and may be `best`. */
export function barPlot({ label, bars, xTitle, yTitle, isLogarithmic }) {
  const gap = bars.slice(1).reduce((least, bar, i) => Math.min(least, bar.at - bars[i].at), Infinity);
  const span = bars.at(-1).at - bars[0].at;
  const pad = Math.max(span ? gap * 0.7 : 1, span / 25);
  const { height, ...scale } = countScale(bars.map((bar) => bar.count), isLogarithmic);
  return responsive(label, (width) => {
    const { x, y, axes } = frame(width, {
      from: bars[0].at - pad, to: bars.at(-1).at + pad, xTitle, yTitle, ...scale,
      xTicks: bars.map((bar) => tick(bar.at, bar.text, bar.power)),
    });
    const room = span ? x(gap) - x(0) : width / 2;
    const thickness = Math.min(Math.max(room * 0.72, 1), 44);
    const hasRoom = bars.every(({ count }) => count.length * 1.2 * CHARACTER < room);
    return [axes, bars.map(({ at, count, best }) => {
      const tall = Math.max(y(0) - y(height(count)), 1);
      return [
        svg(best ? "rect.bar.best" : "rect.bar",
          { x: x(at) - thickness / 2, y: y(0) - tall, width: thickness, height: tall }),
        hasRoom && svg("text.count", { x: x(at), y: y(0) - tall - 5 }, grouped(count)),
      ];
    })];
  });
}

/** `values[i]` is the height at i, for i = 0, 1, … */
export function stepPlot({ label, values, xTitle, yTitle }) {
  const last = values.length - 1;
  const top = values.reduce((most, value) => Math.max(most, value), 1);
  return responsive(label, (width) => {
    const { x, y, axes } = frame(width, {
      from: 0, to: last, top, xTitle, yTitle,
      xTicks: roundNumbers(last, width / 55).map((at) => tick(at)),
      yTicks: roundNumbers(top, 5).map((at) => tick(at)),
    });
    const stride = Math.ceil(last / width); // a step a pixel is all that can be seen
    const shown = [...values.keys()].filter((i) => i % stride === 0 || i === last);
    const line = `M${x(0)} ${y(values[0])}${shown.map((i) => `H${x(i)}V${y(values[i])}`).join("")}`;
    return [
      axes,
      svg("path.area", { d: `${line}V${y(0)}H${x(0)}Z` }),
      svg("path.line", { d: line }),
      last <= width / 10 && shown.map((i) => svg("circle.point", { cx: x(i), cy: y(values[i]), r: 3 })),
    ];
  });
}
