/** The minima of the energy that descents reach from the most promising starts. */
import type { Interruptible } from "../interruptible.ts";
import type { CellTree } from "../space/cell-tree.ts";
import { refined } from "../space/marking.ts";
import { gaussPoints } from "../space/sampling.ts";
import { type Bump, bestBump, lowestPoints } from "./bumps.ts";
import { Candidate, METHOD, meshPlanOf, type Shape } from "./candidate.ts";
import { balanced, filtered } from "./iterations.ts";
import { positiveSign } from "./members.ts";
import { type Model, potentialOf, type Terms, typicalDensity } from "./model.ts";
import { type Descent, linearState, relax } from "./paths.ts";
import { dot } from "./vectors.ts";

export interface Minima {
  /** The lowest first. A descent that did not settle is among them if it had reached further down than all that did. */
  inside: Descent[];
  /** Those that cling to a Neumann end. */
  atEnds: Candidate[];
  attracts: boolean;
  collapses: boolean;
}

export function isLower({ at: own, model }: Candidate, { at: other }: Candidate): boolean {
  const sizes = model.fields.map(({ weight }, n) => weight * own.masses[n] * (own.scale + Math.abs(own.mu[n])));
  return own.energy < other.energy - 1e-9 * Math.max(...sizes);
}

function* fromBump(model: Model, first: CellTree, bump: Bump): Interruptible<Descent> {
  const { centre, width } = bump;
  const tree = yield* refined(first, meshPlanOf(model), ({ edges }) =>
    edges.subarray(1).map((right, n) => (right - edges[n]) / Math.max(2 * width, edges[n] - centre, centre - right)),
  );
  const shapes = (height: number): Shape[] =>
    model.fields.map(() => (x) => height * Math.cosh((x - centre) / width) ** -0.5);
  const state = new Candidate(model, tree, shapes(1));
  // Where several heights give a bump its μ, the least is that of a soliton.
  for (const height of [1e-4, 1, 1e4]) {
    state.place(tree, shapes(height));
    if (balanced(state.equation, state.at)) return yield* relax(state);
  }
  // An attraction that saturates can give a wide bump a μ that a narrow one cannot have.
  const isNarrow = width < state.equation.mesh.length / 16;
  return isNarrow ? yield* fromBump(model, first, { ...bump, width: 2 * width }) : { state, end: "unsettled" };
}

/** A repulsion fills every well that lies within its reach. */
function* fromLinearState(model: Model, tree: CellTree): Interruptible<Descent> {
  const state = yield* linearState(model, tree);
  const { equation, at: linear } = state;
  equation.strength = 1;
  const { mu } = equation.evaluate(linear.u);
  equation.strength = 0;
  const constants = model.fields.map((): Shape => () => 1);
  state.place(state.tree, constants);
  const spread = linear.mu.map((level, n) => {
    const push = Math.abs(mu[n] - level);
    return push > 1e-9 * linear.scale ? filtered(equation, state.at, n, level - push, 4) : equation.partOf(linear.u, n);
  });
  equation.strength = 1;
  state.at = equation.evaluate(equation.joined(spread));
  return yield* relax(state);
}

/** Fields that repel each other may do better side by side, in their order or against it, than one around another. */
function* sideBySide(mixed: Candidate, direction: number): Interruptible<Descent> {
  const { model, equation, at } = mixed;
  const shapes = mixed.shapes();
  const density: Shape = (x) => shapes.reduce((sum, shape, n) => sum + shape(x) ** 2 / at.masses[n], 0);
  const { x, weights } = gaussPoints({ degree: 3, edges: equation.mesh.edges });
  const masses = weights.map((weight, n) => weight * density(x[n]));
  const mean = (f: Shape): number => dot(masses, x.map(f)) / masses.reduce((sum, mass) => sum + mass);
  const centre = mean((point) => point);
  const spread = Math.sqrt(mean((point) => (point - centre) ** 2));
  const parted = shapes.map((_, n): Shape => {
    const own = centre + direction * spread * ((2 * n) / (shapes.length - 1) - 1);
    return (point) => Math.sqrt(density(point)) / Math.cosh((2 * (point - own)) / spread);
  });
  return yield* relax(new Candidate(model, mixed.tree, parted));
}

