/** The terms of a coupling that are linear and steady, as v/2 is in i u_t + u_xx + |v|² u + v/2 = 0. */
import { InputError } from "../errors.ts";
import { inputOf, inputsOf, inputValue } from "../problem/equation/system.ts";
import { derivativesAlong, splitBy } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import { vanishes } from "../problem/expression/zero-test.ts";
import type { PosedField, Problem } from "../problem/problem.ts";

/** a(x) Re z + b(x) Im z, for one input z. */
interface LinearTerm {
  input: number;
  a: C.Expression;
  b: C.Expression;
}

function isZero(z: C.Expression, { mesh, schedule }: Problem): boolean {
  return C.parts(z).every((part) => vanishes(part, { ...schedule, domain: mesh.domain }));
}

/** Those that lead back to a field that evolves. A follower such as n = |u|² is not linear in any. */
function linearTerms(sum: C.Expression, problem: Problem): LinearTerm[] {
  const { fields, auxiliaries } = problem;
  return inputsOf(C.parts(sum)).flatMap((input) => {
    const [own] = splitBy(sum, (name) => name !== "x" && (inputOf(name) !== input || name[0] === "s"));
    const [a, b] = ["re", "im"].map((part) => {
      const [re, im] = derivativesAlong(C.parts(own), (name) => (name === `${part}${input}` ? R.ONE : undefined));
      return splitBy({ re, im }, (name) => name !== "x")[0];
    });
    if (isZero(a, problem) && isZero(b, problem)) return [];
    const source = fields[input]?.coupling ?? auxiliaries[input - fields.length].of;
    return fields[input]?.evolves || linearTerms(source, problem).length ? { input, a, b } : [];
  });
}

/** Whether anything is left of a field's coupling without those terms. */
export function hasOtherCouplings(field: PosedField): boolean {
  const rest = linearTerms(field.coupling, field.problem).reduce(
    (left, { input, a }) => C.sub(left, C.mul(a, inputValue(input))),
    field.coupling,
  );
  return !isZero(rest, field.problem);
}

/** The coefficient c(x) of each term c v in a field's equation, by the name of v. */
export function linearCouplings(field: PosedField): Map<string, C.Expression> {
  const entries = linearTerms(field.coupling, field.problem).map(({ input, a, b }): [string, C.Expression] => {
    const other = field.problem.fields[input];
    if (other?.evolves && isZero(C.sub(b, C.mul(C.I, a)), field.problem)) return [other.name, a];
    const what = !other
      ? "an integral or in the derivative of another field"
      : other.evolves
        ? `the conjugate of ${other.name}`
        : `${other.name}, which follows the others`;
    throw new InputError(
      field.pathOf("equation"),
      `has a term that is linear in ${what}, and the matrix S cannot hold that; leave the term out to get the rest`,
    );
  });
  return new Map(entries);
}
