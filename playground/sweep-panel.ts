/** A convergence sweep, on a worker of its own so that the animation goes on. */
import type uPlot from "uplot";
import type { Problem, Row } from "uwdg";
import { inParts } from "../src/formats/tables/narrow-tables.ts";
import { reportTables } from "../src/formats/tables/sweep-tables.ts";
import { shown } from "../src/formats/tables/table.ts";
import { createChart, curve, DECADES, logarithm, WHOLE_DECADES, xAxis, yAxis } from "./charts.ts";
import { Job } from "./job.ts";
import { byId, element, offer, showStatus, showWarnings } from "./page.ts";
import type { SweepEnding } from "./worker.ts";

function listIn(id: string): string[] {
  const { value, placeholder } = byId<HTMLInputElement>(id);
  return (value.trim() || placeholder).split(/[\s,]+/).filter(Boolean);
}

function showTable(rows: Row[], reference: "exact" | "finer"): void {
  const { errors, notes } = reportTables({ rows, reference, axis: "cells", measures: ["l2"], warnings: [] });
  const columns = [...errors.header.keys()].filter((n) => !["step", "projection"].includes(errors.header[n]));
  const pick = <Entry>(row: Entry[]): Entry[] => columns.map((n) => row[n]);
  const table = { header: pick(errors.header), rows: errors.rows.map(pick) };
  const { parts } = inParts(table, 2, (title) => ["order", "note"].includes(title));
  const line = (tag: "th" | "td", texts: string[]): HTMLElement =>
    element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  byId("sweep-table").replaceChildren(
    ...parts.map(({ header, rows }) =>
      element("table", {}, line("th", header), ...rows.map((row) => line("td", row.map(shown)))),
    ),
  );
  byId("sweep-notes").textContent = notes.join("\n");
}

function plot(rows: Row[], title: string): uPlot {
  const [cells, degrees] = (["cells", "degree"] as const).map((key) => [...new Set(rows.map((row) => row[key]))]);
  const positions = cells.map(Math.log10);
  const chart = createChart(byId("sweep-plot"), 220, {
    scales: {
      x: { time: false, range: [positions[0] - 0.05, positions[positions.length - 1] + 0.05] },
      y: WHOLE_DECADES,
    },
    axes: [xAxis("cells", { splits: positions, values: cells.map(String) }), yAxis(title, DECADES)],
    series: [{}, ...degrees.map((degree, n) => curve(`degree ${degree}`, n, { points: { show: true, size: 7 } }))],
  });
  const errorOf = (degree: number, count: number): number | null =>
    logarithm(rows.find((row) => row.degree === degree && row.cells === count)?.error?.l2);
  chart.setData([positions, ...degrees.map((degree) => cells.map((count) => errorOf(degree, count)))]);
  return chart;
}

export class SweepPanel {
  private problem!: Problem;
  private chart: uPlot | undefined;
  private job: Job | undefined;

  constructor() {
    byId("sweep").addEventListener("submit", (event) => {
      event.preventDefault();
      if (this.job) this.end("Stopped.");
      else void this.run();
    });
  }

  reset(problem: Problem): void {
    this.problem = problem;
    this.end(
      "Solves the problem on each fixed mesh, with steps short enough to show the error in space and its order.",
    );
    const cells = [0.25, 0.5, 1, 2].map((share) => Math.ceil(share * (Number(problem.cells) || 128)));
    byId<HTMLInputElement>("sweep-cells").placeholder = cells.join(", ");
    byId<HTMLInputElement>("sweep-degrees").placeholder = String(problem.degree ?? 3);
  }

  private show(rows: Row[]): void {
    const reference = this.problem.exact === undefined ? "finer" : "exact";
    this.chart?.destroy();
    this.chart = rows.length ? plot(rows, reference === "finer" ? "L2 difference" : "L2 error") : undefined;
    if (rows.length) showTable(rows, reference);
    else for (const id of ["sweep-table", "sweep-notes"]) byId(id).replaceChildren();
  }

  /** Only a finished sweep leaves anything behind. */
  private end(status: string, outcome?: SweepEnding | "failed"): void {
    const ending = outcome === "failed" ? undefined : outcome;
    this.job?.end();
    this.job = undefined;
    byId("sweep-run").textContent = "Run sweep";
    showStatus("sweep-status", status, outcome === "failed" ? "bad" : "");
    showWarnings("sweep-warnings", ending?.warnings);
    offer("sweep-csv", "convergence.csv", ending && (() => ending.csv));
    offer("sweep-latex", "convergence.tex", ending && (() => ending.latex));
    this.show(ending?.rows ?? []);
  }

  private async run(): Promise<void> {
    this.end("Running, finest mesh first …");
    const job = new Job();
    this.job = job;
    byId("sweep-run").textContent = "Stop";
    const onRows = (rows: Row[]): void => (job.hasEnded ? undefined : this.show(rows));
    const ending = await job.outcome(
      job.engine.sweep(this.problem, listIn("sweep-cells"), listIn("sweep-degrees"), job.callback(onRows)),
    );
    if ("fault" in ending) this.end(`${ending.path ? `Check ${ending.path}` : "Failed"}: ${ending.fault}.`, "failed");
    else this.end(ending.caption, ending);
  }
}
