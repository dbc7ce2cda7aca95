let workspace = new Float64Array(0);

/** Filled with −0, so that V8 stores it as doubles from the start and every matrix has the same kind of array. */
function zeros(length: number): number[] {
  const data: number[] = [];
  while (data.length < length) data.push(-0);
  return data;
}

/** Small dense complex matrices. */
export class Matrix {
  readonly rows: number;
  readonly columns: number;
  /** By rows, as (re, im). A plain array, because these are many and short-lived. */
  readonly data: number[];

  constructor(rows: number, columns: number, data: number[] = zeros(2 * rows * columns)) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  /** From rows of real or complex entries, or from their top left corner. */
  static of(
    entries: readonly (readonly (number | { re: number; im: number })[])[],
    rows = entries.length,
    columns = entries[0].length,
  ): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let r = 0; r < rows; r++) {
      for (let c = 0; c < columns; c++) {
        const z = entries[r][c];
        if (typeof z === "number") matrix.addAt(r, c, z, 0);
        else matrix.addAt(r, c, z.re, z.im);
      }
    }
    return matrix;
  }

  /** From its real entries. */
  static from(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
    const matrix = new Matrix(rows, columns);
    for (let r = 0; r < rows; r++) for (let c = 0; c < columns; c++) matrix.data[2 * (r * columns + c)] = entry(r, c);
    return matrix;
  }

  /** One above another. */
  static stacked(parts: readonly Matrix[]): Matrix {
    const data = ([] as number[]).concat(...parts.map((part) => part.data));
    return new Matrix(data.length / (2 * parts[0].columns), parts[0].columns, data);
  }

  /** Side by side. */
  static beside(parts: readonly Matrix[]): Matrix {
    const [{ rows }] = parts;
    const data: number[] = [];
    for (let r = 0; r < rows; r++)
      for (const part of parts)
        for (let n = 2 * r * part.columns; n < 2 * (r + 1) * part.columns; n++) data.push(part.data[n]);
    return new Matrix(rows, data.length / (2 * rows), data);
  }

  static identity(size: number): Matrix {
    const matrix = new Matrix(size, size);
    for (let n = 0; n < size; n++) matrix.data[2 * n * (size + 1)] = 1;
    return matrix;
  }

  at(row: number, column: number): { re: number; im: number } {
    const index = 2 * (row * this.columns + column);
    return { re: this.data[index], im: this.data[index + 1] };
  }

  addAt(row: number, column: number, re: number, im: number): void {
    const index = 2 * (row * this.columns + column);
    this.data[index] += re;
    this.data[index + 1] += im;
  }

  /** Some rows of some columns. */
  part(firstRow: number, rows: number, firstColumn: number, columns: number): Matrix {
    const data: number[] = [];
    for (let r = firstRow; r < firstRow + rows; r++)
      for (let n = 0, at = 2 * (r * this.columns + firstColumn); n < 2 * columns; n++) data.push(this.data[at + n]);
    return new Matrix(rows, columns, data);
  }

  scaledRows(factorOf: (row: number) => number): Matrix {
    const data = this.data.slice();
    for (let r = 0, at = 0; r < this.rows; r++)
      for (const factor = factorOf(r), end = at + 2 * this.columns; at < end; at++) data[at] *= factor;
    return new Matrix(this.rows, this.columns, data);
  }

  plus(other: Matrix, sign = 1): Matrix {
    const data = this.data.slice();
    for (let n = 0; n < data.length; n++) data[n] += sign * other.data[n];
    return new Matrix(this.rows, this.columns, data);
  }

  minus(other: Matrix): Matrix {
    return this.plus(other, -1);
  }

  scaled(re: number, im = 0): Matrix {
    const data: number[] = [];
    for (let n = 0; n < this.data.length; n += 2) {
      data.push(re * this.data[n] - im * this.data[n + 1], re * this.data[n + 1] + im * this.data[n]);
    }
    return new Matrix(this.rows, this.columns, data);
  }

  times(other: Matrix): Matrix {
    const { rows, columns: inner, data: a } = this;
    const { columns, data: b } = other;
    const data: number[] = [];
    for (let r = 0; r < rows; r++) {
      for (let c = 0; c < columns; c++) {
        let re = 0;
        let im = 0;
        for (let n = 0, i = 2 * r * inner, j = 2 * c; n < inner; n++, i += 2, j += 2 * columns) {
          re += a[i] * b[j] - a[i + 1] * b[j + 1];
          im += a[i] * b[j + 1] + a[i + 1] * b[j];
        }
        data.push(re, im);
      }
    }
    return new Matrix(rows, columns, data);
  }

  transposed(conjugate = false): Matrix {
    const data: number[] = [];
    for (let c = 0; c < this.columns; c++) {
      for (let r = 0, at = 2 * c; r < this.rows; r++, at += 2 * this.columns)
        data.push(this.data[at], conjugate ? -this.data[at + 1] : this.data[at + 1]);
    }
    return new Matrix(this.columns, this.rows, data);
  }

  /** The largest real or imaginary part, in size; NaN if there is one. */
  largest(): number {
    let size = 0;
    for (const value of this.data) size = Math.max(size, Math.abs(value));
    return size;
  }

  /** this⁻¹ × right. A singular matrix gives non-finite entries. */
  solve(right: Matrix): Matrix {
    return this.solveAll([right])[0];
  }

  /** Gauss–Jordan elimination with partial pivoting, on this matrix with the others beside it. */
  solveAll(rights: readonly Matrix[]): Matrix[] {
    const size = this.rows;
    const width = rights.reduce((sum, { columns }) => sum + 2 * columns, 2 * size);
    if (workspace.length < size * width) workspace = new Float64Array(size * width);
    const a = workspace;
    for (let r = 0, at = 0; r < size; r++) {
      for (const { data, columns } of [this, ...rights])
        for (let n = 2 * r * columns; n < 2 * (r + 1) * columns; n++) a[at++] = data[n];
    }

    const weight = (at: number): number => Math.abs(a[at]) + Math.abs(a[at + 1]);
    for (let p = 0; p < size; p++) {
      const pivot = p * width + 2 * p;
      const length = width - 2 * p;
      let best = pivot;
      for (let at = pivot + width; at < size * width; at += width) if (weight(at) > weight(best)) best = at;
      const scale = weight(best);
      const norm = ((a[best] / scale) ** 2 + (a[best + 1] / scale) ** 2) * scale;
      const re = a[best] / scale / norm;
      const im = -a[best + 1] / scale / norm;
      for (let n = 0; n < length; n += 2) {
        const x = a[best + n];
        const y = a[best + n + 1];
        a[best + n] = a[pivot + n];
        a[best + n + 1] = a[pivot + n + 1];
        a[pivot + n] = re * x - im * y;
        a[pivot + n + 1] = re * y + im * x;
      }
      for (let at = 2 * p; at < size * width; at += width) {
        const x = a[at];
        const y = a[at + 1];
        for (let n = 2; n < length && at !== pivot; n += 2) {
          a[at + n] -= x * a[pivot + n] - y * a[pivot + n + 1];
          a[at + n + 1] -= x * a[pivot + n + 1] + y * a[pivot + n];
        }
      }
    }

    let first = 2 * size;
    return rights.map(({ columns }) => {
      const data: number[] = [];
      for (let r = 0; r < size; r++) for (let n = 0; n < 2 * columns; n++) data.push(a[r * width + first + n]);
      first += 2 * columns;
      return new Matrix(size, columns, data);
    });
  }

  /** (I − this)⁻¹ × right: the sum of all round trips through this matrix. */
  feedback(right: Matrix): Matrix {
    return Matrix.identity(this.rows).minus(this).solve(right);
  }
}
