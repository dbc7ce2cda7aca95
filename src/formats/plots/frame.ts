/** What all plots share: a stand-alone SVG with a frame, labelled axes and a legend beside it. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { escapeMarkup, oneLine } from "../table.ts";

export const WIDTH = 720;
export const HEIGHT = 420;
export const MARGINS = { marginLeft: 72, marginRight: 24, marginTop: 16, marginBottom: 52 };

/** Okabe and Ito's colours, which stay distinct for colour-blind readers. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

export interface Figure {
  /** The file's name, without .svg. */
  name: string;
  caption: string;
  svg: string;
}

export interface Series {
  label: string;
  points: [x: number, y: number][];
  colour?: string;
}

export interface Axis {
  label: string;
  log?: boolean;
  domain?: [number, number];
  ticks?: number[];
}

function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");
}

export function tickLabel(value: number): string {
  const [mantissa, exponent] = value.toExponential(5).split("e").map(Number);
  if (value === 0 || (exponent > -4 && exponent < 7)) return String(Number(value.toPrecision(6))).replace("-", "−");
  return `${mantissa === 1 ? "" : `${mantissa}×`}10${superscript(exponent)}`.replace("-", "−");
}

/** Whole decades around the values, with at most ten ticks. */
function decades(values: number[]): { domain: [number, number]; ticks: number[] } {
  const low = values.length ? Math.floor(Math.log10(Math.min(...values))) : -17;
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(0, ...values))));
  const stride = Math.ceil((high - low + 1) / 10);
  return {
    domain: [10 ** low, 10 ** high],
    ticks: Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, n) => 10 ** (high - n * stride)),
  };
}

function scale({ label, log, domain, ticks }: Axis, values: number[]): Plot.ScaleOptions {
  const common = { label, labelAnchor: "center", labelArrow: "none", tickFormat: tickLabel } as const;
  if (!log) return { ...common, domain, nice: !domain, ticks: 7 };
  if (ticks) return { ...common, type: "log", domain, ticks };
  return {
    ...common,
    type: "log",
    ...decades(values),
    tickFormat: (value: number) => `10${superscript(Math.round(Math.log10(value)))}`,
  };
}

/** `extra` is SVG drawn last, in pixels. `side` is the room for it on the right. */
export function render(
  x: Axis,
  y: Axis,
  points: [number, number][],
  marks: Plot.Markish[],
  side: number,
  extra: string,
): string {
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width: WIDTH,
    height: HEIGHT,
    ...MARGINS,
    marginRight: MARGINS.marginRight + side,
    x: {
      ...scale(
        x,
        points.map((point) => point[0]),
      ),
      labelOffset: 44,
    },
    y: {
      ...scale(
        y,
        points.map((point) => point[1]),
      ),
      labelOffset: 68,
    },
    marks: [...marks, Plot.frame()],
  });
  svg.querySelector("style")?.remove();
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    color: "black",
    "font-size": "14",
    "font-family": "Helvetica, Arial, sans-serif",
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  return svg.outerHTML
    .replace(
      ">",
      `><title>${escapeMarkup(`${y.label} against ${x.label}`)}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    )
    .replace(/<\/svg>$/, () => `${extra}</svg>\n`);
}

export function label(text: string, x: number, y: number): string {
  return `<text x="${x}" y="${y}" dy="0.35em" text-anchor="start">${escapeMarkup(oneLine(text))}</text>`;
}

export interface LineOptions {
  dots?: boolean;
  /** Dashed lines, labelled at their ends. */
  guides?: Series[];
}

export function linePlot(x: Axis, y: Axis, series: Series[], { dots = false, guides = [] }: LineOptions = {}): string {
  const drawable = (points: Series["points"]): Series["points"] =>
    points.filter(([a, b]) => Number.isFinite(a + b) && (!y.log || b > 0));
  const lines = series.map((each, n) => ({
    colour: PALETTE[n % PALETTE.length],
    ...each,
    points: drawable(each.points),
  }));
  const marks = [
    Plot.gridY({
      strokeOpacity: 0.08,
      ticks: y.log ? decades([...lines, ...guides].flatMap(({ points }) => points.map((point) => point[1]))).ticks : 7,
    }),
    ...guides.flatMap(({ points, label: text }) => [
      Plot.line(points, { stroke: "#666", strokeWidth: 1, strokeDasharray: "5 4" }),
      Plot.text(points.slice(-1), { text: () => text, fill: "#444", textAnchor: "end", dy: 10, dx: -6, fontSize: 12 }),
    ]),
    ...lines.flatMap(({ points, colour }) => [
      Plot.line(points, { stroke: colour, strokeWidth: 1.6 }),
      dots ? Plot.dot(points, { fill: colour, r: 3.5 }) : null,
    ]),
  ];

  const names = lines.slice(0, 16).map(({ label: text }) => (text.length > 34 ? `${text.slice(0, 33)}…` : text));
  const side = 28 + 8 * Math.max(...names.map(({ length }) => length));
  const left = WIDTH - MARGINS.marginRight - side + 12;
  const legend = names.map((name, n) => {
    const middle = MARGINS.marginTop + 10 + 22 * n;
    return `<path d="M${left},${middle}h18" stroke="${lines[n].colour}" stroke-width="2.5"/>${label(name, left + 24, middle)}`;
  });
  return render(
    x,
    y,
    [...lines, ...guides].flatMap(({ points }) => points),
    marks,
    side,
    legend.join(""),
  );
}
