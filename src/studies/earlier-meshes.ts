/**
 * Some examples were released with a fixed mesh, and have a `tolerance` now. Programs that sweep their cells or project them
 * need that mesh. An example is known by its formula, so a printed or edited copy is served too.
 */
import type { ProblemInput } from "../problem/input.ts";

type Keys = Pick<ProblemInput, "cells" | "degree" | "mesh" | "time">;

const EXAMPLES_TOLERANCE = 1e-8;

const MESHES = new Map<unknown, Keys>([
  [
    "exp(2i*t)*(cos(2*phi)*cosh(2*b*t) - i*b*sinh(2*b*t) - cos(phi)*cos(2*x*sin(phi))) /(cosh(2*b*t) - cos(phi)*cos(2*x*sin(phi)))",
    { cells: 48, degree: 8 },
  ],
  ["(cos(phi)*tanh(cos(phi)*(x - 2*t*sin(phi))) + i*sin(phi))*exp(-2i*t)", { cells: 64, degree: 7 }],
  [
    "exp(-(x - v*t)^2/2)*exp(i*(v*x/2 - (1 + v^2/4)*t))",
    { cells: 48, degree: 7, time: { step: 2e-3, method: "ark436" } },
  ],
  ["exp(-(x - a*cos(2t))^2/2 + i*(a^2*sin(4t)/4 - a*x*sin(2t) - t))", { cells: 48, degree: 7 }],
  [
    "4*exp(i*t)*(cosh(3x) + 3*exp(8i*t)*cosh(x))/(cosh(4x) + 4*cosh(2x) + 3*cos(8t))",
    { cells: 96, degree: 8, mesh: { density: "0.05 + sech(x/2)" } },
  ],
  [
    "exp(i*kappa^2*t)*if(abs(x) < 1, cos(x), cos(1)*exp(-kappa*(abs(x) - 1)))",
    { cells: 32, degree: 8, time: { step: 0.02, method: "ark548" } },
  ],
  [
    "(18*pi)^(-1/4)*exp(-(x + 20)^2/36 + i*p*x)",
    { cells: 120, degree: 7, mesh: { breaks: [-40, -0.5, 0.5, 40] }, time: { step: 0.01, method: "ark548" } },
  ],
]);

const BARRIER = "if(abs(x) < 0.5, height, 0)";

/** `tunnelling` was released with walls and absorbing layers in place of its open ends, and with half its time. */
export function withEarlierEnds(problem: ProblemInput): ProblemInput {
  const { boundary, potential, time } = problem;
  if (boundary !== "open" || potential !== BARRIER) return problem;
  const layers = { boundary: "dirichlet", potential: `${BARRIER} - 0.02i*max(0, abs(x) - 40)^2` } as const;
  return { ...problem, ...layers, time: time?.end === 40 ? { ...time, end: 20 } : time };
}

/** Any other problem stays as it is, and so do the keys that the problem gives. */
export function onEarlierMesh(problem: ProblemInput): ProblemInput {
  const earlier = problem?.tolerance === EXAMPLES_TOLERANCE && MESHES.get(problem.exact ?? problem.initial);
  if (!earlier) return problem;
  const { tolerance: _, observables: __, time, ...keys } = withEarlierEnds(problem);
  const { cells, degree, mesh } = earlier;
  const steps = time?.tolerance === undefined && earlier.time;
  return { degree, ...(!keys.mesh?.edges && { cells }), ...(mesh && { mesh }), ...keys, time: { ...steps, ...time } };
}
