/** What depends on x alone is computed once for a mesh, rather than at every stage. */
import { Op } from "../../assembly/abi.ts";
import * as R from "../problem/expression/real.ts";

export interface Hoisted {
  /** With a variable in the place of each table. */
  outputs: R.Real[];
  tables: R.Real[];
}

/** More would cost more memory traffic than they save. */
const MOST_TABLES = 8;

export function tableName(index: number): R.Variable {
  return `table${index}` as R.Variable;
}

/** Of x, and of anything else. */
enum Uses {
  Nothing = 0,
  Place = 1,
  Other = 2,
}

/** As a(x) + b, with b free of x; null if it is no such sum. */
type Sum = readonly [ofPlace: R.Real, rest: R.Real] | null;

interface Part {
  node: R.Real;
  uses: Uses;
  sum: Sum;
}

function sumOf(node: R.Real, uses: Uses, [a, b]: Part[]): Sum {
  if (uses === Uses.Place) return [node, R.ZERO];
  if (!(uses & Uses.Place)) return [R.ZERO, node];
  const op = node.kind === "operation" ? node.op : Op.Stop;
  const each = (combine: (n: number) => R.Real): Sum => [combine(0), combine(1)];
  const [first, second] = [a?.sum, b?.sum];
  if (op === Op.Neg && first) return each((n) => R.sub(R.ZERO, first[n]));
  if (!first || !second) return null;
  if (op === Op.Add || op === Op.Sub) return each((n) => (op === Op.Add ? R.add : R.sub)(first[n], second[n]));
  if (op === Op.Mul && !a.uses) return each((n) => R.mul(a.node, second[n]));
  return (op === Op.Mul || op === Op.Div) && !b.uses
    ? each((n) => (op === Op.Mul ? R.mul : R.div)(first[n], b.node))
    : null;
}

/** The addition theorems take a travelling wave apart. */
function separated(outputs: readonly R.Real[]): R.Real[] {
  const turns = new Map<Sum, R.Real[]>();
  const parts = R.fold<Part>(outputs, (given, args) => {
    let node: R.Real = given.kind === "operation" ? { ...given, args: args.map((arg) => arg.node) } : given;
    const sum =
      node.kind === "operation" &&
      (node.op === Op.Sin || node.op === Op.Cos) &&
      args[0].uses > Uses.Other &&
      args[0].sum;
    if (sum && node.kind === "operation") {
      if (!turns.has(sum))
        turns.set(
          sum,
          sum.flatMap((angle) => [R.apply(Op.Cos, angle), R.apply(Op.Sin, angle)]),
        );
      const [cosA, sinA, cosB, sinB] = turns.get(sum) as R.Real[];
      node =
        node.op === Op.Sin ? R.add(R.mul(sinA, cosB), R.mul(cosA, sinB)) : R.sub(R.mul(cosA, cosB), R.mul(sinA, sinB));
    }
    const uses = usesOf(given, args);
    return { node, uses, sum: sumOf(node, uses, args) };
  });
  return parts.map(({ node }) => node);
}

function usesOf(node: R.Real, args: { uses: Uses }[]): Uses {
  if (node.kind === "variable") return node.name === "x" ? Uses.Place : Uses.Other;
  return args.reduce(
    (all, { uses }) => all | uses,
    node.kind === "operation" && node.callback ? Uses.Other : Uses.Nothing,
  );
}

export function hoist(outputs: readonly R.Real[]): Hoisted {
  const tables = new Map<R.Real, R.Real>();
  const looked = ({ node, uses }: Omit<Part, "sum">): R.Real => {
    if (uses !== Uses.Place || node.kind !== "operation") return node;
    if (!tables.has(node) && tables.size < MOST_TABLES) tables.set(node, R.variable(tableName(tables.size)));
    return tables.get(node) ?? node;
  };
  const roots = R.fold<Omit<Part, "sum">>(separated(outputs), (node, args) => {
    const uses = usesOf(node, args);
    return { uses, node: node.kind === "operation" && uses > Uses.Other ? { ...node, args: args.map(looked) } : node };
  });
  const hoisted = roots.map(looked);
  return { outputs: hoisted, tables: [...tables.keys()] };
}
