import { expect, test } from "vitest";
import { solve } from "../../src/index.ts";
import { fourierGroundState } from "../support/imaginary-time.ts";
import { GRAVITY, IMMISCIBLE, MANAKOV, MISCIBLE, states, THERMAL, trapped } from "../support/mixtures.ts";
import { expectStill } from "../support/stationary.ts";

test.each([
  ["a miscible mixture", MISCIBLE, 0],
  ["an immiscible one, whose fields lie side by side,", IMMISCIBLE, 1],
  [
    "one with unequal couplings",
    [
      [20, 5],
      [15, 30],
    ],
    0,
  ],
])("%s agrees with a flow in imaginary time on a Fourier grid", async (_, g, offset) => {
  const { fields, warnings } = await solve({
    ...trapped(g),
    tolerance: 1e-9,
    initial: states({ mass: 1 }, { mass: 0.8 }),
  });
  const expected = fourierGroundState(g, [1, 0.8], offset);
  expect(warnings).toEqual([]);
  for (const [n, { stationary, solution }] of [fields.u, fields.v].entries()) {
    expect(stationary.mu).toBeCloseTo(expected.mu[n], 7);
    for (const [k, x] of expected.x.entries()) expect(solution.at(x).re).toBeCloseTo(expected.fields[n][k], 6);
  }
});

const COARSE = { cells: 24, degree: 4, mesh: { jitter: 0.1 } };

test.each([
  ["a miscible mixture", { ...trapped(MISCIBLE), initial: states({ mu: 6 }, { mass: 1 }) }],
  ["an immiscible one", { ...trapped(IMMISCIBLE), initial: states({ mass: 1 }, { mass: 1 }), flux: "alternating" }],
  [
    "a dark soliton that holds a bright one",
    { ...trapped(MISCIBLE), initial: states({ mass: 1, nodes: 1 }, { mass: 0.1 }) },
  ],
  ["Manakov's soliton", { ...MANAKOV, initial: states({ mass: 1 }, { mass: 1 }), cells: 60, mesh: {} }],
  ["the nonlocal soliton", { ...THERMAL, initial: states({ mass: 12 }), cells: 40, mesh: {} }],
  ["a star", { ...GRAVITY, initial: states({ mass: 1 }) }],
])("%s is still in the run's scheme, on a coarse mesh", async (_, problem) => {
  await expectStill({ ...COARSE, ...problem });
});
