import { describe, expect, test } from "vitest";
import { parseColumns } from "../../src/formats/data/columns.ts";
import { largestGap } from "../support/helpers.ts";

/** u = exp(−x²/4 + ix/2) on an even grid. */
const X = Array.from({ length: 13 }, (_, n) => n / 2 - 3);
const modulus = (x) => Math.exp((-x * x) / 4);
const re = (x) => modulus(x) * Math.cos(x / 2);
const im = (x) => modulus(x) * Math.sin(x / 2);
const sum = (x, gap, unit) => `${re(x)}${gap}${im(x) < 0 ? "-" : "+"}${gap}${Math.abs(im(x))}${unit}`;
const QUANTITIES = {
  x: (x) => x,
  re,
  im,
  abs: modulus,
  density: (x) => modulus(x) ** 2,
  phase: (x) => x / 2,
  degrees: (x) => (90 * x) / Math.PI,
  u: (x) => `(${sum(x, "", "j")})`,
  n: (_, n) => n,
  row: (_, n) => `"${n + 1}"`,
  zero: () => 0,
  flag: () => "i",
  note: (_, n) => (n % 2 ? "odd" : ""),
};

/** The layout "x,re,im" gives those quantities with that delimiter. */
const body = (layout, xs = X) =>
  xs.map((x, n) => layout.replace(/[a-z]+/g, (name) => QUANTITIES[name](x, n))).join("\n");
const file = (header, layout) => `${header}\n${body(layout)}\n`;
const row = (name, delimiter) => X.map(QUANTITIES[name]).join(delimiter);

function expectWave(text, imaginary = im, xs = X) {
  const samples = parseColumns(text);
  expect(samples.x).toEqual(xs);
  expect(largestGap([...samples.re, ...samples.im], [...xs.map(re), ...xs.map(imaginary)])).toBeLessThan(1e-15);
}

describe("a header gives the columns", () => {
  test.each([
    ["tau,Im(A),Re(A)", "x,im,re"],
    ["x,Re(A),Im(A)", "x,re,im"],
    ["# x   Im u   Re u", "x im re"],
    ["# x Im u Re u", "x im re"],
    ["# x u imag u real", "x im re"],
    ["x imaginary part real part", "x im re"],
    ["% x [m] Im [V/m] Re [V/m]", "x im re"],
    ["# x, imaginary and real parts of u", "x im re"],
    ['"z (mm)";"E_imag";"E_real"', "x;im;re"],
    ["psiI\tpsiR\tposition", "im\tre\tx"],
    ["x,Im[ψ],Re[ψ]", "x,im,re"],
    ["x,imag(pump),real(pump)", "x,im,re"],
    ["x,pumpImag,pumpReal", "x,im,re"],
    [String.raw`$x$,$\Im u_0$,$\Re u_0$`, "x,im,re"],
    ["# x Im(u(x,0)) Re(u(x,0))", "x im re"],
    ["Ort;Imaginärteil;Realteil", "x;im;re"],
    ["x,Re(V),Im(V),Im(u),Re(u)", "x,zero,zero,im,re"],
    ["x,re_exact,im_exact,im,re", "x,zero,zero,im,re"],
    ["t,x,re,im", "zero,x,re,im"],
    ["x,note,im,re,remark", "x,note,im,re,note"],
    ["x,im,re\nm,V,V", "x,im,re"],
    ["| x | im | re |\n|---|---|---|", "| x | im | re |"],
    ["# x im re\n# amplitude and phase are as in the paper", "x im re"],
    ["# 1:x 2:Im(u) 3:Re(u)", "x im re"],
    ["# column 1: position\n# column 2: imaginary part\n# column 3: real part", "x im re"],
    ['VARIABLES = "x", "im", "re"', "x im re"],
    ["# columns: x abs phase", "x abs phase"],
    ["x,arg(u),|u|", "x,phase,abs"],
    ["# x |u|^2 arg u", "x density phase"],
    ["x,Abs[u]^2,Arg[u]", "x,density,phase"],
    ["x,abs2,angle", "x,density,phase"],
    ["t,intensity,phase [rad]", "x,density,phase"],
    ["x,amplitude,phase (deg)", "x,abs,degrees"],
    ["x mag phase_deg", "x abs degrees"],
    ["x,A,phi", "x,abs,phase"],
    ["x,r,theta", "x,abs,phase"],
    ["# x, modulus and phase", "x abs phase"],
    [",z,E", "n,x,u"],
    ["x,u,abs", "x,u,abs"],
    ["x,pump", "x,u"],
    [",re,im", "x,re,im"],
    ["Unnamed: 0,x,u", "n,x,u"],
    ["0,1,2", "x,re,im"],
    ["0,1", "x,u"],
    [",0,1,2", "n,x,re,im"],
    [" 0 1 2", "n x re im"],
    ["Var1,Var2,Var3", "x,re,im"],
    ["x1,x2,x3", "x,re,im"],
    ['"","V1","V2","V3"', "row,x,re,im"],
    ['"x" "im" "re"', "row x im re"],
    ["X,x,u", "n,x,u"],
    ["x value imag", "x re im"],
    ["imag value z", "im re x"],
    ["x/L,y", "x,u"],
  ])("%j", (header, layout) => expectWave(file(header, layout)));

  test.each([
    ["x,u", "x,re"],
    ["t,y", "x,re"],
    ["psi0 x", "re x"],
    ["# value x", "re x"],
    ["x,profile", "x,re"],
    ["x,u(x)", "x,re"],
    [",x,u", "n,x,re"],
    ["x,V,u", "x,abs,re"],
    ['# Curve 0 of 1, 13 points\n# Curve title: "f(x)"\n# x y type', "x re flag"],
    ["# soliton of amplitude 2, with int |u|^2 dx = 4", "x re"],
    ["# the real part", "x re"],
  ])("%j, of a real u", (header, layout) => expectWave(file(header, layout), () => 0));

  test.each([[X.map((x) => x + 3)], [X.map((x) => x + 3.25)], [X.map((x) => x + 3.5)], [X.toReversed()]])(
    "numbered columns are not taken for data, on the grid %j",
    (xs) => expectWave(`0,1,2\n${body("x,re,im", xs)}`, im, xs),
  );

  test.each(["z,I,Q", "a,b,c", "z,col2,col3", "Ort,p,q"])("%j, where u changes sign and so is no modulus", (header) => {
    const xs = X.map((x) => 2 * x + 0.25);
    expectWave(`${header}\n${body("x,re,im", xs)}`, im, xs);
  });

  test("a first row 0, 1 that the others continue is data", () =>
    expect(parseColumns(X.map((x) => `${x + 3} ${Math.cos((x + 3) / 4)}`).join("\n")).x).toHaveLength(13));
});

