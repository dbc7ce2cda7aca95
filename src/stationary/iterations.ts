/** Steps towards a stationary state on one mesh. All but Newton's need a method whose L is bounded below. */
import { Banded } from "./banded.ts";
import type { Equation, Iterate } from "./equation.ts";
import { plus, scale, scattered, type Vector } from "./vectors.ts";

/** Modes that are softer than this share of an iterate's `scale` count as free, as a soliton's position is. */
const SOFT = 1e-7;

/** A step after which Newton's method can take over. */
const SMALL = 1e-4;

/** The error of a factored matrix's small eigenvalues: the penalty times the unit of round-off, weighted by the state. */
export function roundOff(equation: Equation, { u, masses }: Iterate): number {
  const { mesh, modes, parts, model, linear } = equation;
  const errors = model.fields.map(({ field: { sizes } }, n) => {
    const own = equation.partOf(u, n);
    let sum = 0;
    for (let cell = 0; cell < mesh.cells; cell++) {
      const squared = (modes ** 2 / mesh.width(cell)) ** 2;
      const mean = Math.hypot(...own.subarray(cell * parts * modes, (cell * modes + 1) * parts));
      sum += mean ** 2 * linear[n].massIn(cell)[0] * squared * (sizes[2] + (sizes[4] ?? 0) * squared);
    }
    return sum / masses[n];
  });
  return Number.EPSILON * Math.max(...errors);
}

/** Factors a matrix with a row for each of some fields. */
function factorSmall(rows: number[][]): { solve(right: number[]): Vector; negative: number } {
  const matrix = new Banded(1, 1, rows.length, false, false);
  matrix.addBlock(0, 0, Float64Array.from(rows.flat()));
  return { negative: matrix.factor(), solve: (right) => matrix.solve(Float64Array.from(right)) };
}

function fieldsOfGivenMu({ model }: Equation): number[] {
  return model.fields.flatMap(({ mu }, n) => (mu === null ? [] : n));
}

/** Multiplies some fields by e to the given powers. */
function amplified(equation: Equation, at: Iterate, fields: number[], powers: ArrayLike<number>): Iterate {
  const u = at.u.slice();
  for (const [n, field] of fields.entries()) scale(equation.partOf(u, field), Math.exp(powers[n]));
  return equation.evaluate(u);
}

/**
 * Scales the fields whose μ is given until their quotients equal it, or returns null if no size does that. Such a state is
 * often a saddle of the energy, but the ground state is its minimum among these iterates: Nehari's manifold.
 */
export function balanced(equation: Equation, start: Iterate): Iterate | null {
  const fields = fieldsOfGivenMu(equation);
  let falling: number | undefined;
  for (let [at, round] = [start, 0]; round < 100; round++) {
    const gaps = fields.map((n) => at.mu[n] - at.quotients[n]);
    if (gaps.every((gap, n) => Math.abs(gap) < 1e-9 * (at.scale + Math.abs(at.mu[fields[n]])))) return at;
    const nudged = fields.map((n) => amplified(equation, at, [n], [SMALL]).quotients);
    const slopes = factorSmall(fields.map((n) => nudged.map((own) => (own[n] - at.quotients[n]) / SMALL)));
    const isTooFaint = fields.every((n, k) => Math.abs(nudged[k][n] - at.quotients[n]) < 1e-12 * Math.abs(gaps[k]));
    if (isTooFaint && start.masses.some((mass, n) => at.masses[n] < mass)) break;
    if (!isTooFaint) falling ??= slopes.negative;
    // Beyond a turning point of the quotients lies another kind of state.
    if (!isTooFaint && slopes.negative !== falling) break;
    // This is Newton's step in the masses, in which a cubic term is linear.
    const powers = slopes
      .solve(gaps)
      .map((change) => Math.log(isTooFaint ? 4 : Math.min(4, Math.max(0.25, 1 + 2 * change))) / 2);
    at = amplified(equation, at, fields, powers);
  }
  return null;
}

/** A change that is orthogonal to these keeps the given masses. */
export function massNormals(equation: Equation, { u }: Iterate): Vector[] {
  const { fields, links } = equation.model;
  if (links) return [equation.weighted(u)];
  const only = (n: number): Vector => equation.joined(fields.map((_, k) => (k === n ? equation.partOf(u, n) : null)));
  return fields.flatMap(({ mass }, n) => (mass === null ? [] : [equation.weighted(only(n))]));
}

/** One that is orthogonal to these stays on Nehari's manifold. */
function balanceNormals(equation: Equation, at: Iterate): Vector[] {
  return fieldsOfGivenMu(equation).map((n) => plus(amplified(equation, at, [n], [SMALL]).residual, -1, at.residual));
}

/** Newton's matrix plus a shift, on the vectors that are orthogonal to some normals. */
export function linearise(
  equation: Equation,
  at: Iterate,
  shift: number,
  normals: Vector[],
  pivoting = false,
): { solve(right: Vector): Vector; isPositive: boolean } {
  const matrix = equation.newtonMatrix(at, shift, pivoting);
  const negative = matrix.factor() - equation.followersNegative;
  const responses = normals.map((normal) => matrix.solve(normal));
  const border = factorSmall(normals.map((normal) => responses.map((own) => equation.product(normal, own))));
  return {
    solve(right) {
      const free = matrix.solve(right);
      const multipliers = border.solve(normals.map((normal) => equation.product(normal, free)));
      return responses.reduce((sum, response, n) => plus(sum, -multipliers[n], response), free);
    },
    isPositive: negative === border.negative,
  };
}

