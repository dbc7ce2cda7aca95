import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exactly } from "../../../src/extended/expressions.ts";
import { shortFormOf } from "../../../src/problem/equation/short-form.ts";
import { inputsOf } from "../../../src/problem/equation/system.ts";
import { polynomialCoefficients, powersOfDensity } from "../../../src/problem/expression/calculus.ts";
import { complexExpression } from "../../../src/problem/expression/compile.ts";
import * as C from "../../../src/problem/expression/complex.ts";
import { sizeOf } from "../../../src/problem/expression/real.ts";
import { resolveParameters } from "../../../src/problem/numbers.ts";
import { resolveProblem } from "../../../src/problem/problem.ts";
import { SEED } from "../../support/arbitraries.ts";
import { largestGap } from "../../support/helpers.ts";
import { compiled, dx, FIELDS, INTEGRAL, leftSide, read, valueAt } from "./support.ts";

const [u, v] = FIELDS;
const s = C.real(C.mul(u, C.conj(u)).re);
const VALUES = {
  u,
  v,
  s,
  ux: dx(u),
  uxx: dx(u, 2),
  uxxx: dx(u, 3),
  uxxxx: dx(u, 4),
  vx: dx(v),
  sx: dx(s),
  sxx: dx(s, 2),
};

function expectSame(actual, expected, at = undefined) {
  const value = valueAt(expected, at);
  expect(largestGap(valueAt(actual, at), value)).toBeLessThan(1e-12 * (1 + Math.hypot(...value)));
}

describe("equations as papers have them", () => {
  // The second text is all but i u_t, in the plain language. Then come the orders solved for, and the auxiliaries.
  test.each([
    ["u_t + 6 u u_x + u_xxx = 0", "i*(6*u*ux + uxxx)", [3], 1],
    ["u_t = -u_xx - u_xxxx - u u_x", "i*(uxx + uxxxx + u*ux)", [2, 4], 1],
    ["i u_t + u_xx + 2s u + i eps (u_xxx + 6 s u_x) = 0", "uxx + 2*s*u + i*eps*(uxxx + 6*s*ux)", [2, 3], 1],
    ["i u_t + u_xx - 0.2u_xxxx + s u = 0", "uxx - 0.2*uxxxx + s*u", [2, 4], 0],
    ["i u_t + u_xx + i dx(|u|^2 u) = 0", "uxx + i*(sx*u + s*ux)", [2], 1],
    ["i u_t + dx(u_x + i |u|^2u) = 0", "uxx + i*(sx*u + s*ux)", [2], 1],
    ["i u_t + u_xx + u dx(dx(|u|^2)) + u dx(s) = 0", "uxx + u*sxx + u*sx", [2], 2],
    ["i u_t + dx((1 + x^2) u_x) = 0", "(1 + x^2)*uxx + 2*x*ux", [2], 0],
    ["i u_t + (1 + x^2) u_xx + 2x u_x = 0", "(1 + x^2)*uxx + 2*x*ux", [1, 2], 0],
    ["i u_t + cos(x) dx(exp(x) u_x) + dx(exp(x) u_x) = 0", "(cos(x) + 1)*exp(x)*(ux + uxx)", [2], 0],
    ["u_t + dx(sin(x) u) = dx(dx(exp(x) u))", "i*(cos(x)*u + sin(x)*ux - exp(x)*(u + 2*ux + uxx))", [1, 1, 2], 0],
    ["i u_t + cos(t) dx(dx(dx(dx(u)))) = dx(x^2 t)", "cos(t)*uxxxx - 2*x*t", [4], 0],
    ["i u_t + u_xx + (1 + s) i u_x + conj(u_x) = a conj(u)", "uxx + (1 + s)*i*ux + conj(ux) - a*conj(u)", [1, 2], 1],
    ["u_t = (1 + i) u_xx + u/(1 + integral(|u|^2))", `-i*((1 + i)*uxx + u/(1 + ${INTEGRAL}))`, [2], 1],
    ["u_t = (u + 0.1 u_xx)/(1 + integral(|u|^2))", `-i*(u + 0.1*uxx)/(1 + ${INTEGRAL})`, [], 3],
    ["i u_t + |u_x|^2 u + |u + 1| + (u + 1)^40 = 0", "abs(ux)^2*u + abs(u + 1) + (u + 1)^40", [], 1],
    ["i u_t + if(t < 1, u_xx, -u_xx/2) = 0", "uxx", [2], 0],
  ])("%s", (text, plain, orders, auxiliaries) => {
    const system = read(text);
    expectSame(leftSide(system, 0), compiled(plain, VALUES));
    expect(system.fields[0].derivatives.map(({ order }) => order)).toEqual(orders);
    expect(system.auxiliaries).toHaveLength(auxiliaries);
  });

  test("a coefficient that jumps stays inside its derivative", () => {
    const [{ outer, inner }] = read("i u_t + 3 dx((1 + (x > 0)) u_x) = 0").fields[0].derivatives;
    expect([valueAt(outer), valueAt(inner, { x: -1 }), valueAt(inner, { x: 1 })].flat()).toEqual([3, 0, 1, 0, 2, 0]);
  });

  test("nested derivatives share their subexpressions", () => {
    const nested = (text, depth) => `i u_t = ${"dx(".repeat(depth)}${text}${")".repeat(depth)} u`;
    const { steady } = read(nested("exp(sin(x))", 16)).fields[0].potential;
    // By Leibniz's rule on f′ = f cos x.
    const [x, derivatives] = [0.8, [Math.exp(Math.sin(0.8))]];
    for (let n = 0; n < 16; n++) {
      let [sum, binomial] = [0, 1];
      for (let m = 0; m <= n; binomial *= (n - m) / ++m)
        sum += binomial * derivatives[n - m] * Math.cos(x + (m * Math.PI) / 2);
      derivatives.push(sum);
    }
    expect(valueAt(steady, { x })[0] / derivatives[16]).toBeCloseTo(1, 11);
    expect(sizeOf([steady.re])).toBeLessThan(1000);
    const product = Array.from({ length: 300 }, (_, n) => `sin(x + ${n})`).join(" ");
    expect(() => read(nested(product, 16))).toThrow("takes over 20000 operations");
  });

  test("a long product of sums is not multiplied out", () => {
    const product = "(1 + u/9 + conj(u)/8 + u_x/7)".repeat(60);
    const plain = compiled("(1 + u/9 + conj(u)/8 + ux/7)^60", VALUES);
    expectSame(leftSide(read(`i u_t + ${product} = 0`), 0), plain);
  });
});

