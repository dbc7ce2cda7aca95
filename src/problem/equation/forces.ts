/** A system's terms as expressions of the fields and their derivatives, for a study of what it conserves. */
import { once } from "../../once.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import { withArbitraryFunctions } from "../expression/zero-test.ts";
import { jet, totalDerivatives } from "./jets.ts";
import { type DerivativeTerm, expressionsOf, inputOf, type System } from "./system.ts";

export function slopeOf(z: C.Expression): C.Expression {
  const [re, im] = totalDerivatives(C.parts(z));
  return { re, im };
}

function arbitrary(z: C.Expression): C.Expression {
  const [re, im] = withArbitraryFunctions(C.parts(z));
  return { re, im };
}

/** The real and the imaginary part of input n are the functions 2n and 2n + 1 of jets.ts. */
export class Forces {
  /** The integrals, and the followers of order 1 or 2, that were met. Each stands as a function of its own. */
  readonly nonlocal: number[] = [];
  private readonly inputs = new Map<number, C.Expression>();

  /** With `isReal`, the fields that evolve have no imaginary part. */
  constructor(
    private readonly system: System,
    private readonly slopeOfLogWeight: C.Expression,
    private readonly isReal = false,
  ) {}

  input(index: number): C.Expression {
    return once(this.inputs, index, () => {
      const { fields, auxiliaries } = this.system;
      const free = { re: jet(2 * index), im: jet(2 * index + 1) };
      const field = fields[index];
      if (field?.evolves) return this.isReal ? C.real(free.re) : free;
      if (field?.derivatives.length === 0) return C.neg(this.expanded(field.coupling, index));
      if (field) {
        this.nonlocal.push(index);
        return expressionsOf(field).every(C.isReal) ? C.real(free.re) : free;
      }
      const { kind, of } = auxiliaries[index - fields.length];
      if (kind === "derivative") return slopeOf(this.expanded(of, index));
      this.nonlocal.push(index);
      return free;
    });
  }

  /** The coupling, the source, these derivative terms, and `rate` times the field. */
  of(index: number, derivatives: readonly DerivativeTerm[], rate: C.Expression): C.Expression {
    const { coupling, source } = this.system.fields[index];
    const u = this.input(index);
    const terms = derivatives.map(({ order, outer, inner }) => {
      let value = C.mul(arbitrary(inner), order === 2 ? slopeOf(u) : u);
      if (order === 2) value = C.add(slopeOf(value), C.mul(this.slopeOfLogWeight, value));
      else for (let n = 0; n < order; n++) value = slopeOf(value);
      return C.mul(arbitrary(outer), value);
    });
    return terms.reduce(
      C.add,
      C.add(this.expanded(C.sub(coupling, source), index), C.mul(this.expanded(rate, index), u)),
    );
  }

  /** With its inputs written out, and arbitrary functions for the given ones. `own` is the field whose density s is. */
  expanded(z: C.Expression, own: number): C.Expression {
    return C.substitute(arbitrary(z), (name) => {
      const index = name === "s" ? own : inputOf(name);
      if (index === undefined) return undefined;
      const { re, im } = this.input(index);
      return name[0] === "s" ? R.add(R.mul(re, re), R.mul(im, im)) : name.startsWith("re") ? re : im;
    });
  }
}
