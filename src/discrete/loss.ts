/** What the mesh fails to hold of a vector; see assembly/measures/resolution.ts. */
import { Vector } from "../../assembly/abi.ts";
import { Struct } from "../kernel/struct.ts";
import { effectiveDispersion } from "../problem/field.ts";
import type { Mesh } from "../space/mesh.ts";
import type { Compiled } from "./compile.ts";
import type { FieldSpace } from "./field-space.ts";

export interface Loss {
  /** An L2 norm. */
  norm: number;
  /** The same with each cell's part divided by its width. */
  slope: number;
  /** The L2 norm of the highest Legendre mode. */
  lastMode: number;
}

export class LossMeter {
  /** The cell with the largest part in the last measurement. */
  worstCell = 0;
  private readonly compiled: Compiled;
  private readonly mesh: Mesh;
  private readonly job: Struct<"Resolution">;

  constructor(compiled: Compiled, mesh: Mesh) {
    this.compiled = compiled;
    this.mesh = mesh;
    this.job = new Struct(compiled.schemes[0].workspace, "Resolution");
  }

  /** A jump at an edge spreads over a cell in the time h²/(|d| k⁴), or at once in a follower. */
  private mobilityOf({ input: { role, plan } }: FieldSpace): number {
    const { degree, schedule } = this.compiled.problem;
    if (role === "follower") return plan.derivatives.length ? Number.MAX_VALUE : 0;
    const dispersion = effectiveDispersion(plan, degree / this.mesh.h);
    return dispersion * Math.abs(schedule.end - schedule.start) * (degree + 1) ** 4;
  }

  /** Over some fields, with their weights. */
  measure(
    fields: readonly FieldSpace[],
    { vector, time, patience }: { vector: number; time: number | null; patience: number },
    visit?: (losses: Float64Array) => void,
  ): Loss {
    const { job, mesh } = this;
    const { schemes, scales } = this.compiled;
    const { workspace } = schemes[0];
    const byCell = new Float64Array(visit ? mesh.cells : 0);
    let [norm, slope, lastMode, worst] = [0, 0, 0, -1];
    workspace.temporarily(() => {
      const losses = visit ? workspace.reserve(8 * mesh.cells) : 0;
      for (const field of fields) {
        const { scheme, index, input } = field;
        const own = input.role === "field" ? vector : Vector.Current;
        job.set({
          vector: own,
          time: time ?? 0,
          meetsData: time !== null,
          losses,
          mobility: this.mobilityOf(field) / patience,
        });
        scheme.run("measureResolution", job.address);
        const weight = scales.weights[index];
        norm += weight * job.get("squaredLoss");
        slope += input.role === "field" ? weight * job.get("squaredSlope") : 0;
        lastMode += weight * job.get("squaredLastMode");
        for (let cell = 0; cell < byCell.length; cell++) byCell[cell] += weight * workspace.numbers[losses / 8 + cell];
        for (const range of scheme.ranges.slice(0, scheme.active))
          if (weight * range.get("worstLoss") > worst)
            [worst, this.worstCell] = [weight * range.get("worstLoss"), range.get("worstCell")];
      }
    });
    visit?.(byCell);
    return { norm: Math.sqrt(norm), slope: Math.sqrt(slope), lastMode: Math.sqrt(lastMode) };
  }
}
