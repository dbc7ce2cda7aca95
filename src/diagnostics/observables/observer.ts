import { brief, type Warning } from "../../errors.ts";
import * as C from "../../problem/expression/complex.ts";
import type { ComplexNumber } from "../../problem/expression/real.ts";
import type { Observable } from "../../problem/observables.ts";
import { quoted } from "../../problem/suggest.ts";
import { measureOf } from "../../space/measure.ts";
import type { Solution } from "../../space/solution.ts";
import type { CellValues } from "./cell-values.ts";
import { type Integral, integrator } from "./integral.ts";

/** The integral of each observable, by its name. */
export type Observed = Record<string, ComplexNumber>;

/** Measures the observables of one run, and remembers which of them it could not integrate. */
export class Observer {
  readonly warnings: Warning[] = [];
  private readonly observables: readonly Observable[];
  private readonly doubted = new Set<string>();
  private readonly values = new Map<number, CellValues>();
  private integrators: ReturnType<typeof integrator>[] | undefined;
  /** The start and the end are usually snapshots too. */
  private last: { time: number; integrals: Integral[] } | undefined;

  constructor(observables: readonly Observable[], radial: number | null = null) {
    const measure = C.real(measureOf(radial));
    this.observables = observables.map(({ name, integrand }) => ({ name, integrand: C.mul(measure, integrand) }));
  }

  /** Takes the solution of each field in turn. */
  measure(solutions: readonly Solution[]): Observed {
    const [{ time, degree }] = solutions;
    this.integrators ??= this.observables.map(({ integrand }) => integrator(integrand, degree, this.values));
    if (this.last?.time !== time) this.last = { time, integrals: this.integrators.map((own) => own(solutions)) };
    const entries = this.last.integrals.map(({ re, im, isAccurate }, n) => {
      const { name } = this.observables[n];
      if (!isAccurate && !this.doubted.has(name)) {
        this.doubted.add(name);
        const fault = Number.isFinite(re + im) ? "is too singular or too rough to integrate" : "is not finite";
        const message = `the observable ${quoted(name)} ${fault} at t = ${brief(time)}`;
        this.warnings.push({ code: "unresolved-observable", message });
      }
      return [name, { re, im }];
    });
    return Object.fromEntries(entries);
  }
}
