import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Field } from "../../src/kernel/field.ts";
import { Workspace } from "../../src/kernel/workspace.ts";
import { derivative } from "../../src/problem/expression/calculus.ts";
import { complexExpression } from "../../src/problem/expression/compile.ts";
import { FUNCTIONS } from "../../src/problem/expression/functions.ts";
import { evaluator } from "../../src/problem/expression/real.ts";
import { between, SEED } from "../support/arbitraries.ts";
import { largestGap } from "../support/helpers.ts";

const compile = (text) => complexExpression(text, { path: "initial", variables: ["x", "t"], parameters: new Map() });

const inKernel = (expression, xs) =>
  Workspace.during(1, (workspace) => [...new Field(workspace, expression, 0.5).at(Float64Array.from(xs))]);

/** Both the kernel and the set-up evaluator must give the value. */
async function expectValue(text, x, [re, im = 0]) {
  const expression = compile(text);
  for (const value of [await inKernel(expression, [x]), evaluator([expression.re, expression.im])({ x, t: 0.5 })]) {
    expect(largestGap(value, [re, im]), `${text} at ${x}: ${value}`).toBeLessThanOrEqual(
      1e-14 * Math.max(1, Math.hypot(re, im)),
    );
  }
}

test.each([
  ["-x^2", [-9]],
  ["2**x**2", [512]],
  ["2^-x", [0.125]],
  ["2i*x", [0, 6]],
  ["0.4x + 1-i", [2.2, -1]],
  ["2pi", [2 * Math.PI]],
  ["2π − x²", [2 * Math.PI - 9]],
  ["1E-4*x + 1.0D-3", [0.0013]],
  ["x(1 - x)^2", [12]],
  ["exp(i(x - 3))", [1]],
  ["2exp(0) + 2e", [2 + 2 * Math.E]],
  ["x/2*t", [0.75]],
  ["x^2 t", [4.5]],
  ["(x > 2) + (x <= 2) + (1 < x < 2) + (x == 3) + (x != 3)", [2]],
  ["(x > 1 and x > 5) + 2*(x > 1 or x > 5) + 4*(not (x > 5))", [6]],
  ["if(x > 0, i, 1/0)", [0, 1]],
  ["mod(-x, 2) + min(x, 2, 5) + max(x, 4)", [7]],
  ["floor(-x/2) + ceil(x/2) + round(-x/2) + sign(-x)", [-3]],
  ["abs(x + 4i) + re(x*i) + im(conj(x*i))", [2]],
  ["sqrt(-x - 1)", [0, 2]],
  ["log(-x)", [Math.log(3), Math.PI]],
  ["(-x)^3 + (x - 3)^0.7", [-27]],
  ["i^x", [0, -1]],
  ["x^t", [Math.sqrt(3)]],
  ["log10(x + 97) + log2(x + 5)", [5]],
  ["atan2(x, -x) + arg(x*i)", [1.25 * Math.PI]],
  [`${"x + ".repeat(1999)}x`, [6000]],
])("%.40s", (text, value) => expectValue(text, 3, value));

