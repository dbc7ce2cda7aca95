import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";
import { failureOf, temporaryFile } from "../support/helpers.ts";

const TRAP = { domain: [-10, 10], dispersion: 0.5, potential: "x^2/2", time: { end: 0 }, tolerance: 1e-9 };
const GROUND = "exp(-x^2/2)/pi^(1/4)";
const STATE = { stationary: { mass: 1 } };

test.each(["exp(3i x)", "x > 0.3", "1 + sech(300 (x - 1))"])(
  "data of every kind are multiplied by %s",
  async (times) => {
    const { solution } = await solve({ ...TRAP, initial: GROUND });
    const product = (await solve({ ...TRAP, initial: `(${times}) ${GROUND}` })).solution;
    const { x, re } = solution.sample(Array.from({ length: 400 }, (_, n) => n / 20 - 10));
    const file = temporaryFile("state.txt", Array.from(x, (at, n) => `${at} ${re[n]}`).join("\n"));
    for (const data of [STATE, solution, { x, re }, { file, interpolation: "fourier" }]) {
      const result = await solve({ ...TRAP, initial: { ...data, times } });
      expect(l2Distance(result.solution, product)).toBeLessThan(2e-9);
      expect(result.warnings).toEqual([]);
    }
  },
);

test("a kicked ground state swings as a coherent state, and keeps its μ on record", async () => {
  const initial = { ...STATE, times: "exp(2i x)" };
  const exact = "exp(-(x - 2 sin(t))^2/2 + i (2x cos(t) - t/2 - sin(2t)))/pi^(1/4)";
  const { error, verified, stationary } = await solve({ ...TRAP, initial, exact, time: { end: 1 } }, { verify: true });
  expect(verified).toBe(true);
  expect(error.l2).toBeLessThan(1e-9);
  expect(stationary.mu).toBeCloseTo(0.5, 10);
});

test.each(["y", "1/(x > 0)"])("the fault of %s is blamed on times", async (times) => {
  expect((await failureOf(() => solve({ ...TRAP, initial: { ...STATE, times } }))).path).toBe("initial.times");
});
