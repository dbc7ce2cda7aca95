import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/errors.ts";
import { failureOf } from "../../support/helpers.ts";
import { read } from "./support.ts";

describe("an error points at the term", () => {
  test.each([
    ["gama s u", 'unknown name "gama", in "gama s u"; did you mean "gamma"?'],
    ["w_x", 'unknown field "w"'],
    ["u_yy", "derivatives are along x and t"],
    ["u_tt", "second order in t"],
    ["u_xt", "mixed derivative"],
    ["dx(u_t)", "mixed derivative"],
    ["dt(s)", "takes only the field itself"],
    ["u_xxxxxxxxxxxxx", "up to order"],
    ["dx(u_xxxxxxxxxxxx)", "up to order"],
    ["dx(dx(dx(dx(s u_x))))", "up to order 4"],
    ["x u_t", "u_t may only be multiplied by a constant"],
    ["s u_t", "u_t may only be multiplied by a constant"],
    ["s u_xx", "u_xx may only stand in a linear term"],
    ["conj(u_xx)", "u_xx may only stand in a linear term"],
    ["i x u_xxx", "may depend on t, but not on x"],
    ["dx(dx(x u_xx))", "may depend on t, but not on x"],
    ["dx(sign(x)) u", "differentiates a jump"],
    ["dx(x > t)", "differentiates a jump"],
    ["dx(dx((x > 1) u))", "differentiates a jump"],
    ["u/zero", "division by zero"],
    ["log(zero) u", "not a finite number"],
    ["max(u, 1)", "needs real arguments"],
    ["sech x", "sech is a function"],
    ["x > 0", "must stand inside brackets"],
    ["|u|x|u|", "can be read in two ways"],
    ["||u||", "a norm is sqrt(integral"],
    ["|u|2", "expected ^ or *"],
    ["x/2 pi", "write (x/2) pi or x/(2 pi)"],
    ["x^2/2 a^2", "write (x^2/2) a^2 or x^2/(2 a^2)"],
    ["1/(x)(a)", "quotient is ambiguous"],
    ["1/2a", "quotient is ambiguous"],
    ["u/2|u|", "quotient is ambiguous"],
    ["|u|^2sigma", "exponent is ambiguous"],
    ["e^2u", "exponent is ambiguous"],
    ["u(-x)", "u takes no arguments"],
    ["a(x)", "a takes no arguments"],
    ["u*", "write conj(…)"],
    ["2i u_xx", "diffuses backward"],
    ["u_xxx", "missing or extra i"],
    ["u_x", "missing or extra i"],
  ])("%s", async (term, message) => {
    const text = `i u_t + u_xx + π s² u + ${term} + 1 = 0`;
    const error = await failureOf(() => read(text));
    expect(error).toBeInstanceOf(InputError);
    expect(error.path).toBe("equation");
    expect(error.message).toContain(message);
    expect(error.message).toContain(JSON.stringify(term));
    expect(text.slice(...error.range)).toBe(term);
  });
});

test.each([
  ["i u_t + u_xx", 'expected one "="'],
  ["", 'expected one "="'],
  ["i u_t = u_xx = 0", "here is a second"],
  ["i u_t =", "is empty"],
  ["i u_t + (u = 0", "not closed"],
  ["i u_t + u) = 0", "not opened"],
  ["i u_t + |u = 0", "do not pair up"],
  ["i u_t + = 0", "equation: "],
  ["zero u_t = u", "the factor of u_t is 0"],
  ["u_xx + s u = 0", "no field evolves"],
  ["i A_t + A_xx = 0", "equation: {A: …}"],
  [`u_t = ${"(".repeat(200)}u${")".repeat(200)}`, "nests more than"],
  [`u_t = ${"u + ".repeat(3000)}u`, "the limit is 10000"],
  [{}, "at least one field"],
  [{ u: "u_t = v", v: "v_t = u_t" }, "equation.v: the equation of v may not hold u_t"],
  [{ u: "u_t = v_xx", v: "v_t = u" }, "v_xx may only stand in the equation of v"],
  [{ u: "u_t = dx(x v_x)", v: "v_t = u" }, "v_xx may only stand in the equation of v"],
  [{ pump: "pump_t = pmup_x" }, 'unknown field "pmup", in "pmup_x"; did you mean "pump"?'],
  [{ A: "A_t = s A" }, "there is no field u"],
  [{ u: "u_t = n", n: "n^2 = s" }, "must be linear in n"],
  [{ u: "u_t = n", n: "n + |n| = s" }, "must be linear in n"],
  [{ u: "u_t = n", n: "n + dx(s n) = s" }, "no field inside its derivatives"],
  [
    { u: "u_t = n", n: "s n - n_xx = s" },
    'in "s n"; its equation has a derivative, so its coefficients may depend on x and t',
  ],
  [{ u: "u_t = n", n: "n + n_xxx = s" }, "order 2 at most"],
  [{ u: "u_t = n", n: "s = 1" }, "does not hold n"],
  [{ u: "u_t = n", n: "(2 + cos(x)) n_xx = s" }, "equation.n: the equation of n is singular"],
  [{ u: "u_t = n", n: "n = m", m: "m = n + s" }, "n → m → n"],
  [Object.fromEntries(Array.from({ length: 17 }, (_, n) => [`u${n}`, `u${n}_t = 0`])), "the limit is 16"],
])("refusal %#", (equation, message) => expect(() => read(equation)).toThrow(message));

