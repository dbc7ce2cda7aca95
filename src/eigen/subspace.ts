/**
 * The eigenvalues of a large matrix A that have been found so far, as a partial Schur form A Q = Q R.
 *
 * Arnoldi's method on T = (A − σ)⁻¹ finds those nearest to a shift σ first. It works at right angles to Q, which serves every
 * shift. So no eigenvalue is found twice, and one that is multiple is found as often as it counts.
 */
import type { Interruptible } from "../interruptible.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { Matrix } from "../space/matrix.ts";
import { abs, type Complex, distance, minus, ORIGIN, over, plus, times } from "./numbers.ts";
import { Schur } from "./schur.ts";

export interface Resolvent {
  /** The complex numbers in a vector. */
  readonly size: number;
  /** Factors A − σ. What it returns writes T v, given the two addresses, and tells its relative error. It is good until the next call. */
  at(shift: Complex): (target: number, source: number) => number;
}

/** What a search from one shift has shown. */
export interface Disc {
  centre: Complex;
  /** Within this radius, every eigenvalue has been found. */
  certain: number;
  /** Within this one too, but a multiple eigenvalue perhaps only once. */
  likely: number;
  /** Roughly the nearest eigenvalue that has not been found. */
  next: Complex;
}

/** A search looks at its Ritz values after so many steps. It goes on only for one that is wanted, and is converging. */
const STEPS = { first: 16, most: 32 };
/** The relative residuals of a Ritz vector that is converging, and of one that has converged. */
const RESIDUAL = { promising: 1e-3, converged: 1e-13 };
/** The rounding of T is relative to its largest eigenvalue, so one below this share of that waits for a nearer shift. */
const LEAST_SHARE = 2e-3;
/** Relative, of an eigenvalue of T, however good the solves are. */
const ROUNDING = 10 * Number.EPSILON;
/** In one search. */
const MOST_FOUND = 16;
/** An eigenvalue of T that has gained this factor on all others would show, however little of it a random start holds. */
const GAIN = 300;

/** Beside those of Q. */
export const WORK_VECTORS = STEPS.most + 1 + MOST_FOUND;

export class Subspace {
  readonly values: Complex[] = [];
  /** What the solves that found each have added to its error. */
  readonly errors: number[] = [];
  /** The columns of R, above the diagonal. */
  private readonly columns: Complex[][] = [];
  private readonly workspace: Workspace;
  private readonly resolvent: Resolvent;
  /** Q, and then the Arnoldi vectors. */
  private basis = 0;
  private parts = 0;
  private room = -1;
  private seed = 1;

  constructor(workspace: Workspace, resolvent: Resolvent, expected: number) {
    this.workspace = workspace;
    this.resolvent = resolvent;
    this.makeRoom(expected);
  }

  private makeRoom(count: number): void {
    const { workspace, values } = this;
    const [from, to] = [this.basis, this.vector(values.length)];
    this.room = Math.min(count, this.resolvent.size);
    this.basis = workspace.reserve(16 * this.resolvent.size * (this.room + WORK_VECTORS));
    this.parts = workspace.reserve(16 * (this.room + WORK_VECTORS));
    workspace.numbers.copyWithin(this.basis / 8, from / 8, to / 8);
  }

  private vector(index: number): number {
    return this.basis + 16 * this.resolvent.size * index;
  }

  forget(): void {
    this.values.length = this.errors.length = this.columns.length = 0;
  }

  /** Makes a vector orthonormal to those before it. Returns its parts along them, and last the norm of the rest. */
  private orthonormalise(index: number): Float64Array {
    const { workspace, basis, parts, resolvent } = this;
    const vector = this.vector(index);
    const sizes = workspace.slice(parts, 2 * index + 2).fill(0);
    // Twice is enough.
    workspace.core.removeParts(vector, basis, resolvent.size, index, parts);
    const norm = Math.sqrt(workspace.core.removeParts(vector, basis, resolvent.size, index, parts));
    if (norm) workspace.core.scale(vector, 1 / norm, 0, vector, resolvent.size);
    sizes[2 * index] = norm;
    return sizes.slice();
  }

