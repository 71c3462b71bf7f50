// A code's matrix as a picture and as text. A large one is seen through a window that moves.

import { entriesPicture, overviewPicture, palette } from "../figures/matrix.js";
import { get, path, request } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted, grouped } from "../lib/numbers.js";
import { SparseMatrix } from "../lib/sparse.js";
import { elementLabel, isGiven } from "./notation.js";
import { copyable, note, switcher } from "./widgets.js";

const WHOLE = { height: 64, width: 100 };
const WINDOW = { height: 32, width: 64 };
const MOST_LEGEND_ENTRIES = 16;
const FIRST_WORDS = 100;

/** Whether the code is kept as a list of its words, and not by a generator matrix. */
export const isClassic = (code) => ["classic", "words"].includes(code.spec.construction);

async function load(code, signal) {
  const rows = isClassic(code) ? code.codewords : code.generator_matrix;
  if (rows) return SparseMatrix.fromRows(rows, code.length);
  if (isClassic(code)) {
    const page = await get(path("codes", code.hash, "codewords"), { query: { limit: FIRST_WORDS }, signal });
    return SparseMatrix.fromRows(page.items, code.length);
  }
  const where = path("codes", code.hash, "generator");
  return SparseMatrix.fromMatrixMarket(await request("GET", where, { query: { format: "mtx" }, signal }));
}

export function asText(rows) {
  const digits = String(Math.max(...rows.map((row) => Math.max(...row)))).length;
  return rows.map((row) => row.map((x) => String(x).padStart(digits)).join(" ")).join("\n");
}

function legend(rows, ring, colourOf) {
  const present = [...new Set(rows.flat())].sort((a, b) => a - b);
  if (!ring || present.length > MOST_LEGEND_ENTRIES) return null;
  return h("ul.legend", { "aria-label": "Colours" }, present.map((x) => {
    const swatch = h("span.swatch");
    swatch.style.background = colourOf(x);
    return h("li", swatch, ring.labels[x] !== String(x) && `${x} = `, elementLabel(ring, x));
  }));
}

/** The whole matrix in small, and fields that place the window. `show(rows)` gets what is in it. */
function navigator(matrix, colourOf, show) {
  const [height, width] = [Math.min(matrix.height, WINDOW.height), Math.min(matrix.width, WINDOW.width)];
  const place = (max) => h("input", { type: "number", min: 1, max, value: 1, oninput: () => move() });
  const [row, column] = [place(matrix.height - height + 1), place(matrix.width - width + 1)];
  const [marker, caption] = [h("span.marker"), note()];
  const within = (input, value = input.value) => Math.min(Math.max(Math.round(value) || 1, 1), input.max);

  function move() {
    const [top, left] = [within(row) - 1, within(column) - 1];
    const range = (first, count) => `${grouped(first + 1)} to ${grouped(first + count)}`;
    Object.assign(marker.style, {
      top: `${(100 * (top + height / 2)) / matrix.height}%`, height: `${(100 * height) / matrix.height}%`,
      left: `${(100 * (left + width / 2)) / matrix.width}%`, width: `${(100 * width) / matrix.width}%`,
    });
    fill(caption, `Showing rows ${range(top, height)} and columns ${range(left, width)}.`);
    show(matrix.block(top, left, height, width));
  }

  const picture = overviewPicture(matrix, colourOf);
  picture.addEventListener("click", ({ offsetX, offsetY }) => {
    row.value = within(row, (offsetY / picture.clientHeight) * matrix.height - height / 2);
    column.value = within(column, (offsetX / picture.clientWidth) * matrix.width - width / 2);
    move();
  });
  let firstColumn = matrix.width;
  matrix.forEach((_, j) => (firstColumn = Math.min(firstColumn, j)), 0, height);
  column.value = within(column, firstColumn + 1);
  move();
  return h("div.stack.navigator",
    h("div.overview", picture, marker),
    h("div.fields", h("label.field", "From row", row), h("label.field", "From column", column)),
    caption);
}

/** `ring` is the ring's description, if it is at hand. `display` is "picture" or "text". */
export async function matrixPanel(code, ring, signal, { display = "picture", onDisplay } = {}) {
  const matrix = await load(code, signal);
  if (!matrix.height) return note(isClassic(code) ? "No word was kept." : "It has no rows: this is the zero code.");
  const colourOf = palette(ring);
  const entries = h("div.stack.entries");
  let shown;
  const show = (rows) => {
    shown = rows;
    fill(entries, display === "text"
      ? copyable("the matrix as text", asText(rows), { wraps: false })
      : [entriesPicture(rows, colourOf), legend(rows, ring, colourOf)]);
  };
  const isWhole = matrix.height <= WHOLE.height && matrix.width <= WHOLE.width;
  if (isWhole) show(matrix.block(0, 0, matrix.height, matrix.width));
  const total = isClassic(code) ? Number(code.size) : code.levels.length;
  const choice = switcher("Display", { picture: "Picture", text: "Text" }, display, (chosen) => {
    display = chosen;
    onDisplay?.(chosen);
    show(shown);
  });
  return [
    h("div.row.spread",
      note(counted(total, isClassic(code) ? "word" : "row"), isGiven(code.spec) ? "." : ", in the order selected.",
        matrix.height < total && ` These are the first ${grouped(matrix.height)}; a download has them all.`),
      choice),
    h("div.matrix", !isWhole && navigator(matrix, colourOf, show), entries),
  ];
}
