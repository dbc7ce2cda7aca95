import { expect, test } from "vitest";
import { Observer } from "../../src/diagnostics/observables/observer.ts";
import { resolveParameters } from "../../src/problem/numbers.ts";
import { resolveObservables } from "../../src/problem/observables.ts";
import { sphereArea } from "../../src/space/measure.ts";
import { Solution } from "../../src/space/solution.ts";

/** On [0, 2], the first field is x and the second i(2x − 1). */
const SOLUTIONS = [
  [1, 0, 1, 0],
  [0, 1, 0, 2],
].map((modes) => new Solution(3, Float64Array.of(0, 2), Float64Array.from(modes)));

function measured(text, { fields = ["u", "v"], radial = null, parameters = {}, variables = undefined }) {
  const observables = resolveObservables({ value: text }, resolveParameters(parameters, variables), fields);
  return new Observer(observables, radial).measure(SOLUTIONS).value;
}

test.each([
  ["u conj(v)", {}, 0, -10 / 3],
  ["u_x + ux + v_x", {}, 4, 4],
  ["|v|", {}, 2.5, 0],
  ["1/2 |v_x|^2 - x|u|^2u + s", {}, 4 - 32 / 5 + 8 / 3, 0],
  ["s", { fields: ["w", "u"] }, 14 / 3, 0],
  ["z T |B_T| A", { fields: ["A", "B"], variables: { x: "T", t: "z" } }, 16, 0],
  ["u_x", { parameters: { u_x: 5 } }, 10, 0],
  ["s", { radial: 1 }, 16 / 3, 0],
  ["s", { radial: 2 }, 8 * Math.PI, 0],
  ["1", { radial: 3 }, (32 * Math.PI) / 3, 0],
])("the integral of %s with %j", (text, options, re, im) =>
  expect(measured(text, options)).toEqual({ re: expect.closeTo(re, 12), im: expect.closeTo(im, 12) }),
);

test.each([
  ["|u|x|v|", {}, "two ways"],
  ["s", { fields: ["A", "B"] }, 'unknown name "s"'],
  ["v_xx", {}, 'did you mean "v_x"?'],
])("%s is refused", (text, options, message) => expect(() => measured(text, options)).toThrow(message));

test("one observer follows a narrow feature through time, and from mesh to mesh", () => {
  const texts = { steady: "s exp(-(1e4 (x - 0.7))^2)", moving: "s exp(-(1e4 (x - t))^2)" };
  const observer = new Observer(resolveObservables(texts, resolveParameters({}), ["u"]));
  for (const [time, ...edges] of [
    [0.3, 0, 1, 2],
    [1.6, 0, 1, 2],
    [0.9, 0, 0.5, 2],
  ]) {
    const one = new Solution(time, Float64Array.from(edges), Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0));
    for (const { re } of Object.values(observer.measure([one]))) expect(1e4 * re).toBeCloseTo(Math.sqrt(Math.PI), 10);
  }
});

test("the areas of spheres", () => {
  const gammaOfQuarter = 3.625609908221908;
  expect([4, 5].map(sphereArea)).toEqual([2 * Math.PI ** 2, (8 * Math.PI ** 2) / 3].map((a) => expect.closeTo(a, 13)));
  expect(sphereArea(2.5)).toBeCloseTo((8 * Math.PI ** 1.25) / gammaOfQuarter, 12);
});
