/** A picture over x and t that gains a band with each frame. */
import { interpolateViridis } from "d3-scale-chromatic";
import type uPlot from "uplot";
import type { Board } from "./board.ts";
import { yAxis } from "./charts.ts";
import { element } from "./page.ts";

const HEIGHT = 800;

const PALETTE = Array.from({ length: 256 }, (_, n) => [
  ...(interpolateViridis(n / 255).match(/\w\w/g) ?? []).map((hex) => Number.parseInt(hex, 16)),
  255,
]);

/** The colour of a value is at the place ((value − low)/(high − low))^power of the palette. */
type Scale = [low: number, high: number, power: number];

function paint(
  canvas: HTMLCanvasElement,
  [from, to]: number[],
  values: ArrayLike<number>,
  [low, high, power]: Scale,
): void {
  const pixels = new ImageData(values.length, 1);
  for (let n = 0; n < values.length; n++)
    pixels.data.set(PALETTE[Math.round(255 * ((values[n] - low) / (high - low)) ** power)] ?? PALETTE[0], 4 * n);
  for (let row = Math.min(from, to); row < Math.max(from, to); row++)
    canvas.getContext("2d")?.putImageData(pixels, 0, row);
}

/** A track one column wide would fade when the picture is scaled down. */
export function broadened(row: Float64Array): Float64Array {
  return row.map((value, n) =>
    Math.max(value, row[n - 2] ?? value, row[n - 1] ?? value, row[n + 1] ?? value, row[n + 2] ?? value),
  );
}

export class TimeMap {
  private readonly picture = element("canvas", { height: HEIGHT });
  private readonly legend = element("canvas", { width: PALETTE.length, height: 1 });
  private readonly ends = [element("span"), element("span")];
  private readonly chart: uPlot;
  private readonly rows: Float32Array[] = [];
  private painted = { rows: 0, scale: "" };

  constructor(
    private readonly board: Board,
    title: string,
  ) {
    const draw = ({ ctx, bbox: { left, top, width, height } }: uPlot): void =>
      ctx.drawImage(this.picture, left, top, width, height);
    const place = board.card(title, element("p", { className: "scale" }, this.ends[0], this.legend, this.ends[1]));
    this.chart = board.chart(place, {
      scales: { x: { time: false, range: () => board.stage.domain }, y: { range: () => board.span } },
      axes: [board.spaceAxis(), yAxis(board.stage.t)],
      series: [{}, {}],
      legend: { show: false },
      hooks: { draw: [draw] },
    });
  }

  /** The rows of pixels that are nearer to this frame than to any other. */
  private band(index: number): number[] {
    const { stage, span } = this.board;
    const { times } = stage;
    const middles = [index - 1, index + 1].map((other) => (times[index] + (times[other] ?? times[index])) / 2);
    return middles.map((time) => Math.round((HEIGHT * (span[1] - time)) / (span[1] - span[0])));
  }

  /** Adds a row, and returns what draws the map. The scale must hold the values of all rows, and `ends` name its ends. */
  extend(values: Float64Array, scale: Scale, ends: [string, string]): () => void {
    const { rows, picture } = this;
    if (!rows.length) picture.width = values.length;
    rows.push(Float32Array.from(values));
    return () => {
      const isRescaled = String(scale) !== this.painted.scale;
      if (isRescaled) paint(this.legend, [0, 1], [...PALETTE.keys()], [0, 255, scale[2]]);
      for (let n = isRescaled ? 0 : this.painted.rows; n < rows.length; n++)
        paint(picture, this.band(n), rows[n], scale);
      for (const [n, text] of ends.entries()) this.ends[n].textContent = text;
      this.painted = { rows: rows.length, scale: String(scale) };
      this.chart.setData([this.board.stage.domain, [null, null]]);
    };
  }
}
