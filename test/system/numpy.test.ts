import { expect, test } from "vitest";
import { temporaryFolder, uwdg } from "../support/helpers.ts";
import { run } from "../support/install.ts";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const INSPECT = `
import json, numpy as np
with np.load("solution.npz") as f:
    data = dict(f)
t, x, w, u, edges, c = (data[name] for name in ["t", "x", "weights", "u", "edges", "coefficients"])
nodes = np.polynomial.legendre.leggauss(4)[0]
np.savez_compressed("again.npz", **data)
np.savetxt("columns.txt", np.c_[x, u[-1]], header="x u")
print(json.dumps({
    "arrays": {name: [str(array.dtype), *array.shape] for name, array in data.items()},
    "t": t.tolist(),
    "error": abs(u - np.exp(1j * (x + t[:, None]))).max(),
    "mass": w @ abs(u[-1]) ** 2,
    "legendre": abs((c @ np.polynomial.legendre.legvander(nodes, 3).T).reshape(u.shape) - u).max(),
    "points": abs((edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2).ravel() - x).max(),
}))`;

test("NumPy opens solution.npz, and uwdg opens what NumPy saves", () => {
  const out = temporaryFolder();
  const { invariants } = uwdg([
    "solve",
    "plane-wave",
    "--set",
    "snapshots=3",
    "--set",
    "mesh.jitter=0.1",
    "--out",
    out,
    "--json",
  ]).json();
  expect(JSON.parse(run(PYTHON, ["-c", INSPECT], out))).toEqual({
    arrays: {
      t: ["float64", 3],
      x: ["float64", 160],
      weights: ["float64", 160],
      u: ["complex128", 3, 160],
      edges: ["float64", 41],
      coefficients: ["complex128", 3, 40, 4],
    },
    t: [0, 0.5, 1],
    error: expect.closeTo(0, 5),
    mass: expect.closeTo(invariants.final.mass, 12),
    legendre: expect.closeTo(0, 13),
    points: expect.closeTo(0, 13),
  });
  for (const file of ["again.npz", "columns.txt"]) {
    expect(
      uwdg(["solve", "plane-wave", "--set", `initial.file=${file}`, "--set", "time.start=1", "--json"], {
        cwd: out,
      }).json().error.l2,
    ).toBeLessThan(1e-5);
  }
});
