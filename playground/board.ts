/** The cards and charts of one run. They leave the page together. */
import type uPlot from "uplot";
import type { Range } from "../src/formats/plots/outline.ts";
import { type ChartOptions, createChart, xAxis } from "./charts.ts";
import type { Stage } from "./frames.ts";
import { byId, element } from "./page.ts";

export class Board {
  /** Ascending, even where time runs backwards. */
  readonly span: Range;
  private readonly charts: uPlot[] = [];

  constructor(readonly stage: Stage) {
    const [first, last] = [stage.times[0], stage.times[stage.times.length - 1]];
    this.span = [Math.min(first, last), Math.max(first, last)];
  }

  /** Returns the place for its chart. */
  card(title: string, ...below: Node[]): HTMLElement {
    const place = element("div", { className: "chart", role: "img", ariaLabel: title });
    byId("cards").append(element("section", { className: "card" }, element("h2", {}, title), place, ...below));
    return place;
  }

  chart(place: HTMLElement, options: ChartOptions, height = 240): uPlot {
    const chart = createChart(place, height, options);
    this.charts.push(chart);
    return chart;
  }

  remove(chart: uPlot): void {
    this.charts.splice(this.charts.indexOf(chart), 1);
    chart.destroy();
  }

  spaceAxis(): uPlot.Axis {
    return xAxis(`${this.stage.isRadial ? "radius " : ""}${this.stage.x}`);
  }

  destroy(): void {
    for (const chart of this.charts) chart.destroy();
    byId("cards").replaceChildren();
  }
}
