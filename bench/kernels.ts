/** Where the time of a step goes, and how near it is to the processor's limit. */

import { compileKernel } from "../scripts/kernels.ts";
import { fastest, figure, show, steppingTrial, type Trial, wallClock } from "./measure.ts";
import { profileShares } from "./profile.ts";

/**
 * The f64x2 additions and multiplications of each kernel per cell and step, counted in the source for degree 3, seven
 * points and ARS(3,4,3): four explicit stages and three implicit ones. Shuffles, loads and stores do not count.
 */
const OPERATIONS: Record<string, number> = {
  cubicQuinticAtPoints: 4 * 53.5,
  toModes: 4 * 24,
  backSubstitute: 3 * 48,
  writeRecords: 3 * 23,
  sweepLeft: 3 * 30,
  applyUpdates: 96,
  applyExplicitUpdates: 24,
  settle: 18,
};

/** Nanoseconds per operation. */
async function peakTrial(): Promise<Trial> {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const binary = await compileKernel({ entry: "bench/peak/index.ts", constants: {}, staticData: [1, 2] });
  const { instance } = await WebAssembly.instantiate(new Uint8Array(binary), { env: { memory } });
  const spin = instance.exports.spin as (rounds: number, data: number) => void;
  new Float64Array(memory.buffer).fill(1);
  const time = wallClock(() => {
    for (let call = 0; call < 400; call++) spin(10_000, 2048);
  });
  return async () => (1e9 * (await time())) / (400 * 10_000 * 56);
}

export async function kernels(): Promise<void> {
  const step = await steppingTrial();
  const ns = await fastest({ step, peak: await peakTrial() }, 100);
  const operations = Object.values(OPERATIONS).reduce((a, b) => a + b);
  show("One cell and step", `${figure(ns.step, " ns")}, ${operations} operations`);
  show("Peak of f64x2 without fused multiply-add", figure(1 / ns.peak, " operations/ns"));
  show("Share of that peak", figure((100 * operations * ns.peak) / ns.step, "%"), "≥ 70%");
  for (const [name, share] of [...(await profileShares(step, 150, Object.keys(OPERATIONS)))].sort(
    (a, b) => b[1] - a[1],
  )) {
    show(
      `  ${name}`,
      `${Math.round(100 * share)}% of the time${OPERATIONS[name] ? `, ${OPERATIONS[name]} operations` : ""}`,
    );
  }

  const degrees: Record<string, Trial> = {};
  for (let degree = 1; degree <= 12; degree++) degrees[`Degree ${degree}`] = await steppingTrial({ degree });
  for (const [name, cost] of Object.entries(await fastest(degrees, 12)))
    show(name, figure(cost, " ns per cell and step"));
}
