/** From eigenvectors to functions of x, with a definite norm and phase. */
import { distance, minus, turn } from "../eigen/numbers.ts";
import { normOf, outside, scaled, unit } from "../eigen/vectors.ts";
import { l2Norm, Solution } from "../space/solution.ts";
import type { Eigenpair, Eigenproblem } from "./eigenproblem.ts";
import type { Mode } from "./result.ts";

/** A vector with less than this share of its norm outside some others has no shape of its own. */
const DISTINCT = 0.1;

/** As many as have shapes of their own, the most distinct first. */
export function independent<Pair extends Eigenpair>(pairs: readonly Pair[]): Pair[] {
  const kept: Pair[] = [];
  for (let rests = pairs.map(({ vector }) => vector); kept.length < pairs.length; ) {
    const norms = rests.map(normOf);
    const best = norms.indexOf(Math.max(...norms));
    if (norms[best] < DISTINCT) break;
    const vector = unit(rests[best]);
    kept.push({ ...pairs[best], vector });
    rests = rests.map((rest) => outside(rest, [vector]));
  }
  return kept;
}

/** With the phase that makes it as real as can be, and its first large coefficient positive. */
function upright(vector: Float64Array): Float64Array {
  let [re, im, largest] = [0, 0, 0];
  for (let n = 0; n < vector.length; n += 2) {
    re += vector[n] ** 2 - vector[n + 1] ** 2;
    im += 2 * vector[n] * vector[n + 1];
    largest = Math.max(largest, vector[n] ** 2 + vector[n + 1] ** 2);
  }
  const turned = scaled(vector, turn(-Math.atan2(im, re) / 2));
  const first = turned.find((part, n) => n % 2 === 0 && part * part > 0.1 * largest) ?? 1;
  return first < 0 ? turned.map((part) => -part) : turned;
}

/** Those of a multiple eigenvalue are made orthogonal, and real where the equations and the eigenvalue are. */
function tidied(pairs: readonly Eigenpair[], isReal: boolean): Float64Array[] {
  const vectors: Float64Array[] = [];
  for (const { value, vector, rounding } of pairs) {
    const twins = vectors.filter(
      (_, n) => distance(pairs[n].value, value) <= 1e3 * Math.min(rounding, pairs[n].rounding, 1e-9),
    );
    const rest = outside(vector, twins);
    const own = upright(normOf(rest) > DISTINCT ? rest : vector);
    vectors.push(unit(isReal && !value.im ? own.map((part, n) => (n % 2 ? 0 : part)) : own));
  }
  return vectors;
}

export function shapesOf(eigenproblem: Eigenproblem, pairs: readonly Eigenpair[]): Mode["fields"][] {
  const { question, unknowns, chain, mesh, firstCell, scale } = eigenproblem;
  const { fields, schedule, radial } = question.problem;
  const hasFollowers = fields.some(({ evolves }) => !evolves);
  const perCell = 2 * unknowns.modes;
  return tidied(pairs, chain.links.isReal).map((vector, n) => {
    let whole = vector;
    if (hasFollowers) {
      // The solve from any shift gives them, with the mode divided by its distance from that shift.
      const shift = { re: pairs[n].value.re, im: pairs[n].value.im + 0.37 * scale };
      chain.at(shift);
      whole = chain.solved(scaled(vector, minus(pairs[n].value, shift)));
    }
    const sides = fields.map((_, field) =>
      Array.from({ length: unknowns.sides }, (_, side) => {
        const inside = unknowns.read(whole, field, side).slice(firstCell * perCell, (firstCell + mesh.cells) * perCell);
        return new Solution(schedule.start, mesh.edges.slice(), inside, radial);
      }),
    );
    const norm = Math.hypot(
      ...sides.flatMap((own, field) => (fields[field].evolves ? own.map((one) => l2Norm(one)) : [])),
    );
    for (const { coefficients } of sides.flat()) for (const at of coefficients.keys()) coefficients[at] /= norm;
    return Object.fromEntries(
      fields.map(({ name }, field) => [name, { solution: sides[field][0], partner: sides[field][1] ?? null }]),
    );
  });
}
