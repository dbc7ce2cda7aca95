/** The terms of a stationary state's equations, evaluated by the kernels. */
import { Register, SMALLEST_S } from "../../assembly/abi.ts";
import { Program, REGISTER_LENGTH } from "../kernel/program.ts";
import type { Workspace } from "../kernel/workspace.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import { gauss } from "../space/legendre.ts";
import { atStart, inputNameOf, membersOf, slopeBy } from "../stationary/members.ts";
import { type Member, type Model, refuseComplex, type StateField, typicalDensity } from "../stationary/model.ts";
import { antiderivative } from "./antiderivative.ts";
import { momentsOn } from "./products.ts";

const DIFFERENCE = 1e-5;
const S = R.variable("s");

/** ∂f/∂s, by a difference, since f may be a JavaScript function. */
function slopeOfOwn({ own }: Member): R.Real {
  const shifted = (share: number): R.Real => R.substitute(own, "s", R.mul(S, R.constant(1 + share)));
  return R.div(R.sub(shifted(DIFFERENCE), shifted(-DIFFERENCE)), R.mul(R.constant(2 * DIFFERENCE), S));
}

/** F with F′ = f, less the energy of the varying V. */
function ownDensity(member: StateField): R.Real {
  const { field, sign, weight } = member;
  const [f, varying] = [field.nonlinearity.re, field.potential.varying.re].map((term) => atStart(term, field));
  return R.mul(R.constant(sign * weight), R.sub(antiderivative(f, typicalDensity(member)), R.mul(varying, S)));
}

/** The couplings are the gradient of ∫₀¹ Σ c r(θz) z dθ. Gauss's rule in θ^(1/3) also suits those that saturate. */
function coupledDensity(members: Member[]): R.Real {
  const names = members.map(inputNameOf);
  const couplings = members.map(({ coupling }) => coupling);
  const { nodes, weights } = gauss(24);
  const terms = nodes.flatMap((xi, q) => {
    const root = (1 + xi) / 2;
    const scaled = (name: R.Variable): R.Real | undefined =>
      names.includes(name) ? R.mul(R.constant(root ** 3), R.variable(name)) : undefined;
    return R.substituteAll(couplings, scaled).map((rate, n) => {
      const factor = 1.5 * weights[q] * root ** 2 * members[n].weight * (members[n].field.evolves ? 1 : 2);
      return R.mul(R.constant(factor), R.mul(rate, R.variable(names[n])));
    });
  });
  return terms.reduce(R.add);
}

/** A fitted mesh is known to resolve V. */
export function stationaryModel(workspace: Workspace, problem: Problem, isFitted: boolean): Model {
  const { members, fields, isGradient } = membersOf(problem);
  const named = (term: R.Real, member: Member): R.Real => R.substitute(term, "s", R.variable(inputNameOf(member)));
  const rates = members.map((member) => R.add(named(member.own, member), member.coupling));
  const slopes = members.flatMap((member) =>
    members.map((other) =>
      R.add(other === member ? named(slopeOfOwn(member), member) : R.ZERO, slopeBy(member.coupling, other)),
    ),
  );
  const density = fields.reduce((sum, own) => R.add(sum, named(ownDensity(own), own)), coupledDensity(members));
  const outputs = [density, ...rates, ...slopes];
  const imaginary = fields.flatMap((member) =>
    [member.field.nonlinearity.im, member.field.potential.varying.im].map((term) =>
      named(atStart(term, problem), member),
    ),
  );
  const program = new Program([...outputs, ...imaginary], members.map(inputNameOf));

  const valuesAt = (x: Float64Array, inputs: readonly Float64Array[]): Float64Array[] => {
    const { address, register } = program.place(workspace);
    const after = (n: number): Float64Array => register(Register.FirstOutput + n);
    const values = outputs.map(() => new Float64Array(x.length));
    for (let first = 0; first < x.length; first += REGISTER_LENGTH) {
      const count = Math.min(REGISTER_LENGTH, x.length - first);
      const load = (target: Float64Array, source: Float64Array, floor: number): void => {
        for (let n = 0; n < count + (count % 2); n++) target[n] = source[first + Math.min(n, count - 1)] + floor;
      };
      load(register(Register.X), x, 0);
      for (const [n, input] of inputs.entries()) load(after(outputs.length + imaginary.length + n), input, SMALLEST_S);
      workspace.core.evaluate(address, Math.ceil(count / 2));
      for (const [n, part] of imaginary.entries()) {
        if (
          !R.isZero(part) &&
          after(outputs.length + n)
            .subarray(0, count)
            .some(Boolean)
        )
          refuseComplex(fields[n >> 1], n % 2 ? "potential" : "nonlinearity");
      }
      for (const [n, own] of values.entries()) own.set(after(n).subarray(0, count), first);
    }
    return values;
  };
  return {
    problem,
    members,
    fields,
    isGradient,
    momentsOn: (mesh, method) => momentsOn(workspace, { ...problem, ...method }, mesh, isFitted),
    termsAt(x, inputs) {
      const [density, ...rest] = workspace.temporarily(() => valuesAt(x, inputs));
      const row = (n: number): Float64Array[] => rest.slice(n * members.length, (n + 1) * members.length);
      return { density, rates: row(0), slopes: members.map((_, n) => row(n + 1)) };
    },
  };
}
