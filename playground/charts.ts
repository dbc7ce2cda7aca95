/** What the page's charts share. Their colours serve a light page and a dark one alike. */
import uPlot from "uplot";
import { lineStyle, powerOfTen, tickLabel } from "../src/formats/plots/style.ts";

const GLYPH_WIDTH = 7.5;

export function curve(label: string, n: number, extra: uPlot.Series = {}): uPlot.Series {
  const { colour, dash } = lineStyle(n);
  return { label, stroke: colour, dash, width: 1.6, points: { show: false }, ...extra };
}

export function xAxis(label: string | undefined, extra: uPlot.Axis = {}): uPlot.Axis {
  return {
    label,
    labelSize: 18,
    size: 26,
    space: 70,
    font: "12px system-ui, sans-serif",
    labelFont: "13px system-ui, sans-serif",
    stroke: "#778093",
    grid: { stroke: "#8882", width: 1 },
    ticks: { stroke: "#8885", width: 1, size: 4 },
    values: (_, ticks) => ticks.map((tick) => tickLabel(tick)),
    ...extra,
  };
}

/** As wide as its labels need. */
export function yAxis(label?: string, extra: uPlot.Axis = {}): uPlot.Axis {
  const size: uPlot.Axis.Size = (_, labels) =>
    12 + GLYPH_WIDTH * Math.max(4, ...(labels ?? []).map((text) => text?.length ?? 0));
  return xAxis(label, { size, space: 30, ...extra });
}

/** uPlot's own logarithmic scale has no use for zeros or for the smallest errors, so charts plot log₁₀ instead. */
export function logarithm(value: number | undefined): number | null {
  return value ? Math.log10(Math.abs(value)) : null;
}

export const DECADES: uPlot.Axis = { incrs: [1, 2, 4, 8, 16, 64], values: (_, ticks) => ticks.map(powerOfTen) };
export const WHOLE_DECADES: uPlot.Scale = {
  range: (_, low, high) => (low === null ? [-16, -12] : [Math.floor(low - 0.01), Math.ceil(high + 0.01)]),
};

export const finite = (value: number | null): number | null => (Number.isFinite(value) ? value : null);

export type ChartOptions = Omit<uPlot.Options, "width" | "height">;

/** A chart that follows the width of its container. */
export function createChart(container: HTMLElement, height: number, options: ChartOptions): uPlot {
  const size = (): { width: number; height: number } => {
    // A hidden container has no width.
    const width = container.clientWidth || 300;
    return { width, height: Math.min(height, 0.68 * width) };
  };
  const data = options.series.map(() => []) as unknown as uPlot.AlignedData;
  const chart = new uPlot(
    { ...size(), pxAlign: 0, padding: [8, 14, 0, 0], cursor: { show: false }, legend: { live: false }, ...options },
    data,
    container,
  );
  const observer = new ResizeObserver(
    () => chart.width === size().width || requestAnimationFrame(() => chart.setSize(size())),
  );
  observer.observe(container);
  chart.hooks.destroy = [() => observer.disconnect()];
  return chart;
}
