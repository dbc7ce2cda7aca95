import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { EXACT, KINDS_OF_TERM } from "../support/equations.ts";
import { codesOf, failureOf } from "../support/helpers.ts";

test.each(Object.entries(EXACT))("%s is met to 1e-8, given nothing else", async (_, problem) => {
  const { error, largestNorm, verified, warnings } = await solve({ ...problem, tolerance: 1e-8 }, { verify: true });
  expect([verified, warnings]).toEqual([true, []]);
  expect(error.l2 / largestNorm).toBeLessThan(1.1e-8);
});

describe.each([
  ["uniform", 0, 3],
  ["jittered", 0.2, 4],
])("on %s meshes, the order is k + 1", (_, jitter, degree) => {
  test.each(Object.entries(KINDS_OF_TERM))("with %s", async (_, problem) => {
    const time = { end: 0.1, method: "radau", stages: 4, step: 0.025 };
    const errorOn = async (cells) => (await solve({ ...problem, degree, cells, mesh: { jitter }, time })).error.l2;
    const order = Math.log2((await errorOn(12)) / (await errorOn(48))) / 2;
    expect(Math.abs(order - degree - 1)).toBeLessThan(0.3);
  });
});

test("a fourth derivative on a fine mesh keeps its digits, or says that rounding spoils the solves", async () => {
  const withStep = (step, kind = "order 4") =>
    solve({ ...KINDS_OF_TERM[kind], cells: 2000, degree: 4, time: { end: 2 * step, step, method: "radau" } });
  expect((await withStep(1e-6)).error.l2).toBeLessThan(1e-13);
  expect((await withStep(0.05)).error.l2).toBeLessThan(1e-13);
  const { message } = await failureOf(() => withStep(0.05, "diffusion of order 4"));
  expect(message).toMatch(/rounding spoils its solves: use fewer cells/);
});

test("a fixed step that is too long for a coupling earns a warning", async () => {
  const equation = { u: "i u_t + u_xx + 30 v = i u", v: "i v_t + v_xx + 30 u = 0" };
  const { warnings } = await solve({
    domain: [0, 1],
    equation,
    initial: { u: 1, v: 0 },
    cells: 4,
    time: { end: 1, step: 0.1 },
  });
  expect(codesOf(warnings)).toEqual(["long-step"]);
});
