/** What the mesh fails to hold of a vector; see assembly/measures/resolution.ts. */
import { Vector } from "../../assembly/abi.ts";
import { Struct } from "../kernel/struct.ts";
import { effectiveDispersion } from "../problem/field.ts";
import type { Mesh } from "../space/mesh.ts";
import type { Compiled } from "./compile.ts";
import type { FieldSpace } from "./field-space.ts";
import type { Traits } from "./traits.ts";

export interface Loss {
  /** An L2 norm. */
  norm: number;
  /** The same with each cell's part divided by its width. */
  slope: number;
  /** The L2 norm of the highest Legendre mode. */
  lastMode: number;
  /** The centre of the cell with the largest part. */
  worstPlace: number;
}

/** A lost mode of size c shifts a wave's frequency by about this times c²: three times its own stiffness, with the flux's part. */
export function lagPerLoss(traits: Traits, degree: number, width: number): number {
  return (traits.frequencyOf(degree / width) / degree ** 2) * (degree + 1) * (degree + 2) * (2 * degree + 3);
}

export class LossMeter {
  private readonly compiled: Compiled;
  private readonly job: Struct<"Resolution">;

  constructor(compiled: Compiled) {
    this.compiled = compiled;
    this.job = new Struct(compiled.schemes[0].workspace, "Resolution");
  }

  /** A jump at an edge spreads over a cell in the time h²/(|d| k⁴), or at once in a follower. */
  private mobilityOf({ input: { role, plan } }: FieldSpace, mesh: Mesh): number {
    const { degree, schedule } = this.compiled.problem;
    if (role === "follower") return plan.derivatives.length ? Number.MAX_VALUE : 0;
    const dispersion = effectiveDispersion(plan, degree / mesh.h);
    return dispersion * Math.abs(schedule.end - schedule.start) * (degree + 1) ** 4;
  }

  /** Over some fields, with their weights. */
  measure(
    fields: readonly FieldSpace[],
    mesh: Mesh,
    { vector, time, patience }: { vector: number; time: number | null; patience: number },
    visit?: (losses: Float64Array) => void,
  ): Loss {
    const { job } = this;
    const { schemes, scales } = this.compiled;
    const { workspace } = schemes[0];
    let [norm, slope, lastMode, worst, worstCell] = [0, 0, 0, -1, 0];
    workspace.temporarily(() => {
      const losses = visit ? workspace.zeros(8 * mesh.cells) : 0;
      for (const field of fields) {
        const { scheme, index, input } = field;
        const weight = scales.weights[index];
        job.set({
          vector: input.role === "field" ? vector : Vector.Current,
          time: time ?? 0,
          meetsData: time !== null,
          losses,
          weight,
          mobility: this.mobilityOf(field, mesh) / patience,
        });
        scheme.run("measureResolution", job.address);
        norm += weight * job.get("squaredLoss");
        slope += input.role === "field" ? weight * job.get("squaredSlope") : 0;
        lastMode += weight * job.get("squaredLastMode");
        for (let thread = 0; thread < scheme.active; thread++) {
          const own = weight * scheme.ranges[thread].get("worstLoss");
          if (own > worst) [worst, worstCell] = [own, scheme.ranges[thread].get("worstCell")];
        }
      }
      visit?.(workspace.slice(losses, mesh.cells));
    });
    return {
      norm: Math.sqrt(norm),
      slope: Math.sqrt(slope),
      lastMode: Math.sqrt(lastMode),
      worstPlace: mesh.centre(worstCell),
    };
  }
}
