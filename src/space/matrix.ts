/** Small dense complex matrices, for factoring the operator. */
export class Matrix {
  readonly rows: number;
  readonly columns: number;
  /** By rows, as (re, im). A plain array, because these are many and short-lived. */
  readonly data: number[];

  constructor(rows: number, columns: number, data: number[] = Array<number>(2 * rows * columns).fill(0)) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  /** From rows of real or complex entries. */
  static of(rows: readonly (readonly (number | { re: number; im: number })[])[]): Matrix {
    const data: number[] = [];
    for (const row of rows) {
      for (const z of row) typeof z === "number" ? data.push(z, 0) : data.push(z.re, z.im);
    }
    return new Matrix(rows.length, rows[0].length, data);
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

  /** The conjugate transpose. */
  adjoint(): Matrix {
    const data: number[] = [];
    for (let c = 0; c < this.columns; c++) {
      for (let r = 0, at = 2 * c; r < this.rows; r++, at += 2 * this.columns)
        data.push(this.data[at], -this.data[at + 1]);
    }
    return new Matrix(this.columns, this.rows, data);
  }

  /** The largest real or imaginary part, in size; NaN if there is one. */
  largest(): number {
    let size = 0;
    for (const value of this.data) size = Math.max(size, Math.abs(value));
    return size;
  }

  /** this⁻¹ × right, by Gauss–Jordan elimination with partial pivoting. A singular matrix gives non-finite entries. */
  solve(right: Matrix): Matrix {
    const size = this.rows;
    const rows: number[][] = [];
    for (let r = 0; r < size; r++) {
      const own = this.data.slice(2 * r * size, 2 * (r + 1) * size);
      rows.push(own.concat(right.data.slice(2 * r * right.columns, 2 * (r + 1) * right.columns)));
    }
    for (let p = 0, at = 0; p < size; p++, at += 2) {
      const weight = (row: number[]): number => Math.abs(row[at]) + Math.abs(row[at + 1]);
      for (let r = p + 1; r < size; r++) if (weight(rows[r]) > weight(rows[p])) [rows[p], rows[r]] = [rows[r], rows[p]];
      const pivot = rows[p];
      const scale = weight(pivot);
      const [a, b] = [pivot[at] / scale, pivot[at + 1] / scale];
      const [re, im] = [a / (a * a + b * b) / scale, -b / (a * a + b * b) / scale];
      for (let n = at + 2; n < pivot.length; n += 2) {
        const real = pivot[n];
        pivot[n] = re * real - im * pivot[n + 1];
        pivot[n + 1] = re * pivot[n + 1] + im * real;
      }
      for (const row of rows) {
        if (row === pivot) continue;
        for (let n = at + 2; n < row.length; n += 2) {
          row[n] -= row[at] * pivot[n] - row[at + 1] * pivot[n + 1];
          row[n + 1] -= row[at] * pivot[n + 1] + row[at + 1] * pivot[n];
        }
      }
    }
    const data: number[] = [];
    for (const row of rows) for (let n = 2 * size; n < row.length; n++) data.push(row[n]);
    return new Matrix(size, right.columns, data);
  }

  /** (I − this)⁻¹ × right: the sum of all round trips through this matrix. */
  feedback(right: Matrix): Matrix {
    return Matrix.identity(this.rows).minus(this).solve(right);
  }
}
