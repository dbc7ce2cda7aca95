import { describe, expect, test } from "vitest";
import { assemble, createSolver, solve } from "../../src/node/index.ts";
import { EXACT, KINDS_OF_TERM } from "../support/equations.ts";
import { codesOf, failureOf, largestGap, PLANE_WAVE } from "../support/helpers.ts";

const coefficientsOf = ({ fields }) => Object.values(fields).flatMap(({ solution }) => [...solution.coefficients]);

/** Every kind of input and of operator at once. */
const MIXED = {
  domain: [0, "2pi"],
  equation: {
    n: "n - n_xx = |u|^2 + |v|^2",
    u: "i u_t + (1 + t) u_xx + 0.1i u_xxx + n u + 0.1i s u_x + v/2 = 0",
    v: "i v_t + v_xx - cos(x) v + 0.1i dx(|u|^2 v) + u/2 = 0.01i integral(|v|^2) v",
    w: "i w_t + w_xx - cos(x) w + |w|^2 w = 0",
  },
  initial: { u: "exp(i*x)/(2 + cos(x))", v: 0, w: "0.001*sin(x)" },
};
const COPIES = {
  domain: [0, "2pi"],
  equation: { u: "i u_t + u_xx + |u|^2 u = 0", v: "i v_t + v_xx - |v|^2 v = 0" },
  initial: { u: "1/(2 + cos(x))", v: "exp(i*x) + cos(2x)/3" },
};
const BALL = { radial: 3, domain: [0, 8], nonlinearity: "s", initial: "exp(-x^2)" };
const FIXED = { cells: 15, degree: 4 };
const RUNS = [
  ["IMEX steps", { ...FIXED, time: { end: 0.1, step: 0.01 } }],
  ["adaptive IMEX steps", { ...FIXED, time: { end: 0.1, method: "ark436", tolerance: 1e-5 } }],
  ["Gauss steps", { ...FIXED, time: { end: 0.1, step: 0.025, method: "gauss", stages: 2 } }],
  ["a tolerance", { tolerance: 1e-5, time: { end: 0.1 } }],
];

describe.each(Object.entries({ MIXED, COPIES, BALL }))("%s", (_, equation) => {
  test.each(RUNS)("resumes with the same bits, with %s", async (_, keys) => {
    const problem = { ...equation, ...keys, snapshots: 3 };
    const solver = await createSolver(problem);
    solver.advanceTo(0.05);
    const resumed = await solve(problem, { checkpoint: solver.checkpoint() });
    solver.dispose();
    expect(coefficientsOf(resumed)).toEqual(coefficientsOf(await solve(problem)));
  });

  test.each([RUNS[0], RUNS[2]])("is the same on three threads, with %s", async (_, keys) => {
    const [one, three] = [await solve({ ...equation, ...keys }), await solve({ ...equation, ...keys }, { threads: 3 })];
    expect(three.threads).toBe(3);
    expect(largestGap(coefficientsOf(one), coefficientsOf(three))).toBeLessThan(1e-13);
  });
});

test("IMEX and collocation steps agree on a system", async () => {
  const by = (time) => solve({ ...MIXED, ...FIXED, degree: 9, time: { end: 0.05, ...time } });
  const [imex, radau] = [await by({ step: 5e-4, method: "ark548" }), await by({ tolerance: 1e-10 })];
  expect(largestGap(coefficientsOf(imex), coefficientsOf(radau))).toBeLessThan(1e-8);
});

test("IMEX steps keep their order with a coefficient of t", async () => {
  const errorBy = async (step) =>
    (await solve({ ...KINDS_OF_TERM["a(t) u_xxx"], cells: 8, degree: 9, time: { end: 1, step } })).error.l2;
  expect(Math.log2((await errorBy(0.05)) / (await errorBy(0.025)))).toBeCloseTo(3, 1);
});

test.each([RUNS[0], RUNS[2]])("fields that do not meet are each as alone, with %s", async (_, keys) => {
  const { fields } = await solve({ ...COPIES, ...keys });
  const alone = await solve({
    domain: COPIES.domain,
    ...keys,
    flux: "ipdg",
    nonlinearity: "-s",
    initial: COPIES.initial.v,
  });
  expect(largestGap(fields.v.solution.coefficients, alone.solution.coefficients)).toBeLessThan(1e-14);
});

