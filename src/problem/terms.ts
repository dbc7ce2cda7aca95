/** The keys `dispersion`, `nonlinearity` and `potential`. */
import { brief, InputError } from "../errors.ts";
import { splitBy } from "./expression/calculus.ts";
import {
  complexExpression,
  mostlyRealExpression,
  type Parameters,
  realExpression,
  type Scope,
} from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import * as R from "./expression/real.ts";
import type { ExpressionInput, NumberInput, UserFunction } from "./input.ts";
import type { Schedule } from "./schedule.ts";

/** V, as the part without t, which is treated implicitly, and the rest. */
export interface Potential {
  steady: C.Expression;
  varying: C.Expression;
}

export function potentialOf(potential: C.Expression): Potential {
  const [steady, varying] = splitBy(potential, (name) => name === "t");
  return { steady, varying };
}

interface Place {
  domain: readonly [number, number];
}

export function resolveDispersion(input: NumberInput | R.ComplexNumber, parameters: Parameters): C.Expression {
  const dispersion = mostlyRealExpression(input, { path: "dispersion", variables: [], parameters });
  const [re, im] = C.parts(dispersion).map((part) => R.constantValue(part) ?? NaN);
  if (!Number.isFinite(re + im)) throw new InputError("dispersion", "expected a finite number");
  if (im <= 0) return dispersion;
  throw new InputError(
    "dispersion",
    `has the imaginary part ${brief(im)}, which amplifies short waves without bound; Im d ≤ 0 diffuses`,
  );
}

/** Only its values tell whether a function is complex. One that is real at all these must stay real. */
function looksComplex(f: UserFunction, scope: Scope, { domain: [a, b] }: Place, { start, end }: Schedule): boolean {
  const at = R.evaluator([complexExpression(f, scope).im]);
  return Array.from({ length: 24 }, (_, n) => n + 1).some((n) => {
    const [x, t] = [a + (b - a) * ((n * Math.SQRT2) % 1), start + (end - start) * ((n * Math.E) % 1)];
    try {
      return Math.abs(at({ s: 2 ** (n / 2 - 7), x, t })[0]) > 0;
    } catch {
      // The run may never reach this s.
      return false;
    }
  });
}

/** A JavaScript function gets x and t only if it declares them. */
export function resolveNonlinearity(
  input: ExpressionInput,
  parameters: Parameters,
  mesh: Place,
  schedule: Schedule,
): C.Expression {
  const scope: Scope = { path: "nonlinearity", variables: ["s", "x", "t"], parameters };
  if (typeof input !== "function") return mostlyRealExpression(input, scope);
  const declared = { ...scope, variables: scope.variables.slice(0, Math.max(1, input.length)) };
  return looksComplex(input, declared, mesh, schedule)
    ? complexExpression(input, declared)
    : C.real(realExpression(input, declared));
}

/** A JavaScript function is steady if it declares x alone. Default and rest parameters hide t, so that is probed too. */
function ignoresTime(potential: C.Expression, { domain: [a, b] }: Place, { start, end }: Schedule): boolean {
  const at = R.evaluator(C.parts(potential));
  return Array.from({ length: 64 }, (_, n) => n).every((n) => {
    const x = a + ((b - a) * (n + 0.5)) / 64;
    const t = start + (end - start || 1) * (((n + 1) * Math.SQRT2) % 1);
    return at({ x, t }).join() === at({ x, t: start }).join();
  });
}

export function resolvePotential(
  input: ExpressionInput,
  parameters: Parameters,
  mesh: Place,
  schedule: Schedule,
): Potential {
  const potential = complexExpression(input, { path: "potential", variables: ["x", "t"], parameters });
  if (typeof input === "function" && input.length === 1 && ignoresTime(potential, mesh, schedule)) {
    return { steady: potential, varying: C.ZERO };
  }
  return potentialOf(potential);
}
