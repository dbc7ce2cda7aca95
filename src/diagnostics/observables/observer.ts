import { brief, type Warning } from "../../errors.ts";
import * as C from "../../problem/expression/complex.ts";
import type { ComplexNumber } from "../../problem/expression/real.ts";
import type { Observable } from "../../problem/observables.ts";
import { quoted } from "../../problem/suggest.ts";
import { measureOf } from "../../space/measure.ts";
import type { Solution } from "../../space/solution.ts";
import type { CellValues } from "./cell-values.ts";
import { integrator } from "./integral.ts";
import type { Measure, Measured } from "./measure.ts";
import { largestValue, valueAtPoint } from "./pointwise.ts";

/** The value of each observable, by its name. */
export type Observed = Record<string, ComplexNumber>;

/** Measures the observables of one run, and remembers which of them it could not measure. */
export class Observer {
  readonly warnings: Warning[] = [];
  private readonly observables: readonly Observable[];
  private readonly radial: number | null;
  private readonly doubted = new Set<string>();
  private readonly values = new Map<number, CellValues>();
  private measures: Measure[] | undefined;
  /** The start and the end are usually snapshots too. */
  private last: { time: number; values: Measured[] } | undefined;

  constructor(observables: readonly Observable[], radial: number | null = null) {
    this.observables = observables;
    this.radial = radial;
  }

  private measureFor(observable: Observable, degree: number): Measure {
    if (observable.kind === "point") return valueAtPoint(observable.term, observable.at);
    if (observable.kind === "max") return largestValue(observable.term.re, degree);
    return integrator(C.mul(C.real(measureOf(this.radial)), observable.term), degree, this.values);
  }

  /** Takes the solution of each field in turn. */
  measure(solutions: readonly Solution[]): Observed {
    const [{ time, degree }] = solutions;
    this.measures ??= this.observables.map((observable) => this.measureFor(observable, degree));
    if (this.last?.time !== time) this.last = { time, values: this.measures.map((own) => own(solutions)) };
    const entries = this.last.values.map(({ re, im, isAccurate }, n) => {
      const { name, kind } = this.observables[n];
      if (!isAccurate && !this.doubted.has(name)) {
        this.doubted.add(name);
        const fault = Number.isFinite(re + im)
          ? `is too singular or too rough to ${kind === "max" ? "have a largest value" : "integrate"}`
          : "is not finite";
        const message = `the observable ${quoted(name)} ${fault} at t = ${brief(time)}`;
        this.warnings.push({ code: "unresolved-observable", message });
      }
      return [name, { re, im }];
    });
    return Object.fromEntries(entries);
  }
}