test.each([{}, { tolerance: 1e-6, cells: undefined, time: { end: 1 } }, { precision: "extended", time: { end: 0.1 } }])(
  "an equation that the short form can express gives its bits, with %j",
  async (keys) => {
    const { nonlinearity, ...problem } = { ...PLANE_WAVE, ...keys };
    const written = await solve({ ...problem, equation: "i u_t = -u_xx - (|u|^2 + |u|^4) u" });
    const short = await solve({ ...problem, nonlinearity });
    expect([written.solution, written.invariants]).toEqual([short.solution, short.invariants]);
  },
);

test("a weak field is resolved relative to its own norm, and so is one that starts at zero", async () => {
  const packet = "exp(-x^2/(1/4 + 4i*t))/sqrt(1/4 + 4i*t)";
  const { fields } = await solve({
    tolerance: 1e-6,
    domain: [-30, 30],
    equation: { u: "i u_t + u_xx = 0", v: "i v_t + v_xx = 0", w: "i w_t + w_xx = i v" },
    exact: { u: 1, v: `1e-4*${packet}`, w: `1e-4*t*${packet}` },
    time: { end: 0.5 },
  });
  for (const { error, mass } of [fields.v, fields.w]) expect(error.l2 / Math.sqrt(mass.final)).toBeLessThan(1e-5);
});

describe("a field is asked for no more accuracy than the others feed it", () => {
  const ZAKHAROV = {
    domain: [-30, 30],
    equation: { E: "i E_t + E_xx = n E", n: "n_t + v_x = 0", v: "v_t + n_x + dx(|E|^2) = 0" },
    time: { end: 1 },
  };
  const solitonOfSpeed = (c) => ({
    E: `sqrt(${2 * (1 - c * c)})*sech(x - ${c}*t)*exp(i*(${c / 2}*x + ${1 - (c * c) / 4}*t))`,
    n: `-2*sech(x - ${c}*t)^2`,
    v: `-${2 * c}*sech(x - ${c}*t)^2`,
  });

  test.each([0, 0.5])("Zakharov's soliton of speed %d, whose v vanishes with the speed", async (speed) => {
    const result = await solve({ ...ZAKHAROV, tolerance: 1e-10, exact: solitonOfSpeed(speed) }, { verify: true });
    expect(result).toMatchObject({ verified: true, warnings: [] });
    expect(result.error.l2).toBeLessThan(1.5e-10 * result.largestNorm);
    expect(result.cells.max).toBeLessThan(60);
  });

  test("its sound waves are of order 1, and so have no walls", async () => {
    const walled = { ...ZAKHAROV, tolerance: 1e-4, exact: solitonOfSpeed(0), boundary: "dirichlet" };
    expect((await failureOf(() => solve(walled))).message).toMatch(/that of n has the order 1/);
  });

  test("a follower whose terms cancel", async () => {
    const equation = { u: "i u_t + u_xx + 2 s u + n u = 0", n: "n = s - sech(x)^2" };
    const exact = { u: "sech(x)*exp(i*t)", n: 0 };
    const { fields, warnings } = await solve({
      tolerance: 1e-5,
      domain: [-30, 30],
      equation,
      exact,
      time: { end: 0.5 },
    });
    expect(warnings).toEqual([]);
    expect(Math.max(fields.u.error.l2, fields.n.error.l2)).toBeLessThan(1e-5);
  });

  test("a level that a packet's far tail feeds first costs about what the packet does", async () => {
    const problem = { tolerance: 1e-8, domain: [-30, 30], time: { end: 2 } };
    const [free, initial] = ["i u_t + u_xx = 0", "exp(-x^2/4 + 3i x)"];
    const alone = await solve({ ...problem, equation: free, initial });
    const equation = { u: free, v: "i v_t + v_xx + exp(-(x - 15)^2) u = 0" };
    const both = await solve({ ...problem, equation, initial: { u: initial, v: 0 } }, { verify: true });
    expect(both.verified).toBe(true);
    expect(both.fields.v.scale ** 2).toBeLessThan(1.1 * both.fields.v.mass.final);
    expect(both.steps).toBeLessThan(3 * alone.steps);
  });

  test.each([
    ["coupled weakly", "i v_t + v_xx + 1e-5 u = 0", "1e-5i*t*exp(i*(x - t))"],
    ["detuned", "i v_t + v_xx - 200 v + u = 0", "exp(i*(x - t))/200"],
  ])("one that is %s keeps its own norm as its scale", async (_, v, exact) => {
    const equation = { u: "i u_t + u_xx = 0", v };
    const problem = { tolerance: 1e-7, domain: [0, "2pi"], equation, time: { end: 1 } };
    const { fields } = await solve({ ...problem, exact: { u: "exp(i*(x - t))", v: exact } }, { verify: true });
    expect(fields.v.scale ** 2).toBeLessThan(1.5 * fields.v.mass.final);
    expect(fields.v.error.l2).toBeLessThan(1.5e-7 * Math.sqrt(fields.v.mass.final));
  });
});