describe("what the short form can express", () => {
  test.each([
    ["i u_t + u_xx + 2|u|^2 u = 0", 1, [0, 2]],
    ["i*u_t=-u_xx/2-abs(u)^4*u", 0.5, [0, 0, 1]],
    ["-i u_t = 1/2 u_xx + 2/3 |u|^2u", 0.5, [0, 2 / 3]],
    ["u_t = i u_xx + i u^2 conj(u)", 1, [0, 1]],
    ["2i dt(u) + laplacian(u) + u conj(u) u − |u|² |u|²u = 0", 0.5, [0, 0.5, -0.5]],
    ["i u_t + dx(dx(u)) + |u| |u| u + |2u|^2 u + |u^2|^2 u = 0", 1, [0, 5, 1]],
    ["i u_t + beta2/2 u_xx + (1 + s)^2 u + i zero dx(s u) + zero u_xxx = 0", -0.65, [1, 2, 1]],
    ["i u_t + |u|^(2 sigma + 1) u = 0", 0, [0, 0, 1]],
  ])("%s", (text, d, coefficients) => {
    const { fields, auxiliaries } = read(text);
    expect(shortFormOf(fields[0])).toEqual({ re: d, im: 0 });
    expect(polynomialCoefficients(fields[0].nonlinearity.re)).toEqual(coefficients);
    expect([C.isReal(fields[0].nonlinearity), C.isZero(fields[0].coupling), auxiliaries]).toEqual([true, true, []]);
  });

  test.each([
    ["(2|u|^2 - x^2) u", "2s", "x^2", "0", "0"],
    ["u (1 - s) - 1/2 x^2 u - x sin(t) u", "-s", "x^2/2 - 1", "x sin(t)", "0"],
    ["1/(2 a) x^2 u + |u|^2/2 u", "s/2", "-x^2/(2a)", "0", "0"],
    ["s/(1 + s) u + log(|u|^2) u + u/|u|", "s/(1 + s) + log(s) + 1/sqrt(s)", "0", "0", "0"],
    ["(1 + x t)|u|^3 u + i a u - exp(i x)", "(1 + x t) s^1.5", "-i a", "0", "exp(i x)"],
  ])("%s", (terms, f, steady, varying, g) => {
    const [field] = read(`i u_t + u_xx + ${terms} = 0`).fields;
    expectSame(field.nonlinearity, compiled(f, { s: C.number(0.4) }), { x: 0.8, t: 0.3, s: 0.4 });
    expectSame(field.potential.steady, compiled(steady));
    expectSame(field.potential.varying, compiled(varying));
    expectSame(field.source, compiled(g));
    expect(C.isZero(field.coupling)).toBe(true);
  });

  test("constants keep their low parts in extended precision", () => {
    const [field] = exactly(() => read("3 u_t = i u_xx + 0.1 i |u|^2 u")).fields;
    const [d, f] = exactly(() => [field.derivatives[0].outer.re, powersOfDensity(field.nonlinearity.re)[1]]);
    const [third, thirtieth] = exactly(() => [compiled("1/3").re, compiled("1/30").re]);
    expect(third.low).not.toBe(0);
    expect([d.value, f.value]).toEqual([third.value, thirtieth.value]);
    expect(largestGap([d.low, f.low], [third.low, thirtieth.low])).toBeLessThan(1e-32);
  });

  test("the four keys give the same structure", () => {
    const keys = { dispersion: "1 - i/4", nonlinearity: "s^2", potential: "x + t", source: "x t" };
    const system = resolveProblem({ ...keys, domain: [0, 1], initial: 1, time: { end: 1 } });
    expectSame(leftSide(system, 0), leftSide(read("i u_t + (1 - i/4) u_xx + (s^2 - x - t) u = x t"), 0));
    expect(shortFormOf(system.fields[0])).toEqual({ re: 1, im: -0.25 });
  });

  test.each(["t u_xx", "u_xx + i u_x", "dx(x u_x)", "u_xxxx"])("%s is beyond it", (terms) =>
    expect(shortFormOf(read(`i u_t + ${terms} = 0`).fields[0])).toBeNull(),
  );
});

