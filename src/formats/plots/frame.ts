/** What all plots share: a stand-alone SVG with a frame, labelled axes and a legend above it. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { escapeMarkup, oneLine } from "../tables/table.ts";
import { lineStyle, powerOfTen, roundTicks, tickLabel } from "./style.ts";

/** Small beside its text, which then stays legible on a phone. */
const [WIDTH, HEIGHT, FONT_SIZE] = [520, 350, 16];
/** Roughly, of a character. */
export const GLYPH_WIDTH = 0.58 * FONT_SIZE;
const LINE_HEIGHT = 22;
/** In a legend, and along an axis. */
const [MOST_NAMES, LONGEST_NAME, MOST_TICK_NAMES, LONGEST_TICK_NAME] = [28, 48, 15, 22];

const timeScale = Plot.scale({ color: { domain: [0, 1], range: ["#1a80c4", "#e69f00"], interpolate: "hcl" } });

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
  /** Error bars, each from one point to another. */
  bars?: Series["points"][];
}

export interface Axis {
  label: string;
  log?: boolean;
  domain?: [number, number];
  ticks?: number[];
  /** In place of the numbers 0, 1, 2, …, from the top down. */
  names?: readonly string[];
}

/** The frame, in pixels. */
export type Box = Record<"left" | "right" | "top" | "bottom", number>;

/** SVG that is drawn last, and the room that it needs beside the frame. */
interface Extra {
  above?: number;
  right?: number;
  draw(frame: Box): string;
}

interface Scale extends Plot.ScaleOptions {
  domain: [number, number];
  ticks: number[];
  tickFormat(value: number): string;
}

/** For the nth of some curves that follow each other in time. */
export function timeColour(n: number, count: number): string {
  return timeScale.apply(n / Math.max(1, count - 1));
}

/** Whole decades around the values, with at most eight ticks. */
function decades(least: number, most: number): Pick<Scale, "domain" | "ticks"> {
  const low = least <= most ? Math.floor(Math.log10(least)) : -17;
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(0, most))));
  const stride = Math.ceil((high - low + 1) / 8);
  return {
    domain: [10 ** low, 10 ** high],
    ticks: Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, n) => 10 ** (high - n * stride)),
  };
}

function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function scaleOf({ label, log, domain, ticks, names }: Axis, values: number[]): Scale {
  const common = { label: oneLine(label), labelAnchor: "center", labelArrow: "none", tickFormat: tickLabel } as const;
  const [least, most] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  if (names) {
    const stride = Math.ceil(names.length / MOST_TICK_NAMES);
    const named = [...names.keys()].filter((n) => n % stride === 0);
    const tickFormat = (n: number): string => shortened(oneLine(names[n]), LONGEST_TICK_NAME);
    return { ...common, domain: [names.length - 0.5, -0.5], ticks: named, tickFormat };
  }
  if (domain && ticks) return { ...common, type: log ? "log" : "linear", domain, ticks };
  if (log) {
    const tickFormat = (value: number): string => powerOfTen(Math.round(Math.log10(value)));
    return { ...common, type: "log", ...decades(least, most), tickFormat };
  }
  const margin = (most - least) / 25 || Math.abs(most) / 25 || 1;
  const [low, high] = domain ?? (values.length ? [least - margin, most + margin] : [0, 1]);
  const hasLongLabels = roundTicks(low, high).some((tick) => tickLabel(tick).length > 5);
  return { ...common, domain: [low, high], ticks: roundTicks(low, high, hasLongLabels ? 5 : 8) };
}

