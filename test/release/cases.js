/**
 * What every release must go on answering. A case's `run` gets the library and the command of the build under test.
 * Its `keep` runs only in the release that is recorded, and what that returns is stored and handed to `run`.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  answered,
  answerOf,
  command,
  csv,
  failure,
  json,
  npz,
  outline,
  outlined,
  PROBES,
  resumed,
  solved,
  withoutSteps,
} from "./answers.js";
import {
  ADAPTIVE_PROBLEMS,
  EQUATIONS_IN_FIXED_STEPS,
  EQUATIONS_TO_TOLERANCE,
  PROBLEMS,
  PROBLEMS_TO_TOLERANCE,
  RIPPLE,
  WAVE,
} from "./problems.js";

const PROBLEM_FILE = `domain: [0, 2pi]
parameters: { a: 1 }
nonlinearity: s
exact: a*exp(i*(x + (a^2 - 1)*t))
cells: 3
degree: 8
time: { end: 0.1, step: 1e-2 }
`;

function problemFile({ folder }) {
  writeFileSync(join(folder, "problem.yaml"), PROBLEM_FILE);
  return join(folder, "problem.yaml");
}

const TINY = { ...WAVE, exact: "exp(i*(x/4 + 31t/16))", domain: [0, 1], cells: 2, degree: 2 };
TINY.boundary = { left: { dirichlet: "exp(31i*t/16)" }, right: { dirichlet: "exp(i*(1/4 + 31t/16))" } };

const REFUSED = {
  "a wrong value": { ...WAVE, degree: 0 },
  "a missing key": { ...WAVE, domain: undefined },
  "an unknown key": { ...WAVE, cels: 3 },
  "a broken expression": { ...WAVE, nonlinearity: "s +" },
  "too many cells": { ...WAVE, cells: 1e12 },
  "an unstable flux": { ...WAVE, flux: { beta1: "i" } },
  "a missing P*": { ...WAVE, flux: "central", degree: 1, projection: "flux" },
  "conserving with a source": { ...WAVE, source: "1", time: { ...WAVE.time, conserve: ["mass"] } },
  "a missing file": { ...WAVE, initial: { file: "no-such-file.csv" } },
  "a tolerance in extended precision": { ...WAVE, tolerance: 1e-8, precision: "extended" },
  "diffusion backwards": { ...WAVE, dispersion: "1 - i", time: { start: 1, end: 0 } },
  "a state without a mass": { ...WAVE, initial: { stationary: {} } },
  "a blow-up": { ...WAVE, nonlinearity: "1e4*s", time: { end: 10, step: 0.1 } },
};

const RESUMED_TO_TOLERANCE = [
  "a soliton",
  "a given degree, flux and coarsest mesh",
  "a named pair",
  "backward time",
  "conserved mass and energy",
  "walls with data",
  "a square well",
  "radau on a fixed mesh",
  "gauss on a fixed mesh",
  "extended precision",
  "a quench",
];

const RESUMED_EQUATIONS = [
  "a third derivative",
  "a dispersion that varies in t",
  "two fields",
  "a causal field",
  "a disc",
];

const SWEEPS = {
  "cells and degrees": [WAVE, { cells: [8, 16], degree: [1, 2] }],
  "cells, against the finer run": [RIPPLE, { cells: [12, 24, 48], degree: [2] }],
  steps: [{ ...WAVE, degree: 8 }, { step: [0.05, 0.025] }],
  "a varied key, on workers": [WAVE, { cells: [7, 14], vary: { "flux.beta1": [0, "1/h"] }, jobs: 2 }],
  "the projection": [{ domain: [0, "2pi"], initial: "cos(x)", degree: 2, cells: 5 }, { projection: true }],
};

/** Their steps are their own choice, and are to leave about 1% of each measure. One recorded linf is 2.1% off. */
const AUTOMATIC_SWEEPS = {
  "cells and degrees": [WAVE, { cells: [8, 16], degree: [3, 4], step: "auto" }],
  "further measures": [WAVE, { cells: [8, 16], step: "auto", measures: ["l2", "h1", "jump"] }],
  "below the round-off of doubles": [WAVE, { cells: [8, 16], degree: [12], step: "auto", measures: ["l2"] }],
};

const errorsOf = ({ rows }) =>
  rows.map(({ cells, degree, h, unknowns, precision, error }) => ({ cells, degree, h, unknowns, precision, error }));

const FLUX_QUERIES = [
  { flux: "alternating" },
  { flux: "central", degree: 1, cells: 40 },
  { flux: "ipdg", degree: 2, cells: 21, length: 3 },
  { flux: { beta2: 1 }, degree: 1, cells: 93 },
  { flux: { alpha1: 0.25, beta1: "-h^-3", beta2: "h/12" }, degree: 2, cells: 20 },
  { flux: { beta1: "1 - i", beta2: "i" } },
];

