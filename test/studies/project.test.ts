import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeFlux, project, solve } from "../../src/index.ts";
import { between, fluxForms, SEED } from "../support/arbitraries.ts";
import {
  abs,
  coefficientsOf,
  factorise,
  fluxesAt,
  gaussRule,
  legendre,
  mul,
  range,
  scale,
  sub,
  sum,
} from "../support/dense.ts";
import { codesOf, failureOf, largestGap } from "../support/helpers.ts";

const real = (alpha, beta1, beta2) =>
  fluxForms({ alpha1: [alpha, 0], alpha2: [-alpha, 0], beta1: [beta1, 0], beta2: [beta2, 0] });
const localFlux = fc
  .tuple(between(-1, 1), between(0.5, 9))
  .map(([alpha, beta1]) => [alpha, beta1, (0.25 - alpha ** 2) / beta1]);
const anyFlux = fc.tuple(between(-1, 1), between(-20, 20), fc.oneof(fc.constant(0), between(-0.1, 0.1)));
const degrees = fc.integer({ min: 1, max: 12 });

const U = {
  text: "exp(cos(x) + i*sin(x))",
  value: (x) => scale([Math.cos(Math.sin(x)), Math.sin(Math.sin(x))], Math.exp(Math.cos(x))),
};
const slopeOfU = (x) => mul(U.value(x), [-Math.sin(x), Math.cos(x)]);

async function expectDefinition({ degree, cells, parameters, jitter }) {
  const flux = real(...parameters);
  fc.pre(analyzeFlux({ flux: flux.input, degree, cells }).projection.note === null);
  const { solution } = await project({
    domain: [0, "2pi"],
    initial: U.text,
    flux: flux.input,
    degree,
    cells,
    mesh: { jitter },
  });
  const { edges } = solution;
  const c = coefficientsOf(solution);
  const size = Math.max(...c.map(abs));
  for (let cell = 0; cell < cells; cell++) {
    const { hat, tilde } = fluxesAt({ edges, degree, flux: flux.ofWidth }, cell);
    for (const [row, wanted] of [
      [hat, U.value],
      [tilde, slopeOfU],
    ]) {
      const rowSize = row.reduce((total, entry) => total + abs(entry), 1);
      expect(
        abs(
          sub(
            sum(row.length, (i) => mul(row[i], c[i])),
            wanted(edges[cell]),
          ),
        ),
      ).toBeLessThan(1e-13 * rowSize * size);
    }
    const rule = gaussRule(50);
    for (let l = 0; l <= degree - 2; l++) {
      const at = (xi) => U.value(edges[cell] + ((edges[cell + 1] - edges[cell]) * (1 + xi)) / 2);
      const moment = sum(50, (q) => scale(at(rule[q].xi), (l + 0.5) * rule[q].weight * legendre(l, rule[q].xi)[0]));
      expect(abs(sub(moment, c[cell * (degree + 1) + l]))).toBeLessThan(1e-12);
    }
  }
}

test("P* meets its defining conditions", async () => {
  const cells = fc.constantFrom(2, 3, 4, 7, 12, 31);
  const global = fc.record({
    degree: degrees,
    cells,
    parameters: fc.oneof(anyFlux, fc.constant([0, 0, 0])),
    jitter: fc.constant(0),
  });
  const local = fc.record({
    degree: degrees,
    cells,
    parameters: fc.oneof(localFlux, fc.constantFrom([0.5, 0, 0], [-0.5, 0, 0])),
    jitter: fc.constantFrom(0, 0.3),
  });
  await fc.assert(fc.asyncProperty(fc.oneof(global, local), expectDefinition), { seed: SEED, numRuns: 150 });
});

test("P* reproduces polynomials", async () => {
  const property = fc.asyncProperty(
    degrees,
    fc.integer({ min: 1, max: 9 }),
    fc.oneof(localFlux, anyFlux),
    async (degree, cells, parameters) => {
      const problem = {
        domain: [-1, 1],
        initial: `(0.3 + i*x/2)^${degree} + x`,
        flux: real(...parameters).input,
        degree,
        cells,
      };
      fc.pre(analyzeFlux(problem).projection.note === null);
      expect((await project(problem)).error.linf).toBeLessThan(1e-10);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 100 });
});

