import { InputError } from "../errors.ts";
import { asNumber, asNumbers } from "../problem/arguments.ts";
import type { ComplexNumber } from "../problem/expression/real.ts";
import type { NumberInput, ProblemInput } from "../problem/input.ts";
import { LIMITS } from "../problem/limits.ts";
import { withoutData } from "../problem/override.ts";
import { isShortForm, resolveProblem } from "../problem/problem.ts";
import { isMapping } from "../problem/schema.ts";
import { checkFinite, type Flux, fluxOfWidth, instability, isConservative, isRealConservative } from "../space/flux.ts";
import { meanWidth } from "../space/mesh.ts";
import { innerEigenvalue, NEAR_SINGULAR, obstacle, type StarSymbol, starSymbol } from "../space/star-symbol.ts";
import { type Dispersion, dispersionAt } from "./dispersion.ts";
import { type OrderPrediction, predictOrder } from "./flux-order.ts";

/** A whole problem will do. The mesh is taken as uniform and periodic, on `domain` or of `length`, by default 2π. */
export type FluxQuery = Partial<ProblemInput> & { length?: NumberInput; wavenumbers?: ArrayLike<number> };

export interface FluxAnalysis extends OrderPrediction {
  /** The parameters at this h. */
  flux: Flux;
  h: number;
  stable: boolean;
  /** The inequality that an unstable flux breaks. */
  instability: string | null;
  conservative: boolean;
  /** Γ, Λ and the eigenvalues λ₁, λ₂ of Q. All need a real conservative flux, and Q a global P*. */
  gamma: number | null;
  lambda: number | null;
  eigenvalues: [ComplexNumber, ComplexNumber] | null;
  projection: {
    kind: "local" | "global";
    case: 1 | 2 | 3 | null;
    exists: boolean;
    /** Why it does not exist and what would work, or that it is nearly singular. */
    note: string | null;
  };
  /** For each of `wavenumbers`. */
  dispersion: Dispersion[];
}

function checkedWavenumbers(given: unknown, h: number): number[] {
  const wavenumbers = [...asNumbers(given ?? [], "wavenumbers")];
  if (wavenumbers.length > LIMITS.sweepRows)
    throw new InputError("wavenumbers", `expected at most ${LIMITS.sweepRows}`, "limit-exceeded");
  const bad = wavenumbers.find((wavenumber) => !Number.isFinite(wavenumber ** 2 + wavenumber * h));
  if (bad !== undefined) throw new InputError("wavenumbers", `expected numbers with a finite square, found ${bad}`);
  return wavenumbers;
}

/** In the paper's order, (−1)^{k+1}(Γ ± √(Γ² − Λ²))/Λ. */
function eigenvaluesOf(symbol: StarSymbol, gamma: number, signedLambda: number): [ComplexNumber, ComplexNumber] {
  const inner = innerEigenvalue(symbol);
  const outer = inner.im ? { re: inner.re, im: -inner.im } : { re: 1 / inner.re, im: 0 };
  return (inner.im ? signedLambda > 0 : gamma < 0) ? [inner, outer] : [outer, inner];
}

/** What the paper's theory says of a flux, at one degree and mesh size and as the mesh is refined. */
export function analyzeFlux(query: FluxQuery): FluxAnalysis {
  if (!isMapping(query)) throw new InputError("", "expected {flux, degree, cells}");
  const { length = 2 * Math.PI, wavenumbers, ...given } = query as FluxQuery;
  const size = asNumber(length, "length");
  if (!(size > 0 && size < Infinity)) throw new InputError("length", `expected a positive number, found ${length}`);
  const problem = resolveProblem(withoutData({ domain: [0, length], ...given }), false);
  if (!isShortForm(problem))
    throw new InputError(
      problem.radial ? "radial" : "equation",
      "the analysis is of a flux for a constant d u_xx, in one field and without radial; pass only flux, degree and cells",
    );
  const {
    degree: k,
    mesh,
    fields: [{ dispersion }],
  } = problem;
  const h = meanWidth(mesh);
  const ofWidth = fluxOfWidth(problem.flux, k);
  const flux = checkFinite(ofWidth(h), h);
  const broken = instability(flux, dispersion.re);
  const stability = { flux, h, stable: !broken, instability: broken, conservative: isConservative(flux) };
  const relation = {
    dispersion: checkedWavenumbers(wavenumbers, h).map((each) =>
      dispersionAt({ flux, h, degree: k, dispersion }, each),
    ),
  };

  if (!isRealConservative(flux)) {
    const note = "P* is defined only for real fluxes with alpha1 + alpha2 = 0";
    const prediction = { predictedOrder: null, provedOrder: null, reason: `${note}, so the paper predicts no order.` };
    const projection = { kind: "global", case: null, exists: false, note } as const;
    return { ...stability, gamma: null, lambda: null, eigenvalues: null, projection, ...prediction, ...relation };
  }

  const symbol = starSymbol(flux, h, k, mesh.cells);
  const w = flux.alpha1.re ** 2 + flux.beta1.re * flux.beta2.re;
  const gamma = -(symbol.smooth + symbol.alternating) / (4 * h) + 0;
  const lambda = symbol.local ? 0 : (-2 * k * (w - 0.25)) / h;
  const nearlySingular = symbol.margin < NEAR_SINGULAR ? "it is close to singular, and magnifies errors" : null;
  return {
    ...stability,
    gamma,
    lambda,
    eigenvalues: symbol.local ? null : eigenvaluesOf(symbol, gamma, k % 2 ? lambda : -lambda),
    projection: {
      kind: symbol.local ? "local" : "global",
      case: symbol.case,
      exists: symbol.margin > 0,
      note: symbol.margin > 0 ? nearlySingular : obstacle(symbol, mesh.cells),
    },
    ...predictOrder(ofWidth, k),
    ...relation,
  };
}
