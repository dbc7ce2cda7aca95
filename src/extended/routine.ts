/** Graphs of values as programs for the machine of assembly/extended. */
import { BLOCK_PAIRS, Code, Field, NUMBER_BYTES } from "../../assembly/extended/abi.ts";
import { exportsOf } from "../kernel/instance.ts";
import { loadModule } from "../kernel/modules.ts";
import type { Workspace } from "../kernel/workspace.ts";
import { once } from "../once.ts";
import { type Entry, isConstant, type Value } from "./values.ts";
import type { Wide } from "./wide.ts";

const REGISTER_BYTES = BLOCK_PAIRS * NUMBER_BYTES;

interface Kernel {
  run(instructions: number, registers: number, cells: number): void;
  multiplyAdd(a: number, b: number, c: number): number;
}

export interface Machine {
  workspace: Workspace;
  kernel: Kernel;
}

const kernels = new WeakMap<Workspace, Kernel>();

/** Returns what puts the machine into a workspace. */
export async function loadMachine(): Promise<(workspace: Workspace) => Machine> {
  const modules = [await loadModule("extendedFused"), await loadModule("extended")];
  const instantiate = ({ memory }: Workspace): Kernel => {
    const [fused, plain] = modules.map((module) => exportsOf<Kernel>(module, memory));
    const isFused = fused.multiplyAdd(-1, 1 + 2 ** -30, 1 - 2 ** -30) !== 0;
    return isFused ? fused : plain;
  };
  return (workspace) => ({ workspace, kernel: once(kernels, workspace, () => instantiate(workspace)) });
}

/** A distinct value of a graph. */
interface Step {
  id: number;
  value: Value;
  args: Step[];
  usesLeft: number;
  address: number;
}

/** The steps with operands first and equal ones merged, and those of the roots. */
function stepsOf(roots: readonly Value[]): { steps: Step[]; results: Step[] } {
  const byValue = new Map<Value, Step>();
  const byKey = new Map<string, Step>();
  const stepOf = (value: Value): Step => byValue.get(value) as Step;
  const pending = [...roots].reverse();
  for (let value = pending.at(-1); value; value = pending.at(-1)) {
    const operands = "code" in value ? value.args : [];
    const waiting = operands.find((operand) => !byValue.has(operand));
    if (waiting) {
      pending.push(waiting);
      continue;
    }
    const args = operands.map(stepOf);
    const key =
      "code" in value
        ? `${value.code}(${args.map(({ id }) => id)})`
        : isConstant(value)
          ? `${value.value} ${value.low}`
          : `${value.table}[${value.entry}]`;
    if (!byKey.has(key)) {
      byKey.set(key, { id: byKey.size, value, args, usesLeft: 0, address: 0 });
      for (const arg of args) arg.usesLeft++;
    }
    byValue.set(pending.pop() as Value, byKey.get(key) as Step);
  }
  return { steps: [...byKey.values()], results: roots.map(stepOf) };
}

export type Assignment = readonly [target: Entry, value: Value];

export class Routine {
  private readonly kernel: Kernel;
  private readonly instructions: number;
  private readonly registers: number;

  /** All that is read of a cell is read before anything is assigned. */
  constructor({ workspace, kernel }: Machine, assignments: readonly Assignment[]) {
    const { steps, results } = stepsOf(assignments.map(([, value]) => value));
    for (const result of results) result.usesLeft = Infinity;
    this.kernel = kernel;
    this.instructions = workspace.zeros(4 * Field.Size * (steps.length + results.length + 1));

    const constants = steps.filter(({ value }) => isConstant(value));
    const numbers = constants.map(({ value }) => value as Wide).flatMap(({ value, low }) => [value, low]);
    const first = workspace.storeInBothLanes(numbers);
    for (const [n, step] of constants.entries())
      Object.assign(step, { address: first + n * NUMBER_BYTES, usesLeft: Infinity });

    this.registers = workspace.top;
    const free: number[] = [];
    const code: number[] = [];
    for (const step of steps) {
      const { value, args } = step;
      if (isConstant(value)) continue;
      for (const arg of args) if (--arg.usesLeft === 0) free.push(arg.address);
      step.address = free.pop() ?? workspace.reserve(REGISTER_BYTES);
      const [a, b = 0, c = 0] = "code" in value ? args.map(({ address }) => address) : [value.table, value.entry];
      code.push("code" in value ? value.code : Code.Load, step.address, a, b, c);
    }
    for (const [n, [{ table, entry }]] of assignments.entries())
      code.push(Code.Store, results[n].address, table, entry, 0);
    new Uint32Array(workspace.memory.buffer, this.instructions, code.length).set(code);
  }

  run(cells: number): void {
    this.kernel.run(this.instructions, this.registers, cells);
  }
}
