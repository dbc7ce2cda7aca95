/**
 * What the kernels are told, as named fields in memory. src/kernel fills them in by the same names.
 *
 * A `usize` is an address. Lists of constants hold each number in both lanes of a vector.
 */

/** The basis of src/space/modes.ts, on a cell of width 1. */
@unmanaged
export class Modes {
  count: i32;
  /** What a pair of cells takes up in a vector of the solution's size. */
  pairBytes: usize;
  masses: usize;
  inverseMasses: usize;
  stiffnesses: usize;
  slopes: usize;
  /** For each mode, its share in the three highest Legendre polynomials, each of norm 1. */
  tails: usize;
}

/** The scheme's Gauss rule, in the order of residual/quadrature.ts. */
@unmanaged
export class Rule {
  points: i32;
  nodes: usize;
  /** They sum to 1. */
  weights: usize;
  values: usize;
  /** `values` times the weights, over each mode's mass. */
  projection: usize;
}

@unmanaged
export class Equation {
  dispersionRe: f64;
  dispersionIm: f64;
  explicitKind: i32;
  /** The coefficients of a monic f, from the constant up. Its leading coefficient is in `Rule.projection`. */
  polynomial: usize;
  degree: i32;
  hasComplexRate: bool;
  hasSource: bool;
}

/** One thread's copy of a program for the expression machine. */
@unmanaged
export class Program {
  code: usize;
  registers: usize;
  usesX: bool;
  /** How many of the grid's tables it reads. */
  tables: i32;
  /** The register of its first table, or of the first input of a coupling. */
  firstInput: i32;
  registerCount: i32;
}

/** A linear operator as blocks; see blocks/operator.ts. Cells of one kind have the same blocks. */
@unmanaged
export class Operator {
  /** At each end of a cell. */
  traces: i32;
  kinds: i32;
  kindOfCell: usize;
  blocks: usize;
  blockBytes: usize;
  /** The matrix from an `Exterior` to what it adds to the jumps at the left wall and at the right. */
  walls: usize;
  /** For each edge, an i32 that says whether u_x may jump there. */
  kinks: usize;
}

/** The mesh, and all that has its size. */
@unmanaged
export class Grid {
  cells: i32;
  periodic: bool;
  /** All cells and edges are alike, so one row of a table serves them all. */
  circulant: bool;
  largestWidth: f64;
  widths: usize;
  centres: usize;
  /** With a radial weight w, ∫wφφ/h in the form of `potential`; otherwise 0. */
  gram: usize;
  /** Without one, the operator is d u_xx − V u, which the fields from here to `potential` describe. */
  operator: Operator;
  /** The distinct fluxes, and for each edge the i32 index of its own. */
  fluxes: usize;
  fluxOfEdge: usize;
  /** Unknowns at an edge, 2 or 3. */
  unknowns: i32;
  /** For each pair, the lower triangle of ∫Vφφ/h by rows; 0 without a steady potential. */
  potential: usize;
  /** What the explicit terms have of x alone, at the Gauss points: by table, pair and point. */
  tables: usize;
  vectors: usize;
  vectorBytes: usize;
  vectorCount: i32;
}

/** The factors of I − τL, and the data at the edges during a solve. */
@unmanaged
export class System {
  tauRe: f64;
  tauIm: f64;
  /** With an operator of blocks, a solve may give (−τL)⁻¹P instead of the increment. */
  isInverse: bool;
  cellTables: usize;
  cellStride: usize;
  edgeTables: usize;
  edgeStride: usize;
  /** By range and direction. */
  closures: usize;
  /** One for each edge, and one more for each seam between ranges. */
  records: usize;
  /** By range: the unknowns at the edge that back-substitution has reached. */
  carries: usize;
  /** Whether the factors exist. */
  isRegular: bool;
}

/** A system's rows for a few pairs of cells. */
@unmanaged
export class Block {
  pairs: i32;
  pairBytes: usize;
  unknowns: i32;
  cellTable: usize;
  cellStride: usize;
  edgeTable: usize;
  edgeStride: usize;
  records: usize;
  carry: usize;
  /** Scratch space for the ports of one pair. */
  ports: usize;
}

/** The cells that one thread works on, with its own scratch space. */
@unmanaged
export class Range {
  modes: Modes;
  rule: Rule;
  equation: Equation;
  grid: Grid;

  index: i32;
  count: i32;
  mailboxes: usize;
  sumSlot: usize;
  firstCell: i32;
  endCell: i32;
  /** Vector.Current and Vector.Next trade places at every step. */
  currentSlot: i32;

  explicit: Program;
  tabulated: Program;
  density: Program;
  walls: Program;
  exterior: usize;