test.each([
  "# initial u values",
  "# Gaussian wave packet",
  "Gaussian wave packet",
  "# bright double hump",
  "# Schrödinger equation, case 2",
  "# generated by numpy",
  "# x u",
  "# x from -3 to 3",
  "# u(x) = exp(-x^2/4 + ix/2)",
  "# amplitude = 1, phase = 0",
  "# amplitude 1, velocity 0.5, phase 0",
  "# x: position\n# grid: uniform",
  "# columns are separated by spaces",
  "# a packet with a linear phase",
  "# real and imaginary",
  "# i u_t + u_xx + |u|^2 u = 0",
  "13",
])("%j is a title", (header) => expectWave(file(header, "x re im")));

describe("a header that is not understood is refused with the cause", () => {
  test.each([
    ["# x |u|^2", "x density", "only the density |u|²"],
    ["x,|psi|²", "x,density", "only the density"],
    ["x,rho", "x,density", "only the density"],
    ["t power", "x density", "only the density"],
    ["x,psi2", "x,density", "only the density"],
    ["x,|u|", "x,abs", "only the modulus"],
    ["# density at t = 0", "x density", "speaks of the density"],
    ["# |u|^2", "x density", "speaks of the density"],
    ['# Curve title: "abs(u(x))**2"\n# x y type', "x density flag", "speaks of the density"],
    ["# the modulus and the phase of u", "x abs phase", "speaks of a modulus"],
    ["# first the imaginary part, then the real part", "x im re", "speaks of an imaginary part"],
    ["x,rho,phase", "x,density,phase", "may be |u| or |u|²"],
    ["x,abs,phase/pi", "x,abs,phase", '"phase/pi" is not understood'],
    ["x,abs,phase [pi]", "x,abs,phase", "not understood"],
    ["x,power [dB],phase", "x,abs,phase", "not understood"],
    ["x,Re(u),-Im(u)", "x,re,im", '"-Im(u)" is not understood'],
    ["x,Re(u)^2,Im(u)^2", "x,re,im", "not understood"],
    ["x,Re(u),Im(A)", "x,re,im", "cannot tell"],
    ["x,re,im,re,im", "x,re,im,re,im", "exactly one u"],
    ["x,u,v", "x,re,im", '"v" is not understood'],
    ["z,I,Q", "x,re,im", "cannot tell"],
    ["x,im", "x,im", "cannot tell"],
    ["x,u'", "x,u", "not understood"],
    ["x,u_hat", "x,u", "cannot tell"],
    ["x,foo", "x,re", '"foo" is not understood'],
    ["a,b,c", "x,re,im", "not understood"],
    ["# a b c", "x re im", "not understood"],
    ["# x alpha gamma", "x re im", "not understood"],
    ["# alpha,beta,gamma", "x re im", "not understood"],
    ["# columns: alpha beta gamma", "x re im", "not understood"],
    ["# Ort Dichte", "x density", "not understood"],
    ["Distance from the centre,Atoms in a cell", "x,density", "not understood"],
    ["x,re,im\nNaN,1,2", "x,re,im", "line 2: expected a header or numbers"],
    ["x,re,im\n#DIV/0!,1,2", "x,re,im", "line 2: expected a header or numbers"],
    ["NaN 1 2", "x re im", "line 1: expected a header or numbers"],
    ["# x number of atoms", "x re", "not understood"],
    ["# x odd looking quantity", "x re", "but this row has 2 columns"],
    ["k,re,im", "x,re,im", "none of them is clearly x"],
    [",re,im", "n,re,im", "none of them is clearly x"],
    ["", "n x re", "may count the rows"],
    ["", "u", "without x"],
    ["   1.0e+03 *", "x re im", "common factor"],
    [body("x re"), "x im", "line 14: x = -3 follows 3"],
  ])("%j over %j", (header, layout, cause) => expect(() => parseColumns(file(header, layout))).toThrow(cause));
});

