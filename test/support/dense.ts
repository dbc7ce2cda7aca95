/**
 * The scheme written straight from the paper's weak form, with dense matrices and Legendre polynomials. It shares
 * nothing with src/ but the IMEX pairs. Complex numbers are [re, im].
 */
import tableaus from "../../src/time/imex-pairs.json" with { type: "json" };

export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const sub = (a, b) => [a[0] - b[0], a[1] - b[1]];
export const mul = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const scale = (a, r) => [a[0] * r, a[1] * r];
export const abs = (a) => Math.hypot(a[0], a[1]);
const div = (a, b) => scale(mul(a, [b[0], -b[1]]), 1 / (b[0] ** 2 + b[1] ** 2));
const timesI = (a) => [-a[1], a[0]];
export const range = (n) => Array.from({ length: n }, (_, i) => i);
export const sum = (n, term) => range(n).reduce((total, i) => add(total, term(i)), [0, 0]);
const zeros = (n) => range(n).map(() => [0, 0]);
const dot = (row, vector) => sum(row.length, (i) => mul(row[i], vector[i]));

/** P_l and its first two derivatives. */
export function legendre(l, x) {
  let [before, now] = [
    [0, 0, 0],
    [1, 0, 0],
  ];
  for (let n = 0; n < l; n++) {
    const value = ((2 * n + 1) * x * now[0] - n * before[0]) / (n + 1);
    [before, now] = [now, [value, before[1] + (2 * n + 1) * now[0], before[2] + (2 * n + 1) * now[1]]];
  }
  return now;
}

export function gaussRule(n) {
  return range(n).map((q) => {
    let xi = -Math.cos((Math.PI * (q + 0.75)) / (n + 0.5));
    for (let i = 0; i < 10; i++) xi -= legendre(n, xi)[0] / legendre(n, xi)[1];
    return { xi, weight: 2 / ((1 - xi * xi) * legendre(n, xi)[1] ** 2) };
  });
}

/** Gaussian elimination with complete pivoting. `pivotRatio` is near 0 for a singular matrix. */
export function factorise(matrix) {
  const a = matrix.map((row) => [...row]);
  const n = a.length;
  const [rows, columns] = [range(n), range(n)];
  for (let p = 0; p < n; p++) {
    let best = [p, p, 0];
    for (let r = p; r < n; r++) {
      for (let c = p; c < n; c++) {
        const size = Math.abs(a[r][c][0]) + Math.abs(a[r][c][1]);
        if (size > best[2]) best = [r, c, size];
      }
    }
    for (const list of [a, rows]) [list[p], list[best[0]]] = [list[best[0]], list[p]];
    for (const list of [...a, columns]) [list[p], list[best[1]]] = [list[best[1]], list[p]];
    for (let r = p + 1; r < n && best[2]; r++) {
      a[r][p] = div(a[r][p], a[p][p]);
      for (let c = p + 1; c < n; c++) a[r][c] = sub(a[r][c], mul(a[r][p], a[p][c]));
    }
  }
  const solve = (right) => {
    const y = rows.map((r) => right[r]);
    for (let r = 0; r < n; r++) for (let c = 0; c < r; c++) y[r] = sub(y[r], mul(a[r][c], y[c]));
    for (let r = n - 1; r >= 0; r--) {
      for (let c = r + 1; c < n; c++) y[r] = sub(y[r], mul(a[r][c], y[c]));
      y[r] = div(y[r], a[r][r]);
    }
    return range(n).map((c) => y[columns.indexOf(c)]);
  };
  return { solve, pivotRatio: abs(a[n - 1][n - 1]) / abs(a[0][0]) };
}

/** Value (order 0) or slope (order 1) at a cell's end ξ = ±1, as a row over all unknowns. */
export function trace({ edges, degree }, cell, xi, order) {
  const row = zeros((edges.length - 1) * (degree + 1));
  const h = edges[cell + 1] - edges[cell];
  for (let l = 0; l <= degree; l++) row[cell * (degree + 1) + l] = [legendre(l, xi)[order] * (2 / h) ** order, 0];
  return row;
}

const combine = (...terms) => terms[0][1].map((_, i) => sum(terms.length, (n) => mul(terms[n][0], terms[n][1][i])));

