/** The inputs that follow from the fields at each time: followers, derivatives and integrals, and the terms that read them. */
import { Vector } from "../../assembly/abi.ts";
import { InputError } from "../errors.ts";
import { type Compiled, SOURCE } from "./compile.ts";
import type { FieldSpace } from "./field-space.ts";
import type { Pass } from "./inputs.ts";

/** Parts of a follower below 1e-16 of this are dropped. */
const FLOOR = 1e-120;

export function refuseSingular({ input: { plan } }: FieldSpace, cause: string): never {
  throw new InputError(plan.pathOf("equation"), `does not determine ${plan.name}: ${cause}`);
}

export class Coupling {
  private readonly compiled: Compiled;
  private readonly spaces: readonly FieldSpace[];

  constructor(compiled: Compiled, spaces: readonly FieldSpace[]) {
    this.compiled = compiled;
    this.spaces = spaces;
    for (const space of spaces)
      if (space.input.role === "follower" && !space.factor([{ re: 1, im: 0 }])) refuseSingular(space, "it is singular");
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
    const { scheme, input, blocks } = space;
    if ("copies" in origin) {
      const { layout, input: copied } = this.spaces[origin.copies];
      this.compute(origin.copies, source, time, done);
      const address = layout.addressOf(copied.role === "field" ? source : Vector.Current);
      scheme.run("applyOtherOperator", blocks?.address as number, Vector.Current, address, time);
      return;
    }
    this.run(origin, Vector.Current, source, time, done);
    if (input.role === "derivative") space.applyFrozen(Vector.Current, SOURCE, time);
    else if (input.role === "integral") scheme.run("spreadIntegral", Vector.Current);
    else if (space.freezeAt(time)) space.solve(0, Vector.Current, input.terms.wallsAt?.(time), FLOOR);
    else refuseSingular(space, `it is singular at t = ${time}`);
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
