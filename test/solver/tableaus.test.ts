import { expect, test } from "vitest";
import { TABLEAUS } from "../../src/solver/tableaus.ts";

/** Every rooted tree of the given order with each non-root vertex implicit or explicit, as its stage weights and density. */
function trees(order, tableau) {
  if (order === 1) return [{ weights: tableau.c.map(() => 1), density: 1 }];
  const found = [];
  for (let branchOrder = 1; branchOrder < order; branchOrder++) {
    for (const trunk of trees(order - branchOrder, tableau)) {
      for (const branch of trees(branchOrder, tableau)) {
        for (const { a } of [tableau.implicit, tableau.explicit]) {
          const weights = a.map(
            (row, i) => trunk.weights[i] * row.reduce((sum, entry, j) => sum + entry * branch.weights[j], 0),
          );
          found.push({ weights, density: (trunk.density * branch.density * order) / (order - branchOrder) });
        }
      }
    }
  }
  return found;
}

test.each(Object.entries(TABLEAUS))("%s meets every coupled order condition", (_, tableau) => {
  for (let order = 1; order <= tableau.order; order++) {
    const weightSets = [tableau.implicit, tableau.explicit].flatMap(({ b, embedded }) =>
      embedded && order < tableau.order ? [b, embedded] : [b],
    );
    for (const { weights, density } of trees(order, tableau)) {
      for (const b of weightSets)
        expect(b.reduce((sum, entry, i) => sum + entry * weights[i], 0)).toBeCloseTo(1 / density, 14);
    }
  }
  tableau.implicit.a.forEach((row, i) => {
    expect(row.reduce((a, b) => a + b)).toBeCloseTo(tableau.c[i], 14);
    expect(row[i]).toBe(i ? tableau.implicit.a[1][1] : 0);
  });
});
