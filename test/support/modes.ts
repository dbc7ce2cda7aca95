import { expect } from "vitest";
import { modes } from "../../src/node/index.ts";

export const sequence = (length, term) => Array.from({ length }, (_, n) => term(n));
export const frequenciesOf = ({ modes }) => modes.map(({ frequency: { re, im } }) => [re, im]);

/** The largest distance of the listed frequencies from some that are real or [re, im]. */
export function gapTo(result, expected) {
  const found = frequenciesOf(result);
  expect(found).toHaveLength(expected.length);
  return Math.max(...expected.map((z, n) => Math.hypot(found[n][0] - (z[0] ?? z), found[n][1] - (z[1] ?? 0))));
}

/** Exactly these are listed, in this order, verified and without a warning. */
export async function expectModes(problem, expected, options = {}) {
  const result = await modes({ tolerance: 1e-10, ...problem }, { count: expected.length, ...options });
  expect(gapTo(result, expected)).toBeLessThan(1e-9);
  expect(result).toMatchObject({ verified: true, warnings: [] });
  return result;
}
