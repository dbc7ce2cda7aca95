/** The modes of a linear equation, or the disturbances of a state: their frequencies, and their shapes. */
import type uPlot from "uplot";
import { createChart, curve, xAxis, yAxis } from "./charts.ts";
import type { Job } from "./job.ts";
import type { ModesEnding } from "./modes-ending.ts";
import type { Fault } from "./outcome.ts";
import { byId, element, table } from "./page.ts";
import { Study } from "./study.ts";

const typedIn = (id: string): string | undefined => byId<HTMLInputElement>(id).value.trim() || undefined;

export class ModesPanel extends Study<ModesEnding> {
  private charts: uPlot[] = [];

  constructor() {
    super("modes", {
      idle: "Finds the levels and resonances of a linear equation, or tests the stability of stationary initial data.",
      running: "Finding the modes …",
    });
  }

  protected start(job: Job): Promise<ModesEnding> | Promise<Fault> {
    return job.engine.modes(this.problem, typedIn("modes-count"), typedIn("modes-near"));
  }

  protected show(ending?: ModesEnding): void {
    for (const chart of this.charts.splice(0)) chart.destroy();
    for (const id of ["modes-table", "modes-shapes"]) byId(id).replaceChildren();
    if (!ending?.rows.length) return;
    byId("modes-table").append(table(ending.header, ending.rows));
    const places = ending.shapes.map(({ title }) => {
      const place = element("div", { className: "chart", role: "img", ariaLabel: title });
      byId("modes-shapes").append(element("figure", {}, element("figcaption", {}, title), place));
      return place;
    });
    this.charts = ending.shapes.map(({ x, curves }, n) => {
      const chart = createChart(places[n], 170, {
        scales: { x: { time: false } },
        axes: [xAxis(ending.x), yAxis()],
        series: [{}, ...curves.map(({ label }, index) => curve(label, index))],
      });
      chart.setData([x, ...curves.map(({ values }) => values)]);
      return chart;
    });
  }
}
