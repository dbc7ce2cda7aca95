import { expect, test } from "vitest";
import { COLLOCATION_NAMES } from "../../src/problem/input.ts";
import { collocationTableau, exactTableau } from "../../src/time/collocation-tableau.ts";
import { orderOf, PAIRS, trees } from "../../src/time/imex-pairs.ts";
import { F, product } from "../../src/time/long-matrices.ts";
import { range } from "../support/dense.ts";

test.each(Object.entries(PAIRS))("%s meets every coupled order condition", (_, tableau) => {
  for (let order = 1; order <= tableau.order; order++) {
    const weightSets = [tableau.implicit, tableau.explicit].flatMap(({ b, embedded }) =>
      embedded && order < tableau.order ? [b, embedded] : [b],
    );
    for (const { weights, density } of trees(order, tableau)) {
      for (const b of weightSets)
        expect(b.reduce((sum, entry, i) => sum + entry * weights[i], 0)).toBeCloseTo(1 / density, 14);
    }
  }
  expect(orderOf(tableau)).toBe(tableau.order);
  tableau.implicit.a.forEach((row, i) => {
    expect(row.reduce((a, b) => a + b)).toBeCloseTo(tableau.c[i], 14);
    expect(row[i]).toBe(i ? tableau.implicit.a[1][1] : 0);
  });
});

const collocations = COLLOCATION_NAMES.flatMap((name) => range(12).map((n) => [name, n + 1]));

// Butcher's simplifying conditions: C(s) and B(p) give the order p, and B(p + 1) must fail.
test.each(collocations)("%s with %i stages meets its order conditions to 30 digits", (name, stages) => {
  const { nodes, a, endWeights } = exactTableau(name, stages);
  const { order } = collocationTableau(name, stages);
  const [b] = product([endWeights], a);
  const powers = (n) => nodes.map((node) => range(n).reduce((product) => F.times(product, node), F.one));
  const misfit = (weights, n, exact) => Math.abs(F.toNumber(F.dot(weights, powers(n - 1)) - exact / BigInt(n)));
  expect(order).toBe(name === "radau" ? 2 * stages - 1 : 2 * stages);
  for (let n = 1; n <= stages; n++)
    for (const [i, row] of a.entries()) expect(misfit(row, n, powers(n)[i])).toBeLessThan(1e-30);
  for (let n = 1; n <= order; n++) expect(misfit(b, n, F.one)).toBeLessThan(1e-30);
  expect(misfit(b, order + 1, F.one)).toBeGreaterThan(1e-20);
});

test("Radau IIA with three stages has its textbook nodes", () => {
  const root = Math.sqrt(6);
  for (const [i, node] of [(4 - root) / 10, (4 + root) / 10, 1].entries())
    expect(collocationTableau("radau", 3).nodes[i]).toBeCloseTo(node, 15);
});
