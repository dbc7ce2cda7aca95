import Papa from "papaparse";
import { expect, test } from "vitest";
import { rowFigures } from "../../src/formats/plots/scan-plots.ts";
import { scanText } from "../../src/formats/tables/scan-tables.ts";
import { scanVerdict } from "../../src/formats/words/scan-words.ts";
import { scan } from "../../src/node/index.ts";
import { rowName } from "../../src/node/row-store.ts";

const trap = { equation: "i u_t + u_xx = w^2 x^2 u", parameters: { w: 1 }, domain: [-8, 8], tolerance: 1e-8 };

test("a trap's rows have its levels (2n + 1)w, and a value that is refused fails only its row", async () => {
  const result = await scan(trap, { vary: { w: [1, 2, "1/0"] }, modes: 2, jobs: 1 });
  const level = (re) => ({ re: expect.closeTo(re, 7), im: expect.closeTo(0, 12) });
  expect(result.rows).toMatchObject([
    { frequencies: [level(1), level(3)], growthRate: 0, mu: null, verified: true, steps: null },
    { frequencies: [level(2), level(6)], growthRate: 0, verified: true },
    { frequencies: null, growthRate: null, failure: expect.stringContaining("parameters.w") },
  ]);
  expect(scanVerdict(result).verdict).toMatch(/^Verified in only 2 of 3 rows: .*error of a frequency/);
  expect(scanText(result, "text")).toMatch(/^w +ω0 +ω1 +growth rate +measured error/);
  expect(rowFigures(result).map(({ caption }) => caption)).toEqual(["The frequencies, against w."]);
});

test("a plane wave on a ring grows at k√(4a² − k²), once the longest wave fits", async () => {
  const wave = { nonlinearity: "2s", parameters: { a: 1 }, initial: "a", domain: [0, "2pi"], tolerance: 1e-7 };
  const result = await scan(wave, { vary: { a: [0.4, 0.75] }, modes: 3, jobs: 1 });
  const { data } = Papa.parse(scanText(result, "csv").trim(), { header: true, dynamicTyping: true });
  expect(data).toMatchObject([
    { growthRate: 0, mu: expect.closeTo(-0.32, 7) },
    { growthRate: expect.closeTo(Math.sqrt(1.25), 6), omega2_im: expect.closeTo(Math.sqrt(1.25), 6) },
  ]);
  expect(rowFigures(result).map(({ name }) => name)).toEqual([
    "scan",
    "scan-imaginary-parts",
    "scan-growth",
    "scan-mu",
  ]);
});

test("stored rows of modes are told apart by their count, and from runs", () => {
  const task = { kind: "modes", keep: "findings", problem: trap };
  expect(
    new Set(
      [
        { ...task, count: 2 },
        { ...task, count: 3 },
        { ...task, kind: "solve" },
      ].map(rowName),
    ).size,
  ).toBe(3);
});

test.each([
  [{ modes: 0 }, /^modes: /],
  [{ modes: 1.5 }, /^modes: /],
  [{ modes: 2, mean: "w" }, /^mean: .*a scan of modes makes none/],
])("%j is refused", (options, message) =>
  expect(scan(trap, { vary: { w: [1] }, ...options })).rejects.toThrow(message),
);
