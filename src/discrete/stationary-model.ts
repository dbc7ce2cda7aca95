/** The terms of a stationary state's equations, evaluated by the kernels. */
import { Register, SMALLEST_S } from "../../assembly/abi.ts";
import { Program, REGISTER_LENGTH } from "../kernel/program.ts";
import type { Workspace } from "../kernel/workspace.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import { gauss } from "../space/legendre.ts";
import { partNamesOf, slopesBy } from "../stationary/links.ts";
import { inputNameOf, membersOf, slopeBy } from "../stationary/members.ts";
import {
  type Links,
  type Member,
  type Model,
  refuseComplex,
  type StateField,
  typicalDensity,
} from "../stationary/model.ts";
import { atStart } from "../stationary/samples.ts";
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
  const [f, varying] = [field.nonlinearity.re, field.potential.varying.re].map((term) => atStart(term, field.problem));
  return R.mul(R.constant(sign * weight), R.sub(antiderivative(f, typicalDensity(member)), R.mul(varying, S)));
}

/**
 * Terms r are the gradient of ∫₀¹ Σ c r(θz) z dθ, if they are a gradient at all. Each belongs to one of the variables z, with its factor
 * c. Gauss's rule in θ^(1/3) also suits those that saturate.
 */
function primitive(terms: R.Real[], names: R.Variable[], factors: number[]): R.Real {
  const { nodes, weights } = gauss(24);
  const products = nodes.flatMap((xi, q) => {
    const root = (1 + xi) / 2;
    const scaled = (name: R.Variable): R.Real | undefined =>
      names.includes(name) ? R.mul(R.constant(root ** 3), R.variable(name)) : undefined;
    return R.substituteAll(terms, scaled).map((term, n) =>
      R.mul(R.constant(1.5 * weights[q] * root ** 2 * factors[n]), R.mul(term, R.variable(names[n]))),
    );
  });
  return products.reduce(R.add, R.ZERO);
}

function coupledDensity(members: Member[]): R.Real {
  const factors = members.map(({ weight, field }) => weight * (field.evolves ? 1 : 2));
  return primitive(
    members.map(({ coupling }) => coupling),
    members.map(inputNameOf),
    factors,
  );
}

type Pointwise = (x: Float64Array, inputs: readonly Float64Array[]) => Float64Array[];

/** `floor` is added to each input, for terms that divide by it. */
function pointwise(workspace: Workspace, outputs: R.Real[], names: R.Variable[], floor = 0): Pointwise {
  const program = new Program(outputs, names);
  return (x, inputs) =>
    workspace.temporarily(() => {
      const { address, register } = program.place(workspace);
      const after = (n: number): Float64Array => register(Register.FirstOutput + n);
      const values = outputs.map(() => new Float64Array(x.length));
      for (let first = 0; first < x.length; first += REGISTER_LENGTH) {
        const count = Math.min(REGISTER_LENGTH, x.length - first);
        const load = (target: Float64Array, source: Float64Array, offset: number): void => {
          for (let n = 0; n < count + (count % 2); n++) target[n] = source[first + Math.min(n, count - 1)] + offset;
        };
        load(register(Register.X), x, 0);
        for (const [n, input] of inputs.entries()) load(after(outputs.length + n), input, floor);
        workspace.core.evaluate(address, Math.ceil(count / 2));
        for (const [n, own] of values.entries()) own.set(after(n).subarray(0, count), first);
      }
      return values;
    });
}

function exchangeTerms(
  workspace: Workspace,
  members: Member[],
  links: Links | null,
): Pick<Model, "exchangeAt" | "exchangeSlopesAt"> {
  const [forces, names] = [links?.exchange.flatMap(C.parts) ?? [], partNamesOf(members)];
  const density = primitive(
    forces,
    names,
    names.map((_, n) => 2 * members[n >> 1].weight),
  );
  const ofForces = pointwise(workspace, [density, ...forces], names);
  const ofSlopes = pointwise(
    workspace,
    names.flatMap((name) => slopesBy(forces, name)),
    names,
  );
  const parted = (values: readonly Float64Array[]): Float64Array[] =>
    values.flatMap((own) => [0, 1].map((part) => new Float64Array(own.length / 2).map((_, n) => own[2 * n + part])));
  return {
    exchangeAt(x, values) {
      const [density, ...forces] = ofForces(x, parted(values));
      return { density, forces };
    },
    exchangeSlopesAt(x, values) {
      const slopes = ofSlopes(x, parted(values));
      return names.map((_, n) => slopes.slice(n * forces.length, (n + 1) * forces.length));
    },
  };
}

/** A fitted mesh is known to resolve V. */
export function stationaryModel(workspace: Workspace, problem: Problem, isFitted: boolean): Model {
  const { members, fields, isGradient, links } = membersOf(problem);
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
  const valuesAt = pointwise(workspace, [...imaginary, ...outputs], members.map(inputNameOf), SMALLEST_S);
  return {
    problem,
    workspace,
    members,
    fields,
    isGradient,
    links,
    ...exchangeTerms(workspace, members, links),
    momentsOn: (mesh, method) => momentsOn(workspace, { ...problem, ...method }, mesh, isFitted),
    termsAt(x, inputs) {
      const values = valuesAt(x, inputs);
      const complex = imaginary.findIndex((part, n) => !R.isZero(part) && values[n].some(Boolean));
      if (complex >= 0) refuseComplex(fields[complex >> 1], complex % 2 ? "potential" : "nonlinearity");
      const [density, ...rest] = values.slice(imaginary.length);
      const row = (n: number): Float64Array[] => rest.slice(n * members.length, (n + 1) * members.length);
      return { density, rates: row(0), slopes: members.map((_, n) => row(n + 1)) };
    },
  };
}
