/** Sorts the terms of one equation into the parts of a `FieldEquation`. */

import { splitBy } from "../expression/calculus.ts";
import * as C from "../expression/complex.ts";
import * as R from "../expression/real.ts";
import type { Span } from "../expression/tokens.ts";
import { vanishes } from "../expression/zero-test.ts";
import { potentialOf } from "../terms.ts";
import { mapped, single, splitByInputs, type Term } from "./algebra.ts";
import { isDivergence } from "./floating.ts";
import type { EquationLanguage, Written } from "./language.ts";
import { illPosedTerm } from "./posedness.ts";
import { type DerivativeTerm, type EquationContext, type FieldEquation, inputOf, radialDrift } from "./system.ts";

type Placed = DerivativeTerm & { span: Span };

/** The same without x, if x cancels, as it does in x/x. */
function freeOfX(z: C.Expression, context: EquationContext): C.Expression | undefined {
  const atOne = C.substitute(z, (name) => (name === "x" ? R.ONE : undefined));
  return C.parts(C.sub(z, atOne)).every((part) => vanishes(part, context)) ? atOne : undefined;
}

/** With w = xⁿ⁻¹, (p u_x)_x = (w p u_x)_x / w − (n − 1) p u_x / x. If p is a multiple of w, it is p times the Laplacian. */
function weighted(term: Placed, context: EquationContext): Placed[] {
  const { radial } = context;
  if (term.order !== 2 || !radial || radial === 1) return [term];
  const outer = C.mul(term.outer, term.inner);
  const weight = C.pow(C.real(R.variable("x")), C.number(radial - 1), C.REAL_ONLY);
  if (freeOfX(C.div(term.inner, weight), context))
    return [{ ...term, outer: freeOfX(outer, context) ?? outer, inner: C.ONE }];
  return [term, { ...term, order: 1, outer: C.neg(C.mul(outer, radialDrift(context))), inner: C.ONE }];
}

class Sorter {
  private readonly derivatives = new Map<string, Placed>();
  /** The coefficient of the field itself, as far as it is of x and t, and as far as it is of the field's own density. */
  private linear = C.ZERO;
  private nonlinearity = C.ZERO;
  private source = C.ZERO;
  private coupling = C.ZERO;

  constructor(
    private readonly language: EquationLanguage,
    private readonly evolves: boolean,
  ) {}

  add({ coefficient, factors }: Term, span: Span): void {
    const { own, algebra, system } = this.language;
    const [factor] = factors;
    const isOwn = factors.length === 1 && factor.field === own && factor.kind !== "conjugate";
    let [given, rest] = isOwn || !factor ? splitByInputs(coefficient) : [C.ZERO, coefficient];
    if (!factor) this.source = C.sub(this.source, given);
    else if (isOwn && typeof factor.kind === "number") {
      if (factor.kind > 2 && C.dependsOn(given, "x")) this.language.refuseVarying();
      const term = { order: factor.kind, outer: given, inner: factor.inner, span };
      for (const each of weighted(term, system.context)) this.addDerivative(each);
      // c u_xx = (c u_x)_x if c is uniform, as a saturated gain is. In that form it would not know of walls.
      if (factor.kind === 2 && system.context.periodic && !C.isZero(rest) && system.inputs.isUniform(rest)) {
        const flux = algebra.value(single(own, 1, C.mul(rest, factor.inner)));
        this.coupling = C.add(this.coupling, system.inputs.auxiliary("derivative", flux));
        return;
      }
    } else if (isOwn) {
      this.linear = C.add(this.linear, given);
      if (this.evolves) {
        const [f, foreign] = splitBy(rest, (name) => inputOf(name) !== undefined && name !== `s${own}`);
        this.nonlinearity = C.add(this.nonlinearity, f);
        rest = foreign;
      }
    }
    if (!C.isZero(rest)) this.coupling = C.add(this.coupling, algebra.value([{ coefficient: rest, factors }]));
  }

  private addDerivative(term: Placed): void {
    const key = `${term.order} ${this.language.system.inputs.keyOf(term.inner)}`;
    this.derivatives.set(key, { ...term, outer: C.add(this.derivatives.get(key)?.outer ?? C.ZERO, term.outer) });
  }

  placed(): Placed[] {
    return [...this.derivatives.values()]
      .map((term) => ({ ...term, outer: this.language.system.inputs.tidied(term.outer) }))
      .filter(({ outer }) => !C.isZero(outer))
      .sort((a, b) => a.order - b.order);
  }