describe("radial symmetry", () => {
  const options = (radial) => ({ radial, periodic: false, domain: [0, 10], variables: { x: "r" } });

  test.each([
    [2, "laplacian(u)"],
    [2, "u_rr + u_r/r"],
    [2, "1/r dr(r u_r)"],
    [3, "(3 u_rr + 6/r u_r)/3"],
    [3, "dr(r^2 u_r)/r^2"],
    [1, "u_rr"],
  ])("in %i dimensions, %s is the Laplacian", (radial, terms) =>
    expect(shortFormOf(read(`i u_t + ${terms} = 0`, options(radial)).fields[0])).toEqual({ re: 1, im: 0 }),
  );

  test.each([
    ["u_rr", "uxx"],
    ["dr(cos(r) u_r) + u laplacian(s)", "cos(x)*uxx - sin(x)*ux + u*(sxx + 2*sx/x)"],
    ["u_rr + 2 (r < 9.999) u_r/r", "uxx + 2*ux/x"],
  ])("%s keeps its drift", (terms, plain) => {
    const system = read(`i u_t + ${terms} = 0`, options(3));
    expectSame(leftSide(system, 0, 3), compiled(plain, VALUES));
    expect(system.fields[0].derivatives).toHaveLength(2);
  });
});

describe("several fields", () => {
  test("cross-phase terms read the densities", () => {
    const system = read({
      u: "i u_t + i a u_x + u_xx/2 + (|u|^2 + b |v|^2) u = 0",
      v: "i v_t - i a v_x + v_xx/2 + |v|^2 v + 2/3 |u|^2 v + u^2 conj(v) = 0",
    });
    expectSame(leftSide(system, 0), compiled("i*a*ux + uxx/2 + (s + b*abs(v)^2)*u", VALUES));
    expect(system.fields.map(({ nonlinearity }) => polynomialCoefficients(nonlinearity.re))).toEqual([
      [0, 1],
      [0, 1],
    ]);
    expect(valueAt(system.fields[0].coupling, { re0: 1, s1: 3 })).toEqual([2, 0]);
  });

  test("auxiliaries are shared, real where they can be, and numbered without gaps", () => {
    const { fields, auxiliaries } = read({
      u: "i u_t + zero dx(u^2) + u dx(u conj(v) + conj(u) v) + v_x = 0",
      v: "i v_t + s dx(v) = 0",
    });
    expect(auxiliaries.map(({ of }) => C.isReal(of))).toEqual([true, false]);
    expect(fields.map(({ coupling }) => inputsOf(C.parts(coupling)))).toEqual([
      [0, 2, 3],
      [0, 3],
    ]);
    expect(valueAt(fields[0].coupling, { re0: 1, re2: 1, im2: 5 })).toEqual([1, 0]);
  });

  test("a follower with a real equation is real", () => {
    const system = read({ u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" });
    expect(system.fields[1].evolves).toBe(false);
    expectSame(leftSide(system, 1), compiled("v - vxx/4 - s", { ...VALUES, vxx: dx(v, 2) }));
    expect(valueAt(system.fields[0].coupling, { re0: 1, re1: 2, im1: 5 })).toEqual([2, 0]);
    const complex = read({ u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = u^2" });
    expect(valueAt(complex.fields[0].coupling, { re0: 1, re1: 2, im1: 5 })).toEqual([2, 5]);
  });

  test("a follower of order 0 is divided through", () => {
    const system = read({ u: "i u_t + n u = 0", n: "(1 + s) n + u n = x + s" });
    expect(valueAt(system.fields[1].potential.steady)).toEqual([-1, 0]);
    expectSame(leftSide(system, 1), compiled("v - (x + s)/(1 + s + u)", VALUES));
  });
});

describe("variables", () => {
  test("an equation of optics", () => {
    const equation = { A: "A_z + i beta2/2 A_TT - beta3/6 A_TTT = i gamma (|A|^2 A + i eps dT(|A|^2 A)) + T z^2" };
    const plain = "-beta2*uxx/2 - i*beta3*uxxx/6 + gamma*(s*u + i*eps*(sx*u + s*ux)) - i*x*t^2";
    expectSame(leftSide(read(equation, { variables: { x: "T", t: "z" } }), 0), compiled(plain, VALUES));
  });

  test("t may stand for x, and names may be long or Greek", () => {
    const expected = compiled("uxx + x*u", VALUES);
    expectSame(leftSide(read("i u_z + u_tt + t u = 0", { variables: { x: "t", t: "z" } }), 0), expected);
    const equation = { ψ_1: "i ψ_1_ξ + ψ_1_tautau + tau ψ_1 = 0" };
    expectSame(leftSide(read(equation, { variables: { x: "tau", t: "ξ" } }), 0), expected);
  });

  test("every expression takes them", () => {
    const scope = { path: "initial", variables: ["x", "t"], parameters: resolveParameters({}, { x: "t", t: "z" }) };
    expect(valueAt(complexExpression("t + i z", scope))).toEqual([0.8, 0.3]);
    expect(() => complexExpression("x", scope)).toThrow('unknown name "x"; expected one of t, z');
  });

  test.each([
    [{ x: "t" }, "told apart"],
    [{ x: "z", t: "zz" }, "told apart"],
    [{ x: "a" }, "variables.x: a is also a parameter"],
    [{ t: "s" }, "variables.t: s already has a meaning"],
    [{ t: "z 1" }, "letters, digits and _"],
  ])("%j is refused", (variables, message) => expect(() => resolveParameters({ a: 1 }, variables)).toThrow(message));
});

test("the sorted terms add up to what the text says", () => {
  // Each is a text, and its value by plain arithmetic on the fields.
  const leaves = [
    ...["u", "v", "s", "x", "t", "a", "i", "(2 - i)", "cos(x)"].map((text) => [text, compiled(text, VALUES)]),
    ["u_x", dx(u)],
    ["v_x", dx(v)],
    ["|v|^2", C.mul(v, C.conj(v))],
    ["|u|", C.real(C.abs(u))],
  ];
  const two = C.number(2);
  const { term } = fc.letrec((tie) => {
    const combined = (build) => fc.tuple(tie("term"), tie("term")).map(([a, b]) => build(...a, ...b));
    return {
      term: fc.oneof(
        { maxDepth: 4, depthSize: "xlarge" },
        { arbitrary: fc.constantFrom(...leaves), weight: 3 },
        combined((p, a, q, b) => [`(${p} + ${q})`, C.add(a, b)]),
        combined((p, a, q, b) => [`(${p} - ${q})`, C.sub(a, b)]),
        { arbitrary: combined((p, a, q, b) => [`${p} ${q}`, C.mul(a, b)]), weight: 3 },
        combined((p, a, q, b) => [`(${p}/(2 + abs(${q})^2))`, C.div(a, C.add(two, C.mul(b, C.conj(b))))]),
        combined((p, a) => [`(${p})^2`, C.mul(a, a)]),
        combined((p, a) => [`conj(${p})`, C.conj(a)]),
        combined((p, a) => [`dx(${p})`, dx(a)]),
      ),
    };
  });
  let accepted = 0;
  const property = fc.property(term, term, fc.constantFrom("i", "1", "(2 - 3i)"), ([p, a], [q, b], rate) => {
    try {
      const system = read({ u: `${rate} u_t + ${p} = ${q} - ${rate} u_xxxx`, v: "v_t = 0" });
      expectSame(leftSide(system, 0), C.mul(C.I, C.add(C.div(C.sub(a, b), compiled(rate)), dx(u, 4))));
      accepted++;
    } catch (error) {
      if (!/may only stand in|third or higher|up to order|ill posed/.test(error.reason)) throw error;
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
  expect(accepted).toBeGreaterThan(240);
});
