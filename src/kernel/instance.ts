/** Instantiates kernels and gives their exports types. Helper threads run this file too. */
import { instantiateSync } from "@assemblyscript/loader";
import type { Halt } from "../../assembly/abi.ts";

/** Addresses in memory. */
type Address = number;

export type CallFunction = (code: Address, target: Address, a: Address, b: Address, count: number) => void;

export interface ExpressionExports {
  evaluate(code: Address, registers: Address, count: number): void;
}

export interface ProjectionExports {
  transform(records: Address, count: number, matrix: Address): void;
  couple(records: Address, count: number, weights: Address): void;
  solveCyclic(values: Address, count: number, factors: Address, rightwards: boolean): void;
}

/** What every range does together. assembly/stepper documents each. */
export interface Commands {
  advance(
    origin: number,
    dt: number,
    from: number,
    to: number,
    floor: number,
    massLimit: number,
    tolerance: number,
  ): number;
  applyOperator(target: number, source: number, time: number): void;
  product(a: number, b: number, imaginary: number): number;
  combine(target: number, a: number, alphaRe: number, alphaIm: number, b: number, betaRe: number, betaIm: number): void;
  integrate(vector: number, time: number): number;
  swapSlots(): void;
}

export interface RangeExports extends Commands {
  halt: { value: Halt };
  mass: { value: number };
  errorEstimate: { value: number };
  currentSlot: { value: number };
  cellCount: { value: number };
  rangeCount: { value: number };
}

/** The globals of assembly/stepper/settings.ts, which describes them. */
export type RangeSettings = Record<string, number | boolean>;

export interface StepperModules {
  cell: WebAssembly.Module;
  stepper: WebAssembly.Module;
  expression: WebAssembly.Module;
}

export function exportsOf<T>(module: WebAssembly.Module, memory: WebAssembly.Memory, imports: object = {}): T {
  // The raw exports, so that one kernel calls another without passing through JavaScript.
  const { instance } = instantiateSync(module, { env: { memory }, imports } as Parameters<typeof instantiateSync>[1]);
  return instance.exports as T;
}

export function instantiateRange(
  modules: StepperModules,
  memory: WebAssembly.Memory,
  settings: RangeSettings,
  callFunction: CallFunction,
  barrier: () => void,
): RangeExports {
  const cell = exportsOf<object>(modules.cell, memory);
  const { evaluate } = exportsOf<ExpressionExports>(modules.expression, memory, { callFunction });
  const range = exportsOf<RangeExports & Record<string, WebAssembly.Global>>(modules.stepper, memory, {
    ...cell,
    evaluate,
    barrier,
  });
  for (const [name, value] of Object.entries(settings)) range[name].value = Number(value);
  return range;
}