  equation(): FieldEquation {
    const { own, system } = this.language;
    return {
      name: system.names.fields[own],
      evolves: this.evolves,
      derivatives: this.placed().map(({ order, outer, inner }) => ({ order, outer, inner })),
      nonlinearity: C.substitute(this.nonlinearity, (name) => (name === `s${own}` ? R.variable("s") : undefined)),
      potential: potentialOf(C.neg(this.linear)),
      source: this.source,
      coupling: this.evolves ? this.coupling : system.inputs.tidied(this.coupling),
    };
  }
}

function forEachTerm(language: EquationLanguage, written: Written[], visit: (term: Term, span: Span) => void): void {
  for (const { sum, span } of written) for (const term of sum) language.at(span, () => visit(term, span));
}

function sorted(language: EquationLanguage, written: Written[], evolves: boolean): Sorter {
  const sorter = new Sorter(language, evolves);
  forEachTerm(language, written, (term, span) => {
    if (C.parts(term.coefficient).some((part) => !Number.isFinite(R.constantValue(part) ?? 0)))
      language.fail("the coefficient is not a finite number");
    sorter.add(term, span);
  });
  return sorter;
}

export function evolvingField(language: EquationLanguage, written: Written[]): FieldEquation {
  const { own, text, system } = language;
  const rateName = `${system.names.fields[own]}_${system.names.t}`;
  const isRate = ({ factors }: Term): boolean => factors.length === 1 && factors[0].kind === "rate";
  let rate = C.ZERO;
  forEachTerm(language, written, (term) => {
    if (!isRate(term)) return;
    if (!C.isConstant(term.coefficient)) language.fail(`${rateName} may only be multiplied by a constant`);
    rate = C.add(rate, term.coefficient);
  });
  const size = R.constantValue(C.abs(rate)) as number;
  if (!(size > 0 && size < Infinity)) text.refuse(`the factor of ${rateName} is ${size}`);
  const divisor = C.mul(rate, C.neg(C.I));
  const others = written.map(({ sum, span }) => {
    const terms = sum.filter((term) => !isRate(term));
    return { sum: mapped(terms, (coefficient) => C.div(coefficient, divisor)), span };
  });
  const sorter = sorted(language, others, true);
  const fault = illPosedTerm(sorter.placed(), system.context);
  if (fault) text.refuse(fault.reason, fault.term.span);
  return sorter.equation();
}

export function followingField(language: EquationLanguage, written: Written[]): FieldEquation {
  const { own, text, algebra, system } = language;
  const { names, inputs, context } = system;
  const name = names.fields[own];
  const follower = `without ${name}_${names.t}, ${name} follows the other fields`;
  // Of order 0, the equation is scale × field + rest = 0.
  let [scale, rest] = [C.ZERO, C.ZERO];
  let dependent: Span | undefined;
  forEachTerm(language, written, ({ coefficient, factors }, span) => {
    const [factor, second] = factors.filter(({ field }) => field === own);
    const value = algebra.value([{ coefficient, factors: factors.filter((other) => other !== factor) }]);
    const reached = inputs.reachedBy([value]);
    if (second || factor?.kind === "conjugate" || reached.has(own))
      language.fail(`${follower}, and its equation must be linear in ${name}, with no field inside its derivatives`);
    if (typeof factor?.kind === "number" && factor.kind > 2)
      language.fail(`${follower}, by an equation of order 2 at most`);
    if (factor && reached.size > 0) dependent ??= span;
    if (!factor) rest = C.add(rest, value);
    else if (factor.kind === "value") scale = C.add(scale, value);
  });
  const hasDerivative = written.some(({ sum }) =>
    sum.some(({ factors }) => factors.some(({ field, kind }) => field === own && kind !== "value")),
  );
  if (hasDerivative && dependent) {
    const reason = `its equation has a derivative, so its coefficients may depend on ${names.x} and ${names.t} only`;
    text.refuse(`${follower}; ${reason}`, dependent);
  }
  const equation = sorted(language, written, false).equation();
  const { derivatives } = equation;
  const lacksField = C.isZero(inputs.tidied(scale));
  if (derivatives.length === 0) {
    if (lacksField) text.refuse(`${follower}, but its equation does not hold ${name}`);
    const coupling = inputs.tidied(C.div(rest, scale));
    return { ...equation, potential: potentialOf(C.number(-1)), source: C.ZERO, coupling };
  }
  // Either constants solve the homogeneous equation, or the left side always has the mean 0. Where both hold, it floats.
  const isSingular =
    derivatives.every(({ order, inner }) => order === 2 || inner === C.ONE) ||
    derivatives.every(({ outer }) => !C.dependsOn(outer, "x"));
  if (context.periodic && lacksField && isSingular && !isDivergence(equation)) {
    const cure = `give it walls, or add a term in ${name} itself`;
    text.refuse(`the equation of ${name} is singular on a periodic domain, where it has no solution or many: ${cure}`);
  }
  return equation;
}
