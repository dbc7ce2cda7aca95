/** Linear conditions on a few real unknowns, taken in order: one that the earlier ones already decide is left out. */

/** What is left of a row below this length depends on the earlier rows. */
const DEPENDENT = 1e-6;

export class LinearConditions {
  /** The shortest vector that meets them all. */
  readonly solution: number[];
  /** Orthonormal. */
  private readonly rows: number[][];

  /** The given rows must be orthonormal, and have the value 0. */
  constructor(unknowns: number, rows: number[][] = []) {
    this.solution = Array<number>(unknowns).fill(0);
    this.rows = [...rows];
  }

  /** Asks for row · solution = value, by a step of Gram and Schmidt. The row's entries are of size 1 at most. */
  add(given: number[], value: number): void {
    const dot = (a: number[], b: number[]): number => a.reduce((sum, entry, n) => sum + entry * b[n], 0);
    let row = given;
    for (const earlier of this.rows) {
      const overlap = dot(row, earlier);
      row = row.map((entry, n) => entry - overlap * earlier[n]);
    }
    const length = Math.sqrt(dot(row, row));
    if (!(length > DEPENDENT)) return;
    const missing = (value - dot(given, this.solution)) / length;
    const unit = row.map((entry) => entry / length);
    this.rows.push(unit);
    for (let n = 0; n < unit.length; n++) this.solution[n] += missing * unit[n];
  }

  /** The same rows, each with the value 0. */
  homogeneous(): LinearConditions {
    return new LinearConditions(this.solution.length, this.rows);
  }
}
