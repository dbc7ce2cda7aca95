import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { equationTexts } from "../../src/formats/typeset/equation-text.ts";
import { asMathematics } from "../../src/formats/typeset/latex-formula.ts";
import { Typesetter } from "../../src/formats/typeset/typesetter.ts";
import { solve } from "../../src/node/index.ts";
import { SEED } from "../support/arbitraries.ts";
import { formulas, printed, STYLES, valueOfFormula } from "../support/formulas.ts";
import { largestGap } from "../support/helpers.ts";
import { expectNear, PLACES, valueOfEquation } from "../support/reading.ts";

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
  [{ equation: "u_t = exp(i*x)^2 + 2e3^x + integral(s)^2" }, "u_{t}=(e^{ix})^{2}+(2×10^{3})^{x}+(∫sdx)^{2}"],
  [{ equation: { A: "i A_z = beta2/2 A_TT" }, variables: { x: "T", t: "z" } }, "iA_{z}={β_{2}/2}A_{TT}"],
])("%j is typeset", (problem, expected) => {
  const typesetter = new Typesetter(problem);
  expect(spelt(parsed(typesetter.equation(typesetter.names.fields[0])))).toBe(expected);
});

/**
 * What the eye sees, as text to parse. A row is invisible, so a script goes to the last piece of its base. Factors side
 * by side stay so after a slash, where the parser would object, and elsewhere they get a star.
 */
function seen(node) {
  if (node.nodeType === 3) return node.textContent;
  const parts = [...node.childNodes].map(seen);
  const [a, b] = parts;
  if (node.localName === "mspace") return " ";
  if (node.localName === "mfrac") return `((${a})/(${b}))`;
  if (node.localName === "msqrt") return `sqrt(${a})`;
  if (node.localName === "msup") return b === "∗" ? `conj(${a})` : `${a}^(${b})`;
  if (node.localName === "mo" && /^[a-z]/.test(a)) return `\t${a}\t`;
  return a === "|" && parts.length === 3 ? `abs(${b})` : parts.join("");
}

function valueAsSeen(text) {
  let depth = 0;
  const isDividing = [false];
  const explicit = text.replace(/./gs, (sign) => {
    if (sign === "(") isDividing[++depth] = false;
    if (sign === ")") depth--;
    if (" ×".includes(sign)) expect(isDividing[depth], `a divisor runs on in ${text}`).toBe(false);
    if (/[-−+⋅/<≥\t]/.test(sign)) isDividing[depth] = sign === "/";
    return sign === " " ? "⋅" : sign;
  });
  return PLACES.observable(explicit.replaceAll("⋅", " * ").replaceAll("/", " / "));
}

test("a random formula keeps its value when it is typeset", () => {
  const typesetter = new Typesetter({ parameters: { a: 1 } });
  for (const formula of formulas(["s", "u"], SEED, 200)) {
    const text = printed(formula, STYLES.python);
    const shown = seen(parsed(typesetter.formula(text)));
    expectNear(valueAsSeen(shown), valueOfFormula(formula), `${text} as ${shown}`);
  }
});

test("a random formula keeps its value in LaTeX", () => {
  const rules = [
    [/\\mathop\{\\textrm\{(\w+)\}\}/g, "$1"],
    [/\^\{/g, "^("],
    [/\\sqrt\{/g, "sqrt("],
    [/ /g, ""],
    [/\\,|\\times/g, " "],
    [/\\cdot/g, "⋅"],
    [/\\ge/g, "≥"],
    [/\\l(and|or|not)/g, "\t$1\t"],
    [/\\/g, ""],
  ];
  for (const formula of formulas(["s", "u"], SEED, 200)) {
    const text = printed(formula, STYLES.python).replaceAll("abs(", "cabs(");
    const plain = rules.reduce((latex, [from, to]) => latex.replace(from, to), asMathematics(text).latex);
    // Braces are invisible, but those of a script or a root group what is in them.
    const open = [];
    const shown = plain.replace(/\^\(|sqrt\(|[{}]/g, (mark) => {
      if (mark === "}") return open.pop();
      open.push(mark === "{" ? "" : ")");
      return mark === "{" ? "" : mark;
    });
    expectNear(valueAsSeen(shown.replaceAll("cabs", "abs")), valueOfFormula(formula), `${text} as ${shown}`);
  }
});

test("a random nonlinearity is the equation that is written out for it", () => {
  for (const formula of formulas(["s"], SEED, 150)) {
    for (const style of [STYLES.code, STYLES.tight]) {
      const nonlinearity = printed(formula, style);
      try {
        PLACES.expression(nonlinearity);
      } catch {
        continue;
      }
      const { u } = equationTexts({ nonlinearity, dispersion: 0 });
      expectNear(valueOfEquation(u), valueOfFormula(["*", formula, "u"]), `${nonlinearity} as ${u}`);
    }
  }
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
