import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../src/node/index.ts";
import { temporaryFile, temporaryFolder, uwdg } from "../support/helpers.ts";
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

const COMPARE_FFT = `
import json, numpy as np
f = np.load("solution.npz")
x, k, spectrum = f["x"], f["k"], f["spectrum"]
fft = np.fft.fftshift(np.fft.fft(f["u"][-1])) * f["weights"][0]
own = 2 * np.pi * np.fft.fftshift(np.fft.fftfreq(len(x), x[1] - x[0]))
stored = spectrum[-1][np.searchsorted(k, own - 1e-9)]
print(json.dumps({
    "ends": [x[0], x[-1]],
    "csv": abs(np.loadtxt("solution.csv", delimiter=",", skiprows=1)[:, 0] - x).max(),
    "fft": abs(fft * np.exp(-1j * own * x[0]) - stored).max(),
    "exact": abs(abs(spectrum) - np.pi / np.cosh(np.minimum(700, np.pi * abs(k - 1) / 2))).max(),
    "mass": (abs(spectrum[-1]) ** 2).sum() / 64,
}))`;

test("the stored spectrum is a soliton's at every wavenumber, and NumPy's FFT of --grid", () => {
  const problem = "{tolerance: 1e-9, domain: [-32, 32], nonlinearity: 2*s, initial: sech(x)*exp(i*x), time: {end: 1}}";
  const out = temporaryFolder();
  expect(uwdg(["solve", temporaryFile("soliton.yaml", problem), "--out", out, "--grid", "384"]).status).toBe(0);
  expect(JSON.parse(run(PYTHON, ["-c", COMPARE_FFT], out))).toEqual({
    ends: [-32, expect.closeTo(32 - 1 / 6, 12)],
    csv: 0,
    fft: expect.closeTo(0, 7),
    exact: expect.closeTo(0, 7),
    mass: expect.closeTo(2, 7),
  });
});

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
      k: ["float64", expect.any(Number)],
      spectrum: ["complex128", 3, expect.any(Number)],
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

const MOVING = `
import json, numpy as np
data = np.load("solution.npz")
t, x, w, u = (data[name] for name in ["t", "x", "weights", "u"])
exact = np.exp(1j * x) / np.cosh(x - 2 * t[:, None])
print(json.dumps({
    "t": t.tolist(),
    "cells": len(data["edges"]) - 1,
    "error": np.sqrt(abs(u - exact) ** 2 @ w).max(),
    "observables": {name: data[name].real.tolist() for name in data.files[8:]},
}))`;

test("a moving mesh gives one array, backwards too, with an array for each observable", () => {
  const out = temporaryFolder();
  const problem = {
    domain: [-40, 40],
    nonlinearity: "2*s",
    exact: "sech(x - 2t)*exp(i*x)",
    tolerance: 1e-8,
    time: { start: 4, end: -4 },
    snapshots: 3,
    observables: { x: "x*s/2", "../ρ": "s" },
  };
  const { cells } = uwdg([
    "solve",
    temporaryFile("problem.json", JSON.stringify(problem)),
    "--out",
    out,
    "--json",
  ]).json();
  const found = JSON.parse(run(PYTHON, ["-c", MOVING], out));
  const near = (...values) => values.map((value) => expect.closeTo(value, 6));
  expect(found).toMatchObject({ t: [4, 0, -4], error: expect.closeTo(0, 6) });
  expect(found.observables).toEqual({ observable_x: near(8, 0, -8), "observable_%2e;%2e;%2f;ρ": near(2, 2, 2) });
  expect(found.cells).toBeGreaterThan(cells.max);
});

const SAVE = `
import zipfile, numpy as np
x = np.linspace(-10, 10, 81)
u = np.exp(-x**2 / 4 + 0.5j * x)
table = np.c_[x, u.real, u.imag]
np.savez("own.npz", x=x, u=u, notes={"a": 1}, title="wave")
np.savez_compressed("compressed.npz", x=x.astype(">f2"), psi=u.astype(">c8"))
np.savez("unnamed.npz", x, u)
np.savez("polar.npz", x=x, amplitude=abs(u), phase=np.angle(u))
np.savez("series.npz", t=[0, 1], x=x, u=np.asfortranarray([0 * u, u]))
np.save("columns.npy", table)
np.save("rows.npy", table.T)
np.save("complex.npy", np.array([x, u]))
records = np.zeros(81, np.dtype([("label", "U3"), ("ψ", "c16"), ("x", "f4")], align=True))
records["x"], records["ψ"] = x, u
np.save("structured.npy", records)
with open("version-2.npy", "wb") as f:
    np.lib.format.write_array(f, table, (2, 0))
np.savetxt("columns.txt.gz", table)
np.savetxt("rows.txt", (x, u))
np.savetxt("polar.csv", np.c_[x, abs(u)**2, np.angle(u, True)], delimiter=",", header="x,|u|^2,phase (deg)")
zipfile.ZIP64_LIMIT = 0
np.savez("zip64.npz", x=x, u=u)`;

test("a user's own arrays are read, however NumPy saves them", async () => {
  const folder = temporaryFolder();
  run(PYTHON, ["-W", "ignore", "-c", SAVE], folder);
  const files = readdirSync(folder);
  expect(files).toHaveLength(14);
  for (const name of files) {
    const problem = { domain: [-10, 10], exact: "exp(-x^2/4 + i*x/2)", degree: 6, time: { end: 0 } };
    const { error } = await solve({ ...problem, initial: { file: join(folder, name) } });
    expect(error.linf, name).toBeLessThan(1e-6);
  }
});
