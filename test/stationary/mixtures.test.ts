import { expect, test } from "vitest";
import { InputError, solve } from "../../src/index.ts";
import { failureOf } from "../support/helpers.ts";
import { GRAVITY, MANAKOV, MISCIBLE, states, THERMAL, trapped } from "../support/mixtures.ts";
import { expectShape } from "../support/stationary.ts";

const sech = (x) => 1 / Math.cosh(x);
test.each([{ mass: 12 }, { mu: -4 }])("the nonlocal soliton follows from %j", async (given) => {
  const { fields, warnings } = await solve({ ...THERMAL, tolerance: 1e-10, initial: states(given) });
  expect([fields.u.stationary.mu, fields.n.stationary, warnings]).toEqual([expect.closeTo(-4, 10), null, []]);
  expectShape(fields.u, (x) => 3 * sech(x) ** 2, 8);
  expectShape(fields.n, (x) => 6 * sech(x) ** 2, 8);
});

test("a star held by its own gravity obeys the virial theorem", async () => {
  const { fields, observables, warnings } = await solve({
    ...GRAVITY,
    tolerance: 1e-10,
    initial: states({ mass: 1 }),
    observables: { kinetic: "|u_x|^2/2" },
  });
  expect(fields.u.stationary.mu).toBeCloseTo(-3 * observables.initial.kinetic.re, 9);
  expect([fields.u.stationary.mu, warnings]).toEqual([expect.closeTo(-0.16277, 5), []]);
});

test("a follower that leaves no energy gives the state of the equation that it stands for", async () => {
  const line = { domain: [-30, 30], tolerance: 1e-8 };
  const equation = { u: "i u_t + u_xx + n/(1 + n) u = 0", n: "n = |u|^2" };
  const { stationary } = await solve({ ...line, nonlinearity: "s/(1 + s)", initial: { stationary: { mass: 10 } } });
  expect((await solve({ ...line, equation, initial: states({ mass: 10 }) })).stationary.mu).toBeCloseTo(
    stationary.mu,
    9,
  );
});

test.each([{ mass: 1.28 }, { mu: -1 }])("Manakov's soliton follows from one mass and %j", async (given) => {
  const { fields, warnings } = await solve({ ...MANAKOV, tolerance: 1e-10, initial: states({ mass: 0.72 }, given) });
  expect([fields.u.stationary.mu, fields.v.stationary.mu]).toEqual([expect.closeTo(-1, 10), expect.closeTo(-1, 10)]);
  expect(warnings).toEqual([]);
  expectShape(fields.u, (x) => 0.6 * sech(x), 8);
  expectShape(fields.v, (x) => 0.8 * sech(x), 8);
});

test("a field that asks for no state is absent from that of the others", async () => {
  const initial = { u: "exp(-x^2)", v: { stationary: { mass: 1 } } };
  const { fields } = await solve({ ...trapped([MISCIBLE[0], [8, 0]]), tolerance: 1e-8, initial });
  expect([fields.u.stationary, fields.v.stationary.mu]).toEqual([null, expect.closeTo(0.5, 10)]);
});

test.each([
  [{ u: "i u_t + u_xx + v = 0", v: "i v_t + v_xx + u = 0" }, /initial.u.stationary: .*depends on the phase/],
  [{ u: "i u_t + u_xx + i |v|^2 u = 0", v: "i v_t + v_xx = 0" }, /equation.u: must be real/],
  [{ u: "i u_t + u_xx = 0", v: "i v_t + (1 - i) v_xx = 0" }, /initial.v.stationary: needs a real dispersion/],
  [
    { u: "i u_t + u_xx + R u = 0", v: "i v_t + v_xx = 0", R: "R_xx + R_x + R = |u|^2" },
    /odd order in the equation of R/,
  ],
])("%j is refused", async (equation, reason) => {
  const failure = await failureOf(() =>
    solve({ domain: [-9, 9], equation, initial: states({ mass: 1 }, { mass: 1 }) }),
  );
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(reason);
});
