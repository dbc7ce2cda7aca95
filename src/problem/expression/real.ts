/** Real expressions as graphs of the kernel's operations. Constants fold as a graph is built. */
import { Op } from "../../../assembly/abi.ts";
import { once } from "../../once.ts";
import { compute, operationOf } from "./operations.ts";

export interface ComplexNumber {
  re: number;
  im: number;
}

/** The numbered ones are the parts and the squared modulus of an equation's inputs. */
export type Variable = "s" | "x" | "t" | "h" | "k" | `${"re" | "im" | "s"}${number}`;

/** A user's function, wrapped so that its result is checked. */
export type Callback = (a: number, b: number, c: number) => ComplexNumber;

/** A number to about 31 digits: the nearest double, and what that lacks. */
export interface Wide {
  value: number;
  low: number;
}

export type Real =
  | ({ kind: "constant"; nonNegative: boolean } & Wide)
  | { kind: "variable"; name: Variable; nonNegative: boolean }
  | { kind: "operation"; op: Op; args: readonly Real[]; nonNegative: boolean; callback?: Callback };

/** How constants are read and folded in extended precision. */
export interface WideArithmetic {
  /** A number as it was written, or else as the double's shortest decimal form has it. */
  read(value: number, text?: string): Wide;
  fold(op: Op, args: Wide[]): Wide;
}

let wide: WideArithmetic | null = null;

/** The graphs that `build` makes keep the low parts of their constants. All others fold in doubles. */
export function widely<T>(arithmetic: WideArithmetic, build: () => T): T {
  const outer = wide;
  wide = arithmetic;
  try {
    return build();
  } finally {
    wide = outer;
  }
}

export function foldsWidely(): boolean {
  return wide !== null;
}

function constantOf({ value, low }: Wide): Real {
  // Adding zero turns −0 into 0, which keeps constants on the upper side of branch cuts.
  return { kind: "constant", value: value + 0, low, nonNegative: value >= 0 };
}

export function constant(value: number, text?: string): Real {
  return constantOf(wide ? wide.read(value, text) : { value, low: 0 });
}

export function variable(name: Variable): Real {
  return { kind: "variable", name, nonNegative: /^[shk]/.test(name) };
}

export const ZERO = constant(0);
export const ONE = constant(1);
export const PI = constantOf({ value: Math.PI, low: 1.2246467991473532e-16 });
export const E = constantOf({ value: Math.E, low: 1.4456468917292502e-16 });

export function constantValue(node: Real): number | undefined {
  return node.kind === "constant" ? node.value : undefined;
}

/** The value of a constant that a double holds in full. */
export function exactValue(node: Real): number | undefined {
  return node.kind === "constant" && !(wide && node.low) ? node.value : undefined;
}

export function isZero(node: Real): boolean {
  return constantValue(node) === 0;
}

export function apply(op: Op, ...args: Real[]): Real {
  const values = args.map(constantValue);
  if (op < Op.Call && !values.includes(undefined))
    return wide
      ? constantOf(wide.fold(op, args as Wide[]))
      : constant(compute(op, ...(values as [number, number, number])));
  const { sign } = operationOf(op);
  const nonNegative =
    sign === "never negative" ||
    (sign === "kept" && args.every((arg) => arg.nonNegative)) ||
    (op === Op.Max && args.some((arg) => arg.nonNegative)) ||
    (op === Op.Mul && args[0] === args[1]);
  return { kind: "operation", op, args, nonNegative };
}

export function neg(a: Real): Real {
  return a.kind === "operation" && a.op === Op.Neg ? a.args[0] : apply(Op.Neg, a);
}

export function add(a: Real, b: Real): Real {
  if (isZero(a)) return b;
  return isZero(b) ? a : apply(Op.Add, a, b);
}

export function sub(a: Real, b: Real): Real {
  if (isZero(b)) return a;
  return isZero(a) ? neg(b) : apply(Op.Sub, a, b);
}

export function mul(a: Real, b: Real): Real {
  if (isZero(a) || isZero(b)) return ZERO;
  if (exactValue(a) === 1) return b;
  return exactValue(b) === 1 ? a : apply(Op.Mul, a, b);
}

export function div(a: Real, b: Real): Real {
  return (isZero(a) && !isZero(b)) || exactValue(b) === 1 ? a : apply(Op.Div, a, b);
}

/** `whenTrue` where the test is not zero. The other branch may be NaN without harm. */
export function select(test: Real, whenTrue: Real, whenFalse: Real): Real {
  const known = constantValue(test);
  if (known !== undefined) return known !== 0 ? whenTrue : whenFalse;
  return isZero(whenTrue) && isZero(whenFalse) ? ZERO : apply(Op.Select, test, whenTrue, whenFalse);
}

