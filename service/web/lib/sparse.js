// A matrix held as its nonzero entries, which is how the longest codes fit in a browser.

const MOST_ENTRIES = 3_000_000;

export class SparseMatrix {
  /** Row i has the entries from `#starts[i]` up to the next row's start. */
  #starts = [];
  #columns = [];
  #values = [];

  constructor(height, width) {
    Object.assign(this, { height, width });
  }

  static fromRows(rows, width) {
    const matrix = new SparseMatrix(rows.length, width);
    rows.forEach((row, i) => row.forEach((value, j) => value && matrix.#add(i, j, value)));
    return matrix;
  }

  /** Reads a Matrix Market stream, row by row. Of a very dense one it keeps the first rows. */
  static async fromMatrixMarket(response) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let matrix = null;
    let unfinished = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (unfinished + chunk.value).split("\n");
      unfinished = lines.pop();
      for (const line of lines) {
        if (!line || line.startsWith("%")) continue;
        const [a, b, value] = line.split(" ").map(Number);
        if (matrix) matrix.#add(a - 1, b - 1, value);
        else matrix = new SparseMatrix(a, b);
      }
      if (matrix?.#values.length > MOST_ENTRIES) {
        matrix.height = matrix.#starts.length - 1; // the last row may be incomplete
        await reader.cancel();
        break;
      }
    }
    return matrix;
  }

  #add(row, column, value) {
    while (this.#starts.length <= row) this.#starts.push(this.#values.length);
    this.#columns.push(column);
    this.#values.push(value);
  }

  /** Calls `visit(row, column, value)` for the nonzero entries of the rows from `first` to `stop`. */
  forEach(visit, first = 0, stop = this.height) {
    const start = (row) => this.#starts[row] ?? this.#values.length;
    for (let row = first; row < stop; row++) {
      for (let k = start(row); k < start(row + 1); k++) visit(row, this.#columns[k], this.#values[k]);
    }
  }

  /** A block as a list of rows. */
  block(top, left, height, width) {
    const rows = Array.from({ length: height }, () => Array(width).fill(0));
    this.forEach((row, column, value) => {
      if (column >= left && column < left + width) rows[row - top][column - left] = value;
    }, top, top + height);
    return rows;
  }
}
