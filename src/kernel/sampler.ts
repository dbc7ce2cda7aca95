import { REGISTER_BYTES, Register } from "../../assembly/abi.ts";
import { type Expression, parts } from "../problem/expression/complex.ts";
import type { Sampler } from "../space/sampling.ts";
import { Arena } from "./arena.ts";
import { type ExpressionExports, exportsOf } from "./instance.ts";
import { loadModule } from "./modules.ts";
import { functionCaller, Program, REGISTER_LENGTH } from "./program.ts";

/** Evaluates an expression of x at time t, in the kernels. */
export async function createSampler(expression: Expression): Promise<(t: number) => Sampler> {
  const arena = new Arena();
  const placed = new Program(parts(expression)).place(arena);
  const memory = arena.createMemory();
  const callFunction = functionCaller([placed], memory);
  const { evaluate } = exportsOf<ExpressionExports>(await loadModule("expression"), memory, { callFunction });
  placed.load(memory);
  const [xs, ts, re, im] = [Register.X, Register.T, Register.FirstOutput, Register.FirstOutput + 1].map(
    (register) => new Float64Array(memory.buffer, placed.registers + register * REGISTER_BYTES, REGISTER_LENGTH),
  );
  return (t) => (x, values) => {
    ts.fill(t);
    for (let first = 0; first < x.length; first += REGISTER_LENGTH) {
      const count = Math.min(REGISTER_LENGTH, x.length - first);
      xs.set(x.subarray(first, first + count));
      if (count % 2) xs[count] = xs[0];
      evaluate(placed.code, placed.registers, Math.ceil(count / 2));
      for (let n = 0; n < count; n++) {
        values[2 * (first + n)] = re[n];
        values[2 * (first + n) + 1] = im[n];
      }
    }
  };
}