export function less(a: Real, b: Real): Real {
  return a.nonNegative && isZero(b) ? ZERO : apply(Op.Less, a, b);
}

/** Every node under the roots once, operands first. */
function inOrder(roots: readonly Real[]): Real[] {
  const ordered = new Set<Real>();
  const pending = [...roots].reverse();
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    const waiting = node.kind === "operation" ? node.args.find((arg) => !ordered.has(arg)) : undefined;
    if (waiting) pending.push(waiting);
    else ordered.add(pending.pop() as Real);
  }
  return [...ordered];
}

/** Computes a value for each node from those of its operands, and returns the roots' values. */
export function fold<T>(roots: readonly Real[], visit: (node: Real, args: T[]) => T): T[] {
  const values = new Map<Real, T>();
  const valueFor = (node: Real): T => values.get(node) as T;
  for (const node of inOrder(roots))
    values.set(node, visit(node, node.kind === "operation" ? node.args.map(valueFor) : []));
  return roots.map(valueFor);
}

export function sizeOf(roots: readonly Real[]): number {
  return inOrder(roots).length;
}

/** The same graphs, in which nodes that are built alike are one node. */
export function shared(roots: readonly Real[]): Real[] {
  const known = new Map<string, { id: number; node: Real }>();
  const merged = fold<{ id: number; node: Real }>(roots, (node, args) => {
    const id = known.size;
    if (node.kind !== "operation")
      return once(known, node.kind === "variable" ? node.name : `${node.value} ${node.low}`, () => ({ id, node }));
    // A callback is not known by its operands, and the scanner must find a Max that scales a quotient unshared.
    const key = node.callback || node.op === Op.Max ? `#${id}` : `${node.op}(${args.map((arg) => arg.id)})`;
    return once(known, key, () => ({ id, node: { ...node, args: args.map((arg) => arg.node) } }));
  });
  return merged.map(({ node }) => node);
}

export function dependsOn(roots: readonly Real[], name: Variable): boolean {
  return inOrder(roots).some((node) => node.kind === "variable" && node.name === name);
}

export function substitute(root: Real, name: Variable, replacement: Real): Real {
  return fold<Real>([root], (node, args) => {
    if (node.kind === "operation") return { ...node, args };
    return node.kind === "variable" && node.name === name ? replacement : node;
  })[0];
}

const SIMPLIFYING: Partial<Record<Op, (...args: Real[]) => Real>> = {
  [Op.Add]: add,
  [Op.Sub]: sub,
  [Op.Mul]: mul,
  [Op.Div]: div,
  [Op.Select]: select,
};

/** A node with other operands, folded if it becomes constant. */
export function rebuilt(node: Real, args: Real[]): Real {
  if (node.kind !== "operation" || args.every((arg, n) => arg === node.args[n])) return node;
  return node.callback ? { ...node, args } : (SIMPLIFYING[node.op]?.(...args) ?? apply(node.op, ...args));
}

/** Replaces any number of variables at once, and folds what becomes constant. */
export function substituteAll(roots: readonly Real[], replacement: (name: Variable) => Real | undefined): Real[] {
  return fold<Real>(roots, (node, args) => (node.kind === "variable" && replacement(node.name)) || rebuilt(node, args));
}

/** Evaluates at one point at a time, for set-up; the kernels take whole blocks. Variables left out are 0. */
export function evaluator(roots: readonly Real[]): (at: Partial<Record<Variable, number>>) => number[] {
  const nodes = inOrder(roots);
  const positions = new Map(nodes.map((node, index) => [node, index]));
  const position = (node: Real | undefined): number => (node ? (positions.get(node) as number) : 0);
  const values = Float64Array.from(nodes, (node) => constantValue(node) ?? 0);
  const imaginaryParts = new Float64Array(nodes.length);
  const inputs = nodes.flatMap((node, index) => (node.kind === "variable" ? { index, name: node.name } : []));
  const steps = nodes.flatMap((node, index) => {
    if (node.kind !== "operation") return [];
    const [a, b, c] = [0, 1, 2].map((n) => position(node.args[n]));
    return { index, a, b, c, op: node.op, callback: node.callback };
  });
  const outputs = roots.map(position);
  return (at) => {
    for (const { index, name } of inputs) values[index] = at[name] ?? 0;
    for (const { index, a, b, c, op, callback } of steps) {
      if (callback) ({ re: values[index], im: imaginaryParts[index] } = callback(values[a], values[b], values[c]));
      else values[index] = op === Op.CallImaginary ? imaginaryParts[a] : compute(op, values[a], values[b], values[c]);
    }
    return outputs.map((index) => values[index]);
  };
}
