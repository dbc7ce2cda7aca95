import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { complexExpression } from "../../src/problem/expression/compile.ts";
import { evaluator } from "../../src/problem/expression/real.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { values as REFERENCE } from "../extended/reference-values.json";

const compile = (text) => complexExpression(text, { path: "exact", variables: ["x"], parameters: new Map() });
const RING = { domain: [0, "2pi"], time: { end: 1 } };

test.each(Object.entries(REFERENCE).filter(([formula]) => /\b([scd]n|ellipk)\(/.test(formula)))(
  "%s agrees with mpmath in doubles",
  (formula, cases) => {
    const at = evaluator([compile(formula).re]);
    for (const [x, value] of cases) expect(Math.abs(at({ x: Number(x) })[0] / Number(value) - 1)).toBeLessThan(2e-14);
  },
);

test("dn keeps its digits where it is least, as m nears 1", () => {
  const m = "1 - 2^-50";
  expect(evaluator([compile(`dn(ellipk(${m}), ${m})`).re])({})[0] * 2 ** 25).toBeCloseTo(1, 13);
});

test("a dnoidal wave is a solution to the tolerance", async () => {
  const { error, warnings } = await solve({
    parameters: { m: 0.9 },
    nonlinearity: "2s",
    exact: "dn(x, m) exp(i*(2 - m)*t)",
    domain: [0, "2ellipk(m)"],
    time: { end: 1 },
    tolerance: 1e-9,
  });
  expect(error.l2).toBeLessThan(1e-9);
  expect(warnings).toEqual([]);
});

test.each([
  ["sn(x, x)", "sn needs a constant parameter m"],
  ["cn(x, 1)", "cn needs a parameter with 0 ≤ m < 1, but m is 1"],
  ["ellipk(-0.1)", "0 ≤ m < 1"],
  ["dn(i x, 0.5)", "dn needs real arguments"],
  ["sn(x)", "sn takes 2 arguments"],
])("%s is refused", (text, message) => expect(() => compile(text)).toThrow(message));

test.each([
  [{ parameters: { sn: 2, dn: "dn(0, 0.5)" }, equation: "i u_t = sn(dn + x) u", initial: 1 }, 3],
  [{ definitions: { cn: "cn(x, 0)" }, potential: "cn", initial: 1 }, Math.cos(0.5)],
  [{ equation: { cn: "i cn_t = cn (1 + x)" }, initial: "cn(x, 0.5)" }, 1.5],
  [{ variables: { x: "sn" }, equation: "i u_t = sn u", initial: 1 }, 0.5],
  [{ variables: { x: "n" }, equation: "i u_t = dn(n^2) u", initial: 1 }, 1],
])("a problem's own names hide these functions: %j", (keys, value) => {
  const { steady } = resolveProblem({ ...RING, ...keys }).fields[0].potential;
  expect(evaluator([steady.re])({ x: 0.5 })[0]).toBeCloseTo(value, 14);
});