/** One field that does not attract itself has an energy that is convex in |φ|², with one minimum. Otherwise each well may hold its own. */
export function* minima(model: Model, tree: CellTree): Interruptible<Minima> {
  const { problem, fields, members } = model;
  const { domain } = problem.mesh;
  const { x } = gaussPoints({ degree: METHOD.quadrature, edges: tree.mesh.edges });
  const termsAt = (factor: number): Terms =>
    model.termsAt(
      x,
      members.map((_, n) => new Float64Array(x.length).fill(fields[n] ? factor * typicalDensity(fields[n]) : 0)),
    );
  const terms = [1, 1e4, 0.01, 100, 1e6].map(termsAt);
  const somePair = (holds: (slope: number, isOwn: boolean) => boolean): boolean =>
    terms.some(({ slopes }) =>
      fields.some((_, a) => fields.some((_, b) => slopes[a][b].some((slope) => holds(slope, a === b)))),
    );
  const followers = members.slice(fields.length);
  const attracts = somePair((slope) => slope > 0) || followers.some(({ field, sign }) => sign === positiveSign(field));

  const hasCentre = !!problem.radial && domain[0] === 0;
  const wellsOf = (n: number): number[] => {
    const potential = x.map(potentialOf(fields[n]));
    const levels = terms.slice(0, 2).map(({ rates }) => potential.map((value, k) => value - (rates[n][k] || 0)));
    return levels.flatMap((level) => lowestPoints(x, level, 16, hasCentre));
  };
  const wells = attracts ? [...(hasCentre ? [0] : []), ...fields.flatMap((_, n) => wellsOf(n))] : [];
  const bumps = [...new Set(wells)].map((centre) => bestBump(model, centre)).sort((p, q) => p.energy - q.energy);
  const descents = attracts ? [] : [yield* fromLinearState(model, tree)];
  for (const bump of bumps.slice(0, 4)) descents.push(yield* fromBump(model, tree, bump));
  if (descents[0].end === "minimum" && somePair((slope, isOwn) => !isOwn && slope < 0) && model.isGradient) {
    const parted = [yield* sideBySide(descents[0].state, 1), yield* sideBySide(descents[0].state, -1)];
    // The first of equal minima is taken. That is a soliton in the middle, or else the fields in their order.
    descents.splice(attracts ? descents.length : 0, 0, ...parted);
  }

  const isNeumann = (side: number): boolean =>
    (side > 0 || !hasCentre) && fields.every(({ field }) => field.boundary.walls[side]?.kind === "neumann");
  const atEnds: Descent[] = [];
  for (const end of domain.filter((_, side) => attracts && isNeumann(side))) {
    const bump = bestBump(model, end);
    if (bump.energy < bumps[0].energy) atEnds.push(yield* fromBump(model, tree, bump));
  }
  // What did not settle at a given μ is off Nehari's manifold, where its energy says nothing.
  const counts = ({ state, end }: Descent): boolean =>
    end === "minimum" || (end === "unsettled" && !!state.at.energy && fields.every(({ mu }) => mu === null));
  const inside = descents.filter(counts);
  return {
    inside: (inside.length ? inside : descents.filter(({ end }) => end === "unsettled")).sort(
      (p, q) => Number(isLower(q.state, p.state)) - Number(isLower(p.state, q.state)),
    ),
    atEnds: atEnds.flatMap(({ state, end }) => (end === "minimum" ? state : [])),
    attracts,
    collapses: descents.some(({ end }) => end === "collapse") || bumps.some(({ collapses }) => collapses),
  };
}