export function render(x: Axis, y: Axis, points: [number, number][], marks: Plot.Markish[], extra?: Extra): string {
  const [across, up] = [x, y].map((axis, n) =>
    scaleOf(
      axis,
      points.map((point) => point[n]),
    ),
  );
  const widest = ({ ticks, tickFormat }: Scale): number =>
    Math.round(GLYPH_WIDTH * Math.max(2, ...ticks.map((tick) => tickFormat(tick).length)));
  const { above = 0, right = 0 } = extra ?? {};
  const height = HEIGHT + above;
  const frame = {
    left: 38 + widest(up),
    right: WIDTH - Math.max(right, 4 + widest(across) / 2),
    top: 12 + above,
    bottom: height - 50,
  };
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width: WIDTH,
    height,
    marginLeft: frame.left,
    marginRight: WIDTH - frame.right,
    marginTop: frame.top,
    marginBottom: height - frame.bottom,
    x: { ...across, labelOffset: 46 },
    y: { ...up, labelOffset: frame.left - 2 },
    marks: [Plot.gridY(up.ticks, { strokeOpacity: marks.length ? 0.1 : 0 }), ...marks, Plot.frame()],
  });
  svg.querySelector("style")?.remove();
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    role: "img",
    color: "black",
    "font-size": String(FONT_SIZE),
    "font-family": "Helvetica, Arial, sans-serif",
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  const title = `<title>${escapeMarkup(oneLine(`${y.label} against ${x.label}`))}</title>`;
  return svg.outerHTML
    .replace(">", () => `>${title}<rect class="paper" width="${WIDTH}" height="${height}" fill="white"/>`)
    .replace(/<\/svg>$/, () => `${extra?.draw(frame) ?? ""}</svg>\n`);
}

export function label(text: string, x: number, y: number, anchor = "start"): string {
  return `<text x="${x}" y="${y}" dy="0.35em" text-anchor="${anchor}">${escapeMarkup(oneLine(text))}</text>`;
}

/** Its entries fill lines, as words do. */
function legend(lines: { label: string; colour: string; dash: number[] }[]): Extra {
  let [x, y] = [0, LINE_HEIGHT / 2];
  const entries = lines.slice(0, MOST_NAMES).map(({ label: text, colour, dash }) => {
    const name = shortened(text, LONGEST_NAME);
    const width = 38 + 0.85 * GLYPH_WIDTH * name.replace(/[mwMW]/g, "..").length;
    if (x && x + width > WIDTH - 16) [x, y] = [0, y + LINE_HEIGHT];
    const left = Math.round(16 + x);
    x += width;
    const stroke = `stroke="${colour}" stroke-width="2.5" stroke-dasharray="${dash.join(" ") || "none"}"`;
    return `<path d="M${left},${y}h20" ${stroke}/>${label(name, left + 25, y)}`;
  });
  return { above: y + 6, draw: () => entries.join("") };
}

export interface LineOptions {
  dots?: boolean;
  /** Whether lines join the points, as by default. */
  joins?: boolean;
  /** Dashed lines, labelled at their ends. */
  guides?: Series[];
}

export function linePlot(x: Axis, y: Axis, series: Series[], options: LineOptions = {}): string {
  const { dots = false, joins = true, guides = [] } = options;
  const drawable = (points: Series["points"]): Series["points"] =>
    points.filter(([a, b]) => Number.isFinite(a + b) && (!y.log || b > 0));
  const lines = series.map((each, n) => ({ ...lineStyle(n), ...each, points: drawable(each.points) }));
  const marks = [
    ...guides.flatMap(({ points, label: text }) => [
      Plot.line(points, { strokeOpacity: 0.6, strokeWidth: 1, strokeDasharray: "5 4" }),
      Plot.text(points.slice(-1), { text: () => text, textAnchor: "end", dy: 8, dx: -8, fontSize: 14 }),
    ]),
    ...lines.flatMap(({ points, colour, dash, bars = [] }) => [
      joins
        ? Plot.line(points, { stroke: colour, strokeWidth: 1.8, strokeDasharray: dash.join(" ") || undefined })
        : null,
      ...bars.map((bar) => Plot.line(bar, { stroke: colour, strokeWidth: 1.2, marker: "tick" })),
      dots ? Plot.dot(points, { fill: colour, r: 3.5 }) : null,
    ]),
  ];
  const points = [...lines, ...guides].flatMap((line) => [...line.points, ...(line.bars ?? []).flat()]);
  // Room for the labels, which hang below their guides.
  points.push(...guides.flatMap((guide) => guide.points.slice(-1).map(([a, b]): [number, number] => [a, b / 2])));
  return render(x, y, points, marks, lines.some((line) => line.label) ? legend(lines) : undefined);
}
