import { describe, expect, test } from "vitest";
import { complexExpression } from "../../src/problem/expression/compile.ts";
import { evaluator } from "../../src/problem/expression/real.ts";
import { resolveParameters } from "../../src/problem/numbers.ts";
import { failureOf, largestGap } from "../support/helpers.ts";

const compile = (text, parameters = {}, variables = ["x", "t"]) =>
  complexExpression(text, { path: "initial", variables, parameters: resolveParameters(parameters) });

function expectValue(text, parameters, value) {
  const { re, im } = compile(text, parameters);
  expect(largestGap(evaluator([re, im])({ x: 3, t: 0.5 }), value)).toBeLessThan(1e-14);
}

test.each([
  ["1j", [0, 1]],
  ["1-2j", [1, -2]],
  ["(1.5e-1+.5J)", [0.15, 0.5]],
  ["1.j*x + 2e+1j", [0, 23]],
  ["1/2j", [0, -0.5]],
  ["2j**2", [-4, 0]],
  ["e**1j", [Math.cos(1), Math.sin(1)]],
  ["exp(-1j*x)", [Math.cos(3), -Math.sin(3)]],
  ["2j x", [0, 6]],
])("%s has Python's value", (text, value) => expectValue(text, {}, value));

describe("parameters", () => {
  test.each([
    ["a", { a: "2*b + c", b: "c^2", c: 3 }, [21, 0]],
    ["a", { a: "2b(1 + b)", b: 2 }, [12, 0]],
    ["e3 + D", { D: "a", a: "2e3 + 1.0D+3", e3: "a" }, [6000, 0]],
    ["2j + j", { j: 5 }, [15, 0]],
    ["a", { a: "2j", j: 5 }, [10, 0]],
    ["2j + j", { j: "1j" }, [0, 3]],
    ["a1j", { a1j: 4 }, [4, 0]],
    ["erf + erf(x) + erfc", { erf: 2, erfc: 1 }, [9, 0]],
    ["abs(u)^2 + ux + ix", { u: 2, ux: 3, ix: 1 }, [8, 0]],
  ])("%s with %j", expectValue);

  test("Fortran's exponent is not taken for a parameter d, nor that for an exponent", () =>
    expect(() => compile("2d-1", { d: 3 })).toThrow("write 2e-1 or 2*d-1"));

  test("the longest chain resolves from its far end", () => {
    const chain = Array.from({ length: 1000 }, (_, n) => [`p${n}`, n < 999 ? `p${n + 1} + 1` : 0]);
    expectValue("p0", Object.fromEntries(chain), [999, 0]);
  });

  test.each([
    [{ a: "a + 1" }, "cycle a → a"],
    [{ a: "b", b: "2c", c: "sin(b)" }, "parameters.b: is defined through itself, in the cycle b → c → b"],
    [{ a: "b", b: "q" }, 'parameters.b: unknown name "q"'],
    [{ sin: 1 }, "already has a meaning"],
  ])("%j is refused", (parameters, message) => expect(() => resolveParameters(parameters)).toThrow(message));
});

describe("another notation is refused with the spelling that works", () => {
  test.each([
    ["np.exp(x)", "exp(x)"],
    ["np.exp(-x**2 + 1j*np.pi*x)", "exp(-x^2 + 1j*pi*x)"],
    ["numpy.where(x > 0, np.arctan(x), 1e-3)", "if(x > 0, atan(x), 1e-3)"],
    ["Math.PI*scipy.special.erf(x)", "pi*erf(x)"],
    ["Exp[x]", "exp(x)"],
    ["Sech[x] E^(I Pi x)", "sech(x) exp(i pi x)"],
    ["e^{ix}", "exp(i*x)"],
    [String.raw`$\frac{1}{\sqrt{2}} e^{-x^{2}}$`, "((1)/(sqrt(2))) exp(-x^2)"],
    ["exp(ix)", "exp(i*x)"],
    ["exp(2ix - iwt)", "exp(2i*x - i*w*t)"],
    ["isin(x)", "i*sin(x)"],
    ["exp(-x.^2).*x", "exp(-x^2)*x"],
    ["exp.(im*x)", "exp(i*x)"],
    ["exp(j*x)", "exp(i*x)"],
    ["e^-iqx", "exp(-i*q*x)"],
    ["e^-qx^2", "exp(-q*x^2)"],
    ["1/2qw", "1/(2q*w)"],
    ["√2 x", "sqrt(2) x"],
  ])("%s", (text, spelling) => expect(() => compile(text, { q: 2, w: 1 })).toThrow(`did you mean "${spelling}"?`));

  test.each([
    ["|u|^2", "s"],
    ["2|ψ|² - |ψ|^4", "2s - s^2"],
    ["abs(u)^2", "s"],
    ["np.abs(psi)**2/(1 + Abs[u])", "s/(1 + sqrt(s))"],
    ["u*conj(u)", "s"],
  ])("%s in f", async (text, spelling) => {
    const { message } = await failureOf(() => compile(text, {}, ["s"]));
    expect(message).toContain("s is |u|²");
    expect(message).toContain(`did you mean "${spelling}"?`);
  });

  test("a guess that fails too is not offered", async () => {
    expect(() => compile("|u|^2*u", {}, ["s"])).toThrow("s is |u|²");
    expect(() => compile("np.exp(y)")).toThrow('spelt "exp(y)", it has another fault: unknown name "y"');
    expect((await failureOf(() => compile("exp(iqx)"))).reason).toBe(
      'unknown name "iqx"; expected one of x, t, pi, e, i; a product is written i*q*x',
    );
  });
});
