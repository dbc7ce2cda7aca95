/** Real equations take half of the solves. A trace of an imaginary part makes them take all, and must change nothing else. */
import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { l2Distance } from "../../src/space/common-mesh.ts";

const RING = { domain: [0, "2pi"], cells: 24, degree: 5 };

test.each([
  ["u_t + u u_x + 0.1 u_xxx = 0", {}],
  ["u_t + u u_x + u_xx + (1 + t) u_xxxx = 0", {}],
  ["u_t + 0.1 u_xxx = 2i u", {}],
  ["u_t + 0.1 u_xxx = i t sin(x)", {}],
  ["u_t = dx((2 + cos(x)) u_x) + u^2", { boundary: "dirichlet" }],
  ["u_t = dx((2 + cos(x)) u_x)", { boundary: { left: { dirichlet: "i t" }, right: "dirichlet" } }],
])("%s with %j", async (equation, keys) => {
  for (const [time, threads] of [
    [{ step: 0.02, method: "radau", stages: 5 }, 1],
    [{ step: 0.02, method: "gauss", stages: 4 }, 2],
    [{ tolerance: 1e-13, method: "radau" }, 1],
  ]) {
    const from = (initial) => solve({ ...RING, ...keys, equation, initial, time: { end: 0.2, ...time } }, { threads });
    const [real, complex] = [await from("sin(x)^5"), await from("(1 + 1e-30i) sin(x)^5")];
    expect(l2Distance(real.solution, complex.solution)).toBeLessThan(1e-11);
  }
});
