import { expect, test } from "vitest";
import { Typesetter } from "../../src/formats/typeset/typesetter.ts";
import { createSolver, scan, solve } from "../../src/node/index.ts";
import { evaluator, sizeOf } from "../../src/problem/expression/real.ts";
import { resolveProblem } from "../../src/problem/problem.ts";
import { failureOf, largestGap } from "../support/helpers.ts";

const RING = { domain: [0, "2pi"], cells: 8, degree: 3, time: { end: 0.1, step: 0.02 }, initial: "exp(i x)" };
const coefficients = ({ solution }) => [...solution.coefficients];

test("a definition gives what its text in brackets gives, in every key", async () => {
  const problem = (write) => ({
    domain: [0, write("L")],
    parameters: { a: 0.3, b: `${write("L")}/10` },
    equation: {
      u: `${write("R")} + ${write("D")} + n ${write("P")} = ${write("E")} u`,
      n: `n - n_xx = b ${write("S")}`,
    },
    initial: { u: write("W") },
    boundary: { left: { dirichlet: write("E") }, right: "neumann" },
    mesh: { density: `2 + ${write("W")}` },
    cells: `4*${write("N")}`,
    time: { end: 0.1, step: `${write("H")}/20` },
    observables: { slope: `${write("S")} + ${write("G")}` },
  });
  const definitions = {
    L: "10a",
    N: 2,
    H: "h",
    E: "a sin(t)",
    W: "sin(x)",
    S: "|u|^2",
    G: "u_x",
    P: "S u",
    R: "i u_t",
    D: "dx((2 + W) G)",
  };
  const written = (name) => `(${String(definitions[name]).replace(/[A-Z]/g, written)})`;
  const [named, plain] = [await solve({ ...problem(String), definitions }), await solve(problem(written))];
  expect(coefficients(named)).toEqual(coefficients(plain));
  expect(named.observables).toEqual(plain.observables);
});

test("a definition is computed once, however often it is used", () => {
  const definitions = Object.fromEntries(Array.from({ length: 45 }, (_, n) => [`d${n + 1}`, `(d${n} + d${n})/2`]));
  for (const keys of [{ potential: "d45" }, { equation: "i u_t + u_xx = d45 u" }]) {
    const { steady } = resolveProblem({ ...RING, ...keys, definitions: { ...definitions, d0: "x" } }).fields[0]
      .potential;
    expect(sizeOf([steady.re])).toBeLessThan(200);
    expect(evaluator([steady.re])({ x: 0.75 })).toEqual([0.75]);
  }
});

test("definitions follow the parameters of a solver, and a scan may vary one", async () => {
  const problem = { ...RING, potential: "V", parameters: { a: 1 }, definitions: { V: "a cos(x)" } };
  const expected = await solve({ ...RING, potential: "2cos(x)", observables: { left: "(x < 1)*s" } });
  const solver = await createSolver(problem);
  solver.update({ parameters: { a: 2 } });
  solver.advanceTo(0.1);
  expect(largestGap(coefficients(solver.snapshot()), coefficients(expected))).toBeLessThan(1e-14);
  const { rows } = await scan(
    { ...problem, observables: { left: "(x < 1)*s" } },
    { vary: { V: ["2cos(x)"] }, workers: 1 },
  );
  expect(rows[0].observables.final.left).toEqual(expected.observables.final.left);
});

test.each([
  [{ A: "B + 1", B: "2A" }, {}, "definitions.A: is defined through itself, in the cycle A → B → A"],
  [{ A: "b" }, { parameters: { b: "A" } }, "parameters.b: is defined through itself, in the cycle b → A → b"],
  [{ a: "x" }, { parameters: { a: 1 } }, "definitions.a: a is also a parameter"],
  [{ r: "x" }, { variables: { x: "r" } }, "variables.x: r is also a definition"],
  [{ u: "x" }, {}, "definitions.u: u is also a field"],
  [{ u_xx: "x" }, {}, "definitions.u_xx: u_xx is also a derivative"],
  [{ integral: "x" }, {}, "definitions.integral: integral is also a function"],
  [{ sin: "x" }, {}, "definitions.sin: sin already has a meaning"],
  [{ "V(x)": "x" }, {}, "definitions.V(x): expected a name"],
  [{ V: [1] }, {}, "definitions.V: expected an expression as text"],
  [{ V: "x +" }, { potential: "V" }, "definitions.V: expected a value"],
  [{ V: "x +" }, { equation: "u_t = V" }, "definitions.V: expected a value"],
  [{ V: "2W", W: "u" }, { potential: "V" }, 'definitions.W: unknown name "u", where potential uses it'],
  [{ V: "y" }, { equation: "u_t = V" }, 'definitions.V: unknown name "y", where equation uses it'],
  [{ V: "x" }, { cells: "V" }, 'definitions.V: unknown name "x", where cells uses it'],
  [{ trap: "x" }, { potential: "trapp" }, 'did you mean "trap"'],
  [{ E: "sin(t)" }, { equation: "i u_t = E(t) u" }, "E takes no arguments"],
  [
    Object.fromEntries(Array.from({ length: 900 }, (_, n) => [`d${n}`, `d${n + 1}`])),
    { potential: "d0" },
    "nests more than 100 deep",
  ],
])("refusal %#", async (definitions, keys, message) =>
  expect((await failureOf(() => resolveProblem({ ...RING, definitions, ...keys }))).message).toContain(message),
);

test("definitions are typeset after the equation, which is read with them", () => {
  const typesetter = new Typesetter({
    ...RING,
    equation: "i u_t + 1/2 P = 0",
    definitions: { P: "|u|^2 u", Q: "<b>" },
  });
  expect(typesetter.equation("u")).toContain("<mfrac>");
  expect(typesetter.where().replace(/<.*?>|\s/g, "")).toBe("whereP=|u|2u,Q=&#60;b&#62;");
  expect(new Typesetter(RING).where()).toBe("");
});
