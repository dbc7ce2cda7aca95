/** The value of every node at one point, with an estimate of its rounding error. */
import { Op } from "../../../assembly/abi.ts";
import { compute, modulus, operationOf } from "../expression/operations.ts";
import { type Box, INPUT, isStep, type Program } from "./program.ts";

/** How close to `at` another point of an interval of that length must be to count as the same. */
export function rounding(at: number, length: number): number {
  return 4 * Number.EPSILON * Math.max(Math.abs(at), Math.min(1, length));
}

export class Point {
  readonly values: Float64Array;
  readonly noise: Float64Array;
  private readonly imaginaryParts: number[] = [];

  constructor(protected readonly program: Program) {
    this.values = new Float64Array(program.values);
    this.noise = new Float64Array(program.size);
  }

  get re(): number {
    return this.values[this.program.re];
  }

  get im(): number {
    return this.values[this.program.im];
  }

  /** The rounding error of the whole term. */
  get error(): number {
    return this.noise[this.program.re] + this.noise[this.program.im];
  }

  /** The other variables are at the low ends of `line`. */
  evaluate(at: number, line: Box): void {
    const { ops, order, values: places } = this.program;
    for (let n = 0; n < order.length; n++) {
      const k = order[n];
      if (ops[k] === INPUT) this.input(k, places[k] === 0 ? at : line[places[k]]);
      else this.operate(k);
    }
  }

  protected input(k: number, value: number): void {
    this.values[k] = value;
  }

  protected set(k: number, value: number, inherited: number): void {
    this.values[k] = value;
    this.noise[k] = Number.EPSILON * Math.abs(value) + (inherited || 0);
  }

  protected operate(k: number): void {
    const { values, noise, program } = this;
    const op = program.ops[k];
    const i = program.first[k];
    const j = program.second[k];
    const a = values[i];
    const b = values[j];
    if (op === Op.Call) {
      const { re, im } = program.callbacks[k](a, b, values[program.third[k]]);
      this.set(k, re, 4 * Number.EPSILON * modulus(re, im));
      this.imaginaryParts[k] = im;
      return;
    }
    const value = compute(op, a, b, values[program.third[k]]);
    if (isStep(op)) values[k] = value;
    else if (op === Op.Add || op === Op.Sub) this.set(k, value, noise[i] + noise[j]);
    else if (op === Op.Mul) this.set(k, value, Math.abs(a) * noise[j] + Math.abs(b) * noise[i]);
    else if (op === Op.CallImaginary) this.set(k, this.imaginaryParts[i], noise[i]);
    else if (op === Op.Select) this.set(k, value, noise[a !== 0 ? j : program.third[k]]);
    else if (operationOf(op).shape === "wave") this.set(k, value, noise[i]);
    else {
      const bySecond = noise[j] > 0 ? Math.abs(compute(op, a, b + noise[j]) - value) : 0;
      this.set(k, value, Math.abs(compute(op, a + noise[i], b) - value) + bySecond);
    }
  }
}
