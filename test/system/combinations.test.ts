/** Tries every cell of the manual's table of what works together, on problems with exact solutions. */
import { afterAll, expect, test } from "vitest";
import {
  analyzeFlux,
  assemble,
  converge,
  createSolver,
  InputError,
  modes,
  project,
  scan,
  solve,
} from "../../src/node/index.ts";
import { launchChromium, serve, watchedPage } from "../support/browser.ts";
import { largestGap } from "../support/helpers.ts";
import { tableOf } from "../support/manual.ts";

const LINE = { domain: [-20, 20], parameters: { a: 2 }, time: { end: 0.5 } };
const SOLITON = "sech(x)*exp(i*t)";
const hirota = (u) => `i ${u}_t + ${u}_xx + a |${u}|^2 ${u} + 0.2i (${u}_xxx + 6|${u}|^2 ${u}_x) = 0`;
const HIROTA_SOLITON = "sech(x - 0.2t)*exp(i*t)";
const PUMPED = "i u_t + u_xx + a |u|^2 u - 2u + conj(u) = 0";
const ofMass = (mass) => ({ stationary: { mass } });

/**
 * A cell says "yes" if all the problems of its column work, "no" if all are refused, and otherwise "some".
 * `exact` holds for a = 2, and `state` asks for a stationary state whose first field has `mu`.
 */
const KINDS = {
  "Short form": [{ ...LINE, nonlinearity: "a*s", exact: SOLITON, state: ofMass(2), mu: -1 }],
  "General equation": [
    { ...LINE, equation: hirota("u"), exact: HIROTA_SOLITON, state: ofMass(2) },
    { ...LINE, equation: PUMPED, exact: "sech(x)", state: ofMass(2) },
    {
      ...LINE,
      domain: [-45, 45],
      equation: "i u_t + u_xx - u_xxxx + a |u|^2 u = 0",
      exact: "sqrt(0.15)*sech(x/sqrt(20))^2*exp(0.16i*t)",
      state: ofMass("0.2*sqrt(20)"),
      mu: -0.16,
    },
  ],
  System: [
    {
      ...LINE,
      equation: { u: "i u_t + u_xx + a (|u|^2 + |v|^2) u = 0", v: "i v_t + v_xx + a (|u|^2 + |v|^2) v = 0" },
      exact: { u: `0.6*${SOLITON}`, v: `0.8*${SOLITON}` },
      state: { u: ofMass(0.72), v: ofMass(1.28) },
      mu: -1,
    },
    {
      ...LINE,
      equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = a |u|^2" },
      exact: { u: "3/sqrt(2)*sech(x)^2*exp(4i*t)" },
      followers: { n: "6 sech(x)^2" },
      state: { u: ofMass(6) },
      mu: -4,
    },
    {
      ...LINE,
      equation: { u: PUMPED, v: hirota("v") },
      exact: { u: "sech(x)", v: HIROTA_SOLITON },
      state: { u: ofMass(2), v: ofMass(2) },
    },
  ],
  Radial: [
    {
      ...LINE,
      radial: 2,
      domain: [0, 8],
      potential: "a*x^2/2",
      exact: "exp(-x^2/2 - 2i*t)",
      state: ofMass("pi"),
      mu: 2,
    },
  ],
  "Open ends": [
    // The well holds one state and reflects nothing. Part of the packet leaves.
    {
      ...LINE,
      domain: [-12, 12],
      boundary: "open",
      potential: "-a*sech(x)^2",
      exact: "(2x/(1 + 4i*t) + tanh(x))*exp(-x^2/(1 + 4i*t))/sqrt(1 + 4i*t)",
      time: { end: 3 },
      state: ofMass(2),
      mu: -1,
    },
  ],
};

const fixed = (problem, time = {}) => ({ ...problem, cells: 80, degree: 7, time: { ...problem.time, ...time } });
const adapted = (problem) => ({ ...problem, tolerance: 1e-7 });

function expectAccurate(result) {
  expect(result.error.l2).toBeLessThan(1e-5);
  expect(result.warnings).toEqual([]);
  return result;
}

const solved = async (problem, options = {}) => expectAccurate(await solve(problem, options));

const [browser, server] = [await launchChromium(), await serve("dist/browser")];
afterAll(() => Promise.all([browser.close(), server.close()]));
const { page } = await watchedPage(browser);
await page.goto(`${server.url}/uwdg.js`);

const inBrowser = (call) => page.evaluate(`import("/uwdg.js").then(async (uwdg) => ${call})`);

/** Maps the formula of each field that evolves. */
const eachField = (given, change) =>
  typeof given === "string"
    ? change(given)
    : Object.fromEntries(Object.entries(given).map(([name, formula]) => [name, change(formula)]));

