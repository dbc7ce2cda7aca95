/** Reads the terms that tie the phases of the fields together; see `Links` in model.ts. */
import { SMALLEST_S } from "../../assembly/abi.ts";
import { inputOf, inputsOf, inputValue } from "../problem/equation/system.ts";
import { derivativesAlong, splitBy } from "../problem/expression/calculus.ts";
import * as C from "../problem/expression/complex.ts";
import * as R from "../problem/expression/real.ts";
import type { FieldPlan } from "../problem/field.ts";
import type { PosedField, Problem } from "../problem/problem.ts";
import { type Links, type Member, refuse } from "./model.ts";
import { agree, atStart } from "./samples.ts";

/** A term i a u_x with a real constant a, which is Hermitian. */
export function isDrift({ order, outer, inner }: FieldPlan["derivatives"][number]): boolean {
  return order === 1 && inner === C.ONE && R.isZero(outer.re) && !C.dependsOn(outer, "x");
}

/** Whether all the fields are asked for one state. A single field needs that only for a drift, which makes it complex. */
export function isJoint({ fields }: Problem): boolean {
  const evolving = fields.filter(({ evolves }) => evolves);
  const [{ initial, derivatives }] = evolving;
  return initial.kind === "stationary" && initial.isShared && (evolving.length > 1 || derivatives.some(isDrift));
}

/** The field whose first derivative an input is, if it is that of one that evolves. */
export function slopedField({ fields, auxiliaries }: Problem, input: number): number | undefined {
  const { kind, of } = auxiliaries[input - fields.length] ?? {};
  const [field] = kind === "derivative" && of.re.kind === "variable" ? inputsOf([of.re]) : [];
  return fields[field]?.evolves && of.im.kind === "variable" && inputsOf([of.im])[0] === field ? field : undefined;
}

/** A field's coupling: the terms that hold no value or slope of another field that evolves, and the rest. */
export function splitCoupling(
  { coupling, problem: { fields } }: PosedField,
  index: number,
): [C.Expression, C.Expression] {
  return splitBy(coupling, (name) => {
    const input = inputOf(name) ?? index;
    return input >= fields.length || (input !== index && fields[input].evolves && name[0] !== "s");
  });
}

/** The variables of each member's real and imaginary part, in turn. */
export function partNamesOf(members: readonly Member[]): R.Variable[] {
  return members.flatMap(({ index }): R.Variable[] => [`re${index}`, `im${index}`]);
}

export function slopesBy(terms: readonly R.Real[], variable: R.Variable): R.Real[] {
  return derivativesAlong(terms, (name) => (name === variable ? R.ONE : undefined));
}

/** The terms c v_x in the equation of one member. */
function crossingsOf(members: Member[], row: number, term: C.Expression): Links["crossings"] {
  const { field, sign } = members[row];
  return inputsOf(C.parts(term)).flatMap((input) => {
    const column = members.findIndex(({ index }) => index === slopedField(field.problem, input));
    if (column < 0) return [];
    const [factor, ofImaginary] = [`re${input}`, `im${input}`].map((name) => {
      const [re, im] = slopesBy(C.parts(term), name as R.Variable);
      return { re, im };
    });
    const isLinear = !inputsOf(C.parts(factor)).length && agree(ofImaginary, C.mul(C.I, factor), field.problem);
    if (!isLinear || C.dependsOn(factor, "x") || field.problem.radial)
      refuse(
        members[0],
        `covers a derivative in the coupling of ${field.name} only as a constant times a field's first, without radial`,
      );
    // Beside a second derivative, a first one takes the mean at the edges, as the run's does.
    const derivatives = [
      { order: 2, outer: C.ZERO, inner: C.ONE },
      { order: 1, outer: factor, inner: C.ONE },
    ] as FieldPlan["derivatives"];
    const other = members[column];
    const potential = { steady: C.ZERO, varying: C.ZERO };
    return { row, column, term: { ...other, sign, field: { ...other.field, derivatives, potential } } };
  });
}

