/** The live charts. Those that a run has no use for are hidden. */
import type uPlot from "uplot";
import { legibleRange, modulusOf } from "../src/formats/plots/outline.ts";
import { axis, COLOURS, createChart, DECADES, logarithm, WHOLE_DECADES } from "./charts.ts";
import type { Frame } from "./frames.ts";
import { byId, element } from "./page.ts";
import { broadened, type Extent, FRAMES, TimeMap } from "./time-map.ts";

const INVARIANTS = ["mass", "energy", "momentum"] as const;
const WAVE: uPlot.Series[] = [
  { label: "Re u", stroke: COLOURS[5], width: 1.2 },
  { label: "Im u", stroke: COLOURS[4], width: 1.2 },
  { label: "|u|", stroke: "#14284b", width: 2.2, fill: "#14284b14" },
];
/** Ticks with as many digits as tell them apart. uPlot's own have three decimals at most. */
const EXACT_TICKS: uPlot.Axis = { values: (_, ticks) => ticks.map((tick) => String(Number(tick.toPrecision(10)))) };

const symmetric = (size: number): [number, number] => [-size, size];
const short = (value: number, digits: number): string => String(Number(value.toPrecision(digits))).replace("-", "−");

function curve(label: string, n: number): uPlot.Series {
  return { label, stroke: COLOURS[n % COLOURS.length], width: 1.5, spanGaps: true, points: { show: false } };
}

function showCard(id: string, isShown: boolean): void {
  (byId(id).closest(".card") as HTMLElement).hidden = !isShown;
}

export class Views {
  private readonly extent: Extent = { domain: [0, 1], span: [0, 1], isBackward: false };
  /** The top of the scales of |u|, and the range of −log₂ of the cells' widths. They only grow, so that the picture keeps still. */
  private top = 1;
  private levels: [number, number] = [0, 0];
  private first: Frame | undefined;
  /** Columns of t and then the values, by ascending time. */
  private drifts: (number | null)[][] = [];
  private integrals: (number | null)[][] = [];
  private observables: uPlot | undefined;

  private readonly map = new TimeMap("map", this.extent);
  private readonly mesh = new TimeMap("mesh", this.extent);

  private readonly profile = createChart("profile", 300, {
    scales: {
      x: { time: false, range: () => this.extent.domain },
      y: { range: () => symmetric(this.top) },
      V: { range: (_, low, high) => (low === null ? [null, null] : symmetric(1.1 * Math.max(-low, high) || 1)) },
    },
    axes: [
      axis("x", { size: 26 }),
      axis(undefined, { size: 40 }),
      axis("V", { scale: "V", side: 1, size: 34, grid: { show: false } }),
    ],
    series: [{}, ...WAVE, { label: "Re V", stroke: COLOURS[2], width: 1.5, dash: [6, 4], scale: "V" }],
  });

  private readonly peak = createChart("peak", 260, {
    scales: { x: { time: false }, y: { range: () => symmetric(this.top) } },
    axes: [axis("x", { size: 26, space: 70, ...EXACT_TICKS }), axis(undefined, { size: 40 })],
    series: [{}, ...WAVE],
  });

  private readonly drift = createChart("drift", 260, {
    scales: { x: { time: false, range: () => this.extent.span }, y: WHOLE_DECADES },
    axes: [axis("t", { size: 26 }), axis("|change|", DECADES)],
    series: [{}, ...INVARIANTS.map(curve)],
  });

  private restart(frame: Frame): void {
    Object.assign(this.extent, { domain: frame.domain, span: [frame.time, frame.time + 1], isBackward: false });
    this.first = frame;
    this.top = 0;
    this.levels = [Infinity, -Infinity];
    [this.drifts, this.integrals] = [[], []];
    this.map.clear();
    this.mesh.clear();
    this.profile.setSeries(4, { show: frame.potential !== null });
    const names = Object.keys(frame.observables);
    const shown = { map: true, drift: true, mesh: !!frame.widths, peak: false, observables: names.length > 0 };
    for (const [id, isShown] of Object.entries(shown)) showCard(id, isShown);
    byId("observables").hidden = false;
    this.observables?.destroy();
    this.observables = names.length ? this.observablesChart(names) : undefined;
  }