/** û and ũ at an edge, each as a row and the weight of that edge's wall datum. */
export function fluxesAt(setup, edge) {
  const { edges, degree, walls } = setup;
  const cells = edges.length - 1;
  const [left, right] = [(edge + cells - 1) % cells, edge % cells];
  const width = (cell) => edges[cell + 1] - edges[cell];
  if (walls && (edge === 0 || edge === cells)) {
    const [cell, xi] = edge ? [left, 1] : [right, -1];
    const [u, ux] = [trace(setup, cell, xi, 0), trace(setup, cell, xi, 1)];
    const sigma = (-xi * (degree + 1) ** 2) / width(cell);
    if (walls[edge ? 1 : 0].kind === "neumann") return { hat: u, hatDatum: 0, tilde: zeros(u.length), tildeDatum: 1 };
    return { hat: zeros(u.length), hatDatum: 1, tilde: combine([[1, 0], ux], [[sigma, 0], u]), tildeDatum: -sigma };
  }
  const { alpha1, alpha2, beta1, beta2 } = setup.flux(
    complex(setup.dispersion ?? 1)[1] ? Math.min(width(left), width(right)) : (width(left) + width(right)) / 2,
  );
  const mean = (order) => combine([[0.5, 0], trace(setup, right, -1, order)], [[0.5, 0], trace(setup, left, 1, order)]);
  const jump = (order) => combine([[1, 0], trace(setup, right, -1, order)], [[-1, 0], trace(setup, left, 1, order)]);
  return {
    hat: combine([[1, 0], mean(0)], [alpha2, jump(0)], [beta2, jump(1)]),
    tilde: combine([[1, 0], mean(1)], [alpha1, jump(1)], [beta1, jump(0)]),
    hatDatum: 0,
    tildeDatum: 0,
  };
}

