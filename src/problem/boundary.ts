/** The key `boundary`: the ends of the domain, as one field meets them. */
import { complexExpression, type Parameters } from "./expression/compile.ts";
import * as C from "./expression/complex.ts";
import type { BoundaryInput, WallInput, WallKind } from "./input.ts";

export interface Wall {
  kind: WallKind;
  /** Of t. */
  data: C.Expression;
}

export class Boundary {
  static readonly PERIODIC = new Boundary([]);

  /** The left and the right, or none on a ring. */
  readonly walls: readonly Wall[];
  readonly isPeriodic: boolean;
  /** Whether the walls feed the solution. */
  readonly hasData: boolean;

  constructor(walls: readonly Wall[]) {
    this.walls = walls;
    this.isPeriodic = !walls.length;
    this.hasData = walls.some(({ data }) => !C.isZero(data));
  }

  /** The value and the slope that stand for the missing cell beyond each wall. */
  exterior(): C.Expression[] {
    return this.walls.flatMap(({ kind, data }) => (kind === "dirichlet" ? [data, C.ZERO] : [C.ZERO, data]));
  }
}

export function resolveBoundary(input: BoundaryInput, path: string, parameters: Parameters): Boundary {
  if (input === "periodic") return Boundary.PERIODIC;
  const wall = (side: "left" | "right"): Wall => {
    const given: WallInput = typeof input === "string" ? input : input[side];
    const [kind, data] = typeof given === "string" ? [given, 0] : Object.entries(given)[0];
    return {
      kind: kind as WallKind,
      data: complexExpression(data, { path: `${path}.${side}.${kind}`, variables: ["t"], parameters }),
    };
  };
  return new Boundary([wall("left"), wall("right")]);
}