test.each(["sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "asinh", "atanh", "exp"])(
  "%s of a real",
  (name) => expectValue(`${name}(x)`, -0.7, [Math[name](-0.7)]),
);

test("complex functions meet their definitions", async () => {
  const identities = [
    "sin(z) - (exp(i*z) - exp(-i*z))/(2i)",
    "cos(z) - (exp(i*z) + exp(-i*z))/2",
    "sinh(z) - (exp(z) - exp(-z))/2",
    "cosh(z) - (exp(z) + exp(-z))/2",
    ...["tan(z)*cos(z) - sin(z)", "tanh(z)*cosh(z) - sinh(z)", "cot(z)*tan(z) - 1", "coth(z)*tanh(z) - 1"],
    ...["sec(z)*cos(z) - 1", "csc(z)*sin(z) - 1", "sech(z)*cosh(z) - 1", "csch(z)*sinh(z) - 1"],
    ...["sqrt(z) - exp(log(z)/2)", "exp(log(z)) - z", "z^-2*z*z - 1"],
    "asin(z) + i*log(i*z + sqrt(1 - z^2))",
    "acosh(z) - log(z + sqrt(z + 1)*sqrt(z - 1))",
    "asinh(z) - log(z + sqrt(z^2 + 1))",
    ...["cos(acos(z)) - z", "tan(atan(z)) - z", "tanh(atanh(z)) - z"],
  ];
  for (const identity of identities) {
    for (const z of ["(x + 0.4i)", "(x - 1.3i)"]) {
      const values = await inKernel(compile(identity.replace(/\bz\b/g, z)), [-1.7, -0.2, 0.6, 2]);
      expect(largestGap(values, Array(8).fill(0)), identity).toBeLessThan(1e-14);
    }
  }
});

test.each([
  ["sech(x)", 0],
  ["sech(x + 2i)", 0],
  ["csch(x - i)", 0],
  ["1/cosh(x + i)", 0],
  ["abs(tanh(x + i))", 1],
  ["abs(coth(x))", 1],
  ["abs(tan(1 + i*x))", 1],
  ["sec(1 + i*x)", 0],
  ["exp(-x^2)*exp(i*x)", 0],
  ["abs(x + i*x)/abs(x)", Math.SQRT2],
  ["abs((x + i)/(x - i))", 1],
  ["abs(sqrt(x + i*x))^2/abs(x)", Math.SQRT2],
  ["abs(atan(x))", undefined],
  ["abs(asinh(x + i)) + abs(acosh(x)) + abs(asin(x)) + abs(log(x + i*x))", undefined],
])("%s stays finite for huge arguments", async (text, limit) => {
  for (const x of [-1e300, -1000, 1000, 1e300]) {
    if (limit === undefined) expect((await inKernel(compile(text), [x])).every(Number.isFinite)).toBe(true);
    else await expectValue(text, x, [limit]);
  }
});

test("the vector exp and log are within two units in the last place", async () => {
  const xs = fc.sample(
    fc.oneof(between(-745, 709), between(-1, 1), fc.double({ min: -1e-3, max: 1e-3, noNaN: true })),
    { seed: SEED, numRuns: 5000 },
  );
  for (const [name, points] of [
    ["exp", xs],
    ["log", xs.map(Math.exp)],
  ]) {
    const values = await inKernel(compile(name === "exp" ? "exp(x)" : "log(abs(x))"), points);
    const worst = points.reduce(
      (gap, x, n) => Math.max(gap, Math.abs(values[2 * n] - Math[name](x)) / Math.max(1e-307, Math.abs(Math[name](x)))),
      0,
    );
    expect(worst).toBeLessThanOrEqual(2 * Number.EPSILON);
  }
});

test("derivatives agree with differences, for every function", async () => {
  const calls = [...FUNCTIONS].map(
    ([name, { arity, realArguments, fault }]) =>
      `${name}(${fault ? ["x^2", "0.8"].slice(-arity[0]) : [realArguments ? "x^2" : "x^2 + i*x/3", "sin(x)", "x"].slice(0, arity[0])})`,
  );
  for (const text of calls) {
    const { re, im } = compile(text);
    const [before, after] = [await inKernel({ re, im }, [0.6 - 1e-5]), await inKernel({ re, im }, [0.6 + 1e-5])];
    const slope = await inKernel({ re: derivative(re), im: derivative(im) }, [0.6]);
    expect(
      largestGap(
        slope,
        after.map((value, n) => (value - before[n]) / 2e-5),
      ),
      text,
    ).toBeLessThan(1e-7);
  }
});

describe("what is not a formula is refused", () => {
  test.each([
    ["sehc(x)", 'did you mean "sech"'],
    ["y + 1", "expected one of x, t, pi, e, i"],
    ["sin", "write sin(…)"],
    ["sin(x, 1)", "takes 1 argument"],
    ["(x", "parenthesis"],
    ["", "found nothing"],
    ["1/2pi", "ambiguous"],
    ["x/2pi", "ambiguous"],
    ["e^2i", "ambiguous"],
    ["|x", "abs("],
    ["x < i", "needs real arguments"],
    ["1e999", "finite"],
    ["x = 1", "expected a formula"],
    ["x; 1", "expected a formula"],
    ["[x]", "expected a formula"],
    ["x!", "not an operator"],
    ["constructor", "unknown name"],
    ["process.exit(1)", "expected a formula"],
    [`${"(".repeat(101)}x${")".repeat(101)}`, "nests"],
    [`${"-".repeat(9000)}x`, "nests"],
    [`${"x^".repeat(4000)}x`, "nests"],
    ["x+".repeat(6000), "the limit is 10000"],
  ])("%.30s", (text, message) => expect(() => compile(text)).toThrow(message));
});

test.each([
  [-3, -0.9999779095030014, 1.9999779095030015],
  [-0.3, -0.3286267594591274, 1.3286267594591274],
  [1e-9, 1.1283791670955127e-9, 0.9999999988716208],
  [0.49, 0.511668261188523, 0.4883317388114769],
  [0.51, 0.5292436198411704, 0.4707563801588296],
  [1, 0.8427007929497149, 0.15729920705028513],
  [2.5, 0.999593047982555, 0.0004069520174449589],
  [7, 1.0, 4.183825607779414e-23],
  [20, 1.0, 5.3958656116079005e-176],
])("erf and erfc of %f are those of the C library", async (x, erf, erfc) => {
  await expectValue(`erf(x)/(${erf}) + i*erfc(x)/${erfc}`, x, [1, 1]);
});
