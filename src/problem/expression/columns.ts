/** Real graphs at a few points at once, one operation after another, for work that has no kernel at hand. */
import { Op } from "../../../assembly/abi.ts";
import { once } from "../../once.ts";
import { operationOf } from "./operations.ts";
import { fold, type Real, shared, type Variable } from "./real.ts";

interface Step {
  op: Op;
  out: Float64Array;
  a: Float64Array;
  b: Float64Array;
  c: Float64Array;
}

/** The commonest operations have loops of their own, which make no calls. */
function carryOut({ op, out, a, b, c }: Step): void {
  const { length } = out;
  if (op === Op.Mul) for (let n = 0; n < length; n++) out[n] = a[n] * b[n];
  else if (op === Op.Add) for (let n = 0; n < length; n++) out[n] = a[n] + b[n];
  else if (op === Op.Sub) for (let n = 0; n < length; n++) out[n] = a[n] - b[n];
  else if (op === Op.Div) for (let n = 0; n < length; n++) out[n] = a[n] / b[n];
  else if (op === Op.Sqrt) for (let n = 0; n < length; n++) out[n] = Math.sqrt(a[n]);
  else if (op === Op.Exp) for (let n = 0; n < length; n++) out[n] = Math.exp(a[n]);
  else if (op === Op.Log) for (let n = 0; n < length; n++) out[n] = Math.log(a[n]);
  else if (op === Op.Neg) for (let n = 0; n < length; n++) out[n] = -a[n];
  else {
    const { value } = operationOf(op);
    for (let n = 0; n < length; n++) out[n] = value(a[n], b[n], c[n]);
  }
}

/** The graphs call no JavaScript. */
export class Columns {
  /** Of the variables that are used, for the caller to fill. */
  readonly inputs = new Map<Variable, Float64Array>();
  readonly outputs: Float64Array[];
  private readonly steps: Step[] = [];

  constructor(roots: readonly Real[], points: number) {
    const zeros = new Float64Array(points);
    this.outputs = fold<Float64Array>(shared(roots), (node, [a = zeros, b = zeros, c = zeros]) => {
      const out = new Float64Array(points);
      if (node.kind === "constant") return out.fill(node.value);
      if (node.kind === "variable") return once(this.inputs, node.name, () => out);
      this.steps.push({ op: node.op, out, a, b, c });
      return out;
    });
  }

  evaluate(): void {
    for (const step of this.steps) carryOut(step);
  }
}