test("P* exists exactly when the dense matrix is not singular", async () => {
  const seen = new Set();
  // Coarse grids of parameters, on which the singular cases are common.
  const grid = fc.tuple(
    fc.constantFrom(0, 0.5, 1),
    fc.integer({ min: -2, max: 24 }).map((n) => n / 2),
    fc.constantFrom(0, 0, 0.25),
  );
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 3 }),
    fc.integer({ min: 1, max: 8 }),
    grid,
    async (degree, cells, parameters) => {
      const flux = real(...parameters);
      const rows = range(cells).flatMap((edge) => {
        const { hat, tilde } = fluxesAt({ edges: range(cells + 1), degree, flux: flux.ofWidth }, edge);
        return [hat, tilde].map((row) => row.filter((_, i) => i % (degree + 1) >= degree - 1));
      });
      const regular = factorise(rows).pivotRatio > 1e-11;
      const problem = { domain: [0, cells], initial: "x", flux: flux.input, degree, cells };
      const { projection } = analyzeFlux(problem);
      expect(projection.exists).toBe(regular);
      expect(
        await project(problem).then(
          () => "exists",
          ({ code }) => code,
        ),
      ).toBe(regular ? "exists" : "no-projection");
      seen.add(`${projection.case} ${regular}`);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 1500 });
  expect([...seen].sort()).toEqual(["1 true", "2 false", "2 true", "3 false", "3 true", "null false", "null true"]);
});

const WAVE = { domain: [0, "2pi"], initial: "cos(x)", cells: 40 };

test.each([
  [{ flux: "central", degree: 1 }, "N must be odd, but is 40; try 41 cells"],
  [{ flux: { alpha1: 0.5, beta1: "k^2/h" } }, "Γ = β₁ − k²/h"],
  [{ flux: { beta1: "-i" } }, "needs a real flux"],
  [{ flux: "central", mesh: { jitter: 0.1 } }, "uniform periodic mesh"],
])("where P* does not exist the message says why, and auto takes L2: %j", async (changes, message) => {
  expect((await failureOf(() => project({ ...WAVE, ...changes }))).message).toContain(message);
  expect((await solve({ ...WAVE, ...changes, time: { end: 0 } })).projection).toBe("l2");
});

test("near a singular case P* warns, and auto avoids it", async () => {
  const problem = { ...WAVE, flux: { alpha1: 0.5, beta1: "(1 + 1e-7)*k^2/h" } };
  expect(codesOf((await project(problem)).warnings)).toEqual(["near-singular-projection"]);
  expect((await project({ ...problem, projection: "auto" })).projection).toBe("l2");
});

test("auto keeps data that jump at an edge exact", async () => {
  const { projection, error } = await project({
    domain: [-1, 1],
    initial: "abs(x) < 0.5",
    cells: 4,
    projection: "auto",
  });
  expect([projection, error.linf < 1e-14]).toEqual(["l2", true]);
});

test("a function's own derivative is used, and without one it is estimated", async () => {
  const exact = (await project(WAVE)).solution.coefficients;
  const gapWith = async (derivative) =>
    largestGap(
      (await project({ ...WAVE, initial: Object.assign((x) => Math.cos(x), { derivative }) })).solution.coefficients,
      exact,
    );
  expect(await gapWith((x) => -Math.sin(x))).toBeLessThan(1e-15);
  expect(await gapWith(undefined)).toBeLessThan(1e-13);
  expect(await gapWith(() => 0)).toBeGreaterThan(1e-3);
});

test("a large prime N is solved to round-off", async () => {
  expect((await project({ ...WAVE, flux: "central", cells: 100_003 })).error.linf).toBeLessThan(1e-14);
});
