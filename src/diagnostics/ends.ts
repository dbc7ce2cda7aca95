/** Warnings that the ends of the domain have changed the solution. */

import { Vector } from "../../assembly/abi.ts";
import { NO_PASSAGE } from "../discrete/open-ends.ts";
import { brief, type Warning } from "../errors.ts";
import { isZero } from "../problem/expression/complex.ts";
import { Scanner } from "../problem/features/scanner.ts";
import { lengthFor } from "../problem/open-end.ts";
import type { Problem } from "../problem/problem.ts";
import { measureAt } from "../space/measure.ts";
import type { Solution } from "../space/solution.ts";
import type { Evolution } from "../steps/evolution.ts";

/** When the solution first reached an end, and the largest |u| there since. Checkpoints store it. */
export interface Arrival {
  time: number;
  size: number;
}

/** The share of the solution's root mean square over the domain that counts as having reached an end. */
const REACHED = 1e-2;
/** A localised solution starts below a tenth of that at the end, and below that in this part of the domain beside it. */
const MARGIN = 1 / 32;

/** A source that acts at the ends, such as a uniform pump, fills the ring by itself. */
function isDrivenAtEnds({ fields, mesh: { domain }, schedule }: Problem): boolean {
  const [a, b] = domain;
  return fields.some(({ source }) => {
    const largestFrom = (x: number): number =>
      new Scanner(source, { along: "t", across: { x: [x, b] } }).largest(schedule.start, schedule.end);
    return !isZero(source) && largestFrom(b - MARGIN * (b - a)) > REACHED * largestFrom(a);
  });
}

/** Watches the ends that the problem has by default: the seam of the ring, or the wall of a radial problem. */
export class EndMonitor {
  arrival: Arrival | undefined;
  private readonly evolution: Evolution;
  private readonly isActive: boolean;

  /** `initial` are the solutions of the fields that evolve. */
  constructor(evolution: Evolution, initial: readonly Solution[]) {
    const { problem } = evolution.space;
    this.evolution = evolution;
    this.isActive = problem.written.boundary === undefined && this.isLocalised(initial) && !isDrivenAtEnds(problem);
  }

  /** Data that fill the ring may have a node at the seam, so its surroundings count too. */
  private isLocalised(initial: readonly Solution[]): boolean {
    const { mesh, radial } = this.evolution.space.problem;
    const [a, b] = mesh.domain;
    const insets = [0.37, 0.71, 1].map((share) => share * MARGIN * (b - a));
    const sizeAt = (x: number): number => Math.hypot(...initial.flatMap((own) => Object.values(own.at(x))));
    const beside = insets.flatMap((inset) => (radial ? [b - inset] : [a + inset, b - inset])).map(sizeAt);
    return this.shareOf(this.sizeAtEnd()) < REACHED / 10 && this.shareOf(Math.max(...beside)) < REACHED;
  }

  private sizeAtEnd(): number {
    const { mesh, problem, fields } = this.evolution.space;
    const last = mesh.cells - 1;
    // On a wall u vanishes, so it is taken a little before: about where the cell's polynomial can have its first crest.
    const before = problem.radial ? Math.min(MARGIN * mesh.length, (2 * mesh.width(last)) / problem.degree) : 0;
    return Math.hypot(
      ...fields.flatMap((field) => {
        const [value, slope] = field.traces(Vector.Current, last, 1);
        return [value.re - before * slope.re, value.im - before * slope.im];
      }),
    );
  }

  private shareOf(size: number): number {
    const { space, state, integrator } = this.evolution;
    const volume = measureAt(space.problem.radial)(space.problem.mesh.domain[1]) * space.mesh.length;
    return size && size * Math.sqrt(volume / Math.max(state.budget.largestMass, integrator.massScale));
  }

  /** The errors of a coarse mesh spread everywhere, so the solution must stand clear of the share that is `unresolved`. */
  look(unresolved: number): void {
    if (!this.isActive) return;
    const size = this.sizeAtEnd();
    if (!(this.shareOf(size) > Math.max(REACHED, 30 * unresolved) && size > (this.arrival?.size ?? 0))) return;
    this.arrival = { time: this.arrival?.time ?? this.evolution.state.time, size };
  }

  warnings(): Warning[] {
    if (!this.arrival) return [];
    const { time, size } = this.arrival;
    const [place, fate, key] = this.evolution.space.problem.radial
      ? ["the wall", "is reflected", "dirichlet"]
      : ["the periodic ends", "wraps round", "periodic"];
    const what = `the solution reached ${place} by t = ${brief(time, 3)}, with |u| up to ${brief(size, 2)} there, and ${fate}`;
    return [
      {
        code: "reached-end",
        message: `${what}; widen the domain, or set boundary: open. If that is meant, set boundary: ${key}`,
      },
    ];
  }
}

/** The reflected share of the norm that earns a warning where there is no tolerance. */
const REFLECTED = 1e-4;

/** About what has come back from open ends. */
export function reflectionWarnings({ space: { problem, mesh }, state, passed }: Evolution): Warning[] {
  const { exterior, tolerance, schedule } = problem;
  if (!exterior) return [];
  const messages: string[] = [];
  const { byTerms, bySlope } = passed ?? NO_PASSAGE;
  const share = Math.min(1, Math.sqrt((byTerms + bySlope) / state.budget.largestMass));
  if (share > (tolerance || REFLECTED)) {
    const cause =
      byTerms > bySlope
        ? "the nonlinear and coupling terms stop at an open end, but still acted on what left"
        : "V stays level beyond an open end, but still had a slope where waves left";
    messages.push(`${cause}, so about ${brief(share, 1)} of the solution's norm may have come back; widen the domain`);
  }
  const length = Math.min(...exterior.ends.map(({ side, x }) => Math.abs(mesh.edges[side * mesh.cells] - x)));
  if (length < lengthFor(exterior, Math.abs(state.time - schedule.start)))
    messages.push(
      "the run has gone so far past its first time.end that the slowest waves may come back from the open ends; start it with a later one",
    );
  return messages.map((message) => ({ code: "reflection", message }));
}