test.each("a sin pi i x t s dx integral u_x edges weights spectrum __proto__ 2u".split(" "))(
  "no field is called %s",
  (name) => expect(() => read({ u: "u_t = 0", [name]: "0 = 0" })).toThrow(new RegExp(`^equation.${name}: .*name`)),
);

test.each(["u_tt", "u_xt", "u_xxxxxxxxxxxxx"])("%s is not guessed to be a product", async (term) =>
  expect((await failureOf(() => read(`u_t = i u_xx + i ${term}`))).message).not.toMatch(/did you mean|spelt/),
);

test("a parameter may not hide a field or a derivative", () => {
  expect(() => read("u_t = u", { parameters: { u: 1 } })).toThrow("is also a parameter");
  expect(() => read("u_t = u_x", { parameters: { u_x: 1 } })).toThrow("parameters.u_x");
  expect(() => read("u_t = dx (u)", { parameters: { dx: 1 } })).toThrow("dx is both");
  expect(read("u_t = dt u", { parameters: { dt: 1 } }).fields).toHaveLength(1);
});

describe("another notation is refused with the spelling that works", () => {
  test.each([
    [String.raw`i\partial_t u + \partial_x^2 u = 0`, "i u_t + u_xx = 0"],
    [String.raw`i\frac{\partial \psi}{\partial t} = -\frac{\partial^2 \psi}{\partial x^2}`, "i u_t = - u_xx"],
    ["i ∂u/∂t + ∂²u/∂x² + |u|²u = 0", "i u_t + u_xx + |u|^2 u = 0"],
    ["i du/dt + d^2u/dx^2 = 0", "i u_t + u_xx = 0"],
    ["i∂_t u + i∂_x(s u) = 0", "i u_t + i dx(s u) = 0"],
    ["i u_t + i (|u|^2 u)_x + u (s)_xx = 0", "i u_t + i dx(|u|^2 u) + u dx(dx(s)) = 0"],
    ["i u_t + i d/dx(s u) + (s u)* u = 0", "i u_t + i dx(s u) + conj(s u) u = 0"],
    [String.raw`i u_t + i \frac{\partial}{\partial x}\left(s u\right) = 0`, "i u_t + i dx(s u) = 0"],
    ["i u_t + u'' = 0", "i u_t + u_xx = 0"],
    ["iu_t + u_{xx} = 0", "i*u_t + u_xx = 0"],
    ["iut + uxx == 0", "i u_t + u_xx = 0"],
    ["i u_t + u^2 u* + u = 0", "i u_t + u^2 conj(u) + u = 0"],
    ["i u_t + u^* u^2 = 0", "i u_t + conj(u) u^2 = 0"],
    [String.raw`i u_t + \bar u + \overline{u} + ū = 0`, "i u_t + conj(u) + conj(u) + conj(u) = 0"],
    ["i ψ_t + ∇²ψ + [1 - |ψ|⁴]ψ = 0", "i u_t + laplacian(u) + (1 - |u|^4)u = 0"],
    ["i u_t + Δu = u(x, t)", "i u_t + laplacian(u) = u"],
  ])("%s", (text, spelling) => expect(() => read(text)).toThrow(`did you mean "${spelling}"?`));
});

describe("short waves", () => {
  test.each([
    ["u_t = -u_xx", {}, "diffuses backward"],
    ["u_t = u_xx + u_xxxx", {}, 'ill posed, in "u_xxxx"'],
    ["u_t = u_xx", { end: -1 }, "when the run goes backward"],
    ["u_t = (1.9 - t) u_xx", {}, "at t = 1.9"],
    ["u_t = dx(if(|x - 3| < 1e-4, -1, 1) u_x)", {}, "at x = 3"],
    ["u_t = u_xx + i u_xxx", {}, "no higher derivative"],
    ["u_t = i u_x", { periodic: false }, "no higher derivative"],
  ])("%s with %j amplifies them", (text, options, message) => expect(() => read(text, options)).toThrow(message));

  test.each([
    ["u_t = -u_xx", { end: -1 }],
    ["u_t = (2.1 - t) u_xx", {}],
    ["u_t = u_xx + i u_x", {}],
    ["u_t = i u_xxx - u_xxxx", {}],
    ["i u_t + exp(i pi) u_xx = 0", {}],
    ["i u_t + u_xx + 2 u_x/x = 0", { periodic: false, domain: [1, 5] }],
  ])("%s with %j does not", (text, options) => expect(read(text, options).fields).toHaveLength(1));
});
