import { describe, expect, test } from "vitest";
import { scanVerdict } from "../../src/formats/words/scan-words.ts";
import { evidenceOfModes, evidenceOfRun, verdictOf } from "../../src/formats/words/verdict.ts";
import { scan, solve } from "../../src/index.ts";

// exp(i(x − wt)) solves it for w = 1 alone.
const wave = {
  domain: [0, "2pi"],
  initial: "exp(i*x)",
  exact: "exp(i*(x - w*t))",
  parameters: { w: 1 },
  time: { end: 0.3 },
};
const ofScan = async (problem, w, verify) => scanVerdict(await scan(problem, { vary: { w }, verify, jobs: 1 }));

describe("a scan", () => {
  test("of one row has the verdict of its solve", async () => {
    for (const w of [1, 1 + 1e-3, 2])
      for (const mesh of [{ tolerance: 1e-8 }, { cells: 16 }])
        for (const verify of [true, false]) {
          const problem = { ...wave, ...mesh, parameters: { w } };
          expect(await ofScan(problem, [w], verify)).toEqual(
            verdictOf([evidenceOfRun(await solve(problem, { verify }))], ""),
          );
        }
  });

  test("is good only if exact solves the problem in every row", async () => {
    const problem = { ...wave, tolerance: 1e-6 };
    expect(await ofScan(problem, [1, 1], true)).toEqual({
      verdict: expect.stringMatching(/^Verified in all 2 rows: at worst/),
      isGood: true,
    });
    // 2 sin(0.15) √(2π) = 0.749
    expect(await ofScan(problem, [1, 2], true)).toEqual({
      verdict: expect.stringMatching(/^Against exact, the L2 error is 7\.5e-1 in 1 of 2 rows.*exact does not solve/),
      isGood: false,
    });
    expect(await ofScan(problem, [1, "1/0"], true)).toEqual({
      verdict: expect.stringMatching(/^Verified in only 1 of 2 rows/),
      isGood: false,
    });
  });

  test("on a fixed mesh gives its errors against exact, and does not call them unmeasured", async () => {
    const { verdict } = await ofScan({ ...wave, cells: 16 }, [1, 1], false);
    expect(verdict).toMatch(/^Not verified by a finer run\. Against exact, the L2 error is up to [\d.]+e-5\.$/);
  });
});

test("an exact solution that is slightly off is told from one that is right", async () => {
  const { verdict } = await ofScan({ ...wave, tolerance: 1e-8 }, [1.001], true);
  expect(verdict).toMatch(/^Verified.*\nAgainst exact, the L2 error is 7\.5e-4.*only nearly solves/);
});

test("a small error that is in doubt is not said to miss the tolerance", () => {
  const modes = [
    { frequency: { re: 3, im: -4 }, estimatedError: 1e-12 },
    { frequency: { re: 1, im: 0 }, estimatedError: 1e-11 },
  ];
  expect(verdictOf([evidenceOfModes({ modes, verified: false })], "")).toEqual({
    verdict:
      "Not verified, for the reason in the warning: a finer run puts the largest error of a frequency at 1e-11, which is 2e-12 of the largest |ω|.",
    isGood: false,
  });
});
