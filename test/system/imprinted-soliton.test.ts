import { expect, test } from "vitest";
import { readProblem, solve } from "../../src/node/index.ts";

test("an imprinted dark soliton swings at 1/√2 of the trap's frequency", async () => {
  const xs = Array.from({ length: 1201 }, (_, n) => n / 200 - 3);
  const crossings = [];
  let last: { time: number; notch: number };
  const onSnapshot = ({ time, solution }) => {
    const { re, im } = solution.sample(xs);
    const moduli = re.map((value, n) => Math.hypot(value, im[n]));
    const notch = xs[moduli.indexOf(Math.min(...moduli))];
    if (last && notch > 0 !== last.notch > 0)
      crossings.push(time - (notch * (time - last.time)) / (notch - last.notch));
    last = { time, notch };
  };
  const example = await readProblem("imprinted-soliton");
  const { warnings } = await solve({ ...example, time: { end: 39 }, snapshots: 157 }, { onSnapshot });
  expect(warnings).toEqual([]);
  const frequency = (8 * Math.PI) / (crossings[8] - crossings[0]);
  // The law holds for an infinite μ. At this μ of 35.6, split steps on a Fourier grid of 512 points give 0.7151.
  expect(Math.abs(frequency / Math.SQRT1_2 - 1)).toBeLessThan(0.015);
  expect(frequency).toBeCloseTo(0.7151, 3);
});
