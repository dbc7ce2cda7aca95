import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";

const relativeError = ({ error, invariants }) => error.l2 / Math.sqrt(invariants.initial.mass);
const AT_REST = { domain: [-15, 15], nonlinearity: "2*s", exact: "3*sech(3*x)*exp(9i*t)", time: { end: 10 } };

test("a fast packet crosses a barrier in steps that its envelope sets", async () => {
  const packet = {
    domain: [-40, 40],
    potential: "300*exp(-x^2)",
    initial: "exp(-(x+15)^2/8+20i*x)",
    time: { end: 0.75 },
  };
  // Fixed steps are not taken in the frame.
  const { solution } = await solve({
    ...packet,
    cells: 400,
    degree: 12,
    time: { end: 0.75, step: 0.01, method: "gauss", stages: 10 },
  });
  const result = await solve({ ...packet, tolerance: 1e-6, exact: (x) => solution.at(x) });
  expect(result.steps).toBeLessThanOrEqual(40);
  expect(relativeError(result)).toBeLessThan(3e-6);
});

test.each([1e-5, 1e-8])("a soliton at rest takes a few steps at %f", async (tolerance) => {
  const result = await solve({ ...AT_REST, tolerance });
  expect(result.steps).toBeLessThanOrEqual(15);
  expect(relativeError(result)).toBeLessThan(tolerance);
});

test.each([
  ["that creeps", { tolerance: 1e-7, exact: "3*sech(3*(x - 2e-7*t))*exp(9i*t + 1e-7i*x)" }],
  ["near the limit of rounding", { tolerance: 1e-11 }],
  [
    "that is set moving late",
    {
      tolerance: 1e-7,
      potential: "if(t > 9, -x/10, 0)",
      exact: "3*sech(3*(x - max(t - 9, 0)^2/10))*exp(i*(9t + max(t - 9, 0)*x/10 - max(t - 9, 0)^3/300))",
    },
  ],
])("a soliton %s is not held at rest", async (_, changes) => {
  expect(relativeError(await solve({ ...AT_REST, ...changes }))).toBeLessThan(3 * changes.tolerance);
});

test("an unstable disturbance far below the tolerance grows at its own rate", async () => {
  // On the wave e^{2it}, cos x grows like e^{√3 t} in the direction 1 + √3 i.
  const exact = "(1 + 1e-9*(1 + sqrt(3)*i)*exp(sqrt(3)*t)*cos(x))*exp(2i*t)";
  const { error } = await solve({ domain: [0, "2pi"], nonlinearity: "2*s", exact, time: { end: 7 }, tolerance: 1e-4 });
  expect(error.l2).toBeLessThan(0.02 * 2e-9 * Math.exp(7 * Math.sqrt(3)) * Math.sqrt(Math.PI));
});
