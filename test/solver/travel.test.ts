import { expect, test } from "vitest";
import { projectedBack, standingTree } from "../../src/adapt/travel.ts";
import { createSolver, solve } from "../../src/node/index.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { RING } from "../../src/problem/topology.ts";
import { decodeCheckpoint } from "../../src/solver/checkpoint.ts";
import { CellTree } from "../../src/space/cell-tree.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";
import { l2Norm } from "../../src/space/solution.ts";
import { codesOf } from "../support/helpers.ts";

const KDV = {
  equation: "u_t + 6 u u_x + u_xxx = 0",
  parameters: { a: 1 },
  exact: "2a^2 sech(a (mod(x - 4a^2 t + 20, 40) - 20))^2",
  domain: [-20, 20],
  boundary: "periodic",
  time: { end: 12 },
  tolerance: 1e-6,
};
/** Its speed is 1.8. */
const HIROTA = {
  equation: "i u_t + u_xx + 2|u|^2 u + 0.1i (u_xxx + 6|u|^2 u_x) = 0",
  exact: "sech(mod(x - 1.8t + 7pi, 14pi) - 7pi) exp(i (x - 0.2t))",
  domain: ["-7pi", "7pi"],
  boundary: "periodic",
  time: { end: 30 },
  tolerance: 1e-6,
};

/** With the speed at which the mesh travels in the end. */
async function solved(problem, options = {}) {
  let last = new Uint8Array();
  const onCheckpoint = (bytes) => {
    last = bytes;
  };
  const result = await solve(problem, { ...options, onCheckpoint });
  const speed = decodeCheckpoint(last).motion.travel?.speed;
  return { ...result, speed, missed: result.error?.l2 / result.largestNorm / problem.tolerance };
}

test.each([0, 0.37, 1.5, -4.2, 1e3 + 0.1])(
  "a function is put back in its place from a distance of %f",
  async (distance) => {
    const tree = new CellTree(Float64Array.of(-1, 2, 5), RING, [2, 3, 3, 2, 2, 2, 2, 2, 4, 4, 3]);
    const ring = { domain: [-1, 5], degree: 12, time: { end: 0 } };
    const onMesh = async ({ edges }, by) =>
      (await solve({ ...ring, mesh: { edges: [...edges] }, initial: `exp((1 + i) sin(pi (x - (${by}))/3))` })).solution;
    const { mesh } = standingTree(tree, distance, resolveProblem({ ...ring, initial: 1, tolerance: 1e-6 }));
    const back = projectedBack(await onMesh(tree.mesh, 0), tree.mesh, distance, mesh);
    expect(l2Distance(back, await onMesh(mesh, distance))).toBeLessThan(1e-9);
    expect(mesh.cells).toBeLessThan(4 * tree.mesh.cells);
  },
);

test.each([12, -12])("the mesh travels with a KdV soliton until t = %i, past the seam", async (end) => {
  const { speed, missed, steps, cells, solution } = await solved({ ...KDV, time: { end } });
  expect(speed).toBeCloseTo(4, 4);
  expect(missed).toBeLessThan(1);
  expect(steps).toBeLessThan(90);
  expect(cells.max).toBeLessThan(16);
  expect(solution.coefficients.every((c, n) => n % 2 === 0 || c === 0)).toBe(true);
});

test.each([
  [0.8, 1e-6],
  [1, 1e-4],
  [1.2, 1e-5],
])("the steps allow for a KdV soliton of height 2 × %f² that runs ahead of its errors", async (a, tolerance) => {
  for (const mesh of [undefined, { breaks: [0] }]) {
    const { missed } = await solved({ ...KDV, parameters: { a }, mesh, tolerance, time: { end: 50 } });
    expect(missed).toBeLessThan(1);
  }
});

test("a wave that also turns comes to rest in the frame, and is measured in the domain's", async () => {
  const seen = [];
  const onSnapshot = (snapshot) => void seen.push(snapshot);
  const observables = { ring: "|u|^2 cos(x/7)/2" };
  const { speed, missed, steps } = await solved({ ...HIROTA, snapshots: 5, observables }, { onSnapshot });
  expect(speed).toBeCloseTo(1.8, 5);
  expect(missed).toBeLessThan(1);
  expect(steps).toBeLessThan(45);
  for (const { time, invariants, observables } of seen) {
    // The Fourier transform of sech²x, over its mass.
    const spread = Math.PI / 14 / Math.sinh(Math.PI / 14);
    expect(observables.ring.re).toBeCloseTo(spread * Math.cos((1.8 * time) / 7), 5);
    expect(invariants.momentum).toBeCloseTo(2, 5);
  }
});

