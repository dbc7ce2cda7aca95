/** A standing wave whose frequency is an integral with kinks, which has a closed form. */
import { type Case, drawing } from "./trials.ts";

/** One problem of each family, with tolerances from 1e-3 to 1e-8. */
export function integrandCasesOf(seed: number): Case[] {
  const draw = drawing(seed);
  const [a, level] = [draw(0.5, 1.5), 1 - 10 ** draw(-3, -0.1)];
  // The wave is above the level within this angle of each crest.
  const angle = Math.acos(Math.sqrt(level));
  const families: [name: string, integrand: string, integral: number][] = [
    ["a kink where u vanishes", "|u|", 4 * a],
    ["a fainter kink there", "|u|^3", (8 / 3) * a ** 3],
    ["a kink at a level", `max(s - ${level * a * a}, 0)`, a * a * (2 * angle * (1 - 2 * level) + Math.sin(2 * angle))],
  ];
  return families.map(([name, integrand, integral]) => ({
    name: `an integrand with ${name}`,
    kind: "stable",
    problem: {
      equation: `i u_t + u_xx + integral(${integrand}) u = 0`,
      parameters: { a, q: Math.round(draw(0.6, 3.4)), c: draw(0, 3), rate: integral },
      exact: "a cos(q x - c) exp(i (rate - q^2) t)",
      domain: [0, "2pi"],
      boundary: "periodic",
      time: { end: draw(0.3, 2) },
      tolerance: Number((10 ** draw(-8, -3)).toPrecision(1)),
    },
  }));
}