test.each(["dirichlet", "neumann"])(
  "the data of a %s wall without its side are not taken for a field's",
  async (kind) => {
    const problem = { equation: "i u_t + u_xx = 0", domain: [0, 1], initial: 1, cells: 4, time: { end: 1 } };
    const { message } = await failureOf(() => solve({ ...problem, boundary: { [kind]: "t" } }));
    expect(message).toBe(`boundary.${kind}: unknown key; expected one of left, right`);
  },
);

test("a result names its fields, and the first of them stands at the top", async () => {
  const snapshots = [];
  const problem = { ...EXACT.nonlocal, tolerance: 1e-7, observables: { overlap: "n |u|^2", slope: "|u_x|^2" } };
  const result = await solve(problem, { probes: [0], onSnapshot: (snapshot) => snapshots.push(snapshot) });
  const { u, n } = result.fields;
  expect([result.solution, result.probes, result.error]).toEqual([u.solution, u.probes, u.error]);
  expect(n.probes[0].re).toBeCloseTo(6, 5);
  expect(n.error.l2).toBeLessThan(1e-5);
  expect([u.mass.initial, n.mass.final, result.invariants.final.mass]).toEqual(
    [12, 48, 12].map((mass) => expect.closeTo(mass, 5)),
  );
  expect(snapshots[0].fields.n.solution.at(0).re).toBeCloseTo(6, 5);
  // ∫|u_x|² = 48/5 and ∫n|u|² = 288/5; the energy is the first less half of the second.
  expect(result.observables.final.overlap.re).toBeCloseTo(57.6, 4);
  expect(result.observables.final.slope.re).toBeCloseTo(9.6, 4);
  expect(result.invariants.final.energy).toBeCloseTo(9.6 - 28.8, 5);
});

test("radial norms and observables take the whole measure", async () => {
  const { invariants, observables } = await solve({
    ...BALL,
    tolerance: 1e-9,
    observables: { size: "x^2 s" },
    time: { end: 0 },
  });
  const mass = (Math.PI / 2) ** 1.5;
  expect(invariants.initial.mass).toBeCloseTo(mass, 9);
  expect(observables.final.size.re).toBeCloseTo(0.75 * mass, 9);
  expect(invariants.initial.energy).toBeCloseTo(3 * mass - (Math.PI / 4) ** 1.5 / 2, 8);
});

test.each([
  [{}, ["mass", "momentum", "energy"]],
  [{ potential: "cos(x)" }, ["mass", "energy"]],
  [{ potential: "t" }, ["mass", "momentum"]],
  [{ boundary: "neumann" }, ["mass", "energy"]],
  [{ potential: "-i" }, []],
  [{ equation: "i u_t + u_xx + i dx(s u) = 0" }, ["mass"]],
  [{ equation: "i u_t + u_xx + i u_x = 0", boundary: "dirichlet" }, ["mass", "energy"]],
  [{ equation: "i u_t + u_xx + i u_x = 0", boundary: "neumann" }, []],
  [{ radial: 2 }, ["mass", "energy"]],
])("%j keeps %j", async (keys, kept) => {
  const problem = { domain: [0, "2pi"], initial: "sin(x/2)^2*exp(i*x)", cells: 24, degree: 6, ...keys };
  const { conserved, invariants, warnings } = await solve({
    ...problem,
    time: { end: 0.1, method: "gauss", step: 0.01, stages: 3 },
  });
  expect(conserved).toEqual(kept);
  for (const name of kept) expect(invariants.final[name]).toBeCloseTo(invariants.initial[name], 4);
  expect(codesOf(warnings).filter((code) => code.endsWith("drift"))).toEqual([]);
});

