/**
 * The order of P* as h → 0, from the symbol of src/space/star-symbol.ts.
 *
 * For a smooth wave the phase θ is O(h), and the Legendre mode l is O(h^l). By Cramer's rule each mode l > k adds to the
 * error h^l times a ratio of determinants. So the order follows from the power of h in a few sums of the parameters.
 */
import type { Flux } from "../space/flux.ts";
import { determinants, nonLocality, ROUNDING, type Sum, sumOf } from "../space/star-symbol.ts";

type Quantity = (flux: Flux, h: number) => Sum;

export interface OrderPrediction {
  predictedOrder: number | null;
  /** What the paper's lemmas prove, which may be less. */
  provedOrder: number | null;
  reason: string;
}

/** A nearby simple fraction, where there is one. */
function tidy(power: number): number {
  const denominator = [1, 2, 3, 4].find((q) => Math.abs(power * q - Math.round(power * q)) < 0.02 * q) ?? 100;
  return Math.round(power * denominator) / denominator + 0;
}

class Asymptotics {
  private readonly samples: { h: number; flux: Flux }[];

  constructor(fluxOfWidth: (h: number) => Flux) {
    this.samples = Array.from({ length: 30 }, (_, n) => 2 ** -(n + 1)).map((h) => ({ h, flux: fluxOfWidth(h) }));
  }

  /** The quantity ~ sign × h^power, read at the smallest h where it stands clear of rounding. Zero has power ∞. */
  of(quantity: Quantity): { power: number; sign: number } {
    const values = this.samples
      .map(({ flux, h }) => quantity(flux, h))
      .map(({ value, size }) => (Math.abs(value) > 1e3 * ROUNDING * size ? value : 0));
    const last = values.findLastIndex((value, n) => value !== 0 && !!values[n - 1]);
    return last < 0
      ? { power: Infinity, sign: 0 }
      : { power: Math.log2(Math.abs(values[last - 1] / values[last])), sign: Math.sign(values[last]) };
  }

  power(quantity: Quantity): number {
    return this.of(quantity).power;
  }
}

export function predictOrder(fluxOfWidth: (h: number) => Flux, k: number): OrderPrediction {
  const asymptotics = new Asymptotics(fluxOfWidth);
  const atPhase =
    (l: number, other: number, end: number): Quantity =>
    (flux, h) =>
      determinants(flux, h, l, other)[end];
  const oppositeParity = (l: number, other: number): number =>
    Math.min(asymptotics.power(atPhase(l, other, 0)), 2 + asymptotics.power(atPhase(l, other, 1)));
  const globalPart = asymptotics.power(nonLocality);
  // For two modes of the same parity the determinant is a multiple of 2α₁ ± i(4W − 1) sin(θ)/2.
  const sameParity = Math.min(
    asymptotics.power(({ alpha1 }) => sumOf(alpha1.re)),
    1 + globalPart,
  );

  const [smooth, alternating] = [0, 1].map((end) => asymptotics.of(atPhase(k - 1, k, end)));
  if (smooth.sign === 0)
    return {
      predictedOrder: null,
      provedOrder: null,
      reason: "P* does not exist for any N, so the paper predicts no order.",
    };
  const denominator = oppositeParity(k - 1, k);
  const contributions = [1, 2, 3, 4].map(
    (n) => k + n + Math.min(sameParity, oppositeParity(k + n, n % 2 ? k : k - 1)) - denominator,
  );
  const predictedOrder = tidy(Math.min(k + 1, ...contributions));

  const scaledBeta2 = asymptotics.power(({ beta2 }, h) => sumOf(beta2.re / h));
  const describe = (proved: number, cause: string): OrderPrediction => {
    const provedOrder = Math.min(predictedOrder, tidy(proved));
    const outcome =
      predictedOrder === k + 1 ? `the order is optimal, ${k + 1}` : `the order is ${predictedOrder}, not ${k + 1}`;
    return {
      predictedOrder,
      provedOrder,
      reason: `${cause}, so ${outcome}${provedOrder < predictedOrder ? `; the paper proves only ${provedOrder}` : ""}.`,
    };
  };
  const largeBeta2 = `k = 1 and β₂ is of order h^${tidy(1 + scaledBeta2)}, larger than h`;

  if (globalPart === Infinity) {
    const gap = (sign: number): number => asymptotics.power(({ alpha1 }) => sumOf(0.5, sign * alpha1.re));
    const parameters = Math.min(
      asymptotics.power(({ beta1 }, h) => sumOf(beta1.re * h)),
      Math.max(gap(1), gap(-1)),
      scaledBeta2,
    );
    const small =
      k === 1 && scaledBeta2 < -0.02
        ? largeBeta2
        : `Γ is of order h^${tidy(smooth.power - 1)}, small beside the parameters`;
    return describe(
      k + 1 + Math.min(0, parameters - smooth.power),
      `P* is local and ${predictedOrder < k + 1 ? small : "Γ keeps pace with the parameters"} (Lemma 3.2)`,
    );
  }

  const which = alternating.sign === 0 ? 2 : alternating.sign === smooth.sign ? 1 : 3;
  const source = ["Algorithm 1", "Lemma 3.8", "Lemmas 3.6 and 3.9"][which - 1];
  if (k === 1 && scaledBeta2 < -0.02)
    return describe(k + 1 + scaledBeta2, `P* is global, in Case ${which}, with ${largeBeta2} (${source})`);
  // |Γ/Λ| = 1 + O(h^δ). The eigenvalues tend to +1 if the smooth phase's determinant is the smaller one, else to −1.
  const excess = which === 2 ? 0 : tidy(smooth.power - alternating.power);
  const limit =
    excess > 0
      ? "tend to +1, where smooth data lie"
      : excess < 0
        ? "tend to −1, where smooth data have no weight"
        : "stay clear of +1";
  const loss = which === 3 && excess < 0 ? -excess / 2 : Math.abs(excess);
  return describe(
    k + 1 - loss,
    `P* is global, in Case ${which} as h → 0, and the eigenvalues of Q ${limit} (${source})`,
  );
}
