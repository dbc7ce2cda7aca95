import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { SEED } from "../support/arbitraries.ts";
import { formulas, POINT, printed, STYLES, valueOfFormula } from "../support/formulas.ts";
import { expectNear, isNear, PLACES } from "../support/reading.ts";

const { x, t, a } = POINT;
const placesOf = (text) => Object.entries(PLACES).filter(([name]) => name !== "expression" || !/\bu\b|\du/.test(text));

/** The value, or else the quoted part of the text and the spellings that are offered for it. */
function outcome(read, text) {
  try {
    return { value: read(text) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [, part, advice] = /, in "(.*?)"(?::|; for a product,) write (.*)$/.exec(error.reason) ?? [];
    return { reason: error.reason, part, spellings: advice?.split(" or ") };
  }
}

describe.each(Object.entries(PLACES))("a random %s", (place, read) => {
  const samples = formulas(place === "expression" ? ["s"] : ["s", "u"], SEED, 120);

  test.each(Object.entries(STYLES))("reads back in the style %s", (name, style) => {
    let refused = 0;
    for (const formula of samples) {
      const text = printed(formula, style);
      const { value, reason } = outcome(read, text);
      if (value) expectNear(value, valueOfFormula(formula), text);
      else {
        expect(reason, text).toMatch(/is ambiguous|takes no arguments|a star may be|read in two ways/);
        refused++;
      }
    }
    // Factors side by side may be refused as ambiguous, and so may u*-1.
    expect(refused / samples.length).toBeLessThanOrEqual({ code: 0.03, paper: 0.15, tight: 0.2 }[name] ?? 0);
  });
});

test.each([
  ["e^-x^2 sin(x)", Math.exp(-x * x) * Math.sin(x)],
  ["e^(-a x)(1 + x)", Math.exp(-a * x) * (1 + x)],
  ["e^-x² e^-t + e^2 x + e²x + e^-2*x", Math.exp(-x * x - t) + (2 * Math.E ** 2 + Math.E ** -2) * x],
  ["e^x/2 + e^-x/2 + e^-x/(1 + e^-x)", Math.cosh(x) + 1 / (1 + Math.exp(x))],
  ["e**-x**2/2", Math.exp(-x * x) / 2],
  ["e^-x^2/sqrt(pi)", Math.exp(-x * x) / Math.sqrt(Math.PI)],
  ["x^2(1 - x) + x^a(1 - x)^t", x * x * (1 - x) + x ** a * (1 - x) ** t],
  ["10^-3(1 + x) + 10⁻³x + x²³", 1e-3 * (1 + 2 * x) + x ** 23],
  ["2πx|t - 1|", 2 * Math.PI * x * (1 - t)],
  ["1/2 x^2 + 1/pi^(1/4) exp(-x)", (x * x) / 2 + Math.exp(-x) / Math.PI ** 0.25],
  ["s(1 - s) + s(1 + x^2) + s(x > 0) + s(x - 1)^2", POINT.s * (3 - POINT.s + x * x + (x - 1) ** 2)],
  ["|u|^2(x - 1) + 1/2(1 - s)s + 1/a^2 (1 + s)", POINT.s * (x - 0.5 - POINT.s / 2) + (1 + POINT.s) / a ** 2],
  ["re(s/(1 + s)u + e^-|x|u + |u|^2u)", POINT.u[0] * (POINT.s / (1 + POINT.s) + Math.exp(-x) + POINT.s)],
  ["not t > 2", 1],
  ["not t > 0.25", 0],
  ["not t - 1 > 0 and x > 0", 1],
  ["x*not t > 2", x],
  ["not (t > 1)*x", x],
  ["not (t > 1)*x > 0.9", 0],
  ["a*(1 + 5%) + 10%*x", 1.05 * a + x / 10],
])("%s is read as on paper", (text, value) => {
  for (const [, read] of placesOf(text)) expectNear(read(text), [value, 0], text);
});

describe("what can be read in two ways is refused, with spellings that work", () => {
  // After the text come the meanings of the spellings, written out.
  test.each([
    ["e^i(x-t)", "exp(i)*(x-t)", "exp(i*(x-t))"],
    ["e^-2(x-1)^2", "exp(-2)*(x-1)^2", "exp(-2*(x-1)^2)"],
    ["e^-πx²", "exp(-pi)*x^2", "exp(-pi*x^2)"],
    ["e^-a|x|", "exp(-a)*abs(x)", "exp(-a*abs(x))"],
    ["e^iπ", "exp(i)*pi", "-1"],
    ["3e^2πi", "3*exp(2)*pi*i", "3"],
    ["e^-i a t", "exp(-i)*a*t", "exp(-i*a*t)"],
    ["e^-a t", "exp(-a)*t", "exp(-a*t)"],
    ["e^i sin(x)", "exp(i)*sin(x)", "exp(i*sin(x))"],
    ["e^-(x-1)(x+1)", "exp(1-x)*(x+1)", "exp(1-x^2)"],
    ["e^-x^2/2", "exp(-x^2)/2", "exp(-x^2/2)"],
    ["e^-i*a*t", "exp(-i)*a*t", "exp(-i*a*t)"],
    ["e^-t/a", "exp(-t)/a", "exp(-t/a)"],
    ["2^-4(x-1)^2", "(x-1)^2/16", "pow(2, -4*(x-1)^2)"],
    ["x^2t", "x*x*t", "pow(x, 2*t)"],
    ["e^i|u|^2 u", "exp(i)*s*u", "exp(i*s)*u"],
    ["1/2pi", "pi/2", "1/(2*pi)"],
    ["a/x/2 t", "a*t/(2*x)", "a/(2*x*t)"],
    ["1/(1+x^2)(1+a)", "(1+a)/(1+x^2)", "1/(1+x^2)/(1+a)"],
    ["u/(1+x^2)(1+|u|^2)", "u*(1+s)/(1+x^2)", "u/(1+x^2)/(1+s)"],
    ["u/(1+x^2) (1+|u|^2)", "u*(1+s)/(1+x^2)", "u/(1+x^2)/(1+s)"],
    ["1/(1+x^2)(1+s) u", "u*(1+s)/(1+x^2)", "u/(1+x^2)/(1+s)"],
    ["u/(1+x^2)|u|", "u*abs(u)/(1+x^2)", "u/(1+x^2)/abs(u)"],
    ["u/sqrt(x)sqrt(1+s)", "u*sqrt((1+s)/x)", "u/sqrt(x*(1+s))"],
    ["conj(u)(-x)", "-x*conj(u)"],
    ["conj(u)(a - x)", "(a - x)*conj(u)"],
    ["conj(u)(a - x)^2", "(a - x)^2*conj(u)"],
    ["abs(u(0))^2", "0"],
    ["s(0)", "0"],
    ["u(1)", "u"],
    ["u(t - 1)", "(t - 1)*u"],
    ["|u|^2(pi/2)", "s*pi/2"],
    ["a(x)", "a*x"],
    ["not (t + 1) > 2", "1"],
  ])("%s", (text, ...meanings) => {
    for (const [, read] of placesOf(text)) {
      const { part, spellings, reason } = outcome(read, text);
      expect(spellings, reason).toHaveLength(meanings.length);
      for (const [n, spelling] of spellings.entries())
        expectNear(read(text.replace(part, spelling)), PLACES.observable(meanings[n]), spelling);
    }
  });

  test("so it is in random text, where the first spelling is the product", () => {
    let advised = 0;
    for (const formula of formulas(["s", "u"], SEED, 500)) {
      let text = printed(formula, STYLES.tight);
      // A message cuts a longer part short, and " or " parts its spellings.
      if (text.length > 50 || text.includes(" or ")) continue;
      let result = outcome(PLACES.observable, text);
      for (let round = 0; round < 20 && result.spellings && /ambiguous|arguments/.test(result.reason); round++) {
        text = text.replace(result.part, result.spellings[0]);
        result = outcome(PLACES.observable, text);
        advised++;
      }
      if (result.value) expect(isNear(result.value, valueOfFormula(formula)), text).toBe(true);
      else expect(result.reason, text).toMatch(/a star may be|read in two ways/);
    }
    expect(advised).toBeGreaterThan(30);
  });
});

test.each([
  ["(x + 1)2", "expected ^ or * before the number"],
  ["x.5", "expected ^ or * before the number"],
  ["2e-x", "expected the digits of an exponent"],
  ["x + 10%", "a percentage in a sum is ambiguous"],
  ["x % 2", "mod(a, b)"],
  ["x²^3", 'found "^"'],
  ["(x, t)", "a comma may only part the arguments"],
  ["x +", "expected a value"],
  ["u* u", "a star may be a conjugate"],
])("%s is refused", (text, message) => {
  for (const [, read] of placesOf(text)) expect(() => read(text)).toThrow(message);
});