test("the matrices of a system give each field's frequency", async () => {
  const { equation, parameters } = EXACT.pair;
  const keys = { domain: [0, "2pi"], cells: 6, degree: 8 };
  const { mass, operator } = await assemble({ ...keys, equation, parameters });
  const wave = (await solve({ ...keys, initial: "exp(2i*x)", projection: "l2", time: { end: 0 } })).solution
    .coefficients;
  const form = ({ rows, columns, re, im }, field) =>
    re.reduce((sum, _, n) => {
      const [r, c] = [rows[n], columns[n]].map((index) => 2 * index - field * wave.length);
      if (r < 0 || r >= wave.length) return sum;
      return (
        sum +
        re[n] * (wave[r] * wave[c] + wave[r + 1] * wave[c + 1]) -
        im[n] * (wave[r] * wave[c + 1] - wave[r + 1] * wave[c])
      );
    }, 0);
  expect(mass.size).toBe(wave.length);
  expect([0, 1].map((field) => form(operator, field) / form(mass, field))).toEqual(
    [-3, -1].map((value) => expect.closeTo(value, 9)),
  );
});

const PAIR = { equation: { u: "i u_t + u_xx + v = 0", v: "i v_t + v_xx + u = 0" }, initial: { u: 1, v: 0 } };
const FOLLOWED = (n) => ({ equation: { u: "i u_t + u_xx + n u = 0", n } });

test.each([
  [{ equation: "u_t + u_xxxx = 0", degree: 2 }, "degree", /order 4 needs at least 3/],
  [{ equation: "u_t + u_xxx = 0", boundary: "dirichlet" }, "boundary", /order 2/],
  [{ equation: "i u_t + u_xx = 0", potential: "x" }, "potential", /short form/],
  [{ equation: "u_t + u_xxx = 0", precision: "extended" }, "precision", /covers only/],
  [{ equation: "u_t + u_xxx = 0", projection: "flux" }, "flux", /constant d u_xx/],
  [{ equation: "u_t + u_xxx = 0", time: { end: 1, conserve: ["mass"] } }, "time.conserve", /covers only/],
  [{ equation: "i u_t + t u_xx = 0", flux: { beta1: "-i" } }, "flux", /conservative/],
  [{ equation: "i u_t + dx(sqrt(x - 1) u_x) = 0" }, "equation", /not finite/],
  [{ radial: 0.5 }, "radial", /from 1/],
  [{ radial: 2, domain: [-1, 1] }, "domain", /radii/],
  [{ radial: 2, boundary: "periodic" }, "boundary", /periodic/],
  [{ radial: 2, boundary: { left: { dirichlet: 1 }, right: "dirichlet" } }, "boundary.left", /centre/],
  [{ boundary: { right: "dirichlet" } }, "boundary.left", /found nothing/],
  [{ ...PAIR, initial: { u: 1 } }, "initial.v", /expected initial data/],
  [{ ...PAIR, initial: { u: 1, w: 0 } }, "initial.w", /no field "w"/],
  [{ ...PAIR, initial: 1 }, "initial", /each of the fields u, v/],
  [{ ...PAIR, initial: { u: 1, v: "1/(x - x)" } }, "initial.v", /not finite/],
  [{ ...PAIR, initial: { u: 1, v: { x: [0, 1], re: [0, 1] } } }, "initial.v", /does not cover/],
  [{ ...PAIR, boundary: { u: "periodic", v: "neumann" } }, "boundary.v", /all are periodic/],
  [{ ...PAIR, boundary: { u: "neumann" } }, "boundary.v", /ends of v/],
  [{ ...FOLLOWED("n = s"), initial: { u: 1, n: 1 } }, "initial.n", /takes no initial data/],
  [FOLLOWED("n_xx = s"), "equation.n", /singular|determine/],
  [FOLLOWED("n_xx + n = s"), "equation.n", /singular/],
  [{ ...FOLLOWED("n_xx = s"), boundary: "neumann" }, "equation.n", /singular/],
])("%j is refused", async (keys, path, reason) => {
  const error = await failureOf(() => solve({ domain: [0, "2pi"], initial: "cos(x)", time: { end: 0.1 }, ...keys }));
  expect([error.name, error.path, error.reason]).toEqual(["InputError", path, expect.stringMatching(reason)]);
});

test.each([
  [
    "between walls",
    { boundary: { u: "neumann", n: { left: { dirichlet: "t" }, right: "dirichlet" } } },
    "x*(x - 2)/2 + t*(1 - x/2)",
  ],
  ["in a ball", { radial: 3, boundary: { u: "neumann", n: "dirichlet" } }, "(x^2 - 4)/6"],
])("Poisson's equation is solved %s", async (_, keys, n) => {
  const equation = { u: "i u_t + laplacian(u) = 0", n: "laplacian(n) = s" };
  const { fields } = await solve({ ...keys, equation, domain: [0, 2], exact: { u: 1, n }, cells: 5, time: { end: 1 } });
  expect(fields.n.error.linf).toBeLessThan(1e-12);
});
