/** The figures of the dispersion relation. */
import * as Plot from "@observablehq/plot";
import type { Dispersion } from "../../studies/dispersion.ts";
import { analyzeFlux, type FluxAnalysis, type FluxQuery } from "../../studies/flux-analysis.ts";
import { type Figure, render } from "./frame.ts";
import { lineStyle } from "./style.ts";

type Point = [x: number, y: number];

const [SCHEME, ASKED] = [0, 1].map((n) => lineStyle(n).colour);
const SAMPLES = 48;

const marked = (points: Point[]): Plot.Markish => Plot.dot(points, { fill: ASKED, r: 4 });

/** The frequencies repeat after 2π/h, so those of one period give all the others. */
function branchFigure(at: (wavenumbers: number[]) => Dispersion[], { h, dispersion: asked }: FluxAnalysis): Figure {
  const period = at(Array.from({ length: 2 * SAMPLES }, (_, n) => (Math.PI * n) / (SAMPLES * h)));
  const sorted = period.map(({ frequencies }) => frequencies.map(({ re }) => re).sort((a, b) => a - b));
  const modes = sorted[0].length;
  const wavenumbers = Array.from({ length: modes * SAMPLES + 1 }, (_, n) => (Math.PI * n) / (SAMPLES * h));
  const reach = wavenumbers[wavenumbers.length - 1];
  const root = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));
  const branches = sorted[0].map((_, m) => wavenumbers.map((x, n): Point => [x, root(sorted[n % sorted.length][m])]));
  const dots = asked
    .filter(({ wavenumber }) => Math.abs(wavenumber) <= reach)
    .flatMap(({ wavenumber, frequencies }) => frequencies.map(({ re }): Point => [wavenumber, root(re)]));
  const exact = [0, reach].map((x): Point => [x, x]);
  const marks = [
    ...branches.map((points) => Plot.line(points, { stroke: SCHEME, strokeWidth: 1.6 })),
    Plot.line(exact, { strokeWidth: 1, strokeDasharray: "5 4" }),
    marked(dots),
  ];
  return {
    name: "dispersion",
    caption: `The ${modes} frequencies of the scheme, as signed square roots. The dashed line is the equation's own, ω = κ².`,
    svg: render({ label: "wavenumber κ" }, { label: "±√|Re ω|" }, [...branches.flat(), ...dots], marks),
  };
}

function errorFigure(at: (wavenumbers: number[]) => Dispersion[], { h, dispersion: asked }: FluxAnalysis): Figure {
  const errors = (list: Dispersion[]): Point[] =>
    list
      .map(({ wavenumber, error }): Point => [Math.abs(wavenumber), Math.hypot(error.re, error.im) / wavenumber ** 2])
      .filter(([, error]) => error > 0 && error < Infinity);
  const dots = errors(asked);
  const reach = (Math.PI * at([0])[0].frequencies.length) / (3 * h);
  const [low, high] = [Math.min(reach / 100, ...dots.map(([x]) => x)), Math.max(reach, ...dots.map(([x]) => x))];
  const curve = errors(at(Array.from({ length: SAMPLES + 1 }, (_, n) => low * (high / low) ** (n / SAMPLES))));
  const marks = [Plot.line(curve, { stroke: SCHEME, strokeWidth: 1.6 }), marked(dots)];
  const [x, y] = ["wavenumber κ", "|ω − κ²| / κ²"].map((label) => ({ label, log: true }));
  return {
    name: "dispersion-error",
    caption: "The relative error of the frequency that is nearest to κ².",
    svg: render(x, y, [...curve, ...dots], marks),
  };
}

/** Over the wavenumbers that the mesh can hold, with dots at those of the query. */
export function dispersionFigures(query: FluxQuery, analysis: FluxAnalysis): Figure[] {
  const at = (wavenumbers: number[]): Dispersion[] => analyzeFlux({ ...query, wavenumbers }).dispersion;
  return [branchFigure(at, analysis), errorFigure(at, analysis)];
}
