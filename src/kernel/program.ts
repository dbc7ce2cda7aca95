/** Expression graphs as programs for the register machine of assembly/expression. */
import { Instruction, Op, REGISTER_BYTES, REGISTER_VECTORS, Register } from "../../assembly/abi.ts";
import { type Callback, fold, type Real } from "../problem/expression/real.ts";
import type { Arena } from "./arena.ts";
import type { CallFunction } from "./instance.ts";

export const REGISTER_LENGTH = 2 * REGISTER_VECTORS;

interface Value {
  /** Known from the start for inputs and constants. */
  register?: number;
  uniform: boolean;
  op?: Op;
  args: Value[];
  callback?: Callback;
  usesLeft: number;
}

/** A call's imaginary parts wait here for the instruction that fetches them. */
interface Call {
  callback?: Callback;
  imaginary: Float64Array;
}

const INPUTS: Record<string, Register> = { s: Register.S, x: Register.X, t: Register.T };

export class Program {
  private readonly code: number[] = [];
  private readonly constants = new Map<number, number>();
  private registerCount: number;
  /** By byte offset in the code. */
  readonly calls = new Map<number, Call>();

  /** Output n goes to register FirstOutput + n. */
  constructor(outputs: readonly Real[]) {
    this.registerCount = Register.FirstOutput + outputs.length;
    const values = this.mergeRepeats(outputs);
    const free: number[] = [];
    const callsByValue = new Map<Value, Call>();
    for (const value of values) {
      for (const arg of value.args) if (--arg.usesLeft === 0) free.push(arg.register as number);
      value.register ??= free.pop() ?? this.registerCount++;
      if (value.op === Op.Call)
        callsByValue.set(value, { callback: value.callback, imaginary: new Float64Array(REGISTER_LENGTH) });
      const call = callsByValue.get(value.op === Op.CallImaginary ? value.args[0] : value);
      if (call) this.calls.set(4 * this.code.length, value.op === Op.Call ? call : { imaginary: call.imaginary });
      const [a = 0, b = 0, c = 0] = value.args.map((arg) => arg.register);
      this.code.push(value.op as Op, Number(value.uniform), value.register, a, b, c);
    }
    this.code.push(...Array<number>(Instruction.Size).fill(Op.Stop));
  }

  /** The operations in order, with equal subexpressions computed once. */
  private mergeRepeats(outputs: readonly Real[]): Value[] {
    const known = new Map<string, Value>();
    const names = new Map<Value, number>();
    const operations: Value[] = [];
    const create = (node: Real, args: Value[]): Value => {
      if (node.kind === "variable")
        return { register: INPUTS[node.name], uniform: node.name === "t", args, usesLeft: Infinity };
      if (node.kind === "constant") {
        this.constants.set(this.registerCount, node.value);
        return { register: this.registerCount++, uniform: true, args, usesLeft: Infinity };
      }
      for (const arg of args) arg.usesLeft++;
      operations.push({
        op: node.op,
        callback: node.callback,
        uniform: args.every((arg) => arg.uniform),
        args,
        usesLeft: 0,
      });
      return operations[operations.length - 1];
    };
    const roots = fold<Value>(outputs, (node, args) => {
      const operation =
        node.kind === "operation" &&
        `${node.op}(${node.callback ? `#${names.size}` : args.map((arg) => names.get(arg))})`;
      const key = operation || (node.kind === "constant" ? String(node.value) : (node as { name: string }).name);
      const value = known.get(key) ?? create(node, args);
      known.set(key, value);
      if (!names.has(value)) names.set(value, names.size);
      return value;
    });
    roots.forEach((root, n) => {
      const pinned = { register: Register.FirstOutput + n, usesLeft: Infinity };
      if (root.register === undefined) Object.assign(root, pinned);
      else operations.push({ op: Op.Copy, uniform: false, args: [root], ...pinned });
    });
    return operations;
  }

  /** Reserves room for one thread's copy. */
  place(arena: Arena): PlacedProgram {
    const code = arena.reserve(4 * this.code.length);
    const registers = arena.reserve(this.registerCount * REGISTER_BYTES);
    const load = ({ buffer }: WebAssembly.Memory): void => {
      new Int32Array(buffer, code).set(this.code);
      for (const [register, value] of this.constants) {
        new Float64Array(buffer, registers + register * REGISTER_BYTES, REGISTER_LENGTH).fill(value);
      }
    };
    return { program: this, code, registers, load };
  }
}

export interface PlacedProgram {
  program: Program;
  code: number;
  registers: number;
  load(memory: WebAssembly.Memory): void;
}

/** The import through which programs reach users' functions. */
export function functionCaller(placed: readonly PlacedProgram[], { buffer }: WebAssembly.Memory): CallFunction {
  const numbers = new Float64Array(buffer);
  const calls = new Map(
    placed.flatMap(({ program, code }) => [...program.calls].map(([offset, call]) => [code + offset, call] as const)),
  );
  return (code, target, a, b, count) => {
    const { callback, imaginary } = calls.get(code >>> 0) as Call;
    for (let n = 0; n < count; n++) {
      if (callback)
        ({ re: numbers[(target >>> 3) + n], im: imaginary[n] } = callback(
          numbers[(a >>> 3) + n],
          numbers[(b >>> 3) + n],
        ));
      else numbers[(target >>> 3) + n] = imaginary[n];
    }
  };
}
