/** A follower that floats has a solution only if its source has the mean 0. Two more integrals measure that. */
import { floats } from "../problem/equation/floating.ts";
import { type Auxiliary, inputDensity, inputsOf, inputValue } from "../problem/equation/system.ts";
import { derivativesAlong } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";

/** |f|, and by how much it moves for a relative change in each input. So terms that cancel count in full. */
function sizeOf(f: C.Expression, problem: Problem): R.Real {
  const { fields, auxiliaries, mesh } = problem;
  const slope = (variable: string): R.Real => {
    const [re, im] = derivativesAlong(C.parts(f), (name) => (name === variable ? R.ONE : undefined));
    return C.abs({ re, im });
  };
  return inputsOf(C.parts(f)).reduce((sum, n) => {
    const auxiliary: Auxiliary | undefined = auxiliaries[n - fields.length];
    // The slope of a flat field is rounding, on the scale of the field.
    const least =
      auxiliary?.kind === "derivative"
        ? R.div(sizeOf(auxiliary.of, problem), R.constant(mesh.domain[1] - mesh.domain[0]))
        : R.ZERO;
    const byParts = R.mul(R.add(slope(`re${n}`), slope(`im${n}`)), R.add(C.abs(inputValue(n)), least));
    return R.add(sum, R.add(byParts, R.mul(slope(`s${n}`), inputDensity(n))));
  }, C.abs(f));
}

/** After all other inputs come two for each follower that floats: the integral of its source, and that of the source's size. */
export function withSourceIntegrals(problem: Problem): Problem {
  const added = problem.fields
    .filter((field) => floats(field, problem.radial))
    .flatMap(({ coupling, source }) => [
      C.sub(coupling, source),
      C.real(R.add(sizeOf(coupling, problem), C.abs(source))),
    ])
    .map((of): Auxiliary => ({ kind: "integral", of }));
  return { ...problem, auxiliaries: [...problem.auxiliaries, ...added] };
}
