/** Which charts a run gets, and those over time. */
import type uPlot from "uplot";
import type { SolveResult } from "uwdg";
import { brief } from "../src/errors.ts";
import { FEWEST_FOR_A_MAP, legibleRange, visiblyChanging } from "../src/formats/plots/outline.ts";
import { Board } from "./board.ts";
import { curve, DECADES, finite, logarithm, WHOLE_DECADES, xAxis, yAxis } from "./charts.ts";
import { closeUpView, mapView, meshView, profileView, spectrumView, type View } from "./field-views.ts";
import type { Frame, Stage } from "./frames.ts";
import { byId, element } from "./page.ts";

type Moment = Pick<Frame, "time" | "invariants" | "observables">;
type Reading = [series: uPlot.Series, at: (moment: Moment) => number | null];

const complexText = ({ re, im }: { re: number; im: number }): string =>
  `${brief(re, 7)}${im ? ` ${im < 0 ? "-" : "+"} ${brief(Math.abs(im), 7)}i` : ""}`;

export class Views {
  private readonly board: Board;
  private readonly views: View[];
  private readonly moments: Moment[] = [];
  private undrawn: ReturnType<View>[] = [];

  constructor(stage: Stage, first: Frame) {
    const board = new Board(stage);
    const hasMaps = stage.times.length >= FEWEST_FOR_A_MAP;
    this.board = board;
    // The transform along a radius is not the spectrum of a radial field.
    byId<HTMLInputElement>("show-spectrum").disabled = stage.isRadial;
    byId("no-spectrum").hidden = !stage.isRadial;
    this.views = [
      profileView(board, first),
      ...(stage.isRadial ? [] : [spectrumView(board, first)]),
      ...(hasMaps ? first.fields.map(({ name }, n) => mapView(board, n, name)) : []),
      ...(hasMaps && first.widths ? [meshView(board)] : []),
      ...first.fields.map((_, n) => closeUpView(board, n)),
      ...(Object.keys(first.observables).length ? [this.observablesView(first)] : []),
    ];
  }

  add(frame: Frame): void {
    const { time, invariants, observables } = frame;
    this.moments.push({ time, invariants, observables });
    this.undrawn = this.views.map((view) => view(frame));
  }

  /** The last frame that was added. */
  draw(): void {
    for (const draw of this.undrawn.splice(0)) draw?.();
  }

  /** Only the result tells which invariants should keep still. */
  finish(conserved: SolveResult["conserved"]): void {
    const { board, moments } = this;
    if (moments.length < 2) return;
    const [{ invariants: initial }] = moments;
    const drifts = conserved.map(
      (name, n): Reading => [
        curve(name, n),
        ({ invariants }) => logarithm((invariants[name] ?? NaN) - (initial[name] ?? NaN)),
      ],
    );
    if (drifts.length) this.timeChart(board.card("The numerical drift of what is conserved"), drifts, true)();
    for (const name of visiblyChanging(
      moments.map(({ invariants }) => invariants),
      conserved,
    ))
      this.timeChart(board.card(`The ${name}, which is not conserved`), [
        [curve(name, 0), ({ invariants }) => invariants[name]],
      ])();
  }

  destroy(): void {
    byId("show-spectrum").onchange = null;
    byId("spectrum").hidden = true;
    this.board.destroy();
  }

  /** Returns what draws the moments so far. */
  private timeChart(place: HTMLElement, readings: Reading[], isLogarithmic = false): () => void {
    const { board } = this;
    const chart = board.chart(place, {
      scales: {
        x: { time: false, range: () => board.span },
        y: isLogarithmic ? WHOLE_DECADES : { range: (_, low, high) => legibleRange(low, high) },
      },
      axes: [xAxis(board.stage.t), yAxis(undefined, isLogarithmic ? DECADES : {})],
      series: [{}, ...readings.map(([series]) => ({ ...series, spanGaps: true }))],
      legend: { show: isLogarithmic, live: false },
    });
    return () => {
      const moments = this.moments.toSorted((a, b) => a.time - b.time);
      chart.setData([
        moments.map(({ time }) => time),
        ...readings.map(([, at]) => moments.map((moment) => finite(at(moment)))),
      ]);
    };
  }

  /** Imaginary parts are dotted. */
  private observablesView(first: Frame): View {
    const names = Object.keys(first.observables);
    const list = element("dl", { id: "observable-values" });
    const place = this.board.card("Observables", list);
    const readings = names.flatMap((name, n): Reading[] => [
      [curve(name, n), ({ observables }) => observables[name].re],
      [curve(name, n, { dash: [1, 4] }), ({ observables }) => observables[name].im || null],
    ]);
    const drawChart = this.board.stage.times.length > 1 ? this.timeChart(place, readings) : undefined;
    return ({ observables }) =>
      () => {
        drawChart?.();
        const lines = names.flatMap((name, n) => {
          const term = element("dt", {}, name);
          term.style.color = curve(name, n).stroke as string;
          return [term, element("dd", {}, complexText(observables[name]))];
        });
        list.replaceChildren(...lines);
      };
  }
}
