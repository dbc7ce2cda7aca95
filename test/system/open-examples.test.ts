import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";
import { fourierGroundState } from "../support/imaginary-time.ts";

test("the centre of shifted-trap obeys Kohn's theorem", async () => {
  const misses = [];
  const onSnapshot = ({ time, observables }) => void misses.push(Math.abs(observables.centre.re - 1 + Math.cos(time)));
  const { warnings } = await solve({ ...(await readProblem("shifted-trap")), snapshots: 8 }, { onSnapshot });
  expect([misses.length, warnings]).toEqual([8, []]);
  expect(Math.max(...misses)).toBeLessThan(1e-8);
});

test("cavity-soliton ends where a Fourier computation does", async () => {
  // 384 and 512 points agree to these digits, with SciPy's DOP853 at a tolerance of 1e-12.
  const { solution, invariants, warnings } = await solve({ ...(await readProblem("cavity-soliton")), snapshots: 2 });
  const near = (re, im) => ({ re: expect.closeTo(re, 7), im: expect.closeTo(im, 7) });
  expect([solution.at(0), solution.at(10)]).toEqual([near(2.69889101, 1.26757164), near(0.13397451, -0.49999998)]);
  expect([invariants.final.mass, warnings]).toEqual([expect.closeTo(12.68810452, 7), []]);
});

test("mixture lies side by side, as on a Fourier grid, and stays there", async () => {
  const { fields, observables, warnings } = await solve({ ...(await readProblem("mixture")), snapshots: 2 });
  const g = [
    [100, 150],
    [150, 97],
  ];
  const { mu } = fourierGroundState(g, [1, 1], 2, { end: 10, points: 256 });
  expect([fields.u.stationary.mu, fields.v.stationary.mu]).toEqual(mu.map((own) => expect.closeTo(own, 5)));
  expect([observables.initial.left.re < -2, warnings]).toEqual([true, []]);
  expect(observables.final.left.re).toBeCloseTo(observables.initial.left.re, 7);
});
