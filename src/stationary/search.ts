/** Finds the state that is asked for, whatever the run's mesh, or says why it cannot. */
import { brief, type Warning } from "../errors.ts";
import * as R from "../problem/expression/real.ts";
import { gaussPoints } from "../space/sampling.ts";
import type { Solution } from "../space/solution.ts";
import { type Bump, bestBump, COLLAPSED, lowestPoints } from "./bumps.ts";
import { Candidate, halved, RULE, refuse } from "./candidate.ts";
import { dot } from "./equation.ts";
import { converge, descend, eigenstate, filtered } from "./iterations.ts";
import { firstEdges, type Task } from "./task.ts";
import { hasNodes, isHeldByEnds, lobes } from "./traits.ts";

/** What the mesh may miss of the peak during the search. */
const ROUGH = 1e-8;
const ODD_ON_RING =
  "on a ring, a state that reaches the ends has an even number of nodes; widen the domain, or set boundary";
const COLLAPSE = "the energy falls without bound as the state narrows, so it collapses";

/** Newton's method and refinement in turn. */
function settle(state: Candidate, reach: number, share = ROUGH): boolean {
  do {
    const next = converge(state.equation, state.at, reach);
    if (!next) return false;
    state.at = next;
  } while (state.refine(share));
  return true;
}

function isCollapsed(state: Candidate): boolean {
  return state.equation.model.mass / state.peak().height ** 2 < COLLAPSED * state.equation.mesh.length;
}

/** Goes down to a minimum of the energy. Returns null if the state collapses on the way. */
function relax(state: Candidate, task: Task, tries = 3): Candidate | null {
  let [shift, size] = [state.at.scale, 1];
  for (let round = 0; round < 500 && size > 0; round++) {
    ({ at: state.at, shift, size } = descend(state.equation, state.at, shift));
    if (size) state.refine(Math.max(ROUGH, 1e-4 * size));
    if (isCollapsed(state)) return null;
  }
  const isSettled = settle(state, 0.1);
  if (isSettled && hasNodes(state, task)) return state;
  if (!isSettled || !tries)
    refuse(
      `the search did not settle near x = ${brief(state.peak().x, 3)}, where s = ${brief(state.peak().height ** 2, 3)}; check f there, or give a guess`,
    );
  // Parts that barely touch may come out with opposite signs.
  const solution = state.solution();
  state.place(solution.edges, (x) => Math.abs(solution.at(x).re));
  return relax(state, task, tries - 1);
}

/** The state with f = 0. */
function linearState({ problem, plan, model }: Task, edges: Float64Array): Candidate {
  const [a, b] = problem.mesh.domain;
  const wave = (x: number): number => Math.cos((plan.nodes * Math.PI * (x - a)) / (b - a));
  const state = new Candidate(model, problem.boundary, edges, wave);
  state.equation.strength = 0;
  let { mu, scale } = state.at;
  do {
    // Starting afresh keeps the symmetry of states whose levels are too close to tell apart.
    state.place(state.equation.mesh.edges, wave);
    state.at = eigenstate(state.equation, { ...state.at, mu, scale }, plan.nodes);
    ({ mu, scale } = state.at);
  } while (state.refine(ROUGH));
  return state;
}

/** Follows a linear state as f is switched on. */
function continued(state: Candidate, task: Task): Candidate {
  const { nodes } = task.plan;
  if (!hasNodes(state, task))
    refuse(
      !task.problem.boundary.isPeriodic || nodes % 2 === 0
        ? `found no state with ${nodes} nodes; give a guess`
        : ODD_ON_RING,
      ".nodes",
    );
  for (let [strength, stride, round] = [0, 1, 0]; strength < 1; round++) {
    const { equation, at } = state;
    equation.strength = Math.min(1, strength + stride);
    state.at = equation.evaluate(at.u);
    if (settle(state, 0.3) && hasNodes(state, task) && !isCollapsed(state)) {
      ({ strength } = equation);
      stride *= 2;
      continue;
    }
    stride = (equation.strength - strength) / 4;
    Object.assign(state, { equation, at });
    if (round > 200 || stride < Math.max(1e-14, 1e-4 * strength)) {
      const share = `${brief(100 * strength, 3)}% of the nonlinearity`;
      refuse(`the state with ${nodes} nodes ends or collapses at ${share}; lower the mass, or give a guess`);
    }
  }
  return state;
}

function fromBump(task: Task, first: Float64Array, { centre, width }: Bump): Candidate | null {
  let edges = first;
  for (let count = 0; edges.length > count; ) {
    count = edges.length;
    edges = halved(
      edges,
      (n) => edges[n + 1] - edges[n] > Math.max(2 * width, edges[n] - centre, centre - edges[n + 1]),
    );
  }
  const shape = (x: number): number => Math.cosh((x - centre) / width) ** -0.5;
  return relax(new Candidate(task.model, task.problem.boundary, edges, shape), task);
}

interface Minima {
  /** The lowest first. */
  inside: Candidate[];
  /** Those that cling to a Neumann end. */
  atEnds: Candidate[];
  attracts: boolean;
  collapses: boolean;
}