  private startAt(index: number): void {
    const entries = this.workspace.slice(this.vector(index), 2 * this.resolvent.size);
    let { seed } = this;
    // Marsaglia's xorshift
    for (let n = 0; n < entries.length; n++) {
      seed ^= seed << 13;
      seed ^= seed >>> 17;
      seed ^= seed << 5;
      entries[n] = seed;
    }
    this.seed = seed;
    this.orthonormalise(index);
  }

  /** target = the vectors from `first` on, with these weights. */
  private combine(target: number, first: number, weights: ArrayLike<number>): void {
    const { workspace, parts } = this;
    const { size } = this.resolvent;
    workspace.numbers.set(weights, parts / 8);
    workspace.core.multiplyAdd(target, 0, this.vector(first), size, size, weights.length / 2, parts);
  }

  /** Adds a Schur vector z with T z = Q c + θ z. Then A z = (σ + 1/θ) z − Q (R − σ) c/θ. */
  private append(shift: Complex, theta: Complex, c: readonly Complex[]): void {
    const { values, columns } = this;
    const column = c.map((own, row) => {
      let sum = times(minus(shift, values[row]), own);
      for (let n = row + 1; n < c.length; n++) sum = minus(sum, times(columns[n][row], c[n]));
      return over(sum, theta);
    });
    columns.push(column);
    values.push(plus(shift, over({ re: 1, im: 0 }, theta)));
  }

  /** Moves the first Schur vectors of the Arnoldi steps into Q. */
  private lock(shift: Complex, steps: readonly Float64Array[], schur: Schur, count: number): void {
    const known = this.values.length;
    const spare = this.vector(known + steps.length);
    for (let n = 0; n < count; n++) {
      const weights = schur.vectors.subarray(2 * n * schur.size, 2 * (n + 1) * schur.size);
      this.combine(spare + 16 * n * this.resolvent.size, known, weights);
      const alongKnown = (row: number): Complex =>
        steps.reduce(
          (sum, step, j) =>
            plus(
              sum,
              times({ re: step[2 * row], im: step[2 * row + 1] }, { re: weights[2 * j], im: weights[2 * j + 1] }),
            ),
          ORIGIN,
        );
      const c = Array.from({ length: known + n }, (_, row) =>
        row < known ? alongKnown(row) : schur.at(row - known, n),
      );
      this.append(shift, schur.at(n, n), c);
    }
    this.workspace.numbers.copyWithin(this.vector(known) / 8, spare / 8, this.vector(known + steps.length + count) / 8);
  }

  /** The Schur form of the Arnoldi steps, which starts with those that have converged; and the residual of the next. */
  private ritz(steps: readonly Float64Array[]): { schur: Schur; converged: number; residual: number } {
    const [known, size] = [this.values.length, steps.length];
    const hessenberg = new Matrix(size, size);
    for (const [column, step] of steps.entries())
      for (let row = 0; row < Math.min(size, column + 2); row++)
        hessenberg.addAt(row, column, step[2 * (known + row)], step[2 * (known + row) + 1]);
    const schur = new Schur(hessenberg);
    const rest = known + size === this.resolvent.size ? 0 : steps[size - 1][2 * (known + size)];
    for (let n = 0; n < size; n++) {
      schur.raiseLargestTo(n);
      const [theta, last] = [abs(schur.at(n, n)), 2 * ((n + 1) * size - 1)];
      const residual = (rest * Math.hypot(schur.vectors[last], schur.vectors[last + 1])) / theta;
      if (n === MOST_FOUND || theta < LEAST_SHARE * abs(schur.at(0, 0))) return { schur, converged: n, residual: 1 };
      if (!(residual <= RESIDUAL.converged)) return { schur, converged: n, residual };
    }
    return { schur, converged: size, residual: 1 };
  }

