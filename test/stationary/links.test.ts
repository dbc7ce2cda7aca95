import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { failureOf } from "../support/helpers.ts";

const TRAP = { initial: { stationary: { mass: 1 } }, domain: [-7, 7], boundary: "dirichlet", cells: 12, degree: 10 };

const pair = (ofU, ofV) => ({ u: `i u_t = -u_xx/2 + x^2 u/2 + ${ofU}`, v: `i v_t = -v_xx/2 + x^2 v/2 + ${ofV}` });

test("a drift gives one field the phase of a plane wave", async () => {
  const { solution, stationary } = await solve({ ...TRAP, equation: "i u_t = -u_xx/2 + x^2 u/2 + 2i u_x" });
  expect(stationary.mu).toBeCloseTo(0.5 - 2, 10);
  const [first, second] = [0, 1].map((x) => solution.at(x)).map(({ re, im }) => Math.atan2(im, re));
  expect(second - first).toBeCloseTo(2, 7);
});

test("a detuned coupling shares the mass as its lowest eigenvector does", async () => {
  const { u, v } = (await solve({ ...TRAP, equation: pair("3u + 4v", "4u - 3v") })).fields;
  expect([u.stationary.mu, v.stationary.mu, u.mass.initial, v.mass.initial]).toEqual(
    [-4.5, -4.5, 0.2, 0.8].map((value) => expect.closeTo(value, 10)),
  );
});

test.each([
  [pair("i v", "i u"), { mass: 1 }, /does not keep the total mass/],
  [pair("v_x", "u_x"), { mass: 1 }, /does not keep the total mass/],
  [pair("conj(v)", "conj(u)"), { mass: 1 }, /does not turn with the common phase/],
  [pair("x v_x", "u"), { mass: 1 }, /only as a constant times/],
  [pair("v + u_xx", "u"), { mass: 1 }, /dispersions of one sign/],
  [pair("v + u_x", "u"), { mass: 1 }, /odd order/],
  [pair("v", "u"), { mu: 1 }, /^initial.stationary.mu: .*total mass/],
  [pair("v", "u"), { mass: 1, nodes: 1 }, /^initial.stationary.nodes: /],
  [pair("v - 100 |u|^6 u", "u - 100 |v|^6 v"), { mass: 1 }, /collapses/],
])("%j with %j is refused", async (equation, stationary, message) => {
  expect((await failureOf(() => solve({ ...TRAP, equation, initial: { stationary } }))).message).toMatch(message);
});
