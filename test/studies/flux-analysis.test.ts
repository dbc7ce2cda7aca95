import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeFlux, project } from "../../src/index.ts";
import tables from "../../src/studies/paper/tables.json" with { type: "json" };
import { between, SEED } from "../support/arbitraries.ts";
import { largestGap } from "../support/helpers.ts";

const blocks = tables
  .filter(({ kind }) => kind === "projection")
  .flatMap(({ table, blocks: own }) => own.map((block) => ({ table, ...block })));

test.each(blocks)("the order of Table $table, degree $degree is predicted", ({ flux, degree, rows }) => {
  const [coarse, fine] = rows.slice(-2);
  const seen = Math.log(coarse.reference[1] / fine.reference[1]) / Math.log(fine.cells / coarse.cells);
  expect(analyzeFlux({ flux, degree, cells: fine.cells }).predictedOrder).toBe(Math.round(seen));
});

test.each([
  [7, 3, { predictedOrder: 4, provedOrder: 3 }],
  [8, 0, { predictedOrder: 3, provedOrder: 1 }],
  [9, 0, { predictedOrder: 3, provedOrder: 2 }],
  [9, 1, { predictedOrder: 2, provedOrder: 1 }],
  [12, 1, { predictedOrder: 3, provedOrder: 3, projection: { case: 3 } }],
  [10, 0, { provedOrder: 2, projection: { kind: "global", case: 2, exists: true } }],
  [4, 1, { provedOrder: 2, projection: { kind: "local", case: null } }],
])("Table %i, block %i has its proved bound and case", (table, index, expected) => {
  const { flux, degree, rows } = blocks.filter((block) => block.table === table)[index];
  expect(analyzeFlux({ flux, degree, cells: rows[0].cells })).toMatchObject(expected);
});

test.each([
  [{ alpha1: 0.1, beta2: "sqrt(h)" }, 1, 1.5],
  [{ alpha1: -0.5, beta1: "k^2/h + h^-0.5" }, 2, 2.5],
  [{ alpha1: 0.5, beta1: "k^2/h*exp(h^2)" }, 2, 1],
  [{ alpha1: "h", beta1: "3/h", beta2: "h^2" }, 2, 3],
  [{ alpha1: "sin(h)", beta1: "1/h", beta2: "h^3" }, 2, 1],
  [{ beta1: "log(h)", beta2: "tan(h)" }, 3, 4],
])("%j at degree %i, which the paper does not try, has order %f", async (flux, degree, order) => {
  const errorAt = async (cells) =>
    (await project({ domain: [0, "2pi"], initial: "cos(x)", flux, degree, cells })).error.l2;
  expect(analyzeFlux({ flux, degree }).predictedOrder).toBe(order);
  expect(Math.abs(Math.log2((await errorAt(800)) / (await errorAt(1600))) - order)).toBeLessThan(0.12);
});

test("Γ, Λ and the eigenvalues are the paper's", () => {
  const property = fc.property(
    between(-1, 1),
    between(-50, 50),
    between(-0.1, 0.1),
    fc.integer({ min: 1, max: 12 }),
    (alpha1, beta1, beta2, k) => {
      const [h, w] = [0.25, alpha1 ** 2 + beta1 * beta2];
      const gamma = beta1 + (k * k * (k * k - 1) * beta2) / h ** 2 - (2 * k * k * (w + 0.25)) / h;
      const lambda = (-2 * k * (w - 0.25)) / h;
      fc.pre(Math.abs(lambda) > 0.1 && Math.abs(Math.abs(gamma / lambda) - 1) > 1e-3);
      const [root, factor] = [Math.sqrt(Math.abs(gamma ** 2 - lambda ** 2)), (-1) ** (k + 1) / lambda];
      const isReal = Math.abs(gamma) > Math.abs(lambda);
      const eigenvalues = [1, -1].flatMap((sign) =>
        isReal ? [factor * (gamma + sign * root), 0] : [factor * gamma, factor * sign * root],
      );
      const analysis = analyzeFlux({ flux: { alpha1, beta1, beta2 }, degree: k, cells: 8, length: 2 });
      const found = [analysis.gamma, analysis.lambda, ...analysis.eigenvalues.flatMap(({ re, im }) => [re, im])];
      expect(largestGap(found, [gamma, lambda, ...eigenvalues])).toBeLessThan(1e-9 * (1 + Math.abs(gamma)));
      expect(analysis.projection.case).toBe(isReal ? 1 : 3);
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test.each([
  [
    { alpha1: 0.25, beta1: "1 - i", beta2: "1 + i" },
    { stable: true, conservative: false, gamma: null, predictedOrder: null },
  ],
  [{ alpha1: "0.3i" }, { stable: true, conservative: true, projection: { exists: false } }],
  [{ alpha1: 1, alpha2: 1, beta1: "-i", beta2: "i" }, { stable: true }],
  [{ alpha1: 1, alpha2: 1.001, beta1: "-i", beta2: "i" }, { stable: false }],
])("stability of %j", (flux, expected) => expect(analyzeFlux({ flux })).toMatchObject(expected));