/** The nodes by bisection, and the integrals of their Lagrange polynomials. */
function collocation(name, stages) {
  const value = (c) => legendre(stages, 2 * c - 1)[0] - (name === "radau" ? legendre(stages - 1, 2 * c - 1)[0] : 0);
  const nodes = range(997).flatMap((n) => {
    let [low, high] = [n / 997.5, (n + 1) / 997.5];
    if (value(low) * value(high) > 0) return [];
    for (let i = 0; i < 60; i++) {
      if (value(low) * value((low + high) / 2) <= 0) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return high;
  });
  if (name === "radau") nodes.push(1);
  const lagrange = (j, c) =>
    nodes.reduce((product, node, m) => (m === j ? product : (product * (c - node)) / (nodes[j] - node)), 1);
  const upTo = (end) =>
    nodes.map((_, j) =>
      gaussRule(stages).reduce(
        (total, { xi, weight }) => total + (end * weight * lagrange(j, (end * (1 + xi)) / 2)) / 2,
        0,
      ),
    );
  return { nodes, a: nodes.map(upTo), atEnd: nodes.map((node, j) => lagrange(j, 1) / node) };
}

const complex = (z) => (typeof z === "number" ? [z, 0] : z);

/** `linear` is a matrix to add to H, and `coupling` a term beside f u; dense-terms.ts has their parts. */
export function denseScheme(setup) {
  const { edges, degree, quadrature, walls, f, steady, varying, source } = setup;
  const dispersion = complex(setup.dispersion);
  const [cells, modes] = [edges.length - 1, degree + 1];
  const size = cells * modes;
  const width = (cell) => edges[cell + 1] - edges[cell];
  const mass = range(size).map((i) => width(Math.floor(i / modes)) / (2 * (i % modes) + 1));
  const pointsOf = (count) => {
    const rule = gaussRule(count).map((point) => ({ ...point, basis: range(modes).map((l) => legendre(l, point.xi)) }));
    return range(cells).map((cell) =>
      rule.map((p) => ({
        ...p,
        x: edges[cell] + (width(cell) * (1 + p.xi)) / 2,
        weight: (p.weight * width(cell)) / 2,
      })),
    );
  };
  const [points, fine] = [pointsOf(quadrature), pointsOf(degree + 20)];
  const valueAt = (c, cell, point) => sum(modes, (l) => scale(c[cell * modes + l], point.basis[l][0]));
  const project = (rule, value) =>
    range(cells).flatMap((cell) => {
      const values = rule[cell].map((point) => value(point, cell));
      return range(modes).map((m) =>
        sum(values.length, (q) =>
          scale(values[q], (rule[cell][q].weight * rule[cell][q].basis[m][0]) / mass[cell * modes + m]),
        ),
      );
    });

  // H = dA − V, and the columns by which the two wall data enter it.
  const fluxes = range(cells + 1).map((edge) => fluxesAt(setup, edge));
  const wallColumns = [zeros(size), zeros(size)];
  const H = range(size).map((i) => {
    const [cell, m] = [Math.floor(i / modes), i % modes];
    const h = width(cell);
    let row = zeros(size);
    for (let l = 0; l < modes; l++) {
      const volume = sum(fine[cell].length, (q) => [
        fine[cell][q].weight * fine[cell][q].basis[l][0] * fine[cell][q].basis[m][2] * (2 / h) ** 2,
        0,
      ]);
      const potential = sum(quadrature, (q) =>
        scale(
          steady(points[cell][q].x),
          points[cell][q].weight * points[cell][q].basis[l][0] * points[cell][q].basis[m][0],
        ),
      );
      row[cell * modes + l] = sub(mul(volume, dispersion), potential);
    }
    for (const [side, xi] of [-1, 1].entries()) {
      const { hat, tilde, hatDatum, tildeDatum } = fluxes[cell + side];
      const [v, vx] = [xi * legendre(m, xi)[0], (xi * legendre(m, xi)[1] * 2) / h];
      row = combine([[1, 0], row], [scale(dispersion, v), tilde], [scale(dispersion, -vx), hat]);
      wallColumns[side][i] = scale(dispersion, (v * tildeDatum - vx * hatDatum) / mass[i]);
    }
    return row.map((entry, column) => add(scale(entry, 1 / mass[i]), setup.linear?.[i][column] ?? [0, 0]));
  });
  const forcing = (t) =>
    walls ? combine([walls[0].data(t), wallColumns[0]], [walls[1].data(t), wallColumns[1]]) : zeros(size);
  const applyH = (c, t) => forcing(t).map((datum, i) => add(datum, dot(H[i], c)));
  const ownTerms = (c, t) =>
    project(points, (point, cell) => {
      const u = valueAt(c, cell, point);
      return timesI(sub(mul(sub(complex(f(abs(u) ** 2, point.x, t)), varying(point.x, t)), u), source(point.x, t)));
    });

  /** Projects a function of x and of the values of some vectors. */
  const pointwise = (term, ...vectors) =>
    project(points, (point, cell) => term(point.x, ...vectors.map((c) => valueAt(c, cell, point))));
  const explicit = (c, t) =>
    setup.coupling ? combine([[1, 0], ownTerms(c, t)], [[0, 1], setup.coupling(c, pointwise)]) : ownTerms(c, t);

  function run(c, method, dt, steps) {
    const { c: abscissae, implicit: im, explicit: ex } = tableaus[method];
    const tau = dt * im.a[1][1];
    const { solve } = factorise(
      H.map((row, r) => row.map((entry, column) => sub([Number(r === column), 0], timesI(scale(entry, tau))))),
    );
    for (let step = 0; step < steps; step++) {
      const [K, E] = [[], []];
      const advanced = (a, b) =>
        c.map((value, i) =>
          add(
            value,
            sum(K.length, (j) => add(scale(K[j][i], dt * a[j]), scale(E[j][i], dt * b[j]))),
          ),
        );
      abscissae.forEach((abscissa, stage) => {
        const t = (step + abscissa) * dt;
        const known = advanced(im.a[stage], ex.a[stage]);
        const y = stage ? solve(forcing(t).map((datum, i) => add(known[i], timesI(scale(datum, tau))))) : c;
        K.push(stage ? y.map((value, i) => scale(sub(value, known[i]), 1 / tau)) : applyH(y, t).map(timesI));
        E.push(explicit(y, t));
      });
      c = advanced(im.b, ex.b);
    }
    return c;
  }

  /** All stages in one linear system, with the explicit terms iterated. */
  function collocate(c, name, stages, dt, steps) {
    const { nodes, a, atEnd } = collocation(name, stages);
    const entry = (i, r, j, column) =>
      sub([Number(i === j && r === column), 0], timesI(scale(H[r][column], dt * a[i][j])));
    const { solve } = factorise(
      range(stages).flatMap((i) =>
        range(size).map((r) => range(stages).flatMap((j) => range(size).map((column) => entry(i, r, j, column)))),
      ),
    );
    for (let step = 0; step < steps; step++) {
      let Y = nodes.map(() => c);
      for (let round = 0, change = 1; round < 100 && change > 1e-16; round++) {
        const terms = nodes.map((node, j) =>
          combine([[1, 0], explicit(Y[j], (step + node) * dt)], [[0, 1], forcing((step + node) * dt)]),
        );
        const all = solve(
          a.flatMap((row) => combine([[1, 0], c], ...row.map((weight, j) => [[dt * weight, 0], terms[j]]))),
        );
        change = Math.max(...Y.flat().map((z, n) => abs(sub(z, all[n]))));
        Y = nodes.map((_, i) => all.slice(i * size, (i + 1) * size));
      }
      c = c.map((value, r) =>
        add(
          value,
          sum(stages, (i) => scale(sub(Y[i][r], value), atEnd[i])),
        ),
      );
    }
    return c;
  }

  function energy(c, t, F) {
    const quadratic = applyH(c, t).reduce((total, z, i) => total - mass[i] * (z[0] * c[i][0] + z[1] * c[i][1]), 0);
    const density = (point, s) => point.weight * (varying(point.x, t)[0] * s - F(s, point.x, t));
    return points.reduce(
      (total, own, cell) =>
        own.reduce((part, point) => part + density(point, abs(valueAt(c, cell, point)) ** 2), total),
      quadratic,
    );
  }

  return {
    run,
    collocate,
    energy,
    project: (u) => project(fine, ({ x }) => u(x)),
    norm: (c) => Math.sqrt(c.reduce((total, z, i) => total + mass[i] * abs(z) ** 2, 0)),
    /** ‖H‖∞, which with the step sets the size of this implementation's own rounding errors. */
    stiffness: Math.max(...H.map((row) => row.reduce((total, entry) => total + abs(entry), 0))),
  };
}

export function coefficientsOf(solution) {
  return range(solution.coefficients.length / 2).map((i) => [
    solution.coefficients[2 * i],
    solution.coefficients[2 * i + 1],
  ]);
}