/** X of one member, of the parts of all. A follower is real. */
function exchangeOf({ field, sign }: Member, term: C.Expression): C.Expression {
  const ofParts = C.substitute(term, (name) => {
    const input = inputOf(name);
    if (input === undefined) return undefined;
    if (input >= field.problem.fields.length) return R.ZERO;
    const { re, im } = field.problem.fields[input].evolves ? inputValue(input) : C.real(inputValue(input).re);
    if (name[0] === "s") return R.add(R.add(R.mul(re, re), R.mul(im, im)), R.constant(SMALLEST_S));
    return name.startsWith("re") ? re : im;
  });
  return C.map(ofParts, (part) => atStart(R.mul(R.constant(sign), part), field.problem));
}

function checkTurnsWithFields(member: Member, exchange: C.Expression): void {
  const { field } = member;
  const turn = C.exp(C.I);
  const turned = C.substitute(exchange, (name) => {
    const input = inputOf(name);
    if (input === undefined || !field.problem.fields[input].evolves) return undefined;
    return C.mul(turn, inputValue(input))[name.startsWith("re") ? "re" : "im"];
  });
  if (!agree(turned, C.mul(turn, exchange), field.problem))
    refuse(
      member,
      `the equation of ${field.name} has a term that does not turn with the common phase of the fields, so they cannot share one μ`,
    );
}

/** Whether the links are the gradient of an energy, in which all fields weigh alike. */
function isGradient(members: Member[], { exchange }: Links): boolean {
  const [{ field, weight }] = members;
  const names = partNamesOf(members);
  const forces = names.map((_, n) => C.parts(exchange[n >> 1] ?? C.ZERO)[n & 1]);
  const slopes = names.map((name) => slopesBy(forces, name).map(C.real));
  return (
    exchange.every((_, n) => Math.abs(members[n].weight / weight - 1) < 1e-9) &&
    slopes.every((own, a) => own.every((slope, b) => b <= a || agree(slope, slopes[b][a], field.problem)))
  );
}

/** Σ φ̄X must be real, and the crossings Hermitian. */
function keepsMass(members: Member[], { exchange, crossings }: Links): boolean {
  const [{ field }] = members;
  const power = exchange.reduce((sum, own, n) => C.add(sum, C.mul(C.conj(inputValue(members[n].index)), own)), C.ZERO);
  const factorOf = (row: number, column: number): C.Expression =>
    crossings.find((own) => own.row === row && own.column === column)?.term.field.derivatives[1].outer ?? C.ZERO;
  return (
    agree(power, C.real(power.re), field.problem) &&
    crossings.every(({ row, column }) =>
      agree(factorOf(row, column), C.neg(C.conj(factorOf(column, row))), field.problem),
    )
  );
}

/** `terms` are the second parts of `splitCoupling`, for the members that evolve. */
export function linksOf(members: Member[], terms: C.Expression[]): { links: Links; isGradient: boolean } {
  const { initial } = members[0].field;
  if (initial.kind === "stationary" && initial.mu !== null)
    refuse(members[0], "cannot be given for a complex state, or for one of all the fields; give the total mass", ".mu");
  if (initial.kind === "stationary" && initial.nodes)
    refuse(
      members[0],
      "has no meaning for a complex state, or for one of all the fields; only the ground state is found",
      ".nodes",
    );
  if (terms.some((_, n) => members[n].sign !== members[0].sign))
    refuse(members[0], "needs dispersions of one sign, or the energy has neither a least nor a greatest value");
  const exchange = terms.map((term, n) => exchangeOf(members[n], term));
  for (const [n, own] of exchange.entries()) checkTurnsWithFields(members[n], own);
  const links = { exchange, crossings: terms.flatMap((term, row) => crossingsOf(members, row, term)) };
  if (!keepsMass(members, links))
    refuse(
      members[0],
      "the coupling does not keep the total mass, as it is not Hermitian; check its signs and factors",
    );
  return { links, isGradient: isGradient(members, links) };
}
