import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { equationTexts } from "../../src/formats/typeset/equation-text.ts";
import { Typesetter } from "../../src/formats/typeset/typesetter.ts";
import { solve } from "../../src/node/index.ts";
import { largestGap } from "../support/helpers.ts";

const parsed = (html) => parseHTML(`<main>${html}</main>`).document.querySelector("main");

/** The layout on one line: {a/b} is a fraction, and ^{…} and _{…} are scripts. */
function spelt(node) {
  const parts = [...node.childNodes].map(spelt);
  const [a, b] = parts;
  const layouts = { mfrac: `{${a}/${b}}`, msup: `${a}^{${b}}`, msub: `${a}_{${b}}`, msqrt: `√{${a}}` };
  return node.nodeType === 3 ? node.textContent : (layouts[node.localName] ?? parts.join(""));
}

test.each([
  [{ nonlinearity: "2*s" }, "iu_{t}+u_{xx}+2|u|^{2}u=0"],
  [{ dispersion: "eps/2", nonlinearity: "-s/eps" }, "iu_{t}+{ε/2}u_{xx}−{|u|^{2}/ε}u=0"],
  [{ nonlinearity: "s + s^2", potential: "-1/x", radial: 3 }, "iu_{t}+∇^{2}u+(|u|^{2}+|u|^{4})u+{1/x}u=0"],
  [
    { equation: "-i u_t = 1/2 u_xx - i dx(|u|^2 u) + 1e-3 conj(u)" },
    "−iu_{t}={1/2}u_{xx}−i∂_{x}(|u|^{2}u)+10^{−3}u^{∗}",
  ],
  [{ equation: "u_t = a*2 (-b) u - (u - 1) + exp(-x/2*t)" }, "u_{t}=a⋅2(−b)u−(u−1)+e^{−x/2⋅t}"],
  [{ equation: { A: "i A_z = beta2/2 A_TT" }, variables: { x: "T", t: "z" } }, "iA_{z}={β_{2}/2}A_{TT}"],
])("%j is typeset", (problem, expected) => {
  const typesetter = new Typesetter(problem);
  expect(spelt(parsed(typesetter.equation(typesetter.names.fields[0])))).toBe(expected);
});

test("a fault is marked at its term, or in the text if that cannot be read", () => {
  const marked = (equation, range) =>
    spelt(parsed(new Typesetter({ equation }).equation("u", range)).querySelector("mark"));
  expect(marked("i u_t + q u_xx = 0", [8, 14])).toBe("+qu_{xx}");
  expect(marked("i u_t + (u = 0", [8, 14])).toBe("(u = 0");
});

test.each(["<b>u</b> = 0", 'u_t = "<b>"', "u_t = u <b> 1", "u_t = (u <b> 1)"])("%s stays text", (text) => {
  const typesetter = new Typesetter({ equation: text, variables: { x: text } });
  const html = typesetter.equation("u") + typesetter.definition(text, text, text);
  expect(parsed(html).querySelector("b")).toBeNull();
});

test.each([
  { nonlinearity: "-s^2/(1 + s) + log(s)", potential: "-2 - cos(x)", source: "0.1i" },
  { nonlinearity: "-2^s*s^0.5", dispersion: { re: 1, im: -0.5 }, potential: "x > 1" },
  { nonlinearity: "1/s^2*0.5", dispersion: "-1/2", potential: "1/2*x" },
])("the short form %j is the equation that is written out for it", async (short) => {
  const rest = {
    domain: [0, "2pi"],
    initial: "1 + sin(x)/2",
    cells: 8,
    flux: "ipdg",
    time: { end: 0.01, step: 0.005 },
  };
  const [given, written] = [
    await solve({ ...rest, ...short }),
    await solve({ ...rest, equation: equationTexts(short) }),
  ];
  expect(largestGap(given.solution.coefficients, written.solution.coefficients)).toBeLessThan(1e-12);
});