  /** Finds what it can near one shift. */
  *search(shift: Complex, isWanted: (value: Complex) => boolean): Interruptible<Disc> {
    const known = this.values.length;
    const left = this.resolvent.size - known;
    if (!left) return { centre: shift, certain: Infinity, likely: Infinity, next: shift };
    if (known > this.room) this.makeRoom(2 * known);
    const solve = this.resolvent.at(shift);
    const steps: Float64Array[] = [];
    this.startAt(known);
    for (let error = ROUNDING; ; ) {
      const index = known + steps.length + 1;
      error = Math.max(error, solve(this.vector(index), this.vector(index - 1)));
      const step = this.orthonormalise(index);
      steps.push(step);
      yield;
      const isInvariant = !(step[2 * index] > Number.EPSILON * Math.hypot(...step.subarray(2 * known)));
      const isLast = isInvariant || steps.length === Math.min(left, STEPS.most);
      if (!isLast && steps.length !== STEPS.first) continue;

      const { schur, converged, residual } = this.ritz(steps);
      const valueAt = (n: number): Complex => plus(shift, over({ re: 1, im: 0 }, schur.at(n, n)));
      const next = valueAt(Math.min(converged, steps.length - 1));
      if (!isLast && residual < RESIDUAL.promising && isWanted(next)) continue;
      const share = GAIN ** (-1 / Math.max(steps.length, STEPS.first));
      this.lock(shift, steps, schur, converged);
      for (const value of this.values.slice(known)) this.errors.push(error * distance(value, shift));
      return {
        centre: shift,
        certain: share * distance(valueAt(0), shift),
        likely: share * distance(next, shift),
        next,
      };
    }
  }

  /** Solves (R − λ) x = 0 from x = 1 at λ's own place: upwards, or for the left vector downwards. */
  private substitute(index: number, direction: 1 | -1, noise: number): Complex[] {
    const { values, columns } = this;
    const x = values.map(() => ORIGIN);
    x[index] = { re: 1, im: 0 };
    for (let row = index + direction; row >= 0 && row < values.length; row += direction) {
      let sum = ORIGIN;
      for (let n = index; n !== row; n += direction)
        sum = plus(sum, times(direction < 0 ? columns[n][row] : columns[row][n], x[n]));
      const gap = minus(values[index], values[row]);
      // A coupling within the noise would only mix the vectors of a multiple eigenvalue.
      if (abs(sum) > noise || abs(gap) > 1e3 * noise) x[row] = over(sum, abs(gap) ? gap : { re: noise, im: 0 });
    }
    return x;
  }

  /** Of norm 1. `noise` is the size of the errors in A, which move the eigenvalue by `condition` times as much. */
  eigenvector(index: number, noise = 0): { vector: Float64Array; condition: number } {
    const { workspace, values, resolvent } = this;
    const [right, left] = ([-1, 1] as const).map((direction) => this.substitute(index, direction, noise));
    const [rightNorm, leftNorm] = [right, left].map((x) => Math.hypot(...x.map(abs)));
    const spare = this.vector(values.length);
    this.combine(
      spare,
      0,
      right.slice(0, index + 1).flatMap(({ re, im }) => [re / rightNorm, im / rightNorm]),
    );
    return { vector: workspace.slice(spare, 2 * resolvent.size).slice(), condition: rightNorm * leftNorm };
  }
}

/** The nearest to one real shift, given T as a function. It is for a shift that lies near them, and not far from all. */
export function* nearestEigenpairs(
  workspace: Workspace,
  size: number,
  solve: (vector: Float64Array) => Float64Array,
  shift: number,
  count: number,
): Interruptible<{ value: Complex; vector: Float64Array }[]> {
  const { top } = workspace;
  const centre = { re: shift, im: 0 };
  const inPlace = (target: number, source: number): number => {
    const result = solve(workspace.slice(source, 2 * size).slice());
    workspace.numbers.set(result, target / 8);
    return 0;
  };
  const subspace = new Subspace(workspace, { size, at: () => inPlace }, count + MOST_FOUND);
  const away = (index: number): number => distance(subspace.values[index], centre);
  const nearest = (): number[] => [...subspace.values.keys()].sort((a, b) => away(a) - away(b)).slice(0, count);
  for (let before = -1; subspace.values.length > before; ) {
    before = subspace.values.length;
    const limit = before < count ? Infinity : away(nearest()[count - 1]);
    const { certain } = yield* subspace.search(centre, (value) => distance(value, centre) < 2 * limit);
    if (certain > limit) break;
  }
  const pairs = nearest().map((index) => ({
    value: subspace.values[index],
    vector: subspace.eigenvector(index).vector,
  }));
  workspace.top = top;
  return pairs;
}
