/** Eigenvalues: their cost against the cells, and against a dense Fourier matrix in SciPy. */
import { modes, type Problem } from "uwdg";
import { OWN } from "./builds.ts";
import { fastest, figure, peakBytes, show, wallClock } from "./measure.ts";
import { levelsScipy, numbersFrom } from "./peers.ts";

const SIZES = [12_500, 25_000, 50_000, 100_000];

async function growth(): Promise<void> {
  const trap = (cells: number): Problem => ({ potential: "x^2", domain: [-50, 50], degree: 3, flux: "ipdg", cells });
  const trials = SIZES.map((cells) => [cells, wallClock(() => modes(trap(cells)))]);
  const seconds = await fastest<string>(Object.fromEntries(trials), 2);
  const peaks = SIZES.map((cells) => peakBytes(trap(cells), OWN, "modes"));
  const added = SIZES.slice(1).map((cells, n) => figure((peaks[n + 1] - peaks[n]) / (cells - SIZES[n])));
  const times = SIZES.map((cells) => figure((1e6 * seconds[cells]) / cells));
  show("6 levels: µs a cell, of 12.5, 25, 50 and 100 thousand", times.join(", "), "level");
  show("  Bytes for each cell that is added between those", added.join(", "), "level");
}

const ATOM: Problem = { equation: "i u_t = -u_xx/2 - u/sqrt(x^2 + 2)", domain: [-500, 500], tolerance: 1e-8 };
const COUNT = 20;
/** The fewest that reach the tolerance, in hundreds; and those of the reference. */
const POINTS = { least: 2200, reference: 3200 };

async function atom(): Promise<void> {
  const peer = levelsScipy();
  if (!peer) return;
  const reference = numbersFrom(peer, COUNT, POINTS.reference);
  const errorOf = (levels: ArrayLike<number>): number =>
    Math.max(...reference.map((level, n) => Math.abs((levels[n] - level) / reference[0])));
  const result = await modes(ATOM, { count: COUNT });
  const errors = [result.modes.map(({ frequency }) => frequency.re), numbersFrom(peer, COUNT, POINTS.least)].map(
    errorOf,
  );
  if (!result.verified || !errors.every((error) => error <= 1e-8)) throw new Error(`the levels err by ${errors}`);
  const { uwdg, scipy } = await fastest(
    { uwdg: wallClock(() => modes(ATOM, { count: COUNT })), scipy: () => peer(COUNT, POINTS.least).seconds },
    5,
  );
  show("20 levels of a soft Coulomb well to 1e-8: uwdg, eigh", `${figure(uwdg, " s")}, ${figure(scipy, " s")}`);
  show("  uwdg, verified and with the shapes, over eigh", figure(uwdg / scipy, "×"), "≤ 1");
}

export async function eigenvalues(): Promise<void> {
  await atom();
  await growth();
}