/** Returns the verified run, which a resumed run, a scan and a browser must agree with. */
async function everywhere(given) {
  const problem = adapted({ ...given, observables: { probe: "u exp(-(x - 1)^2)", ...given.observables } });
  const checked = await solve(problem, { verify: true });
  expect([checked.verified, checked.warnings]).toEqual([true, []]);
  const solver = await createSolver(problem);
  solver.advanceTo(problem.time.end / 2);
  const others = [
    (await solve(problem, { checkpoint: solver.checkpoint() })).observables,
    (await scan(problem, { vary: { a: [2] }, jobs: 1 })).rows[0].observables,
    await inBrowser(`(await uwdg.solve(${JSON.stringify(problem)})).observables`),
  ];
  solver.dispose();
  for (const other of others)
    for (const [name, { re, im }] of Object.entries(checked.observables.final))
      expect(Math.hypot(other.final[name].re - re, other.final[name].im - im)).toBeLessThan(1e-5);
  return checked;
}

/** The problem with one more term in the equation of u, and the source that keeps `exact` a solution. */
function withTerm({ equation, nonlinearity = 0, potential = 0, ...problem }, term, followers) {
  const own = equation ?? `i u_t + laplacian(u) + (${nonlinearity}) u - (${potential}) u = 0`;
  const added = (text) => text.replace(" = ", ` + ${term} = `);
  const exact = followers ? { ...problem.exact, ...followers } : problem.exact;
  return { ...problem, exact, manufactured: true, equation: own.u ? { ...own, u: added(own.u) } : added(own) };
}

