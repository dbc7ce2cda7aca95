/**
 * The right-hand side of the scheme, u_t = i(dAu + (f − V)u − g), from the paper's weak form integrated by parts once:
 *
 *     ∫(Au) v = −∫u_x v_x + [ũ v + (u − û) v_x] at the right end − [ũ v + (u − û) v_x] at the left end.
 */
import { SMALLEST_S } from "../../assembly/abi.ts";
import { powersOfDensity } from "../problem/expression/calculus.ts";
import { parts } from "../problem/expression/complex.ts";
import * as Z from "./complex.ts";
import { acrossEdges, type Beyond, fluxesAt } from "./edges.ts";
import { valueAt } from "./expressions.ts";
import type { Grid } from "./grid.ts";
import { gaussPoints, type Point } from "./rules.ts";
import { fromCell, type Place, Scalars } from "./tables.ts";
import * as V from "./values.ts";
import type { Wide } from "./wide.ts";

/** As in `wallFlux` of src/space/flux.ts. */
function wallsAt({ exact, modes }: Grid, t: V.Value): Beyond {
  return (side, h) => {
    const { kind, data } = exact.boundary.walls[side];
    const isDirichlet = kind === "dirichlet";
    const alpha = isDirichlet === (side === 0) ? 0.5 : -0.5;
    const beta1 = Z.real(isDirichlet ? V.div(modes ** 2, h) : 0);
    const datum = valueAt(data, { t });
    return {
      outer: isDirichlet ? [datum, Z.ZERO] : [Z.ZERO, datum],
      flux: { alpha1: Z.real(alpha), alpha2: Z.real(-alpha), beta1, beta2: Z.ZERO },
    };
  };
}

/** h ∫(Au) P_m. Each edge has ũ, u⁻ − û and u⁺ − û. For l and m of one parity, h ∫P_l′P_m′ = 2n(n + 1) with n the smaller. */
function weakSecondDerivative(grid: Grid, u: Z.Complex[], edges: Place): Z.Complex[] {
  const [slopeLeft, , gapLeft] = grid.view(edges).complexes(3);
  const [slopeRight, gapRight] = grid.view(fromCell(edges, 1)).complexes(3);
  const flux = [Z.minus(slopeRight, slopeLeft), Z.plus(slopeRight, slopeLeft)].map((z) => Z.scaled(grid.width, z));
  const gap = [Z.plus(gapRight, gapLeft), Z.minus(gapRight, gapLeft)];
  return u.map((_, m) => {
    const isAlike = (l: number): boolean => (l - m) % 2 === 0;
    const below = Z.combination(u, (l) => (l < m && isAlike(l) ? -2 * l * (l + 1) : 0));
    const fromHere = u.reduceRight((sum, c, l) => (l >= m && isAlike(l) ? Z.plus(sum, c) : sum), Z.ZERO);
    return Z.plusScaled(Z.plus(flux[m % 2], below), m * (m + 1), Z.plusScaled(gap[m % 2], -2, fromHere));
  });
}

/** The steady potential at each point. No step changes it, so what is not constant is computed once. */
function steadyPotential(grid: Grid, points: Point[]): Z.Complex[] {
  const values = points.flatMap(({ xi }) => valueAt(grid.exact.potential.steady, { x: grid.x(xi) }));
  const varying = values.filter((value) => !V.isConstant(value));
  const table = grid.view(grid.tabulated(varying));
  const stored = values.map((value) => (V.isConstant(value) ? value : table.at(varying.indexOf(value))));
  return points.map((_, q) => [stored[2 * q], stored[2 * q + 1]]);
}

/** The Legendre coefficients of (f − V)u − g. The points lie in pairs ±ξ, which share the even and the odd modes' sums. */
function pointwiseTerms(grid: Grid, u: Z.Complex[], t: V.Value): Z.Complex[] {
  const { nonlinearity, potential, source } = grid.exact;
  const points = gaussPoints(grid.problem.quadrature, grid.modes);
  const steady = steadyPotential(grid, points);
  const smallest = parts(nonlinearity).every(powersOfDensity) ? 0 : SMALLEST_S;
  const termAt = (q: number, value: Z.Complex): Z.Complex => {
    const at = { s: V.add(V.dot(value, value), smallest), x: grid.x(points[q].xi), t };
    const rate = Z.minus(valueAt(nonlinearity, at), Z.plus(steady[q], valueAt(potential.varying, at)));
    return Z.minus(Z.times(rate, value), valueAt(source, at));
  };

  const half = points.slice(0, Math.ceil(points.length / 2));
  const folded = half.map(({ legendre }, q) => {
    const [even, odd] = [0, 1].map((parity) => Z.combination(u, (l) => (l % 2 === parity ? legendre[l] : 0)));
    const mirror = points.length - 1 - q;
    if (mirror === q) return [termAt(q, even), Z.ZERO];
    const [own, other] = [termAt(q, Z.plus(even, odd)), termAt(mirror, Z.minus(even, odd))];
    return [Z.plus(own, other), Z.minus(own, other)];
  });
  return u.map((_, m) =>
    Z.combination(
      folded.map((sums) => sums[m % 2]),
      (q) => V.mul(V.mul(2 * m + 1, half[q].weight), half[q].legendre[m]),
    ),
  );
}

/** Writes u_t for the coefficients of u at a time. */
export type Residual = (u: Place, time: Wide, out: Place) => void;

export function residualOn(grid: Grid): Residual {
  const [input, output, clock] = [grid.view(), grid.view(), new Scalars(grid.workspace, 1)];
  const [u, t] = [input.complexes(grid.modes), clock.at(0)];
  const edges = grid.rows(6);
  const computeFluxes = acrossEdges(
    grid,
    grid.traces(u),
    edges,
    (edge) => {
      const { value, slope } = fluxesAt(edge);
      return [slope, Z.minus(edge.before[0], value), Z.minus(edge.after[0], value)];
    },
    wallsAt(grid, t),
  );

  const gain = Z.scaled(V.div(1, V.mul(grid.width, grid.width)), grid.exact.dispersion);
  const pointwise = pointwiseTerms(grid, u, t);
  const rates = weakSecondDerivative(grid, u, edges).map((weak, m) =>
    Z.timesI(Z.plusProduct(pointwise[m], Z.scaled(2 * m + 1, gain), weak)),
  );
  const inCells = grid.routine(output.assign(rates.flat()));
  return (place, time, out) => {
    input.aim(place);
    output.aim(out);
    clock.set([time]);
    computeFluxes();
    inCells.run(grid.mesh.cells);
  };
}
