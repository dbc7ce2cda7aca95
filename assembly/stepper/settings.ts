// biome-ignore-all lint/style/useConst: src/kernel/layout.ts sets these from outside.

// The solution-sized vectors, and each mode's mass and each cell's width and centre.
export let pairBytes: usize = 0;
export let vectors: usize = 0;
export let vectorBytes: usize = 0;
export let currentSlot: i32 = 0;
export let masses: usize = 0;
export let widths: usize = 0;
export let centres: usize = 0;

// This instance's range. It has a record for each of its edges.
export let rangeIndex: i32 = 0;
export let rangeCount: i32 = 1;
export let mailboxes: usize = 0;
export let firstPair: i32 = 0;
export let cellCount: i32 = 0;
export let blockPairs: i32 = 0;
export let walls: bool = false;
export let records: usize = 0;

// The tables of an implicit stage, and the plain ones that only apply L. Strides are 0 where all rows are alike.
export let stageCells: usize = 0;
export let stageInterfaces: usize = 0;
export let plainCells: usize = 0;
export let plainInterfaces: usize = 0;
export let cellStride: usize = 0;
export let interfaceStride: usize = 0;

// The Runge–Kutta pair.
export let stages: usize = 0;
export let stageCount: i32 = 0;
export let firstStageImplicit: bool = false;
export let errorVector: i32 = 0;

// The quadrature, and what is evaluated at its points and at the walls.
export let points: i32 = 0;
export let basis: usize = 0;
export let weightedBasis: usize = 0;
export let nodes: usize = 0;
export let weights: usize = 0;
export let explicitKind: i32 = 0;
export let polynomial: usize = 0;
export let polynomialDegree: i32 = 0;
export let explicitCode: usize = 0;
export let explicitRegisters: usize = 0;
export let densityCode: usize = 0;
export let densityRegisters: usize = 0;
export let densityUsesX: bool = false;
export let wallCode: usize = 0;
export let wallRegisters: usize = 0;

// Scratch space for one block: K, E, Y, zeros, u at the points, and the unknowns at its first edge.
export let blockImplicit: usize = 0;
export let blockExplicit: usize = 0;
export let blockStage: usize = 0;
export let blockZeros: usize = 0;
export let blockValues: usize = 0;
export let carry: usize = 0;
export let ports: usize = 0;

export function swapSlots(): void {
  currentSlot ^= 1;
}
