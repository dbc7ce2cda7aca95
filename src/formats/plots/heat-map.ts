/** A field over x and t in the viridis colour map. The pixels are an embedded PNG; the rest is vector graphics. */
import * as Plot from "@observablehq/plot";
import crc32 from "crc-32";
import { zlibSync } from "fflate";
import { type Axis, type Box, GLYPH_WIDTH, label, render } from "./frame.ts";
import { roundTicks, tickLabel } from "./style.ts";

const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, 1] } });

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);
}

function pngChunk(type: string, data: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(type), ...data];
  return [...bigEndian(body.length - 4), ...body, ...bigEndian(crc32.buf(body))];
}

/** Rows of shares from 0 to 1, bottom row first, as an indexed PNG that fills a box. */
function image(rows: readonly number[][], { left, right, top, bottom }: Box): string {
  const palette = Array.from({ length: 256 }, (_, n) =>
    ((viridis.apply(n / 255) as string).match(/\w\w/g) ?? []).map((hex) => Number.parseInt(hex, 16)),
  );
  // Each row starts with a 0, for no filter.
  const pixels = new Uint8Array(rows.length * (rows[0].length + 1));
  for (const [n, row] of rows.toReversed().entries())
    for (let column = 0; column < row.length; column++)
      pixels[n * (row.length + 1) + column + 1] = Math.round(255 * row[column]);
  const png = [
    ...[137, 80, 78, 71, 13, 10, 26, 10],
    ...pngChunk("IHDR", [...bigEndian(rows[0].length), ...bigEndian(rows.length), 8, 3, 0, 0, 0]),
    ...pngChunk("PLTE", palette.flat()),
    ...pngChunk("IDAT", zlibSync(pixels)),
    ...pngChunk("IEND", []),
  ];
  const box = `x="${left}" y="${top}" width="${right - left}" height="${bottom - top}"`;
  const data = btoa(png.map((byte) => String.fromCharCode(byte)).join(""));
  return `<image ${box} preserveAspectRatio="none" href="data:image/png;base64,${data}"/><rect ${box} fill="none" stroke="currentColor"/>`;
}

export interface ColourScale {
  name: string;
  /** From 0 at the bottom of the bar to 1 at its top. */
  shareOf(value: number): number;
  ticks: number[];
}

/** A power under 1 brings out what is faint. */
export function powerColours(name: string, largest: number, power = 1): ColourScale {
  return { name, shareOf: (value) => (value / largest) ** power, ticks: roundTicks(0, largest, power < 1 ? 6 : 7) };
}

/** The ends may come in either order. */
export function logarithmicColours(name: string, bottom: number, top: number): ColourScale {
  const [low, high] = [bottom, top].map(Math.log10).sort((a, b) => a - b);
  const stride = Math.ceil((high - low) / 7);
  const ticks: number[] = [];
  for (let power = Math.floor(low); power <= high; power += stride)
    ticks.push(...(high - low < 2.5 ? [1, 2, 5] : [1]).map((factor) => factor * 10 ** power));
  const shareOf = (value: number): number => Math.log(value / bottom) / Math.log(top / bottom);
  return { name, shareOf, ticks: ticks.filter((tick) => shareOf(tick) >= 0 && shareOf(tick) <= 1) };
}

/** `rows` are evenly spaced over both axes' domains. */
export function heatMap(x: Axis, y: Axis, { name, shareOf, ticks }: ColourScale, rows: readonly number[][]): string {
  const shares = rows.map((row) => row.map((value) => Math.min(1, Math.max(0, shareOf(value)))));
  const ramp = Array.from({ length: 256 }, (_, n) => [n / 255]);
  const room = 40 + Math.round(GLYPH_WIDTH * Math.max(...ticks.map((tick) => tickLabel(tick).length)));
  const draw = (frame: Box): string => {
    const { right, top, bottom } = frame;
    const marks = ticks.map((tick) => {
      const level = bottom + (top - bottom) * shareOf(tick);
      return `<path d="M${right + 28},${level}h5" stroke="currentColor"/>${label(tickLabel(tick), right + 36, level)}`;
    });
    const bar = image(ramp, { ...frame, left: right + 14, right: right + 28 });
    return image(shares, frame) + bar + marks.join("") + label(name, right + 28, top - 16, "end");
  };
  return render(x, y, [], [], { above: 17, right: room, draw });
}
