/** What the names and the functions in one field's equation stand for. */
import { InputError } from "../../errors.ts";
import { derivative } from "../expression/calculus.ts";
import { roleAmong, valuesInScope } from "../expression/compile.ts";
import * as C from "../expression/complex.ts";
import { evaluate, type Language, refuse, refuseName, usualCall } from "../expression/formula.ts";
import { type Definition, FUNCTIONS } from "../expression/functions.ts";
import { parseEquation } from "../expression/parser.ts";
import * as R from "../expression/real.ts";
import type { Span } from "../expression/tokens.ts";
import { Source, splitSign, type Tree } from "../expression/tree.ts";
import { Scanner } from "../features/scanner.ts";
import { quoted, suggestion } from "../suggest.ts";
import { Algebra, type Factor, mapped, plain, type Sum, single, splitByInputs, type Term } from "./algebra.ts";
import type { Inputs } from "./inputs.ts";
import type { Names } from "./names.ts";
import { type EquationContext, HIGHEST_ORDER, inputDensity, radialDrift, switchesWithInputs } from "./system.ts";

/** Of a nonlinear term. It is iterated, so its stiffness limits the steps. */
const HIGHEST_ITERATED_ORDER = 4;
const MOST_BREAKS = 1000;
const MOST_OPERATIONS = 20_000;

/** A term as the user wrote it, moved to the left side and multiplied out. */
export interface Written {
  sum: Sum;
  span: Span;
}

/** What the equations of a system share. */
export interface Surroundings {
  context: EquationContext;
  names: Names;
  inputs: Inputs;
  /** Called before a field is used, so that a follower can be read first. */
  require(field: number): void;
}

export class EquationLanguage implements Language<Sum> {
  readonly functions: Language<Sum>["functions"];
  readonly algebra: Algebra;
  readonly text: Source;
  private readonly values: ReadonlyMap<string, C.Expression>;

  constructor(
    source: string,
    readonly path: string,
    readonly own: number,
    readonly system: Surroundings,
  ) {
    const ofEquations = system.names.functions.map((name, n) => [name, { arity: [1, n ? 1 : 2] }] as const);
    this.functions = new Map<string, Pick<Definition, "arity">>([...FUNCTIONS, ...ofEquations]);
    this.values = valuesInScope(["x", "t"], system.context.parameters);
    this.algebra = new Algebra(system.inputs, (factor) => this.refuseFactor(factor));
    const roleOf = (name: string) => system.names.roleOf(name) ?? roleAmong(this.values, name);
    this.text = new Source(source, path, roleOf, system.context.parameters.definitions);
  }

  terms(): Written[] {
    const read = (term: Tree, isRight: boolean): Written => {
      const [, span] = splitSign(term);
      const sum = this.at(span, () => evaluate(term, this));
      return { sum: isRight ? mapped(sum, C.neg) : sum, span };
    };
    return parseEquation(this.text).flatMap((side, n) => side.map((term) => read(term, n === 1)));
  }

