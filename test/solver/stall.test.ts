import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { failureOf } from "../support/helpers.ts";

const TRAP = { domain: [0, 30], time: { end: 1 }, tolerance: 1e-4 };
const withPole = (m: number) => ({
  ...TRAP,
  radial: 2,
  equation: `i u_t + laplacian(u) - ${m}^2 u/x^2 - x^2 u = 0`,
  exact: `x^${m} exp(-x^2/2 - ${2 + 2 * m}i t)`,
});

test("a pole that no cells resolve ends the run, with a cure that works", async () => {
  const { code, message } = await failureOf(() => solve(withPole(0.1)));
  expect(code).toBe("step-too-small");
  expect(message).toMatch(/pole at x = 0,.* over x\^0\.1, .* radial: 2\.2;/);
  const { error } = await solve({ ...TRAP, radial: 2.2, potential: "x^2", exact: "exp(-x^2/2 - 2.2i t)" });
  expect(error.l2).toBeLessThan(1e-4);
});

test.each([0.5, 1, 1.5])("a pole where the solution goes like x^%d is solved", async (m) =>
  expect((await solve(withPole(m))).error.l2).toBeLessThan(2e-4),
);

test("a wave whose slope follows ends the run, with cures that work", async () => {
  const wave = {
    domain: [0, "2pi"],
    equation: { u: "u_t = v", v: "v_t = w_x", w: "w = u_x" },
    initial: { u: "exp(cos(x))", v: 0 },
    exact: { u: "(exp(cos(x - t)) + exp(cos(x + t)))/2" },
    time: { end: 1 },
  };
  const { code, message } = await failureOf(() => solve({ ...wave, tolerance: 1e-6 }));
  expect([code, message]).toEqual(["step-too-small", expect.stringMatching(/equation of v .* w_t = v_x/)]);
  const evolving = {
    equation: { ...wave.equation, w: "w_t = v_x" },
    initial: { ...wave.initial, w: "-sin(x) exp(cos(x))" },
    tolerance: 1e-6,
  };
  for (const cure of [evolving, { cells: 16, degree: 8 }])
    expect((await solve({ ...wave, ...cure })).fields.u.error.l2).toBeLessThan(3e-6);
});
