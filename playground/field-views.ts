/** The charts over x. Each function sets one up, and returns its view. Scales only grow, so that a picture keeps still. */
import type uPlot from "uplot";
import { brief } from "../src/errors.ts";
import { modulusOf, type Range } from "../src/formats/plots/outline.ts";
import { tickLabel } from "../src/formats/plots/style.ts";
import { Spectra } from "../src/space/spectrum.ts";
import type { Board } from "./board.ts";
import { curve, DECADES, finite, logarithm, xAxis, yAxis } from "./charts.ts";
import { type Curve, columnsOf, type Frame } from "./frames.ts";
import { byId } from "./page.ts";
import { broadened, TimeMap } from "./time-map.ts";

/** Takes in every frame, and returns what draws it. Of frames in quick succession, only the last is drawn. */
export type View = (frame: Frame) => (() => void) | undefined;

const WAVENUMBERS = 1024;
const SPECTRUM_DECADES = 8;
/** Below this share of its greatest height, a wave is a flat line in the charts. */
const FADED = 0.01;

const symmetric = (size: number): Range => [-size, size];

function largest(values: Iterable<number>): number {
  let most = -Infinity;
  for (const value of values) most = Math.max(most, value);
  return most;
}

/** A round number with some room above the peak, unless the last one still holds it. */
function grown(top: number, peak: number): number {
  return peak > top || !top ? Number((1.2 * peak || 1e-30).toPrecision(2)) : top;
}

function waveSeries(name: string): uPlot.Series[] {
  return [
    curve(`Re ${name}`, 5, { width: 1 }),
    curve(`Im ${name}`, 4, { width: 1 }),
    curve(`|${name}|`, 0, { width: 2.4, fill: "#1a80c41c" }),
  ];
}

const waveData = (wave: Curve): Float64Array[] => [wave.re, wave.im, modulusOf(wave)];

/** One field with its real and imaginary parts, or a curve for each of several. */
export function profileView(board: Board, { fields }: Frame): View {
  const isSystem = fields.length > 1;
  const { domain } = board.stage;
  let [top, highestV] = [0, 0];
  let hasNegatives = !isSystem;
  const rangeOf = (size: number, isSigned: boolean): Range => (isSigned ? symmetric(size) : [0, size]);
  const waves = isSystem
    ? fields.map(({ name, isSigned }, n) => curve(isSigned ? name : `|${name}|`, n, { width: 2.2 }))
    : waveSeries(fields[0].name);
  const chartWith = (potentials: string[]): uPlot =>
    board.chart(
      byId("profile"),
      {
        scales: {
          x: { time: false, range: () => domain },
          y: { range: () => rangeOf(top || 1, hasNegatives) },
          V: { range: (_, low) => rangeOf(highestV || 1, hasNegatives || low < 0) },
        },
        axes: [
          board.spaceAxis(),
          yAxis(),
          ...(potentials.length ? [yAxis("potential V", { scale: "V", side: 1, grid: { show: false } })] : []),
        ],
        series: [
          {},
          ...waves,
          ...potentials.map((label, n) =>
            curve(label, n + (isSystem ? fields.length : 2), { dash: [6, 4], scale: "V" }),
          ),
        ],
      },
      290,
    );
  let labels: string[] = [];
  let chart: uPlot | undefined;
  return (frame) => {
    // A slider may take a term of the potential away, or bring one.
    const all = [...new Set([...labels, ...frame.potentials.map(({ label }) => label)])];
    if (!chart || all.length > labels.length) {
      if (chart) board.remove(chart);
      [labels, chart] = [all, chartWith(all)];
    }
    const data = frame.fields.flatMap(({ profile, isSigned }) =>
      isSystem ? [isSigned ? profile.re : modulusOf(profile)] : waveData(profile),
    );
    const terrain = labels.map(
      (label) => frame.potentials.find((each) => each.label === label)?.values.map(finite) ?? [],
    );
    top = grown(top, largest(frame.fields.map(({ profile }) => largest(modulusOf(profile)))));
    hasNegatives ||= data.some((values) => values.some((value) => value < -top / 100));
    highestV = grown(highestV, largest(terrain.flat().map((value) => Math.abs(value ?? 0))));
    return () => chart?.setData([columnsOf(domain), ...data, ...terrain]);
  };
}