  blockPairs: i32;
  block: Block;
  /** For one block: K, E, Y, zeros, u at the points, and the traces and fluxes of residual/. */
  increment: usize;
  explicitTerm: usize;
  stageValue: usize;
  zeros: usize;
  pointValues: usize;
  traces: usize;
  edgeFluxes: usize;
  factoring: usize;
  /** Two blocks for each stage of a collocation method. */
  stageBlocks: usize;
  stageBlockBytes: usize;
  stageBlockCount: i32;

  /** Of measures/resolution.ts. */
  worstCell: i32;
  worstLoss: f64;
}

/** One input's vector. */
@unmanaged
export class Operand {
  /** The same thread's range in that input. */
  owner: Range;
  vector: i32;
}

/** One thread's copy of a program of several inputs. */
@unmanaged
export class Coupling {
  program: Program;
  inputs: i32;
  outputs: i32;
  /** `Operand`s: the inputs, and then the outputs. */
  operands: usize;
}

/** A batch of IMEX steps. The fields from `taken` on are results. */
@unmanaged
export class ImexBatch {
  /** `ImexStage`s, each followed by its `Update`s. */
  stages: usize;
  stageCount: i32;
  system: System;
  errorVector: i32;
  /** Step n starts at origin + n dt. */
  origin: f64;
  dt: f64;
  from: f64;
  to: f64;
  /** Terms may jump at the ends of a span, so they are evaluated just inside it. */
  earliest: f64;
  latest: f64;
  floor: f64;
  massLimit: f64;
  /** Of the estimate. */
  limit: f64;
  /** The estimate is relative to the mass, or to this if it is larger. */
  leastMass: f64;

  /** The number of the first step not taken. */
  taken: f64;
  halt: i32;
  mass: f64;
  estimate: f64;
}

@unmanaged
export class ImexStage {
  implicitAbscissa: f64;
  explicitAbscissa: f64;
  predictor: i32;
  updateCount: i32;
  usesImplicit: bool;
  usesExplicit: bool;
}

/** target = base + implicit K + i explicit E */
@unmanaged
export class Update {
  target: i32;
  base: i32;
  implicit: f64;
  explicit: f64;
}

/** One round of the iteration for a collocation step. The fields from `mass` on are results. */
@unmanaged
export class CollocationRound {
  stages: i32;
  /** The addresses of the systems, one for each eigenvalue of A: the conjugate pairs, then any real one. */
  systems: usize;
  /** The first of the vectors Y_1 … Y_s, and of as many predictors. */
  values: i32;
  predictors: i32;
  /** f64 for each stage: its time, and the weight of Y_i − u in the step's result. */
  times: usize;
  endWeights: usize;
  /** Δt A, and in real form Δt Λ T⁻¹, T⁻¹ and T. */
  integration: Transform;
  forcingToEigenbasis: Transform;
  toEigenbasis: Transform;
  fromEigenbasis: Transform;
  /** T⁻¹ times the walls' data, an `Exterior` for each system. */
  exteriors: usize;
  /** ω of the frame in which the stages are sought. */
  frequency: f64;
  /** σ: the rounds move σY from E into the solves. */
  shift: f64;
  floor: f64;
  isFirst: bool;
  isCorrection: bool;

  mass: f64;
  /** The squared norm by which the round moved the result. */
  change: f64;
}

/** out_r = Σ_c matrix_rc in_c for a real matrix of f64 by rows, on each of many sets of complex entries. */
@unmanaged
export class Transform {
  matrix: usize;
  rows: i32;
  columns: i32;
  /** Bytes between the entries of one set, and between sets. */
  inStride: usize;
  inStep: usize;
  outStride: usize;
  outStep: usize;
  adds: bool;
}

/** A field on some cells, as sampling.ts takes it. The fields from `peak` on are results. */
@unmanaged
export class Sampling {
  field: Program;
  time: f64;
  cells: i32;
  widths: usize;
  centres: usize;
  points: i32;
  nodes: usize;
  weights: usize;
  transform: Transform;
  /** Pairs of cells: the moments, or the coefficients to compare with. */
  data: usize;
  scratch: usize;

  peak: f64;
  l1: f64;
  squaredL2: f64;
}

/** The fields from `squaredLoss` on are results. */
@unmanaged
export class Resolution {
  vector: i32;
  time: f64;
  /** Whether the vector is to meet the walls' data, rather than zero. */
  meetsData: bool;
  /** A cell feels a jump at its edge in full once h² is below this. */
  mobility: f64;
  /** Where each cell's squared loss goes, or 0. */
  losses: usize;

  squaredLoss: f64;
  /** Σ (loss/h)² */
  squaredSlope: f64;
  squaredLastMode: f64;
}