/** Unless f attracts, the energy is convex in |u|² and has one minimum. Otherwise each well may hold its own. */
function minima(task: Task, edges: Float64Array): Minima {
  const { problem, model } = task;
  const { domain } = problem.mesh;
  const { x } = gaussPoints({ degree: RULE.quadrature, edges });
  const ratesAt = (factor: number): Float64Array[] =>
    model.ratesAt(
      x,
      x.map(() => (factor * model.mass) / (domain[1] - domain[0])),
    );
  if (![0.01, 1, 100, 1e4, 1e6].some((factor) => ratesAt(factor)[1].some((slope) => slope > 0))) {
    const state = linearState(task, edges);
    const { mu } = state.at;
    state.equation.strength = 1;
    const push = Math.abs(state.equation.evaluate(state.at.u).mu - mu);
    if (push > 1e-9 * state.at.scale) {
      // A repulsion fills every well that lies within its reach.
      state.place(state.equation.mesh.edges, () => 1);
      state.equation.strength = 0;
      state.at.u = filtered(state.equation, state.at, mu - push, 4);
      state.equation.strength = 1;
    }
    state.at = state.equation.evaluate(state.at.u);
    return { inside: [relax(state, task) ?? refuse(COLLAPSE)], atEnds: [], attracts: false, collapses: false };
  }

  const potential = R.evaluator([task.potential]);
  const potentialAt = (point: number): number => potential({ x: point })[0];
  const bumpAt = (centre: number): Bump => bestBump(model, potentialAt, domain, centre);
  const centres = [ratesAt(1)[0], ratesAt(1e4)[0]].flatMap((rate) =>
    lowestPoints(
      x,
      x.map((point, n) => potentialAt(point) - (rate[n] || 0)),
      16,
    ),
  );
  const bumps = [...new Set(centres)].map(bumpAt).sort((p, q) => p.energy - q.energy);
  const ends = domain.filter((_, side) => problem.boundary.walls[side]?.kind === "neumann").map(bumpAt);
  const inside = bumps.slice(0, 4).map((bump) => fromBump(task, edges, bump));
  const found = inside.filter((state) => !!state);
  return {
    inside: found.sort((p, q) => Number(isLower(q, p)) - Number(isLower(p, q))),
    atEnds: ends.flatMap((bump) => (bump.energy < bumps[0].energy && fromBump(task, edges, bump)) || []),
    attracts: true,
    collapses: inside.includes(null) || bumps.some(({ collapses }) => collapses),
  };
}

function isLower({ at: own, equation }: Candidate, { at: other }: Candidate): boolean {
  return own.energy < other.energy - 1e-9 * equation.model.mass * (own.scale + Math.abs(own.mu));
}

function guessOn({ problem, plan, model }: Task, edges: Float64Array): Candidate {
  const at = R.evaluator([plan.guess as R.Real]);
  const state = new Candidate(model, problem.boundary, edges, (x) => {
    const [value] = at({ x });
    return Number.isFinite(value) ? value : refuse(`is not finite at x = ${brief(x)}`, ".guess");
  });
  return state.at.u.every(Number.isFinite) ? state : refuse("is zero everywhere", ".guess");
}

/** A guess that is close to a state with the right nodes gives that state, stable or not. */
function fromGuess(task: Task, edges: Float64Array): Candidate | null {
  const state = guessOn(task, edges);
  if (settle(state, task.plan.nodes ? 1 : 0.2) && hasNodes(state, task)) return state;
  return task.plan.nodes ? null : (relax(guessOn(task, edges), task) ?? refuse(`from the guess, ${COLLAPSE}`));
}

export function search(task: Task): { solution: Solution; warnings: Warning[] } {
  const { problem, plan } = task;
  const edges = firstEdges(task);
  const warnings: Warning[] = [];
  const guessed = plan.guess && fromGuess(task, edges);
  const lowest = plan.nodes ? null : minima(task, edges);
  const state = guessed ?? (lowest ? lowest.inside[0] : continued(linearState(task, edges), task));
  const isHeld = !!state && isHeldByEnds(state, task, !!lowest?.attracts);
  if (!state || (isHeld && lowest?.collapses && !guessed))
    refuse(`there is no ground state of this mass: ${COLLAPSE}. A guess can select an unstable state`);
  if (problem.boundary.isPeriodic && plan.nodes % 2 && state.reaches(0)) refuse(ODD_ON_RING, ".nodes");
  if (!settle(state, 0.1, Math.min(1e-10, Math.max(1e-13, (problem.tolerance ?? 1) / 10))))
    refuse("the search did not settle; give a guess");

  const warn = (code: string, message: string): number => warnings.push({ code, message });
  const lower = lowest && [...lowest.inside, ...lowest.atEnds].find((other) => isLower(other, state));
  if (lowest?.collapses) warn("not-ground-state", `the stationary state is not the lowest: ${COLLAPSE}`);
  else if (lower)
    warn(
      "not-ground-state",
      `a state of this mass near x = ${brief(lower.peak().x, 3)} has less energy; a guess there selects it`,
    );
  const { equation, at } = state;
  const overlap = plan.guess && dot(equation.weighted(at.u), guessOn(task, equation.mesh.edges).at.u) / plan.mass;
  if (overlap !== null && !guessed && Math.abs(overlap) < 0.3)
    warn("unused-key", `the state with ${plan.nodes} nodes that was found is unlike the guess, which led to none`);
  if (isHeld)
    warn(
      "held-by-ends",
      "the stationary state reaches the ends of the domain and depends on them; on the whole line there may be none",
    );

  const solution = state.solution();
  if ((overlap ?? lobes(state).sign) < 0) solution.coefficients.set(solution.coefficients.map((c) => -c));
  return { solution, warnings };
}