const PROJECTIONS = {
  "a local flux": { flux: "alternating", degree: 2 },
  "a global flux": { flux: { alpha1: 0.3, beta1: 0.4, beta2: 0.4 }, cells: 21 },
  "walls and a graded mesh": { boundary: "neumann", mesh: { density: "1 + x" } },
  L2: { projection: "l2", degree: 1, cells: 60 },
};

function group(title, table, run, tolerance) {
  const entry = ([name, value]) => [`${title} ${name}`, { run: (library) => run(library, value), tolerance }];
  return Object.fromEntries(Object.entries(table).map(entry));
}

/** An order is the logarithm of a ratio of small errors, which magnifies their rounding. */
const ORDERS = { order: 1e-6, l1_order: 1e-6, l2_order: 1e-6, linf_order: 1e-6 };
/** Some tens of steps, each within a tolerance of 1e-8. */
const ADAPTIVE = { all: 1e-6 };
/** Two runs that are each within ten times a `tolerance` of 1e-8. Norms add that up over the domain. */
const TO_TOLERANCE = { all: 2e-7, error: 2e-6 };

export const CASES = {
  ...group("solve:", PROBLEMS, solved),
  ...group("solve, adaptive:", ADAPTIVE_PROBLEMS, (...given) => solved(...given).then(withoutSteps), ADAPTIVE),
  ...group("solve, to a tolerance:", PROBLEMS_TO_TOLERANCE, answered, TO_TOLERANCE),
  "solve, to a tolerance: on two threads, with an estimate": {
    run: (library) => answered(library, PROBLEMS_TO_TOLERANCE["a soliton"], { threads: 2, estimate: true }),
    tolerance: TO_TOLERANCE,
  },
  ...group("solve on two threads:", { periodic: RIPPLE, walls: PROBLEMS["Dirichlet and Neumann data"] }, (...given) =>
    solved(...given, { threads: 2 }),
  ),
  "solve: probes and progress": {
    async run({ solve }) {
      let progress;
      const { probes } = await solve(RIPPLE, { probes: [0, Math.PI, 4], onProgress: (latest) => (progress = latest) });
      return { probes, progress };
    },
  },
  "solve: an earlier solution on another mesh": {
    async run(library) {
      const { solution } = await library.solve(RIPPLE);
      return solved(library, { ...RIPPLE, initial: solution, cells: 31, degree: 4 });
    },
  },
  "resume: fixed steps": resumed({ ...RIPPLE, snapshots: 3 }),
  "resume: conserving steps": resumed({ ...PROBLEMS["conserved mass and energy"], snapshots: 3 }),
  "resume: adaptive steps of a named method": resumed({ ...PROBLEMS["adaptive ark436"], snapshots: 3 }),
  "resume: adaptive steps of no named method": {
    ...resumed({ ...ADAPTIVE_PROBLEMS["the default tolerance"], snapshots: 3 }, withoutSteps),
    tolerance: ADAPTIVE,
  },
  "resume: fixed steps of radau": resumed({ ...PROBLEMS["radau of 5 stages"], snapshots: 3 }),
  "resume: extended precision": resumed({ ...PROBLEMS["extended precision"], snapshots: 3 }),
  ...Object.fromEntries(
    RESUMED_TO_TOLERANCE.map((name) => [
      `resume, to a tolerance: ${name}`,
      {
        ...resumed({ ...PROBLEMS_TO_TOLERANCE[name], snapshots: 3 }, answerOf, { probes: PROBES }),
        tolerance: TO_TOLERANCE,
      },
    ]),
  ),

  ...group("equation:", EQUATIONS_IN_FIXED_STEPS, solved),
  ...group("equation, to a tolerance:", EQUATIONS_TO_TOLERANCE, answered, TO_TOLERANCE),
  ...Object.fromEntries(
    RESUMED_EQUATIONS.map((name) => [
      `resume: ${name}`,
      resumed({ ...EQUATIONS_IN_FIXED_STEPS[`${name}, by radau`], snapshots: 3 }),
    ]),
  ),
  verify: {
    async run({ solve }) {
      const attempts = new Set();
      const onProgress = ({ attempt }) => attempts.add(attempt);
      const { verified, probes } = await solve(EQUATIONS_TO_TOLERANCE["two fields"], {
        verify: true,
        probes: PROBES,
        onProgress,
      });
      return { verified, probes, hasFirstAttempt: attempts.has(0) };
    },
    tolerance: TO_TOLERANCE,
  },
  scan: {
    async run({ scan }) {
      const problem = {
        ...PROBLEMS_TO_TOLERANCE["a soliton"],
        exact: undefined,
        initial: "sech(x)*exp(i*q*x)",
        parameters: { q: 1 },
      };
      const { rows } = await scan(problem, { vary: { q: "0:1:3" }, verify: true, jobs: 1 });
      return rows.map(({ varied, observables, invariants, verified, failure }) => ({
        varied,
        observables,
        invariants,
        verified,
        failure,
      }));
    },
    tolerance: TO_TOLERANCE,
  },
  "createSolver, changed on its way": {
    async run({ createSolver }) {
      const solver = await createSolver({ ...RIPPLE, potential: "w*cos(x)", parameters: { w: 1 } });
      solver.advanceTo(0.05);
      solver.update({ parameters: { w: 3 } });
      solver.advanceTo(0.1);
      const updated = outline(solver.snapshot().solution);
      solver.setSolution("exp(sin(x))/2");
      solver.advanceTo(0.15);
      const answer = { updated, set: outline(solver.solution()), outflow: solver.outflow() };
      solver.dispose();
      return answer;
    },
  },
  "a solution's spectrum": {
    run: async ({ solve }) => (await solve(RIPPLE)).solution.spectrum([0, 1, -2, 0.5]),
  },

  "createSolver, to a tolerance": {
    async run({ createSolver }) {
      const solver = await createSolver(PROBLEMS_TO_TOLERANCE["a soliton"]);
      for (const time of [0.1, 0.7]) solver.advanceTo(time);
      const answer = [solver.time, solver.invariants(), solver.solution().sample(PROBES)];
      solver.dispose();
      return answer;
    },
    tolerance: TO_TOLERANCE,
  },
  createSolver: {
    async run({ createSolver }) {
      const first = await createSolver(RIPPLE);
      first.advanceTo(0.033);
      const second = await createSolver(RIPPLE, { checkpoint: first.checkpoint() });
      first.dispose();
      second.advanceTo(0.15);
      const { time, steps } = second;
      const solution = second.solution();
      const [invariants, warnings] = [second.invariants(), second.warnings()];
      return { time, steps, invariants, warnings, solution: outline(solution), onEdge: solution.at(Math.PI) };
    },
  },
  ...group("project:", PROJECTIONS, ({ project }, keys) =>
    project({ domain: [0, "2pi"], initial: "exp(cos(x))", cells: 20, ...keys }).then(outlined),
  ),
  ...group("converge:", SWEEPS, ({ converge }, sweep) => converge(...sweep), ORDERS),
  analyzeFlux: { run: ({ analyzeFlux }) => FLUX_QUERIES.map((query) => analyzeFlux(query)) },
  ...group(
    "converge, with automatic steps:",
    AUTOMATIC_SWEEPS,
    ({ converge }, sweep) => converge(...sweep).then(errorsOf),
    { error: { relative: 0.025 } },
  ),
  "converge: the mass of a stationary state": {
    async run({ converge }) {
      const { rows } = await converge(PROBLEMS_TO_TOLERANCE["a ground state"], {
        vary: { "initial.stationary.mass": [1, 2] },
      });
      return rows.map(({ varied, stationary }) => [varied, stationary.mu]);
    },
    tolerance: TO_TOLERANCE,
  },
  "analyzeFlux: the dispersion relation": {
    run: ({ analyzeFlux }) => analyzeFlux({ flux: "ipdg", degree: 2, cells: 20, wavenumbers: [1, 3] }).dispersion,
  },
  assemble: { run: ({ assemble }) => assemble({ ...TINY, potential: "x - i", flux: "ipdg" }) },
  readProblem: {
    run: async (library) => [await library.readProblem(problemFile(library)), await library.readProblem("plane-wave")],
  },
  "solutionCsv and solutionNpz": {
    async run({ solve, solutionCsv, solutionNpz }) {
      const solutions = [];
      await solve(TINY, { onSnapshot: ({ solution }) => solutions.push(solution) });
      const text = solutionCsv(solutions[1]);
      return { header: text.split("\n")[0], csv: csv(text), npz: npz(await solutionNpz(solutions)) };
    },
  },

  ...group("failure:", REFUSED, (library, problem) => failure(library, () => library.solve(problem))),
  "failure: a collapse": {
    run: (library) =>
      failure(library, async () =>
        library.solve({
          ...(await library.readProblem("collapse")),
          tolerance: 1e-3,
          snapshots: 2,
          exact: undefined,
          initial: "sqrt(sqrt(3)*sech(2x))*exp(-i*x^2/4)",
          time: { end: 2 },
        }),
      ),
  },
  "failure: an abort": {
    run: (library) => failure(library, () => library.solve(WAVE, { signal: AbortSignal.abort("enough") })),
  },
  "failure: checkpoints that do not fit": {
    async run(library) {
      const checkpoint = (await library.createSolver(WAVE)).checkpoint();
      return [
        await failure(library, () => library.solve({ ...WAVE, cells: 17 }, { checkpoint })),
        await failure(library, () => library.solve(WAVE, { checkpoint: checkpoint.slice(0, -1) })),
      ];
    },
  },

  "uwdg solve, and --resume": {
    async run(library) {
      problemFile(library);
      const line = "solve problem.yaml --set a=0.5 --probe 1,pi --threads 1 --out run";
      const first = await json(library, `${line} --plot-times 0 --checkpoint-every 10 --overwrite`);
      const further = await json(library, `${line} --resume --set time.end=0.2`);
      return { first, further, invariants: csv(readFileSync(join(library.folder, "run/invariants.csv"), "utf8")) };
    },
  },
  "uwdg solve --estimate, to a tolerance": {
    async run(library) {
      const { status, output } = await json(library, "solve gausson --set time.end=0.2 --probe 0,1 --estimate");
      const { time, probes, invariants, error, estimatedError } = output;
      return { status, time, probes, invariants, error, estimatedError };
    },
    tolerance: TO_TOLERANCE,
  },
  "uwdg scan": {
    async run(library) {
      problemFile(library);
      const { status, output } = await json(library, "scan problem.yaml --vary a=0.5,1 --no-verify --jobs 1");
      return {
        status,
        rows: output.rows.map(({ varied, invariants, error, steps }) => ({ varied, invariants, error, steps })),
      };
    },
  },
  "uwdg solve --grid": {
    async run(library) {
      problemFile(library);
      const { status } = await command(library, "solve problem.yaml --grid 4 --out run");
      return { status, csv: csv(readFileSync(join(library.folder, "run/solution.csv"), "utf8")) };
    },
  },
  "uwdg matrix": {
    async run(library) {
      const { status } = await command(library, "matrix harmonic-trap --set cells=2 --set degree=1 --out matrices");
      const read = (name) =>
        readFileSync(join(library.folder, "matrices", name), "utf8")
          .trim()
          .split("\n");
      const entries = (lines) => lines.filter((line) => line[0] !== "%").map((line) => line.split(" ").map(Number));
      return { status, files: ["mass.mtx", "operator.mtx"].map(read).map((lines) => [lines[0], entries(lines)]) };
    },
  },
  "uwdg flux --wavenumber": { run: (library) => json(library, "flux --degree 2 --cells 20 --wavenumber 1,3") },
  "uwdg solve, refusing": { run: (library) => json(library, "solve plane-wave --set degree=99") },
  "uwdg converge": {
    run: (library) => json(library, "converge plane-wave --set time.end=0.01 --cells 8,16 --degree 2,3 --jobs 1"),
    tolerance: ORDERS,
  },
  "uwdg converge --format csv": {
    async run(library) {
      const line = "converge plane-wave --projection --cells 9,19 --vary flux.beta1=0,1/h --format csv";
      return csv((await command(library, line)).stdout);
    },
    tolerance: ORDERS,
  },
  "uwdg flux": {
    run: (library) => json(library, "flux --alpha1 0.3 --beta1 1/h --beta2 h --degree 2 --cells 11 --length 2"),
  },
  "uwdg paper --table": {
    async run(library) {
      const { status, output } = await json(library, "paper --table 1 --jobs 1");
      return { status, rows: output.rows };
    },
  },
  "uwdg examples, by name": {
    run: async (library) =>
      Object.fromEntries((await json(library, "examples")).output.map(({ name }) => [name, true])),
  },
  "uwdg examples, with equations": {
    async run(library) {
      const names = [
        "fibre-pulse",
        "managed-soliton",
        "manakov",
        "mixture",
        "radial-collapse",
        "raman-soliton",
        "tunnelling",
      ];
      return Promise.all(names.map((name) => library.readProblem(name)));
    },
  },
  "uwdg examples": {
    async run(library) {
      const [list, one] = await Promise.all([json(library, "examples"), command(library, "examples plane-wave")]);
      writeFileSync(join(library.folder, "printed.yaml"), one.stdout);
      return {
        listed: Object.fromEntries(list.output.map(({ name, description }) => [name, typeof description])),
        printed: await library.readProblem(join(library.folder, "printed.yaml")),
      };
    },
  },
};
