/** The figures of the paper. */
import type { PaperResult } from "../../studies/paper/index.ts";
import { type FieldHistory, mapFigure, profileFigure } from "./field-plots.ts";
import { type Figure, linePlot, type Series } from "./frame.ts";

export function paperFigures({ normDecay, collision }: PaperResult): Figure[] {
  if (!collision) return [];
  const { snapshots } = collision;
  const history: FieldHistory = {
    field: "u",
    x: "x",
    t: "t",
    times: snapshots.map(({ time }) => time),
    solution: (n) => snapshots[n].solution,
  };
  const decays = normDecay.map(
    ({ flux, history: drops }): Series => ({
      label: `${flux} flux`,
      points: drops.map(({ time, drop }) => [time, Math.abs(drop)]),
    }),
  );
  return [
    {
      name: "norm-decay",
      caption: "The loss of L2 norm of a linear wave, with a real and a complex flux.",
      svg: linePlot({ label: "t" }, { label: "‖u(0)‖ − ‖u(t)‖", log: true }, decays),
    },
    {
      ...profileFigure(history, [0, 2.5, 5]),
      name: "double-soliton-profiles",
      caption: "Two solitons before, during and after their collision.",
    },
    { ...mapFigure(history), name: "double-soliton-map" },
  ];
}
