/** Trial shapes √sech((x − c)/w), whose energies say where an attractive f may gather the mass. They are exact for
 * f = s² on a line, so they tell its critical mass. */
import { effectiveDispersion } from "../problem/field.ts";
import { measureAt } from "../space/measure.ts";
import type { Shape } from "./candidate.ts";
import { type Model, potentialOf, type StateField } from "./model.ts";
import { dot, scale } from "./vectors.ts";

export interface Bump {
  centre: number;
  width: number;
  energy: number;
  /** Whether still narrower ones have ever less energy. */
  collapses: boolean;
}

/** Of the domain's length. */
export const COLLAPSED = 1e-7;
/** (x − c)/w at the points of a midpoint rule, and the density there. */
const OFFSETS = new Float64Array(64).map((_, n) => (n - 31.5) / 2);
const PROFILE = OFFSETS.map((z) => 1 / Math.cosh(z));

/** Of one bump with the mass of each field in it, and without the followers. At an end, it is the half that lies inside. */
function energyOf(model: Model, potentials: Shape[], centre: number, width: number): number {
  const { problem, fields, members } = model;
  const [a, b] = problem.mesh.domain;
  const inwards = Number(centre === a) - Number(centre === b);
  const x = OFFSETS.map((z) => Math.max(a, Math.min(b, centre + width * (inwards ? inwards * Math.abs(z) : z))));
  const measure = measureAt(problem.radial);
  const weights = x.map((point) => (width * measure(point)) / (inwards ? 4 : 2));
  const shape = scale(PROFILE.slice(), 1 / dot(weights, PROFILE));
  const inputs = members.map((_, n) => scale(shape.slice(), fields[n]?.mass ?? 0));
  let energy = -dot(weights, model.termsAt(x, inputs).density);
  for (const [n, { field, weight }] of fields.entries()) {
    const kinetic = effectiveDispersion(field, 1 / width) / (2 * width) ** 2;
    const level = x.map((point, k) => (kinetic * Math.tanh(OFFSETS[k]) ** 2 + potentials[n](point)) * inputs[n][k]);
    energy += weight * dot(weights, level);
  }
  return energy;
}

/** Where μ is given, the width is that of a tail in the potential at the centre. A soliton's energy grows with V − μ. */
function bumpOfMu(model: Model, centre: number): Bump {
  const [a, b] = model.problem.mesh.domain;
  const member = model.fields.find(({ mu }) => mu !== null) as StateField;
  const depth = potentialOf(member)(centre) - (member.mu as number);
  const { sizes } = member.field;
  const width = Math.max(Math.sqrt(sizes[2] / depth), ((sizes[4] ?? 0) / depth) ** 0.25);
  const isHalf = centre === a || centre === b;
  return {
    centre,
    width: Math.min(width || Infinity, (b - a) / 16),
    energy: depth / (isHalf ? 2 : 1),
    collapses: false,
  };
}

/** The width with the lowest dip of the energy. */
export function bestBump(model: Model, centre: number): Bump {
  if (model.fields.some(({ mu }) => mu !== null)) return bumpOfMu(model, centre);
  const [a, b] = model.problem.mesh.domain;
  const potentials = model.fields.map(potentialOf);
  const trials: Bump[] = [];
  for (let width = (b - a) / 16; width > COLLAPSED * (b - a); width /= 1.5) {
    const energy = energyOf(model, potentials, centre, width);
    if (Number.isFinite(energy)) trials.push({ centre, width, energy, collapses: false });
  }
  const last = trials.at(-1) ?? { centre, width: (b - a) / 16, energy: Infinity };
  const dips = trials.filter(({ energy }, n) => energy < trials[n + 1]?.energy && !(energy > trials[n - 1]?.energy));
  const best = dips.sort((left, right) => left.energy - right.energy)[0] ?? last;
  const isWhole = model.isGradient && model.members.length === model.fields.length;
  return { ...best, collapses: isWhole && trials.length > 1 && trials.every(({ energy }) => energy >= last.energy) };
}

/**
 * The middles of the deepest dips of a function's samples, with or without one at the first sample. Of equal ones, those
 * near the middle of the domain come first.
 */
export function lowestPoints(x: Float64Array, level: Float64Array, most: number, skipsFirst: boolean): number[] {
  const middle = (x[0] + x[x.length - 1]) / 2;
  const dips: { centre: number; depth: number }[] = [];
  for (let first = 0, last = 0; first < x.length; first = ++last) {
    while (level[last + 1] === level[first]) last++;
    if (!((skipsFirst && first === 0) || level[first - 1] < level[first] || level[last + 1] < level[first]))
      dips.push({ centre: (x[first] + x[last]) / 2, depth: level[first] });
  }
  dips.sort((p, q) => p.depth - q.depth || Math.abs(p.centre - middle) - Math.abs(q.centre - middle));
  return dips.slice(0, most).map(({ centre }) => centre);
}
