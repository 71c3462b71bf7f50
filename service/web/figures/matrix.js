// A matrix as a picture: units in cool colours, zero divisors in warm ones, and zero left pale.

import { h } from "../lib/dom.js";

const WIDTH = 1000;
const OVERVIEW_CELLS = 256;
const ZERO = "rgb(128 136 150 / 13%)"; // these two read on a light page and on a dark one
const ZERO_TEXT = "rgb(128 136 150)";

/** A colour for each element. Without the ring's description, all count as units. */
export function palette(ring) {
  const units = new Set(ring?.units);
  const groups = [[...units], [...(ring?.labels.keys() ?? [])].filter((x) => x && !units.has(x))];
  const colours = [ZERO];
  groups.forEach((group, kind) => group.forEach((x, place) => {
    const along = place / Math.max(group.length - 1, 1);
    const hue = kind ? 30 - 55 * along : 219 - 50 * along;
    const light = kind ? 43 : 49 - 18 * along;
    colours[x] = `hsl(${hue} ${kind ? 78 : 60}% ${light - (group.length > 3 && place % 2 ? 10 : 0)}%)`;
  }));
  return (x) => colours[x] ?? `hsl(${(219 + 47 * (x - 1)) % 360} 55% 42%)`;
}

function canvas(label, width, height, scale) {
  const element = h("canvas.picture", {
    role: "img", "aria-label": label, width: width * scale, height: height * scale,
  });
  element.style.width = `${width}px`;
  const context = element.getContext("2d");
  context.scale(scale, scale);
  return [element, context];
}

/** Every entry as a square, with its number where that fits. */
export function entriesPicture(rows, colourOf) {
  const [height, width] = [rows.length, rows[0].length];
  const cell = Math.floor(Math.min(40, WIDTH / width, 560 / height));
  const gap = cell >= 14 ? 2 : 1;
  const label = `A picture of ${height} rows and ${width} columns`;
  const [element, context] = canvas(label, cell * width, cell * height, 2);
  const digits = String(Math.max(...rows.map((row) => Math.max(...row)))).length;
  const fontSize = Math.min(cell * 0.48, (1.3 * cell) / digits);
  Object.assign(context, {
    font: `${fontSize}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle",
  });
  rows.forEach((row, i) => row.forEach((value, j) => {
    context.fillStyle = colourOf(value);
    context.beginPath();
    context.roundRect(j * cell + gap / 2, i * cell + gap / 2, cell - gap, cell - gap, cell / 9);
    context.fill();
    if (fontSize < 9) return;
    context.fillStyle = value ? "white" : ZERO_TEXT;
    context.fillText(value, (j + 0.5) * cell, (i + 0.54) * cell);
  }));
  return element;
}

/** A whole `SparseMatrix`, shrunk: a dot is coloured if its block has a nonzero entry. */
export function overviewPicture(matrix, colourOf) {
  const shrink = (count) => Math.min(count, OVERVIEW_CELLS);
  const [width, height] = [shrink(matrix.width), shrink(matrix.height)];
  const dots = new Uint16Array(width * height);
  matrix.forEach((row, column, value) => {
    const [i, j] = [(row * height) / matrix.height, (column * width) / matrix.width].map(Math.floor);
    dots[i * width + j] = value;
  });
  const [element, context] = canvas("A picture of the whole matrix", width, height, 2);
  element.style.width = `${OVERVIEW_CELLS}px`;
  dots.forEach((value, k) => {
    context.fillStyle = colourOf(value);
    context.fillRect(k % width, Math.floor(k / width), 1, 1);
  });
  return element;
}
