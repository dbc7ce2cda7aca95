import { expect, test } from "vitest";
import { conservationOf } from "../../../src/problem/equation/conservation.ts";
import { readSystem } from "../../../src/problem/equation/read.ts";
import { resolveProblem } from "../../../src/problem/problem.ts";
import { contextOf } from "./support.ts";

/** M, P and E are kept; H says that there is an energy, and G that a common phase changes nothing. */
function letters(system, context) {
  const { mass, momentum, energy, hasEnergy, isPhaseInvariant } = conservationOf(system, context);
  return [..."MPEHG"].filter((_, n) => [mass, momentum, energy, hasEnergy, isPhaseInvariant][n]).join("");
}

function expectKept(equation, kept, options = {}) {
  const context = contextOf(options);
  expect(letters(readSystem(equation, context), context)).toBe(kept);
}

const nls = (terms, field = "u") => `i ${field}_t + ${field}_xx + ${terms} = 0`;
const RADIAL = { radial: 3, periodic: false, domain: [0, 10] };

test.each([
  ["2s u", "MPEHG"],
  ["s/(1 + s) u + i a u_x + i u_xxx - u_xxxx", "MPEHG"],
  ["s u - x^2 u", "MEHG"],
  ["cos(t) u_xx + exp(-t) s u", "MPHG"],
  ["dx((1 + (x > 0)) u_x)", "MEHG"],
  ["x^2 u_xx + 2x u_x", "MEHG"],
  ["x^2 u_xx", "G"],
  ["i x^2 u_x + i x u", "MEHG"],
  ["i sin(x) u_x", "G"],
  ["2s u + i eps (u_xxx + 6 s u_x)", "MPEHG"],
  ["i dx(s u)", "MG"],
  ["s u + i a dx(s u) - b u dx(s)", "MG"],
  ["u dx(dx(s))", "MPEHG"],
  ["u dx(dx(sqrt(1 + s)))", "MG"],
  ["conj(u)", "PEH"],
  ["1", "PEH"],
  ["i a u", "G"],
  ["-i u_xx", "G"],
  ["-i u/(1 + integral(s))", "G"],
  ["u integral(re(u))", "M"],
  ["i u/s", "G"],
  // Faint, late and narrow terms count like any others.
  ["i dx(s u) + 1e-20 i s u", "G"],
  ["i (t > 1.999999) u", "G"],
  ["i exp(-1e12 (x - 3)^2) s u", "G"],
  ["i (x > 9.99999) s u_x", "G"],
  ["i (|x - 50| + x - 50) u", "G"],
  ["i (s > 1e40) u", "G"],
])("the Schrödinger equation with %s keeps %s", (terms, kept) => expectKept(nls(terms), kept));

test.each([
  ["Manakov", { u: nls("(s + |v|^2) u"), v: nls("(s + |v|^2) v", "v") }, "MPEHG"],
  ["unequal cross phases", { u: nls("2|v|^2 u"), v: nls("s v", "v") }, "MG"],
  ["mixing", { u: nls("v^2 conj(u) exp(-i a t)/3"), v: nls("u^2 conj(v) exp(i a t)/3", "v") }, "MPHG"],
  ["exchange", { u: nls("a v"), v: nls("a u", "v") }, "MPEHG"],
  ["unequal exchange", { u: nls("a v"), v: nls("b u", "v") }, "G"],
  ["spin and orbit", { u: nls("v_x"), v: nls("-u_x", "v") }, "MPEHG"],
  ["second harmonics, by photons", { u: nls("conj(u) v"), v: nls("u^2/2", "v") }, "PEH"],
  ["second harmonics, by power", { u: nls("conj(u) v"), v: nls("u^2", "v") }, "M"],
  ["a thermal medium", { u: nls("n u"), n: "n - n_xx/4 = s" }, "MPEHG"],
  ["a thermal medium heated otherwise", { u: nls("n u"), n: "n - n_xx/4 = s^2" }, "MG"],
  ["Raman's response", { u: nls("R u"), R: "R_xx + 2 R_x + 5 (R - s) = 0" }, "MG"],
  ["a follower of order 0", { u: nls("n u"), n: "(1 + s) n = s" }, "MPEHG"],
  ["an absorber", { u: nls("i n u"), n: "n - n_xx = s" }, "G"],
  ["a complex follower", { u: nls("n u"), n: "n - n_xx = u^2" }, ""],
])("%s", (_, equation, kept) => expectKept(equation, kept));

test("a coefficient that is small beside its own terms is not taken for zero", () =>
  expectKept(nls("i (x - 1000)^8 u"), "G", { domain: [995, 1005] }));

test("radial equations keep no momentum", () => {
  expectKept("i u_t + laplacian(u) + s u = 0", "MEHG", RADIAL);
  expectKept({ u: "i u_t + laplacian(u) = V u", V: "laplacian(V) = s" }, "MEHG", RADIAL);
  expectKept("i u_t + laplacian(u) + i x u_x + 1.5i u = 0", "MEHG", RADIAL);
  expectKept("i u_t + u_xx = 0", "G", RADIAL);
  expectKept("i u_t + laplacian(u) + i u_x = 0", "G", RADIAL);
});

test("KdV keeps the integral of |u|² for real data alone", () => {
  expectKept("u_t + 6 u u_x + u_xxx = 0", "");
  expectKept("u_t + 6 u u_x + u_xxx = 0", "MP", { hasRealData: true });
  expectKept("u_t + u u_x = u_xx", "P", { hasRealData: true });
  expectKept(nls("i u u_x"), "", { hasRealData: true });
});

test.each([
  [{ nonlinearity: (s) => s }, "MPEHG"],
  [{ nonlinearity: "s", potential: "x^2", source: "t" }, "H"],
  [{ potential: (x) => ({ re: 0, im: x > 5 ? -1 : 0 }) }, "G"],
])("the short form %#", (keys, kept) => {
  const problem = resolveProblem({ ...keys, domain: [-10, 10], initial: 1, time: { end: 2 } });
  expect(letters(problem, contextOf())).toBe(kept);
});
