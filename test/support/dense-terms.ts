/**
 * The terms of `equation` for dense.ts, straight from their ultra-weak forms. Coefficients are real functions of x, and a
 * matrix acts on the Legendre coefficients of all cells.
 */
import { factorise, gaussRule, range } from "./dense.ts";

/** P_l⁽ᵒʳᵈᵉʳ⁾(ξ), by differentiating the three-term recurrence. */
function legendre(l, order, xi) {
  let [before, now] = [range(order + 1).fill(0), range(order + 1).map((r) => Number(r === 0))];
  for (let n = 0; n < l; n++) {
    const next = now.map((value, r) => ((2 * n + 1) * (xi * value + r * (now[r - 1] ?? 0)) - n * before[r]) / (n + 1));
    [before, now] = [now, next];
  }
  return now[order];
}

export const product = (a, b) => a.map((row) => b[0].map((_, c) => row.reduce((sum, x, n) => sum + x * b[n][c], 0)));
const mixed = (a, x, b, y) => x.map((value, n) => a * value + b * y[n]);

/** `walls` are the kinds of two walls without data, or null. */
export function denseTerms({ edges, degree, radial = 1, walls = null }) {
  const [cells, modes] = [edges.length - 1, degree + 1];
  const all = range(cells * modes);
  const width = (cell) => edges[cell + 1] - edges[cell];
  const one = () => 1;
  const weight = (x) => x ** (radial - 1);
  const shape = (i, order, xi) => legendre(i % modes, order, xi) * (2 / width(Math.floor(i / modes))) ** order;
  const rule = gaussRule(degree + 4);

  /** ∫f u⁽ᵖ⁾ v⁽ᵠ⁾ */
  const volume = (f, p, q) =>
    all.map((v) =>
      all.map((u) => {
        const cell = Math.floor(v / modes);
        if (cell !== Math.floor(u / modes)) return 0;
        const term = ({ xi, weight }) =>
          (weight * width(cell) * f(edges[cell] + (width(cell) * (1 + xi)) / 2) * shape(u, p, xi) * shape(v, q, xi)) /
          2;
        return rule.reduce((sum, point) => sum + term(point), 0);
      }),
    );
  const overMass = (w, form) => {
    const { solve } = factorise(volume(w, 0, 0).map((row) => row.map((entry) => [entry, 0])));
    const columns = all.map((u) => solve(form.map((row) => [row[u], 0])));
    return all.map((v) => columns.map((column) => column[v][0]));
  };
  const trace = (cell, xi, order) => all.map((u) => (Math.floor(u / modes) === cell ? shape(u, order, xi) : 0));
  const add = (form, factor, test, trial) => {
    for (const v of all) form[v] = mixed(1, form[v], factor * test[v], trial);
  };
  /** Each end of each cell, with the cells before and after that edge. */
  const ends = range(cells).flatMap((cell) =>
    [-1, 1].map((xi) => {
      const [before, after] = xi < 0 ? [(cell + cells - 1) % cells, cell] : [cell, (cell + 1) % cells];
      const wall = walls && (xi < 0 ? cell === 0 && walls[0] : cell === cells - 1 && walls[1]);
      const h = wall ? width(cell) : Math.min(width(before), width(after));
      return { cell, xi, before, after, wall, x: edges[cell + Number(xi > 0)], penalty: modes ** 2 / h };
    }),
  );

  /** u⁽ᵖ⁾, with the trace of order r taken by the share shares[r] from the right. A wall has u's own. */
  function derivative(shares, penalised = () => []) {
    const p = shares.length;
    const form = volume(() => (-1) ** p, 0, p);
    for (const { cell, xi, before, after, wall, penalty } of ends) {
      const jump = (r) => mixed(1, trace(after, -1, r), -1, trace(before, 1, r));
      for (const [r, share] of shares.entries()) {
        let hat = wall ? trace(cell, xi, r) : mixed(1 - share, trace(before, 1, r), share, trace(after, -1, r));
        const [size, order] = penalised(penalty)[r] ?? [0, 0];
        hat = mixed(1, hat, size, jump(order));
        add(form, xi * (-1) ** (p - 1 - r), trace(cell, xi, p - 1 - r), hat);
      }
    }
    return overMass(one, form);
  }

  /** (w p u_x)_x / w with the interior penalty flux. */
  function divergence(p) {
    const form = volume((x) => -weight(x) * p(x), 1, 1);
    for (const { cell, xi, before, after, wall, x, penalty } of ends) {
      if (wall === "neumann") continue;
      const [u, ux] = [0, 1].map((order) => trace(cell, xi, order));
      const [pBefore, pAfter] = [p(edges[before + 1]), p(edges[after])];
      const jump = mixed(1, trace(after, -1, 0), -1, trace(before, 1, 0));
      const meanFlux = mixed(pBefore / 2, trace(before, 1, 1), pAfter / 2, trace(after, -1, 1));
      const flux = wall
        ? mixed(p(x), ux, -xi * penalty * p(x), u)
        : mixed(1, meanFlux, (penalty * (pBefore + pAfter)) / 2, jump);
      add(form, xi * weight(x), u, flux);
      add(form, xi * weight(x) * p(x), ux, wall ? u : jump.map((value) => (-xi * value) / 2));
    }
    return overMass(weight, form);
  }

  return {
    derivative,
    divergence,
    /** The projection of f u. */
    multiplier: (f) =>
      overMass(
        weight,
        volume((x) => weight(x) * f(x), 0, 0),
      ),
  };
}