const FEATURES = {
  "`tolerance`": (problem) => solved(adapted(problem)),
  async "`verify`"(problem) {
    const { verified, error, largestNorm } = await solved(adapted(problem), { verify: true });
    expect(verified).toBe(true);
    expect(error.l2).toBeLessThan(1.5e-7 * largestNorm);
  },
  IMEX: (problem) => solved(fixed(problem, { method: "ars343", step: 1e-3 })),
  async Collocation(problem) {
    await solved(fixed(problem, { method: "radau" }));
    await solved(fixed(problem, { method: "gauss", stages: 4, step: 0.01 }));
  },
  async Threads(problem) {
    expect((await solved(fixed(problem), { threads: 2 })).threads).toBe(2);
  },
  async Checkpoints(problem) {
    const solver = await createSolver(adapted(problem));
    solver.advanceTo(problem.time.end / 2);
    const resumed = await solved(adapted(problem), { checkpoint: solver.checkpoint() });
    solver.advanceTo(problem.time.end);
    expect(largestGap(resumed.solution.coefficients, solver.solution().coefficients)).toBe(0);
    solver.dispose();
  },
  async Sweeps(problem) {
    const time = { ...problem.time, tolerance: 1e-9 };
    const { rows } = await converge({ ...problem, time }, { cells: [160, 320], degree: [3], jobs: 1 });
    expect(rows[1].order.l2).toBeGreaterThan(3.5);
  },
  async Scans(problem) {
    const { rows } = await scan(adapted(problem), { vary: { a: [2, 2.1] }, jobs: 1 });
    expectAccurate(rows[0]);
    expect(rows[1].error.l2).toBeGreaterThan(1e-4);
  },
  async "`solver.update`"(problem) {
    const solver = await createSolver(adapted({ ...problem, parameters: { a: 1 } }));
    solver.update({ parameters: { a: 2 } });
    solver.advanceTo(problem.time.end);
    const { solution } = await solved(adapted(problem));
    const xs = [0.3, 1, 2];
    expect(largestGap(solver.solution().sample(xs).re, solution.sample(xs).re)).toBeLessThan(1e-5);
    solver.dispose();
  },
  async Browsers(problem) {
    const call = `uwdg.solve(${JSON.stringify(adapted(problem))})`;
    expectAccurate(await inBrowser(`${call}.then(({ error, warnings }) => ({ error, warnings }))`));
  },
  async "Stationary states"({ exact: _, ...problem }, { state, mu }) {
    const { stationary } = await solve(adapted({ ...problem, initial: state }));
    expect(stationary.mu).toBeCloseTo(mu, 6);
  },
  async Modes({ exact, ...problem }, { state, mu }) {
    const initial = mu ? state : eachField(exact, () => "0");
    const found = await modes(adapted({ ...problem, initial }), { count: 1 });
    expect([found.verified, found.growthRate]).toEqual([true, 0]);
    if (mu) expect(found.mu ?? found.modes[0].frequency.re).toBeCloseTo(mu, 6);
  },
  async "`definitions`"(problem) {
    const { manufactured: _, ...defined } = withTerm(problem, "P - |u|^2 u");
    expectAccurate(await everywhere({ ...defined, definitions: { P: "D u", D: "|u|^2" } }));
  },
  "`manufactured`": async (problem, { followers }) =>
    expectAccurate(await everywhere(withTerm(problem, "cos(t) |u|^2 u/4", followers))),
  "Dispersion above order 4": async (problem, { followers }) =>
    expectAccurate(await everywhere(withTerm(problem, "1e-3 dx(u, 6)", followers))),
  async "`noise`"({ exact, ...problem }) {
    const noise = eachField(exact, () => ({ rms: 1e-3, band: 2 }));
    const [noisy, quiet] = [
      await everywhere({ ...problem, initial: exact, noise }),
      await solve(adapted({ ...problem, exact })),
    ];
    const added = noisy.invariants.initial.mass - quiet.invariants.initial.mass;
    expect(Math.abs(added)).toBeGreaterThan(1e-6);
  },
  async "`initial.times`"({ exact, ...problem }) {
    const { solution, fields } = await solve(adapted({ ...problem, exact, time: { end: 0 } }));
    const halved = ({ edges, coefficients }) => ({ edges: [...edges], coefficients: [...coefficients], times: 0.5 });
    const entries = Object.keys(exact).map((name) => [name, exact.u && halved(fields[name].solution)]);
    const { invariants } = await everywhere({
      ...problem,
      initial: exact.u ? Object.fromEntries(entries) : halved(solution),
    });
    expect(invariants.initial.mass / (await solve(adapted({ ...problem, exact }))).invariants.initial.mass).toBeCloseTo(
      0.25,
      6,
    );
  },
  async "`setSolution` with fields"(problem) {
    const solver = await createSolver(adapted(problem));
    const before = solver.solution().at(1).re;
    solver.setSolution(problem.exact.u ? { u: "x u/2" } : "x u/2");
    expect(solver.solution().at(1).re).toBeCloseTo(before / 2, 5);
    solver.dispose();
  },
  async "Observables `max` and `at`"(problem) {
    const observables = { peak: { max: "|u|" }, point: { at: 1, value: "u" } };
    const { solution, observables: seen } = await everywhere({ ...problem, observables });
    const [a, b] = problem.domain;
    const { re, im } = solution.sample(Array.from({ length: 20_001 }, (_, n) => a + ((b - a) * n) / 20_000));
    expect(seen.final.peak.re).toBeCloseTo(Math.max(...re.map((part, n) => Math.hypot(part, im[n]))), 4);
    expect(seen.final.point.re).toBeCloseTo(solution.at(1).re, 6);
  },
  async "`time.conserve`"(problem) {
    const { initial, final } = (await solved(fixed(problem, { conserve: ["mass", "energy"] }))).invariants;
    expect(final.mass / initial.mass).toBeCloseTo(1, 12);
    expect(final.energy / initial.energy).toBeCloseTo(1, 11);
  },
  async "P\\*"(problem) {
    const withStar = { ...fixed(problem), flux: "alternating", projection: "flux" };
    expect((await solved(withStar)).projection).toBe("flux");
    expect((await project(withStar)).error.l2).toBeLessThan(1e-5);
  },
  "Extended precision": (problem) => solved({ ...fixed(problem, { step: 0.1 }), precision: "extended" }),
  async "`uwdg matrix`"(problem) {
    const { mass, operator } = await assemble(fixed(problem));
    const evolving = typeof problem.exact === "string" ? 1 : Object.keys(problem.exact).length;
    expect([mass.size, operator.size]).toEqual([640 * evolving, 640 * evolving]);
    expect(operator.re.length > 0 && operator.re.every(Number.isFinite)).toBe(true);
  },
  "Flux analysis"(problem) {
    expect(analyzeFlux(fixed(problem))).toMatchObject({ stable: true, predictedOrder: 8 });
  },
};

async function works(feature, { state, mu, followers, ...problem }) {
  try {
    await feature(problem, { state, mu, followers });
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A misspelt key must not pass for a refusal.
    expect(["invalid-value", "no-projection", "not-conserved"]).toContain(error.code);
    expect(error.reason).toMatch(/cover|cannot|not conserved|belongs to|is of a flux|needs/);
    return false;
  }
}

const [[, ...columns], ...rows] = tableOf("docs/combinations.md", "What works together");

test("the table has every kind of equation and every feature", () => {
  expect(columns).toEqual(Object.keys(KINDS));
  expect(rows.map(([feature]) => feature)).toEqual(Object.keys(FEATURES));
});

const cells = rows.flatMap(([feature, ...said]) => said.map((word, n) => [feature, columns[n], word]));

test.each(cells)("%s with %s: %s", async (feature, kind, said) => {
  const outcomes = [];
  for (const problem of KINDS[kind]) outcomes.push(await works(FEATURES[feature], problem));
  expect(outcomes.every(Boolean) ? "yes" : outcomes.some(Boolean) ? "some" : "no").toBe(said);
});
