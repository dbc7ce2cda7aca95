/** A problem as users write it. docs/problems.md and docs/scheme.md describe every key. */
import type { ComplexNumber } from "./expression/real.ts";

/** A number, or a constant expression such as "2pi". */
export type NumberInput = number | string;

/** Takes the expression's variables in order: (s, x, t), (x, t), (h, k), (t) or (x). */
export type UserFunction = (first: number, second: number, third: number) => number | ComplexNumber;

export type ExpressionInput = number | string | ComplexNumber | UserFunction;

export const FLUX_NAMES = ["alternating", "alternating-reversed", "central", "ipdg", "ddg"] as const;
export const PAIR_NAMES = ["ars343", "ars443", "ars233", "ark324", "ark436", "ark548"] as const;
export const COLLOCATION_NAMES = ["radau", "gauss"] as const;
export const METHOD_NAMES = [...PAIR_NAMES, ...COLLOCATION_NAMES] as const;

export type FluxName = (typeof FLUX_NAMES)[number];
export type PairName = (typeof PAIR_NAMES)[number];
export type CollocationName = (typeof COLLOCATION_NAMES)[number];
export type MethodName = PairName | CollocationName;

/** One's own IMEX pair. Rows of A may leave out their trailing zeros. */
export type PairInput = Record<
  "explicit" | "implicit",
  { A: readonly (readonly NumberInput[])[]; b: readonly NumberInput[] }
>;

export interface FluxParameters<T> {
  alpha1: T;
  alpha2: T;
  beta1: T;
  beta2: T;
}

export type FluxInput = FluxName | Partial<FluxParameters<ExpressionInput>>;

export const INTERPOLATIONS = ["local", "fourier"] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** Initial data that are not a formula may be multiplied by one. */
export interface Multiplied {
  /** An expression of x. */
  times?: ExpressionInput;
}

/** Values at points, to be interpolated. */
export interface Samples {
  x: ArrayLike<number>;
  re: ArrayLike<number>;
  im?: ArrayLike<number>;
  interpolation?: Interpolation;
}

/** A polynomial on each cell, such as an earlier `solution`. */
export interface Piecewise {
  edges: ArrayLike<number>;
  /** Legendre coefficients as [cell][mode][re, im]. */
  coefficients: ArrayLike<number>;
  /** It does not set `time.start`. */
  time?: number;
}

/** The state φ(x) e^{−iμt} of a given mass or a given μ. */
export interface Stationary {
  /** Exactly one of these two. */
  mass?: NumberInput;
  mu?: NumberInput;
  nodes?: NumberInput;
  guess?: ExpressionInput;
  /** By default, the problem's own at the start. */
  potential?: ExpressionInput;
  nonlinearity?: ExpressionInput;
}

export type WallKind = "dirichlet" | "neumann";
export type WallInput = WallKind | "open" | { dirichlet: ExpressionInput } | { neumann: ExpressionInput };

export type BoundaryInput = "periodic" | "open" | WallKind | { left?: WallInput; right: WallInput };

/** A function may bring its x-derivative, which the projection P* uses. */
export type InitialInput =
  | ExpressionInput
  | (UserFunction & { derivative: UserFunction })
  | ({ file: string; interpolation?: Interpolation } & Multiplied)
  | (Samples & Multiplied)
  | (Piecewise & Multiplied)
  | ({ stationary: Stationary } & Multiplied);

/** Gaussian noise: independent waves of equal size with |k| ≤ band, whose expected mean square is rms². */
export interface NoiseInput {
  rms: NumberInput;
  band: NumberInput;
  seed?: NumberInput;
  real?: boolean;
}

/** An expression of x, t, the fields and their slopes: to be integrated over the domain, maximised, or taken at a point. */
export type ObservableInput = string | number | { max: string | number } | { at: NumberInput; value: string | number };

/** By the names in `equation`. */
export type ByField<Value> = { readonly [field: string]: Value };

export interface ProblemInput {
  domain: readonly NumberInput[];
  /** As on paper, for the field u or for each of several. It stands in place of the four keys of the short form. */
  equation?: string | ByField<string>;
  /** Other names for x and t. */
  variables?: { x?: string; t?: string };
  /** The dimension of a radially symmetric problem. */
  radial?: NumberInput;
  nonlinearity?: ExpressionInput;
  initial?: InitialInput | ByField<InitialInput>;
  /** Added to the initial data. */
  noise?: NoiseInput | ByField<NoiseInput>;
  exact?: ExpressionInput | ByField<ExpressionInput>;
  /** Adds the sources, and the data at walls without any, for which `exact` is a solution. */
  manufactured?: boolean;
  parameters?: Readonly<Record<string, NumberInput>>;
  /** Named expressions, of anything that may stand where they are used. */
  definitions?: Readonly<Record<string, string | number>>;
  /** The relative L2 error to aim for. The mesh then follows the solution. */
  tolerance?: NumberInput;
  precision?: "double" | "extended";
  observables?: Readonly<Record<string, ObservableInput>>;
  cells?: NumberInput;
  degree?: NumberInput;
  flux?: FluxInput;
  allowUnstable?: boolean;
  projection?: "auto" | "l2" | "flux";
  quadrature?: NumberInput;
  /** Only a projection and a stationary state can do without. */
  time?: {
    start?: NumberInput;
    end?: NumberInput;
    step?: ExpressionInput;
    tolerance?: NumberInput;
    method?: MethodName | PairInput;
    stages?: NumberInput;
    maxStep?: NumberInput;
    breaks?: readonly NumberInput[];
    conserve?: readonly ("mass" | "energy")[];
  };
  snapshots?: NumberInput | readonly NumberInput[];
  dispersion?: NumberInput | ComplexNumber;
  potential?: ExpressionInput;
  source?: ExpressionInput;
  boundary?: BoundaryInput | ByField<BoundaryInput>;
  mesh?: {
    density?: ExpressionInput;
    breaks?: readonly NumberInput[];
    jitter?: NumberInput;
    seed?: NumberInput;
    maxCells?: NumberInput;
    edges?: readonly NumberInput[] | Float64Array;
  };
}
