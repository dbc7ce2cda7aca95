/** The headline: the same scheme and problem in uwdg, Eigen and SciPy. */
import type { Choices } from "./builds.ts";
import { fastest, figure, PLANE_WAVE, show, showGain, type Trial } from "./measure.ts";
import { eigen, scipy, type Timing } from "./peers.ts";

export async function sameScheme({ builds }: Choices): Promise<void> {
  const errors: Record<string, number> = {};
  const trials: Record<string, Trial> = {};
  const enter = (name: string, run: () => Timing | Promise<Timing>): void => {
    trials[name] = async () => {
      const { seconds, error } = await run();
      errors[name] = error;
      return seconds;
    };
  };
  for (const { name, uwdg } of builds)
    enter(name, async () => {
      const { seconds, error } = await uwdg.solve(PLANE_WAVE);
      return { seconds: seconds.stepping, error: (error?.l2 ?? NaN) / Math.sqrt(2 * Math.PI) };
    });
  for (const [name, peer] of Object.entries({ Eigen: eigen(), SciPy: scipy() }))
    if (peer) enter(name, () => peer(640, 1e-4, 10_000));

  const seconds = await fastest(trials, 4);
  for (const name in seconds)
    show(
      `${name}: 640 cells, 10,000 steps`,
      `${figure(seconds[name], " s")}, RMS error ${errors[name].toExponential(1)}`,
    );
  showGain(builds, "The paper's scheme", seconds);
  if (seconds.Eigen) show("Speed against Eigen", figure(seconds.Eigen / seconds.uwdg, "×"), "≥ 9");
  if (seconds.SciPy) show("Speed against SciPy", figure(seconds.SciPy / seconds.uwdg, "×"), "≥ 8");
}
