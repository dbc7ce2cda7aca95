export const states = (u, v) => ({ u: { stationary: u }, ...(v && { v: { stationary: v } }) });
export const trapped = ([[a, b], [c, d]]) => ({
  domain: [-8, 8],
  equation: {
    u: `i u_t + u_xx/2 - (x^2/2 + ${a}|u|^2 + ${b}|v|^2) u = 0`,
    v: `i v_t + v_xx/2 - (x^2/2 + ${c}|u|^2 + ${d}|v|^2) v = 0`,
  },
});
export const MANAKOV = {
  domain: [-25, 25],
  equation: { u: "i u_t + u_xx + 2(|u|^2 + |v|^2) u = 0", v: "i v_t + v_xx + 2(|u|^2 + |v|^2) v = 0" },
};
export const THERMAL = { domain: [-15, 15], equation: { u: "i u_t + u_xx + n u = 0", n: "n - n_xx/4 = |u|^2" } };
export const GRAVITY = {
  radial: 3,
  domain: [0, 40],
  equation: { u: "i u_t + laplacian(u)/2 - V u = 0", V: "laplacian(V) = 4pi |u|^2" },
  boundary: { u: "dirichlet", V: { right: { dirichlet: "-1/40" } } },
};
export const MISCIBLE = [
  [20, 8],
  [8, 16],
];
export const IMMISCIBLE = [
  [20, 40],
  [40, 19],
];
