/** The flux family  ũ = {u_x} + α₁[u_x] + β₁[u],  û = {u} + α₂[u] + β₂[u_x],  with [u] = u⁺ − u⁻. */
import { brief, InputError } from "../errors.ts";
import { type Expression, parts } from "../problem/expression/complex.ts";
import { type ComplexNumber, dependsOn, evaluator } from "../problem/expression/real.ts";
import type { FluxParameters } from "../problem/input.ts";
import type { Mesh } from "./mesh.ts";

export type Flux = FluxParameters<ComplexNumber>;

const KEYS = ["alpha1", "alpha2", "beta1", "beta2"] as const;

/** What rounding can leave of an exact equality between parameters. */
const SLACK = 8 * Number.EPSILON;

/** The flux as a function of h. */
export function fluxOfWidth(expressions: FluxParameters<Expression>, degree: number): (h: number) => Flux {
  const at = evaluator(KEYS.flatMap((key) => parts(expressions[key])));
  return (h) => {
    const values = at({ h, k: degree });
    const [alpha1, alpha2, beta1, beta2] = KEYS.map((_, n) => ({ re: values[2 * n], im: values[2 * n + 1] }));
    return { alpha1, alpha2, beta1, beta2 };
  };
}

export function checkFinite(flux: Flux, h: number): Flux {
  const key = KEYS.find((name) => !Number.isFinite(flux[name].re + flux[name].im));
  if (key) throw new InputError(`flux.${key}`, `is not finite at h = ${brief(h)}`);
  return flux;
}

/** The flux at every edge of a mesh. */
export class EdgeFluxes {
  /** One flux, where it is the same at every edge. */
  readonly distinct: readonly Flux[];

  constructor(expressions: FluxParameters<Expression>, degree: number, mesh: Mesh, periodic: boolean) {
    const ofWidth = fluxOfWidth(expressions, degree);
    const varies = !mesh.uniform && dependsOn(Object.values(expressions).flatMap(parts), "h");
    this.distinct = Array.from({ length: varies ? mesh.cells + 1 : 1 }, (_, edge) => {
      const h = mesh.widthAtEdge(edge, periodic);
      return checkFinite(ofWidth(h), h);
    });
  }

  at(edge: number): Flux {
    return this.distinct[this.distinct.length > 1 ? edge : 0];
  }
}

/** |α₁ + conj α₂| */
function asymmetry({ alpha1, alpha2 }: Flux): number {
  const size = Math.hypot(alpha1.re + alpha2.re, alpha1.im - alpha2.im);
  return size <= SLACK * Math.hypot(alpha1.re, alpha1.im) ? 0 : size;
}

/** The inequality of Theorem 2.1 that the flux breaks, or null if it is stable. Negative dispersion mirrors it. */
export function instability(flux: Flux, dispersion: number): string | null {
  const [atLeast, atMost] = dispersion > 0 ? ["≥", "≤"] : ["≤", "≥"];
  const { beta1, beta2 } = flux;
  if (dispersion * beta2.im < 0) return `Im beta2 ${atLeast} 0 fails: Im beta2 = ${brief(beta2.im)}`;
  if (dispersion * beta1.im > 0) return `Im beta1 ${atMost} 0 fails: Im beta1 = ${brief(beta1.im)}`;
  const [left, right] = [asymmetry(flux) ** 2, -4 * beta1.im * beta2.im];
  if (left <= right * (1 + SLACK)) return null;
  return `|alpha1 + conj(alpha2)|² ≤ −4 Im beta1 Im beta2 fails: ${brief(left)} > ${brief(right)}`;
}

/** Whether A is self-adjoint, so that mass and energy are conserved. */
export function isConservative(flux: Flux): boolean {
  return flux.beta1.im === 0 && flux.beta2.im === 0 && asymmetry(flux) === 0;
}

/** Real with α₁ + α₂ = 0: the fluxes for which the paper defines P*. */
export function isRealConservative(flux: Flux): boolean {
  return isConservative(flux) && flux.alpha1.im === 0;
}