/** Its card appears once the field has a narrow peak, and goes when the wave has left or died away. */
export function closeUpView(board: Board, field: number): View {
  let chart: uPlot | undefined;
  let [top, highest] = [0, 0];
  return ({ fields }) => {
    const { name, profile, closeUp } = fields[field];
    const peak = largest(modulusOf(profile));
    highest = Math.max(highest, peak);
    if (!closeUp) return undefined;
    top = grown(top, largest(modulusOf(closeUp)));
    chart ??= board.chart(board.card(`The highest peak of |${name}|, close up`), {
      scales: { x: { time: false }, y: { range: () => symmetric(top) } },
      axes: [board.spaceAxis(), yAxis()],
      series: [{}, ...waveSeries(name)],
    });
    return () => {
      chart?.root.closest("section")?.toggleAttribute("hidden", peak < FADED * highest);
      chart?.setData([closeUp.x, ...waveData(closeUp)]);
    };
  };
}

export function mapView(board: Board, field: number, name: string): View {
  const map = new TimeMap(board, `|${name}| over ${board.stage.x} and ${board.stage.t}`);
  let [top, firstTop] = [0, 0];
  return ({ fields }) => {
    const { profile, closeUp } = fields[field];
    const modulus = modulusOf(profile);
    top = grown(top, largest(modulus));
    firstTop ||= top;
    // With linear colours, a narrow peak would leave all the rest dark, and a collapse all but its last moments.
    const power = closeUp ? (top > 30 * firstTop ? 0.2 : 0.5) : 1;
    return map.extend(closeUp ? broadened(modulus) : modulus, [0, top, power], ["0", tickLabel(top)]);
  };
}

export function meshView(board: Board): View {
  const map = new TimeMap(board, "The mesh");
  let [low, high] = [Infinity, -Infinity];
  return ({ widths }) => {
    const levels = broadened((widths as Float64Array).map((width) => -Math.log2(width)));
    low = Math.min(low, ...levels);
    high = Math.max(high, ...levels, low + 2);
    return map.extend(levels, [low, high, 1], [`cell width ${brief(2 ** -low, 2)}`, brief(2 ** -high, 2)]);
  };
}

/** It is computed only while the user has it open. */
export function spectrumView(board: Board, first: Frame): View {
  const switchedOn = byId<HTMLInputElement>("show-spectrum");
  const [place, { x }] = [byId("spectrum"), board.stage];
  let [latest, reach, top] = [first, 0, -Infinity];
  const chart = board.chart(
    place,
    {
      scales: {
        x: { time: false, range: () => symmetric(reach || 1) },
        y: { range: () => (top > -Infinity ? [top - SPECTRUM_DECADES, top] : [0, 1]) },
      },
      axes: [xAxis("k"), yAxis(undefined, DECADES)],
      series: [{}, ...first.fields.map(({ name }, n) => curve(`|∫${name} exp(−ik${x}) d${x}|`, n))],
    },
    190,
  );
  const draw = (frame = latest): void => {
    latest = frame;
    place.hidden = !switchedOn.checked;
    if (!switchedOn.checked) return;
    const spectra = new Spectra(frame.fields[0].solution, WAVENUMBERS);
    const levels = frame.fields.map(({ solution }) => {
      const values = spectra.of(solution);
      return Array.from(spectra.k, (_, n) => logarithm(Math.hypot(values[2 * n], values[2 * n + 1])) ?? -300);
    });
    top = Math.max(top, Math.ceil(largest(levels.map(largest))));
    const visible = spectra.k.filter((_, n) => levels.some((level) => level[n] > top - SPECTRUM_DECADES + 1));
    reach = grown(reach, largest(visible.map(Math.abs)));
    chart.setData([spectra.k, ...levels.map((level) => level.map((value) => Math.max(value, top - SPECTRUM_DECADES)))]);
  };
  switchedOn.onchange = () => draw();
  return (frame) => () => draw(frame);
}
