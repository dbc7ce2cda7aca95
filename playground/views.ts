/** The three live charts: the profile, the x–t map and the drift. */
import { interpolateViridis } from "d3-scale-chromatic";
import type uPlot from "uplot";
import { axis, COLOURS, createChart, DECADES, logarithm, WHOLE_DECADES } from "./charts.ts";
import { byId } from "./page.ts";
import type { Frame } from "./worker.ts";

export const FRAMES = 401;
const INVARIANTS = ["mass", "energy", "momentum"] as const;

const PALETTE = Array.from({ length: 256 }, (_, n) => [
  ...(interpolateViridis(n / 255).match(/\w\w/g) ?? []).map((hex) => Number.parseInt(hex, 16)),
  255,
]);

const symmetric = (size: number): [number, number] => [-size, size];

function paintRow(canvas: HTMLCanvasElement, row: number, values: ArrayLike<number>, top: number): void {
  const pixels = new ImageData(values.length, 1);
  for (let n = 0; n < values.length; n++)
    pixels.data.set(PALETTE[Math.min(255, Math.round((255 * values[n]) / top))], 4 * n);
  canvas.getContext("2d")?.putImageData(pixels, 0, row);
}

export class Views {
  private domain: [number, number] = [0, 1];
  private span: [number, number] = [0, 1];
  /** The top of the scales of |u|. It only grows during a run, so that the picture keeps still. */
  private top = 1;
  private first: Frame | undefined;
  private rows: Float32Array[] = [];
  private drifts: (number | null)[][] = [];
  private readonly picture = document.createElement("canvas");

  private readonly profile = createChart("profile", 300, {
    scales: {
      x: { time: false, range: () => this.domain },
      y: { range: () => symmetric(this.top) },
      V: { range: (_, low, high) => (low === null ? [null, null] : symmetric(1.1 * Math.max(-low, high) || 1)) },
    },
    axes: [
      axis("x", { size: 26 }),
      axis(undefined, { size: 40 }),
      axis("V", { scale: "V", side: 1, size: 34, grid: { show: false } }),
    ],
    series: [
      {},
      { label: "Re u", stroke: COLOURS[5], width: 1.2 },
      { label: "Im u", stroke: COLOURS[4], width: 1.2 },
      { label: "|u|", stroke: "#14284b", width: 2.2, fill: "#14284b14" },
      { label: "Re V", stroke: COLOURS[2], width: 1.5, dash: [6, 4], scale: "V" },
    ],
  });

  private readonly map = createChart("map", 260, {
    scales: { x: { time: false, range: () => this.domain }, y: { range: () => this.span } },
    axes: [axis("x", { size: 26 }), axis("t", { size: 36 })],
    series: [{}, {}],
    legend: { show: false },
    hooks: { draw: [({ ctx, bbox }) => ctx.drawImage(this.picture, bbox.left, bbox.top, bbox.width, bbox.height)] },
  });

  private readonly drift = createChart("drift", 260, {
    scales: { x: { time: false, range: () => this.span }, y: WHOLE_DECADES },
    axes: [axis("t", { size: 26 }), axis("|change|", DECADES)],
    series: [
      {},
      ...INVARIANTS.map((label, n) => ({
        label,
        stroke: COLOURS[n],
        width: 1.5,
        spanGaps: true,
        points: { show: false },
      })),
    ],
  });

  constructor() {
    paintRow(byId("map-scale"), 0, [...PALETTE.keys()], 255);
  }

  private restart(frame: Frame): void {
    const half = (frame.x[1] - frame.x[0]) / 2;
    this.domain = [frame.x[0] - half, frame.x[frame.x.length - 1] + half];
    this.span = [frame.time, frame.time + 1];
    this.first = frame;
    this.top = 0;
    this.rows = [];
    this.drifts = [[], [], [], []];
    Object.assign(this.picture, { width: frame.x.length, height: FRAMES });
    this.profile.setSeries(4, { show: frame.potential !== null });
  }

  private extendMap(modulus: Float64Array): void {
    const peak = Math.max(...modulus) || 1e-300;
    const outgrown = peak > this.top;
    if (outgrown) this.top = Number((1.25 * peak).toPrecision(2));
    this.rows.push(Float32Array.from(modulus));
    for (let row = outgrown ? 0 : this.rows.length - 1; row < this.rows.length; row++)
      paintRow(this.picture, FRAMES - 1 - row, this.rows[row], this.top);
    byId("map-top").textContent = String(this.top);
    this.map.setData([this.domain, [null, null]]);
  }

  draw(frame: Frame): void {
    if (frame.index === 0) this.restart(frame);
    const { time: start, invariants: initial } = this.first as Frame;
    if (frame.index === 1) this.span = [start, start + (FRAMES - 1) * (frame.time - start)];
    const modulus = frame.re.map((re, n) => Math.hypot(re, frame.im[n]));
    this.extendMap(modulus);
    this.profile.setData([frame.x, frame.re, frame.im, modulus, frame.potential ?? []]);
    const point = [frame.time, ...INVARIANTS.map((name) => logarithm(frame.invariants[name] - initial[name]))];
    for (const [n, value] of point.entries()) this.drifts[n].push(value);
    this.drift.setData(this.drifts as uPlot.AlignedData);
  }
}
