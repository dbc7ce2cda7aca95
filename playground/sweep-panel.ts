/** A convergence sweep. */
import type uPlot from "uplot";
import type { Problem } from "uwdg";
import { inParts } from "../src/formats/tables/narrow-tables.ts";
import { reportTables } from "../src/formats/tables/sweep-tables.ts";
import { shown } from "../src/formats/tables/table.ts";
import { createChart, curve, DECADES, logarithm, WHOLE_DECADES, xAxis, yAxis } from "./charts.ts";
import { showFlux } from "./flux-panel.ts";
import type { Job } from "./job.ts";
import type { Fault } from "./outcome.ts";
import { byId, offer, table } from "./page.ts";
import { Study } from "./study.ts";
import type { SweepEnding, SweepRows } from "./worker.ts";

function listIn(id: string): string[] {
  const { value, placeholder } = byId<HTMLInputElement>(id);
  return (value.trim() || placeholder).split(/[\s,]+/).filter(Boolean);
}

function showTable(sweep: SweepRows): void {
  const { errors, notes } = reportTables({ ...sweep, measures: ["l2"], warnings: [] });
  const columns = [...errors.header.keys()].filter((n) => !["step", "projection"].includes(errors.header[n]));
  const pick = <Entry>(row: Entry[]): Entry[] => columns.map((n) => row[n]);
  const whole = { header: pick(errors.header), rows: errors.rows.map(pick) };
  const { parts } = inParts(whole, 2);
  byId("sweep-table").replaceChildren(
    ...parts.map(({ header, rows }) =>
      table(
        header,
        rows.map((row) => row.map(shown)),
      ),
    ),
  );
  byId("sweep-notes").textContent = notes.join("\n");
}

/** Against the cells, on a logarithmic scale and with a curve for each degree, or else against the degree. */
function plot({ rows, axis, reference }: SweepRows): uPlot {
  const [refined, kept] = axis === "degree" ? (["degree", "cells"] as const) : (["cells", "degree"] as const);
  const [ticks, series] = [refined, kept].map((key) => [...new Set(rows.map((row) => row[key]))].sort((a, b) => a - b));
  const positions = refined === "cells" ? ticks.map(Math.log10) : ticks;
  const [first, last] = [positions[0], positions[positions.length - 1]];
  const margin = (last - first) / 20 || 1;
  const label = (value: number): string => (kept === "cells" ? `${value} cells` : `degree ${value}`);
  const chart = createChart(byId("sweep-plot"), 220, {
    scales: { x: { time: false, range: [first - margin, last + margin] }, y: WHOLE_DECADES },
    axes: [
      xAxis(refined, { splits: positions, values: ticks.map(String) }),
      yAxis(reference === "finer" ? "L2 difference" : "L2 error", DECADES),
    ],
    series: [{}, ...series.map((value, n) => curve(label(value), n, { points: { show: true, size: 7 } }))],
  });
  const errorOf = (value: number, tick: number): number | null =>
    logarithm(rows.find((row) => row[kept] === value && row[refined] === tick)?.error?.l2);
  chart.setData([positions, ...series.map((value) => ticks.map((tick) => errorOf(value, tick)))]);
  return chart;
}

export class SweepPanel extends Study<SweepEnding> {
  private chart: uPlot | undefined;

  constructor() {
    super("sweep", {
      idle: "Solves the problem on each fixed mesh, with steps short enough to show the error in space and its order.",
      running: "Running, finest mesh first …",
    });
  }

  override reset(problem: Problem): void {
    super.reset(problem);
    const cells = [0.25, 0.5, 1, 2].map((share) => Math.ceil(share * (Number(problem.cells) || 128)));
    byId<HTMLInputElement>("sweep-cells").placeholder = cells.join(", ");
    byId<HTMLInputElement>("sweep-degrees").placeholder = String(problem.degree ?? 3);
  }

  private showRows(sweep?: SweepRows): void {
    this.chart?.destroy();
    this.chart = sweep?.rows.length ? plot(sweep) : undefined;
    if (sweep?.rows.length) showTable(sweep);
    else for (const id of ["sweep-table", "sweep-notes"]) byId(id).replaceChildren();
  }

  protected show(ending?: SweepEnding): void {
    offer("sweep-csv", "convergence.csv", ending && (() => ending.csv));
    offer("sweep-latex", "convergence.tex", ending && (() => ending.latex));
    this.showRows(ending);
    if (ending) showFlux(ending.theory);
  }

  protected start(job: Job): Promise<SweepEnding> | Promise<Fault> {
    const onRows = (rows: SweepRows): void => (job.hasEnded ? undefined : this.showRows(rows));
    return job.engine.sweep(this.problem, listIn("sweep-cells"), listIn("sweep-degrees"), job.callback(onRows));
  }
}