  /** Imaginary parts are dashed. */
  private observablesChart(names: string[]): uPlot {
    return createChart("observables", 220, {
      scales: {
        x: { time: false, range: () => this.extent.span },
        y: { range: (_, low, high) => legibleRange(low, high) },
      },
      axes: [axis("t", { size: 26 }), axis(undefined, { size: 52, ...EXACT_TICKS })],
      series: [{}, ...names.flatMap((name, n) => [curve(name, n), { ...curve(name, n), dash: [5, 4] }])],
      legend: { show: false },
    });
  }

  private record(columns: (number | null)[][], values: (number | null)[]): uPlot.AlignedData {
    for (const [n, value] of values.entries()) {
      columns[n] ??= [];
      columns[n][this.extent.isBackward ? "unshift" : "push"](value);
    }
    return columns as uPlot.AlignedData;
  }

  private drawWave({ profile, closeUp, potential }: Frame): void {
    const modulus = modulusOf(profile);
    const peak = Math.max(...modulus) || 1e-300;
    if (peak > this.top) this.top = Number((1.25 * peak).toPrecision(2));
    byId("map-top").textContent = String(this.top);
    // With linear colours, a collapse would leave all but its last moments dark.
    this.map.extend(closeUp ? broadened(modulus) : modulus, [0, this.top, closeUp ? 0.5 : 1]);
    this.profile.setData([profile.x, profile.re, profile.im, modulus, potential ?? []]);
    if (!closeUp) return;
    showCard("peak", true);
    this.peak.setData([closeUp.x, closeUp.re, closeUp.im, modulusOf(closeUp)]);
  }

  private drawMesh(widths: Float64Array, { cells, degree }: Frame): void {
    const row = broadened(widths.map((width) => -Math.log2(width)));
    const low = Math.min(this.levels[0], ...row);
    const high = Math.max(this.levels[1], ...row, low + 2);
    this.levels = [low, high];
    this.mesh.extend(row, [low, high, 1]);
    byId("mesh-widest").textContent = `width ${short(2 ** -low, 2)}`;
    byId("mesh-narrowest").textContent = short(2 ** -high, 2);
    byId("mesh-count").textContent = `${cells} cell${cells > 1 ? "s" : ""} of degree ${degree}`;
  }

  private drawObservables({ time, observables }: Frame): void {
    const parts = Object.values(observables).flatMap(({ re, im }) => [re, im || NaN]);
    this.observables?.setData(
      this.record(this.integrals, [time, ...parts.map((y) => (Number.isFinite(y) ? y : null))]),
    );
    const lines = Object.entries(observables).flatMap(([name, { re, im }], n) => {
      const term = element("dt", name);
      term.style.color = COLOURS[n % COLOURS.length];
      return [term, element("dd", `${short(re, 7)}${im ? ` ${im < 0 ? "−" : "+"} ${short(Math.abs(im), 7)}i` : ""}`)];
    });
    byId("observable-values").replaceChildren(...lines);
  }

  draw(frame: Frame): void {
    if (frame.index === 0) this.restart(frame);
    const { time: start, invariants: initial } = this.first as Frame;
    if (frame.index === 1) {
      // Rounding must not lose the tick at the end.
      const end = start + (FRAMES - 1) * (frame.time - start) * (1 + 1e-9);
      Object.assign(this.extent, { span: [Math.min(start, end), Math.max(start, end)], isBackward: end < start });
    }
    this.drawWave(frame);
    if (frame.widths) this.drawMesh(frame.widths, frame);
    if (this.observables) this.drawObservables(frame);
    const changes = INVARIANTS.map((name) => logarithm((frame.invariants[name] ?? NaN) - (initial[name] ?? NaN)));
    this.drift.setData(this.record(this.drifts, [frame.time, ...changes]));
  }

  /** A run without steps, such as a stationary state alone, has nothing to show over time. */
  finish(): void {
    if (this.drifts[0]?.length !== 1) return;
    for (const id of ["map", "drift", "mesh"]) showCard(id, false);
    byId("observables").hidden = true;
  }
}
