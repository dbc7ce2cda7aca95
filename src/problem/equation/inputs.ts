/** The inputs of the couplings, gathered while equations are read. */
import { once } from "../../once.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import { type Region, vanishes } from "../expression/zero-test.ts";
import { type Auxiliary, type FieldEquation, inputOf, inputsOf, inputValue, type System } from "./system.ts";

export class Inputs {
  private readonly auxiliaries: Auxiliary[] = [];
  private readonly real = new Set<number>();
  private readonly indices = new Map<string, number>();
  private readonly shapes = new Map<string, number>();

  constructor(
    private readonly fieldCount: number,
    private readonly region: Region,
  ) {}

  /** The same text for expressions that are built alike. */
  keyOf(z: C.Expression): string {
    const shapes = R.fold<number>(C.parts(z), (node, args) => {
      const shape =
        node.kind === "operation" ? `${node.op}(${args})` : node.kind === "variable" ? node.name : `${node.value}`;
      return once(this.shapes, shape, () => this.shapes.size);
    });
    return shapes.join();
  }

  /** Without a real or an imaginary part that cancels, as that of u v̄ + ū v does. */
  tidied(z: C.Expression): C.Expression {
    return C.map(z, (part) => (vanishes(part, this.region) ? R.ZERO : part));
  }

  markReal(index: number): void {
    this.real.add(index);
  }

  value(index: number): C.Expression {
    return this.real.has(index) ? C.real(inputValue(index).re) : inputValue(index);
  }

  auxiliary(kind: Auxiliary["kind"], given: C.Expression): C.Expression {
    const of = this.tidied(given);
    if (C.isZero(of)) return C.ZERO;
    const add = (): number => this.fieldCount + this.auxiliaries.push({ kind, of }) - 1;
    const index = once(this.indices, kind + this.keyOf(of), add);
    if (C.isReal(of)) this.markReal(index);
    return this.value(index);
  }

  /** The inputs that some expressions read, directly or through auxiliaries. */
  reachedBy(expressions: readonly C.Expression[]): Set<number> {
    const reached = new Set(inputsOf(expressions.flatMap(C.parts)));
    for (const index of reached) {
      const auxiliary = this.auxiliaries[index - this.fieldCount];
      for (const other of auxiliary ? inputsOf(C.parts(auxiliary.of)) : []) reached.add(other);
    }
    return reached;
  }

  /** Whether it is the same all over the domain: of t and integrals alone. */
  isUniform(z: C.Expression): boolean {
    const isIntegral = (index: number): boolean => this.auxiliaries[index - this.fieldCount]?.kind === "integral";
    return !C.dependsOn(z, "x") && inputsOf(C.parts(z)).every(isIntegral);
  }

  /** The most derivatives that are nested in an expression. */
  orderOf(z: C.Expression): number {
    const orders = inputsOf(C.parts(z)).map((index) => {
      const auxiliary = this.auxiliaries[index - this.fieldCount];
      return auxiliary?.kind === "derivative" ? 1 + this.orderOf(auxiliary.of) : 0;
    });
    return Math.max(0, ...orders);
  }

  /** Leaves out the auxiliaries that nothing reads, such as those of a term whose parameter is 0. */
  systemOf(fields: FieldEquation[]): System {
    const reached = this.reachedBy(fields.map(({ coupling }) => coupling));
    const kept = [...reached].filter((index) => index >= this.fieldCount).sort((a, b) => a - b);
    const renumbered = (z: C.Expression): C.Expression =>
      C.substitute(z, (name) => {
        const place = kept.indexOf(inputOf(name) ?? -1);
        return place < 0 ? undefined : R.variable(name.replace(/\d+/, `${this.fieldCount + place}`) as R.Variable);
      });
    return {
      fields: fields.map((field) => ({ ...field, coupling: renumbered(field.coupling) })),
      auxiliaries: kept.map((index) => {
        const { kind, of } = this.auxiliaries[index - this.fieldCount];
        return { kind, of: renumbered(of) };
      }),
    };
  }
}
