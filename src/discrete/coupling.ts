/** The inputs that follow from the fields at each time: followers, derivatives and integrals, and the terms that read them. */
import { Vector } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { abs, ZERO } from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import { type Compiled, SOURCE } from "./compile.ts";
import type { FieldSpace } from "./field-space.ts";
import type { Input, Pass } from "./inputs.ts";

/** Parts of a follower below 1e-16 of this are dropped. */
const FLOOR = 1e-120;

/** A solve may magnify this many times more than the weakest term of its equation would alone. */
const MOST_MAGNIFICATION = 1e4;

const checked = new WeakSet<Input>();

/** Solves for a source with a part of every wavelength. */
function isWellPosed({ mesh: { domain }, schedule }: Problem, space: FieldSpace): boolean {
  const { layout, scheme, input } = space;
  const length = domain[1] - domain[0];
  const reaction = evaluator([abs(input.operator?.reaction ?? ZERO)])({
    x: domain[0] + 0.382 * length,
    t: schedule.start,
  });
  const sizes = [...reaction, ...input.plan.sizes.map((size, order) => size / length ** order)].filter(
    (size) => size > 0,
  );
  const norm = (): number => Math.sqrt(scheme.run("product", Vector.Current, Vector.Current, 0));
  layout.write(
    Vector.Current,
    layout.read(Vector.Current).map((_, n) => Math.cos(n * n)),
  );
  const before = norm();
  space.solve(0, Vector.Current, null, FLOOR);
  return norm() * Math.min(...sizes) < MOST_MAGNIFICATION * before;
}

function refuseSingular({ input: { plan } }: FieldSpace, when = ""): never {
  const cause = `with these ends it has a solution other than 0 for no source at all${when}`;
  throw new InputError(
    plan.pathOf("equation"),
    `is singular, and does not determine ${plan.name}: ${cause}. Change boundary or the domain`,
  );
}

export class Coupling {
  private readonly compiled: Compiled;
  private readonly spaces: readonly FieldSpace[];

  constructor(compiled: Compiled, spaces: readonly FieldSpace[]) {
    this.compiled = compiled;
    this.spaces = spaces;
    for (const space of spaces.filter(({ input }) => input.role === "follower")) {
      const isRegular =
        space.factor([{ re: 1, im: 0 }]) && (checked.has(space.input) || isWellPosed(compiled.problem, space));
      if (!isRegular) refuseSingular(space);
      checked.add(space.input);
    }
  }

  private run(pass: Pass, target: number, source: number, time: number, done: Set<number>): void {
    for (const input of pass.reads) this.compute(input, source, time, done);
    this.spaces[0].scheme.run("applyCoupling", this.compiled.jobs.get(pass) as number, target, source, time);
  }

  /** From the fields' vector `source`, after all that it reads. */
  private compute(index: number, source: number, time: number, done: Set<number>): void {
    const origin = this.compiled.inputs.sources.get(index);
    if (!origin || done.has(index)) return;
    done.add(index);
    const space = this.spaces[index];
    const { scheme, input, layout } = space;
    const differentiate = (of: FieldSpace, vector: number): void =>
      of.scheme.run("differentiate", this.compiled.derivatives[index], layout.addressOf(Vector.Current), vector);
    if ("slopeOf" in origin) {
      const of = this.spaces[origin.slopeOf];
      this.compute(origin.slopeOf, source, time, done);
      differentiate(of, of.input.role === "field" ? source : Vector.Current);
      return;
    }
    this.run(origin, Vector.Current, source, time, done);
    if (input.role === "derivative") differentiate(space, SOURCE);
    else if (input.role === "integral") scheme.run("spreadIntegral", Vector.Current);
    else if (space.freezeAt(time)) space.solve(0, Vector.Current, input.terms.wallsAt?.(time), FLOOR);
    else refuseSingular(space, `, at t = ${brief(time)}`);
  }

  /** target = E(source), for the fields whose explicit term is given. */
  apply(target: number, source: number, time: number): void {
    const { coupling } = this.compiled.inputs;
    if (coupling) this.run(coupling, target, source, time, new Set());
  }

  /** Leaves each follower in its own Vector.Current. */
  follow(source: number, time: number): void {
    const done = new Set<number>();
    for (const { index, input } of this.spaces) if (input.role === "follower") this.compute(index, source, time, done);
  }
}
