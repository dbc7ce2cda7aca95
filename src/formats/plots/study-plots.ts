/** The figures of a sweep and of the paper. */
import type { ConvergeResult, Row } from "../../studies/converge.ts";
import type { PaperResult } from "../../studies/paper/index.ts";
import { linePlot, type Series } from "./frame.ts";
import { type Figure, type History, mapFigure, profileFigure } from "./run-plots.ts";

/** A dashed line of the nearest whole order, a little below the rows that converge best. */
function referenceSlope(rows: Row[], position: (row: Row) => number): Series[] {
  const orders = rows.map(({ order, limit }) => (limit ? 0 : (order?.l2 ?? 0)));
  const best = orders.findLastIndex((order) => order > 0.75 * Math.max(...orders));
  const order = Math.round(orders[best] ?? 0);
  if (order < 1) return [];
  const anchor = rows[best];
  const at = (row: Row): [number, number] => {
    const ratio = Math.exp(Math.abs(Math.log(position(row) / position(anchor))));
    return [position(row), 0.3 * (anchor.error?.l2 ?? NaN) * ratio ** order];
  };
  return [{ label: `order ${order}`, points: [at(rows[Math.max(0, best - 2)]), at(anchor)] }];
}

export function sweepFigure({ rows, axis, reference }: ConvergeResult): Figure {
  const others = (["degree", "cells", "step"] as const).filter((key) => key !== axis);
  const position = (row: Row): number => row[axis] as number;
  // A step that follows h differs from row to row without making a series of its own.
  const length = new Set(rows.map(position)).size;
  const groups = Array.from({ length: Math.ceil(rows.length / length) }, (_, n) =>
    rows.slice(n * length, (n + 1) * length),
  );
  const named = others.filter((key, n) => n === 0 || groups.some(([first]) => first[key] !== rows[0][key]));
  const series = groups.map(
    (group): Series => ({
      label: [...Object.entries(group[0].varied), ...named.map((key) => [key, group[0][key]])]
        .map(([key, value]) => `${key} ${value}`)
        .join(", "),
      points: group.map((row) => [position(row), row.error?.l2 ?? NaN]),
    }),
  );

  const positions = [...new Set(rows.map(position))].sort((a, b) => a - b);
  const ticks = positions
    .filter((_, n) => n % Math.ceil(positions.length / 9) === 0)
    .map((value) => (axis === "step" ? Number(value.toPrecision(3)) : value));
  const x = {
    label: axis,
    log: true,
    ticks,
    domain: [positions[0] / 1.2, positions[positions.length - 1] * 1.2] as [number, number],
  };
  const y = { label: reference === "exact" ? "L2 error" : "L2 distance to the next finer run", log: true };
  const svg = linePlot(x, y, series, {
    dots: true,
    guides: groups.slice(0, 6).flatMap((group) => referenceSlope(group, position)),
  });
  return { name: "convergence", caption: `${y.label} against ${axis}, with reference slopes.`, svg };
}

export function paperFigures({ normDecay, collision }: PaperResult): Figure[] {
  if (!collision) return [];
  const { snapshots } = collision;
  const history: History = {
    times: snapshots.map(({ time }) => time),
    snapshot: (n) => snapshots[n],
    invariants: (n) => snapshots[n].invariants,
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
