/** A convergence sweep, on a worker of its own so that the animation goes on. */
import { proxy } from "comlink";
import type uPlot from "uplot";
import type { Problem, Row } from "uwdg";
import { axis, COLOURS, createChart, DECADES, logarithm, WHOLE_DECADES } from "./charts.ts";
import { byId, element, showStatus, startEngine } from "./page.ts";

const LIMITS = { time: "time error", space: "space error", roundoff: "round-off", damping: "damping" };

function listIn(id: string): string[] {
  const { value, placeholder } = byId<HTMLInputElement>(id);
  return (value.trim() || placeholder).split(/[\s,]+/).filter(Boolean);
}

/** Without its own mesh and steps, so that each row gets the steps and the precision that it needs. */
function forSweeping({ tolerance: _, time, ...problem }: Problem): Problem {
  return { ...problem, time: { ...time, step: undefined, tolerance: undefined } };
}

function showTable(rows: Row[], title: string): void {
  const line = (tag: string, texts: string[]): HTMLElement => element("tr", ...texts.map((text) => element(tag, text)));
  const body = rows.map(({ degree, cells, error, order, limit, failure }) =>
    line("td", [
      String(degree),
      String(cells),
      error?.l2.toExponential(2) ?? "–",
      order?.l2?.toFixed(2) ?? "–",
      failure ?? (limit ? LIMITS[limit] : ""),
    ]),
  );
  byId("sweep-table").replaceChildren(
    ...(rows.length ? [line("th", ["degree", "cells", title, "order", "limit"]), ...body] : []),
  );
}

function plot(rows: Row[], title: string): uPlot {
  const [cells, degrees] = (["cells", "degree"] as const).map((key) => [...new Set(rows.map((row) => row[key]))]);
  const positions = cells.map(Math.log10);
  const chart = createChart("sweep-plot", 220, {
    scales: {
      x: { time: false, range: [positions[0] - 0.05, positions[positions.length - 1] + 0.05] },
      y: WHOLE_DECADES,
    },
    axes: [axis("cells", { size: 26, splits: positions, values: cells.map(String) }), axis(title, DECADES)],
    series: [
      {},
      ...degrees.map((degree, n) => ({
        label: `degree ${degree}`,
        stroke: COLOURS[n % COLOURS.length],
        width: 1.5,
        points: { show: true, size: 7 },
      })),
    ],
  });
  chart.setData([
    positions,
    ...degrees.map((degree) => rows.filter((row) => row.degree === degree).map(({ error }) => logarithm(error?.l2))),
  ]);
  return chart;
}

export class SweepPanel {
  private readonly engine = startEngine();
  private chart: uPlot | undefined;
  private title = "";
  /** Stands for the sweep that is running. */
  private running: object | undefined;

  constructor(problem: () => Problem) {
    byId("sweep").addEventListener("submit", (event) => {
      event.preventDefault();
      if (this.running) this.stop("Stopped.");
      else void this.run(forSweeping(problem()));
    });
  }

  private show(rows: Row[]): void {
    this.chart?.destroy();
    this.chart = rows.length ? plot(rows, this.title) : undefined;
    showTable(rows, this.title);
  }

  private stop(status: string, isBad = false): void {
    if (this.running) void this.engine.stop();
    this.running = undefined;
    byId("sweep-run").textContent = "Run sweep";
    showStatus("sweep-status", status, isBad);
  }

  /** A sweep of the problem before would now mislead. */
  reset({ cells = 128, degree = 3 }: Problem): void {
    this.stop("Solves the problem on each mesh, with steps short enough to show the L2 error in space and its order.");
    this.show([]);
    byId<HTMLInputElement>("sweep-cells").placeholder = [0.25, 0.5, 1, 2]
      .map((share) => Math.ceil(share * (Number(cells) || 128)))
      .join(", ");
    byId<HTMLInputElement>("sweep-degrees").placeholder = String(degree);
  }

  private async run(problem: Problem): Promise<void> {
    const own = {};
    this.running = own;
    this.title = problem.exact === undefined ? "L2 difference" : "L2 error";
    byId("sweep-run").textContent = "Stop";
    showStatus("sweep-status", "Running, finest mesh first …");
    const onRows = (rows: Row[]): void => (this.running === own ? this.show(rows) : undefined);
    const ending = await this.engine.sweep(problem, listIn("sweep-cells"), listIn("sweep-degrees"), proxy(onRows));
    if (this.running !== own || ending.kind === "replaced") return;
    this.stop("path" in ending ? `${ending.path}: ${ending.text}` : ending.text, ending.kind === "failed");
  }
}
