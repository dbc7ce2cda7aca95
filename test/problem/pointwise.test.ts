import fc from "fast-check";
import { expect, test } from "vitest";
import { Observer } from "../../src/diagnostics/observables/observer.ts";
import { solve } from "../../src/index.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { Solution } from "../../src/space/solution.ts";
import { between, SEED } from "../support/arbitraries.ts";

const ON_TWO_CELLS = { domain: [0, 2], initial: 0, time: { end: 1 } };
/** At t = 3, it is x + i on [0, 1], and 3 − x on [1, 2]. */
const TENT = new Solution(3, Float64Array.of(0, 1, 2), Float64Array.of(0.5, 1, 0.5, 0, 1.5, 0, -0.5, 0));

function measured(observable, solution = TENT) {
  const observer = new Observer(resolveProblem({ ...ON_TWO_CELLS, observables: { a: observable } }).observables);
  return { ...observer.measure([solution]).a, warnings: observer.warnings.map(({ message }) => message) };
}

test.each([
  ["|u|", 2],
  ["u conj(u)", 4],
  ["-re(u_x) t", 3],
  ["-(re(u) - 0.3)^2 + x*(x < 1)", 0.55],
  ["x*(x < 0.7)", 0.7],
  ["-|x - 1/pi|", 0],
  ["1 - sqrt(|re(u) - 1.4|)", 1, 1e-7],
  ["s/9 + exp(-1e10 (x - 1.5)^2)", 1.25, 1e-11],
  ["sin(200x) - (x - 0.4025pi)^2", 1],
  ["log(re(u))", Math.LN2],
  ["|sin(x)^2 + cos(x)^2 - 1|", 0],
  ["-1/x - 4x", -4],
  [7, 7],
])("the largest value of %s", (max, expected, bound = 1e-14) => {
  const { re, im, warnings } = measured({ max });
  expect([im, warnings]).toEqual([0, []]);
  expect(Math.abs(re - expected)).toBeLessThan(bound);
});

test("no sample of a random polynomial exceeds its largest value, and the best is close to it", () => {
  const points = Float64Array.from({ length: 4001 }, (_, n) => 1 - Math.cos((Math.PI * n) / 4000));
  const property = fc.property(fc.array(between(-1, 1), { minLength: 18, maxLength: 18 }), (modes) => {
    const solution = new Solution(0, Float64Array.of(0, 2), Float64Array.from(modes));
    const { re, im } = solution.sample(points);
    const sampled = Math.max(...re.map((own, n) => Math.hypot(own, im[n])));
    const excess = measured({ max: "|u|" }, solution).re - sampled;
    return excess > -1e-12 && excess < 1e-4;
  });
  fc.assert(property, { seed: SEED, numRuns: 50 });
});

test.each([
  ["1/|x - 0.3|", "is too singular or too rough to have a largest value"],
  ["-log(x)", "is too singular or too rough to have a largest value"],
  ["1/x", "is too singular or too rough to have a largest value"],
  ["sqrt(re(u) - 1)", "is not finite"],
])("the largest value of %s earns a warning", (max, fault) =>
  expect(measured({ max }).warnings).toEqual([`the observable "a" ${fault} at t = 3`]),
);

test.each([
  [0.25, "u t + x", 1, 3],
  ["3/2", "u_x", -1, 0],
  [1, "u", 1.5, 0.5],
  [0, "s", 1, 0],
  [2, "u", 1, 0],
])("at %s, the value of %s", (at, value, re, im) =>
  expect(measured({ at, value })).toEqual({ re: expect.closeTo(re, 14), im: expect.closeTo(im, 14), warnings: [] }),
);

test("a soliton and its follower have the heights and the values of the exact ones", async () => {
  const { observables, verified } = await solve(
    {
      equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" },
      initial: { u: "3 sech(x)^2 exp(i x/3)" },
      observables: { peak: { max: "|u|" }, well: { max: "n" }, centre: { at: 0, value: "u" } },
      domain: [-30, 30],
      time: { end: 0.5 },
      tolerance: 1e-8,
    },
    { verify: true },
  );
  const { peak, well, centre } = observables.final;
  const [size, phase] = [3 / Math.cosh(1 / 3) ** 2, (4 - 1 / 9) / 2];
  const expected = [3, 6, size * Math.cos(phase), size * Math.sin(phase)].map((value) => expect.closeTo(value, 6));
  expect([verified, peak.re, well.re, centre.re, centre.im]).toEqual([true, ...expected]);
});

test.each([
  [{ max: "u" }, "observables.a.max: must be real"],
  [{ max: "y" }, 'observables.a.max: unknown name "y"'],
  [{ at: 3, value: "u" }, "observables.a.at: is 3, which lies outside the domain [0, 2]"],
  [{ at: "t", value: "u" }, 'observables.a.at: unknown name "t"'],
  [{ at: 1 }, "observables.a.value: expected an expression as text, found nothing"],
  [{ max: "s", at: 1 }, "observables.a.at: unknown key"],
  [{ min: "s" }, "observables.a: expected an expression as text, {max: …} or {at: …, value: …}"],
])("%j is refused", (observable, message) => expect(() => measured(observable)).toThrow(message));