test("the energy is that of the domain's frame", async () => {
  const drifting = { ...HIROTA, equation: "i u_t + u_xx + 0.05i u_xxx + 2|u|^2 u = 0", initial: "sech(x) exp(i x)" };
  const { speed, invariants } = await solved({ ...drifting, exact: undefined, time: { end: 4 } });
  expect(speed).toBeGreaterThan(1);
  expect(invariants.final.energy).toBeCloseTo(invariants.initial.energy, 5);
});

test("fields that evolve and one that follows travel together", async () => {
  const system = {
    equation: {
      u: "i u_t + u_xx + 3i u_x + R u = 0",
      v: "i v_t + 0.9 v_xx + 3i v_x + R v = 0",
      R: "R - R_xx = 2|u|^2 + 2|v|^2",
    },
    initial: { u: "sech(x)", v: "sech(x)/2" },
    domain: [-12, 12],
    boundary: "periodic",
  };
  const truth = await solve({
    ...system,
    cells: 60,
    degree: 10,
    time: { end: 5, step: 0.01, method: "gauss", stages: 6 },
  });
  const { speed, fields } = await solved({ ...system, tolerance: 1e-5, time: { end: 5 } });
  expect(speed).toBeCloseTo(3, 1);
  for (const [name, { solution }] of Object.entries(truth.fields))
    expect(l2Distance(fields[name].solution, solution) / l2Norm(solution)).toBeLessThan(3e-5);
});

test("a run that travels is verified, and goes the same way on two threads", async () => {
  const verified = await solved(KDV, { verify: true });
  expect(verified.warnings).toEqual([]);
  expect(verified.missed).toBeLessThan(1);
  const threaded = await solved(KDV, { threads: 2 });
  expect([threaded.threads, Math.round(threaded.speed)]).toEqual([2, 4]);
  expect(threaded.missed).toBeLessThan(1);
});

test.each([KDV, HIROTA])("a resumed run ends with the same bits, wherever it stopped", async (problem) => {
  const solver = await createSolver(problem);
  const times = [0.02, 0.3, 1, 5, 11];
  const checkpoints = times.map((time) => {
    solver.advanceTo(time);
    return solver.checkpoint();
  });
  expect(decodeCheckpoint(checkpoints[3]).motion.travel).toBeDefined();
  for (const [n, checkpoint] of checkpoints.entries()) {
    const resumed = await createSolver(problem, { checkpoint });
    for (const time of times.slice(n + 1)) resumed.advanceTo(time);
    expect(resumed.solution()).toEqual(solver.solution());
  }
});

test("a term in x that is switched on finds the wave where it is", async () => {
  const forced = { ...KDV, exact: undefined, initial: "2 sech(x)^2", parameters: { b: 0 } };
  const equation = "u_t + 6 u u_x + u_xxx = -b sech(x - 14)^2 u";
  const ends = [];
  for (const mesh of [undefined, { breaks: [0] }]) {
    const solver = await createSolver({ ...forced, equation, mesh });
    solver.advanceTo(3);
    const before = solver.solution();
    expect(!!decodeCheckpoint(solver.checkpoint()).motion.travel).toBe(!mesh);
    solver.update({ parameters: { b: 0.5 } });
    expect(l2Distance(solver.solution(), before)).toBeLessThan(1e-13);
    solver.advanceTo(4);
    ends.push(solver.solution());
  }
  expect(l2Norm(ends[0])).toBeLessThan(0.95 * Math.sqrt(16 / 3));
  expect(l2Distance(...ends) / l2Norm(ends[0])).toBeLessThan(3e-6);
});

test("the snapshots' edges are halves of halves of the domain, so their union stays small", async () => {
  const edges = new Set();
  const onSnapshot = ({ solution }) => {
    for (const x of solution.edges) edges.add(x);
  };
  const { speed } = await solved({ ...KDV, snapshots: 101 }, { onSnapshot });
  expect(speed).toBeDefined();
  expect(edges.size).toBeLessThan(130);
});

test.each([
  ["a term holds x", { equation: "u_t + 6 u u_x + u_xxx = 1e-9 sin(pi x/20) u" }],
  ["the mesh has a break", { mesh: { breaks: [1] } }],
  ["Gauss's steps damp nothing", { time: { end: 3, method: "gauss" } }],
  ["the cells are few", { mesh: { maxCells: 30 } }],
])("the mesh stands if %s", async (_, change) => {
  const { speed, missed } = await solved({ ...KDV, time: { end: 3 }, ...change });
  expect(speed).toBeUndefined();
  expect(missed).toBeLessThan(3);
});

test("a ring that was not asked for is still watched at its seam", async () => {
  const { warnings } = await solved({ ...KDV, boundary: undefined });
  expect(codesOf(warnings)).toEqual(["reached-end"]);
});