  /** Makes the errors of some work point at a term. */
  at<Result>(span: Span, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError) || error.range || error.code !== "invalid-expression") throw error;
      return this.text.refuse(error.reason, span);
    }
  }

  number(value: C.Expression): Sum {
    return plain(value);
  }

  lookUp(name: string): Sum {
    const { names, require } = this.system;
    const value = this.values.get(name);
    if (value) return plain(value);
    const found = names.derivative(name === "s" ? "u" : name);
    if (!found) return this.refuseUnknown(name);
    const { field, inSpace, inTime } = found;
    if (inTime > 1) this.fail(`${name} is of second order in ${names.t}, which cannot be solved for`);
    if (inTime && inSpace) this.fail(`${name} is a mixed derivative, which cannot be solved for`);
    if (inTime) return this.rate(single(field, "value"));
    if (inSpace > HIGHEST_ORDER) this.refuseOrder();
    if (field !== this.own) require(field);
    return name === "s" ? plain(C.real(inputDensity(field))) : single(field, inSpace || "value");
  }

  call(name: string, args: Sum[]): Sum {
    const { algebra } = this;
    const [dx, dt] = this.system.names.functions;
    const [a, b, c] = args;
    switch (name) {
      case "negative":
        return mapped(a, C.neg);
      case "+":
        return algebra.add(a, b);
      case "-":
        return algebra.add(a, mapped(b, C.neg));
      case "*":
        return algebra.multiply(a, b);
      case "/": {
        const divisor = algebra.value(b);
        if (C.isZero(divisor)) this.fail("division by zero");
        return mapped(a, (coefficient) => C.div(coefficient, divisor));
      }
      case "pow":
        return algebra.power(a, algebra.value(b)) ?? this.usual(name, args);
      case "conj":
        return algebra.conjugate(a);
      case "abs":
        return algebra.modulus(a);
      case "if": {
        const test = algebra.value(a);
        const chosen = (...branches: C.Expression[]): C.Expression =>
          usualCall(this.path, name, [test, ...branches], C.REAL_ONLY);
        return algebra.add(
          mapped(b, (coefficient) => chosen(coefficient, C.ZERO)),
          mapped(c, (coefficient) => chosen(C.ZERO, coefficient)),
        );
      }
      case dx:
        return this.derivative(a, b ? this.orderIn(b) : 1);
      case dt:
        return this.rate(a);
      case "laplacian": {
        const slope = this.slope(a);
        return algebra.add(this.slope(slope), algebra.multiply(plain(radialDrift(this.system.context)), slope));
      }
      case "integral":
        return this.integral(algebra.value(a));
      default:
        return this.usual(name, args);
    }
  }

  fail(reason: string): never {
    return refuse(this.path, reason);
  }

  /** Roots and logarithms of what is real stay real, as in the short form's f; those of constants are principal. */
  private usual(name: string, args: Sum[]): Sum {
    const values = args.map((arg) => this.algebra.value(arg));
    const branches = values.every(C.isConstant) ? C.PRINCIPAL : C.REAL_ONLY;
    return plain(usualCall(this.path, name, values, branches));
  }

  private rate(sum: Sum): Sum {
    const { fields, t } = this.system.names;
    const terms = sum.map(({ coefficient, factors: [factor, second] }) => {
      if (factor?.kind !== "value" || second || !C.isConstant(coefficient))
        this.fail(`d${t}(…) takes only the field itself, as ${fields[this.own]}_${t} does`);
      if (factor.field !== this.own)
        this.fail(`the equation of ${fields[this.own]} may not hold ${fields[factor.field]}_${t}`);
      return single(this.own, "rate", coefficient);
    });
    return terms.flat();
  }

  /** Gauss's points cannot find where an integrand jumps with the solution. */
  private integral(integrand: C.Expression): Sum {
    if (switchesWithInputs(integrand))
      this.fail(
        "an integrand may not compare or round a field; write max, min or abs for a kink, and a smooth step, such as (1 + tanh((s - 0.5)/0.01))/2 for s > 0.5",
      );
    return plain(this.algebra.inputs.auxiliary("integral", integrand));
  }

  /** The n of dx(…, n). */
  private orderIn(sum: Sum): number {
    const value = this.algebra.value(sum);
    const order = C.isReal(value) ? R.constantValue(value.re) : undefined;
    if (order === undefined || !Number.isInteger(order) || order < 0)
      this.fail(`the n of d${this.system.names.x}(…, n) must be a whole number from 0 to ${HIGHEST_ORDER}`);
    if (order > HIGHEST_ORDER) this.refuseOrder();
    return order;
  }

  private derivative(sum: Sum, order: number): Sum {
    return order ? this.derivative(this.slope(sum), order - 1) : sum;
  }

  /** d/dx. Linear terms stay linear, and all the others become one auxiliary. */
  private slope(sum: Sum): Sum {
    const { algebra } = this;
    const linear: Sum[] = [];
    const others: Term[] = [];
    for (const { coefficient, factors } of sum) {
      const isLinear = factors.length < 2 && factors[0]?.kind !== "conjugate";
      const [given, rest] = isLinear ? splitByInputs(coefficient) : [C.ZERO, coefficient];
      if (!C.isZero(given)) linear.push(this.linearSlope(given, factors[0]));
      if (!C.isZero(rest)) others.push({ coefficient: rest, factors });
    }
    const nonlinear = algebra.value(others);
    if (algebra.inputs.orderOf(nonlinear) >= HIGHEST_ITERATED_ORDER)
      this.fail(`derivatives of nonlinear terms go up to order ${HIGHEST_ITERATED_ORDER}`);
    return algebra.add(...linear, plain(algebra.inputs.auxiliary("derivative", nonlinear)));
  }

  private linearSlope(coefficient: C.Expression, factor?: Factor): Sum {
    if (!factor) return plain(this.exactSlope(coefficient));
    const { field, kind, inner } = factor;
    if (kind === "rate") this.fail("a mixed derivative cannot be solved for");
    if (kind === HIGHEST_ORDER) this.refuseOrder();
    if (kind === 1 && inner !== C.ONE) {
      // (b u)_x = b u_x + b′ u, which `exactSlope` allows only where b has no jump.
      const expanded = this.algebra.add(single(field, 1, inner), single(field, "value", this.exactSlope(inner)));
      return this.slope(this.algebra.multiply(plain(coefficient), expanded));
    }
    const order = typeof kind === "number" ? kind + 1 : 1;
    const varies = C.dependsOn(coefficient, "x");
    if (order > 2 && (varies || inner !== C.ONE)) this.refuseVarying();
    return varies ? single(field, order, C.ONE, coefficient) : single(field, order, coefficient);
  }

  private exactSlope(z: C.Expression): C.Expression {
    const { domain, start, end } = this.system.context;
    if (!C.dependsOn(z, "x")) return C.ZERO;
    const scanner = new Scanner(z, { along: "x", across: { t: [start, end] } });
    if (scanner.hasMovingJump || scanner.breaks(...domain, MOST_BREAKS).some(({ isJump }) => isJump))
      this.fail("this differentiates a jump, which would give a delta function");
    // Unshared, the graph would double with each derivative.
    const [re, im] = R.shared(C.parts(z).map(derivative));
    if (R.sizeOf([re, im]) > MOST_OPERATIONS)
      this.fail(`this derivative takes over ${MOST_OPERATIONS} operations to compute; write it out in a simpler form`);
    return { re, im };
  }

  refuseVarying(): never {
    const { x, t } = this.system.names;
    return this.fail(`the coefficient of a third or higher derivative may depend on ${t}, but not on ${x}`);
  }

  private refuseOrder(): never {
    return this.fail(`derivatives go up to order ${HIGHEST_ORDER}`);
  }

  private refuseFactor({ field, kind }: Factor): never {
    const { fields, x, t } = this.system.names;
    if (kind === "rate") this.fail(`${fields[field]}_${t} may only be multiplied by a constant`);
    const name = `${fields[field]}_${x.repeat(kind as number)}`;
    const slope = `${fields[field]}_${x}`;
    // Only a linear term brings the conditions at the walls with it.
    const cure = kind === 2 ? `, so on a periodic domain write c ${name} as d${x}(c ${slope}) - d${x}(c) ${slope}` : "";
    return this.fail(
      field === this.own
        ? `${name} may only stand in a linear term; other terms take first derivatives and d${x}(…)${cure}`
        : `${name} may only stand in the equation of ${fields[field]}; others take its first derivative`,
    );
  }

  private refuseUnknown(name: string): never {
    const { names } = this.system;
    const { fields, x, t } = names;
    if (this.functions.has(name)) this.fail(`${name} is a function: write ${name}(…)`);
    if (name === "s") this.fail(`s is |u|², but there is no field u: write |${fields[this.own]}|^2`);
    const stem = name.slice(0, Math.max(0, name.lastIndexOf("_")));
    if (fields.includes(stem)) {
      const cure = `derivatives are along ${x} and ${t}, which the key variables can rename`;
      this.fail(`unknown name ${quoted(name)}; ${cure}`);
    }
    if (stem && names.derivative(name, [stem])) {
      const cure = `a single equation is that of u, and a mapping names another field: equation: {${stem}: …}`;
      this.fail(`unknown field ${quoted(stem)}; ${this.path === "equation" ? cure : suggestion(stem, fields)}`);
    }
    return refuseName(this.path, name, [...fields, ...this.values.keys(), ...this.text.definitions.keys()]);
  }
}
