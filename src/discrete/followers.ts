/** The fields that follow the others: their factors, and the refusal of an equation that does not determine its field. */
import { FOLLOWER_FLOOR, Vector } from "../../assembly/abi.ts";
import { brief, InputError } from "../errors.ts";
import { floats } from "../problem/equation/floating.ts";
import { abs, ZERO } from "../problem/expression/complex.ts";
import { evaluator } from "../problem/expression/real.ts";
import type { Problem } from "../problem/problem.ts";
import type { FieldSpace } from "./field-space.ts";
import type { Input } from "./inputs.ts";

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
  space.solve(0, Vector.Current, null, FOLLOWER_FLOOR);
  return norm() * Math.min(...sizes) < MOST_MAGNIFICATION * before;
}

function refuseSingular({ input: { plan } }: FieldSpace, when = ""): never {
  const cause = `with these ends it has a solution other than 0 for no source at all${when}`;
  throw new InputError(
    plan.pathOf("equation"),
    `is singular, and does not determine ${plan.name}: ${cause}. Change boundary or the domain`,
  );
}

/** On a new mesh, for the run's start. */
export function factorFollower(problem: Problem, space: FieldSpace): void {
  const isKnown = checked.has(space.input) || floats(space.input.plan, problem.radial);
  const isRegular = space.factorInverse(0) && (isKnown || isWellPosed(problem, space));
  if (!isRegular) refuseSingular(space);
  checked.add(space.input);
}

/** Where its operator varies, gives each instant a system of its own. */
export function factorFollowerAt(space: FieldSpace, times: readonly number[]): void {
  for (const [instant, time] of times.entries())
    if (space.varying?.write(instant, time) && !space.factorInverse(instant))
      refuseSingular(space, `, at t = ${brief(time)}`);
}
