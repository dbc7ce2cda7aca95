/** Instantiates the kernels and gives their exports types. Helper threads run this file too. */
import { instantiateSync } from "@assemblyscript/loader";

type Address = number;
/** One of the vectors of the solution's size. */
type Index = number;

/** What all ranges do together. Each takes the address of its own range first; assembly/core.ts leads to them. */
export interface Commands {
  applyExplicit(target: Index, source: Index, time: number): void;
  applyOperator(target: Index, source: Index, time: number): void;
  attemptCollocation(step: Address): void;
  attemptImex(batch: Address): void;
  combine(target: Index, a: Index, alphaRe: number, alphaIm: number, b: Index, betaRe: number, betaIm: number): void;
  factor(first: number, count: number): void;
  guessStages(step: Address): void;
  increment(system: Address, vector: Index, exterior: Address, floor: number): void;
  integrate(vector: Index, time: number): number;
  largestDensity(vector: Index): number;
  measureResolution(job: Address): void;
  mix(matrix: Address, rows: number, columns: number, source: Index, target: Index): void;
  product(a: Index, b: Index, imaginary: number): number;
  runRound(step: Address, isFirst: number, isCorrection: number): number;
  runTasks(chains: Address, target: Index, source: Index, time: number, instant: number, withRemainder: number): void;
  sortCells(negligible: number, mostIterated: number): void;
  tabulate(): void;
}

export type Core = {
  [Name in keyof Commands]: (range: Address, ...args: Parameters<Commands[Name]>) => ReturnType<Commands[Name]>;
} & {
  evaluate(program: Address, count: number): void;
  moments(sampling: Address): void;
  errors(sampling: Address): void;
  transform(shape: Address, input: Address, output: Address, sets: number): void;
  toPairs(cells: Address, out: Address, entries: number, pairs: number): void;
  toCells(data: Address, out: Address, entries: number, pairs: number): void;
  transfer(job: Address, source: Address, target: Address): void;
  lossOfMerging(job: Address, vector: Address, cell: number): number;
  transformRecords(records: Address, count: number, matrix: Address): void;
  couple(records: Address, count: number, weights: Address): void;
  solveCyclic(values: Address, count: number, factors: Address, rightwards: boolean): void;
  multiplyAdd(
    out: Address,
    base: Address,
    matrix: Address,
    height: number,
    rows: number,
    columns: number,
    x: Address,
  ): void;
  scale(out: Address, re: number, im: number, x: Address, count: number): void;
  solveInPlace(a: Address, size: number, b: Address, columns: number): boolean;
  removeParts(x: Address, basis: Address, length: number, columns: number, parts: Address): number;
};

export interface Modules {
  cell: WebAssembly.Module;
  core: WebAssembly.Module;
  /** Whether they work in a memory that threads share. */
  shared: boolean;
}

/** The JavaScript functions of assembly/imports.ts. */
export interface Host {
  callFunction(code: Address, target: Address, a: Address, b: Address, c: Address, count: number): void;
  barrier(): void;
}

/**
 * `imports` is what the module declares in a file imports.ts. The loader adds `abort`, which turns a failed assertion of
 * the checked build into an error with its message and place. It also wraps each export in JavaScript, so these are the
 * instance's own, which other modules call directly.
 */
export function exportsOf<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory, imports = {}): Exports {
  return instantiateSync(module, { env: { memory }, imports }).instance.exports as Exports;
}

export function instantiate(modules: Modules, memory: WebAssembly.Memory, host: Host): Core {
  return exportsOf(modules.core, memory, { ...exportsOf<object>(modules.cell, memory), ...host });
}