/**
 * Newton's method, with λ/(λ + ε)² in place of 1/λ for each eigenvalue, so that errors cannot push the state along its
 * free modes. Returns null unless it converges within `reach` of the start.
 */
function newton(equation: Equation, start: Iterate, reach: number, soft: number): Iterate | null {
  let [at, last] = [start, Infinity];
  let [shift, solve] = [0, (right: Vector): Vector => right];
  for (let round = 0; round < 40; round++) {
    if (last > 1e-5) {
      shift = Math.max(soft * at.scale, 10 * roundOff(equation, at));
      ({ solve } = linearise(equation, at, shift, massNormals(equation, at), true));
    }
    const shifted = solve(at.residual);
    const step = plus(shifted, -shift, solve(equation.weighted(shifted)));
    const size = equation.size(step, at);
    at = equation.evaluate(plus(at.u, -Math.min(1, 0.3 / size), step));
    if (!(equation.size(plus(at.u, -1, start.u), start) <= reach)) return null;
    if (size < 1e-14 || (size > 0.7 * last && size < shift / at.scale)) return at;
    last = size;
  }
  return last < shift / at.scale ? at : null;
}

/**
 * Converges with the modes below `soft` held, and then frees ever softer ones, for as long as that leads to a state
 * within `slide` of the last. A mesh pulls faintly at a soliton, and to give way would cost far more than to resist.
 */
export function converge(
  equation: Equation,
  start: Iterate,
  reach: number,
  slide = reach,
  soft = 1e-4,
): Iterate | null {
  let at = newton(equation, start, reach, soft);
  for (
    let softer = soft / 30;
    at && softer > SOFT && Math.max(...equation.residuals(at)) > roundOff(equation, at) / 10;
    softer /= 30
  ) {
    const next = newton(equation, at, slide, softer);
    if (!next) break;
    at = next;
  }
  return at;
}

/** How many eigenvalues of a field's L − r lie below a level. */
export function levelsBelow(equation: Equation, at: Iterate, field: number, level: number): number {
  return equation.frozenMatrix(at, field, level).factor();
}

/** Inverse iteration for one field, with L − r − level. */
export function filtered(equation: Equation, at: Iterate, field: number, level: number, rounds: number): Vector {
  const matrix = equation.frozenMatrix(at, field, level);
  matrix.factor();
  let u = equation.partOf(at.u, field);
  for (let round = 0; round < rounds; round++) {
    u = matrix.solve(equation.linear[field].weighted(u));
    scale(u, equation.massOf(u) ** -0.5);
  }
  return u;
}

/**
 * For each field, a mixture of the states of L − r whose levels are near μ. A mesh that fits one well alone misplaces the levels of
 * the others, so it must resolve these too.
 */
export function neighbours(equation: Equation, at: Iterate): Vector[] {
  const start = { ...at, u: scattered(at.u) };
  return at.mu.map((mu, field) => filtered(equation, start, field, mu - 0.05 * at.scale, 16));
}

/**
 * One step down the energy, by Newton's matrix with the least of the shifts tried that makes it positive and the step
 * safe. At a saddle it steps aside, along the mode that falls fastest. Near a minimum it stays, and the size is 0.
 * Without an energy, this is a backward Euler step in imaginary time.
 */
export function descend(
  equation: Equation,
  start: Iterate,
  lastShift: number,
): { at: Iterate; shift: number; size: number } {
  const at = balanced(equation, start);
  if (!at) return { at: start, shift: NaN, size: NaN };
  const moved = (from: Iterate, factor: number, step: Vector): Iterate | null =>
    balanced(equation, equation.evaluate(plus(from.u, factor, step)));
  const normals = [...massNormals(equation, at), ...balanceNormals(equation, at)];
  const least = Math.max(100 * SOFT * at.scale, 100 * roundOff(equation, at));
  const { isGradient } = equation.model;
  let isSaddle = false;
  for (let shift = Math.max(least, lastShift / 8); shift < 1e300; shift *= 4) {
    const { solve, isPositive } = linearise(equation, at, shift, normals);
    isSaddle ||= !isPositive;
    if (!isPositive) continue;
    const step = solve(at.residual);
    const size = equation.size(step, at);
    if (!(size < 0.5)) continue;
    // Only a symmetric matrix tells a saddle for certain.
    if (size < SMALL && (shift === least || (isSaddle && !isGradient))) return { at, shift, size: 0 };
    if (isSaddle && size < SMALL) {
      let mode: Vector = scattered(at.u);
      for (let round = 0; round < 30; round++)
        mode = solve(equation.weighted(scale(mode, 1 / equation.size(mode, at))));
      const aside = (equation.product(mode, at.residual) > 0 ? -0.02 : 0.02) / equation.size(mode, at);
      return { at: moved(at, aside, mode) ?? at, shift, size: 0.02 };
    }
    const first = moved(at, -1, step);
    if (!first && size < SMALL) break;
    if (!first) continue;
    // A second step with the same matrix follows a curved valley.
    const second = moved(first, -1, solve(first.residual));
    const next = second && second.energy < first.energy ? second : first;
    if (next.energy < at.energy || size < (isGradient ? SMALL : 0.2))
      return { at: next, shift: size < SMALL ? 0 : shift, size: size || SMALL };
  }
  return { at, shift: NaN, size: NaN };
}
