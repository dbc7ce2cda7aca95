/** Sizes past which input is refused. docs/problems.md lists them. */
export const LIMITS = {
  cells: 2 ** 24,
  /** Of a radial problem. Beyond it, the weight leaves too few digits near the centre. */
  dimensions: 10,
  degree: 12,
  quadrature: 64,
  stages: 12,
  pairStages: 16,
  /** WebAssembly addresses 4 GiB. */
  memoryBytes: 4e9,
  steps: 1e10,
  snapshots: 1e6,
  expressionLength: 10_000,
  expressionDepth: 100,
  parameters: 1000,
  fields: 16,
  threads: 64,
  sweepRows: 10_000,
  problemFileBytes: 2 ** 22,
  textFileBytes: 2 ** 28,
  npzFileBytes: 2 ** 30,
} as const;
