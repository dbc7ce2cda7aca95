/** Dispersion of order 10. The values are from Fourier stepping at two resolutions. */
import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";

const fibre = async (keys) => ({ ...(await readProblem("supercontinuum")), snapshots: 2, ...keys });

function figuresOf({ invariants, observables }) {
  const { mass } = invariants.final;
  return [mass, observables.final.moment.re / mass];
}

test("the first centimetre is verified, and meets the reference to its digits", async () => {
  const result = await solve(await fibre({ tolerance: 1e-6 }), { verify: true });
  expect([result.verified, result.warnings]).toEqual([true, []]);
  expect(figuresOf(result)).toEqual([expect.closeTo(557.3931, 4), expect.closeTo(0.028926, 7)]);
  expect(result.solution.at(0.1)).toEqual({ re: expect.closeTo(-18.193, 3), im: expect.closeTo(12.539, 3) });
});

test("15 cm have their mass, their mean delay and their first soliton to 0.2%", async () => {
  const result = await solve(await fibre({ tolerance: 1e-2, domain: [-4, 8.5], time: { end: 0.15 } }));
  const { x, re, im } = result.solution.sample(Float64Array.from({ length: 12_500 }, (_, n) => n / 1000 - 4));
  const moduli = re.map((own, n) => Math.hypot(own, im[n]));
  const found = [...figuresOf(result), x[moduli.indexOf(Math.max(...moduli))]];
  for (const [n, expected] of [506.1, 1.607, 2.885].entries())
    expect(Math.abs(found[n] / expected - 1)).toBeLessThan(2e-3);
});