describe("numbers", () => {
  const each = (write) => X.map(write).join("\n");
  const wolfram = (value) => value.toExponential().replace("e", "*^").replace("^+", "^");
  const wolframSum = (x, times) => `${wolfram(re(x))} ${im(x) < 0 ? "-" : "+"} ${wolfram(Math.abs(im(x)))}${times}I`;
  const fixed = (value) => value.toExponential(16).replace(/e(.)/, "D$10").padStart(23);
  const pairs = (x) => ` (${re(x)},${im(x)})`;
  const octave = (name, type, rest) => `# name: ${name}\n# type: ${type}\n${rest}\n\n\n`;

  test.each(
    Object.entries({
      Julia: each((x) => `${x} + 0.0im\t${sum(x, " ", "im")}`),
      "Julia's Float32": each((x) => `${x}f0 ${sum(x, " ", "f0im")}`),
      Mathematica: each((x) => `${2 * x}/2\t${wolframSum(x, "*")}`),
      "Mathematica's CSV": each((x) => `${x}\`16.,"${wolframSum(x, " ")}"`),
      "Mathematica's lists": `{${X.map((x) => `{${x}, \n ${wolframSum(x, "*")}}`).join(", ")}}\n`,
      JSON: JSON.stringify(
        X.map((x) => [x, re(x), im(x)]),
        null,
        1,
      ),
      "MATLAB and R": each((x) => `${x}+0i,${sum(x, "", "i")}`),
      "R's csv2": each((x) => `${x};${sum(x, "", "i")}`).replaceAll(".", ","),
      gnuplot: each((x) => `${x} {${re(x)}, ${im(x)}}`),
      "NumPy's repr": each((x) => `np.float64(${x}) np.complex128(${sum(x, "", "j")})`),
      "Fortran without gaps": each((x) => [x, re(x), im(x)].map(fixed).join("")),
      "Fortran's decimal commas": each((x) => `${x}  (${re(x)};${im(x)})`).replaceAll(".", ","),
      "an index without a header": body("n x re im"),
      rows: ["x", "re", "im"].map((name) => row(name, " ")).join("\n"),
      "complex rows": `# x u\n${row("x", ",")}\n${row("u", ",")}`,
      "rows under a comment": `# rows: x, im, re\n${["x", "im", "re"].map((name) => row(name, " ")).join("\n")}`,
      "labelled rows": ["phase", "x", "abs"].map((name) => `${name};${row(name, ";")}`).join("\n"),
      "pandas' rows": `,${row("n", ",")}\n${["x", "im", "re"].map((name) => `${name},${row(name, ",")}`).join("\n")}`,
      "pandas' numbered rows": ["n", "x", "re", "im"].map((name) => row(name, ",")).join("\n"),
      "R's numbered rows": ["x", "re", "im"].map((name, n) => `"${n + 1}" ${row(name, " ")}`).join("\n"),
      "pandas' decimal commas": each((x) => `${x.toFixed(1).replace(".", ",")};(${sum(x, "", "j")})`),
      "Octave's matrix": octave("M", "matrix", `# rows: 13\n# columns: 3\n${body(" x re im")}`),
      "Octave's variables":
        octave("u", "complex matrix", `# rows: 1\n# columns: 13\n${X.map(pairs).join("")}`) +
        octave("t", "scalar", "0") +
        octave("x", "double_range", "# base, limit, increment\n-3 3 0.5"),
    }),
  )("%s", (_, text) => expectWave(text));

  test("Mathematica leaves out a factor 1 and a part 0", () =>
    expect(parseColumns("0\t1\n1\t-I\n2\t2. + I")).toEqual({ x: [0, 1, 2], re: [1, 0, 2], im: [0, -1, 1] }));

  test("rows may be long", () => {
    const xs = Array.from({ length: 5000 }, (_, n) => n / 1000 - 3);
    expectWave([xs, xs.map(re), xs.map(im)].map((values) => values.join(" ")).join("\n"), im, xs);
  });
});
