/** Random formulas, their values by plain complex arithmetic, and their text in several styles. */
import fc from "fast-check";

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const inverse = ([a, b]) => [a / (a * a + b * b), -b / (a * a + b * b)];
const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
const truth = (holds) => [Number(holds), 0];

/** The places at which formulas are compared, and the parameters. */
export const POINT = { x: 0.83, t: 0.29, a: 0.71, u: [0.6, 0.35], s: 0.6 ** 2 + 0.35 ** 2 };
const CONSTANTS = { pi: Math.PI, e: Math.E, i: [0, 1], "2j": [0, 2] };

const MEANINGS = {
  "+": ([a, b], [c, d]) => [a + c, b + d],
  "-": ([a, b], [c, d]) => [a - c, b - d],
  "*": times,
  "/": (z, w) => times(z, inverse(w)),
  "^": ([a, b], w) => exp(times(w, [Math.log(Math.hypot(a, b)), Math.atan2(b, a)])),
  negative: ([a, b]) => [-a, -b],
  exp,
  cos: ([a, b]) => [Math.cos(a) * Math.cosh(b), -Math.sin(a) * Math.sinh(b)],
  sqrt: ([a]) => [Math.sqrt(a), 0],
  conj: ([a, b]) => [a, -b],
  abs: (z) => [Math.hypot(...z), 0],
  "<": ([a], [b]) => truth(a < b),
  ">=": ([a], [b]) => truth(a >= b),
  and: ([a], [b]) => truth(a !== 0 && b !== 0),
  or: ([a], [b]) => truth(a !== 0 || b !== 0),
  not: ([a]) => truth(a === 0),
};

/** A formula is a word, or an operation and its operands. */
export function valueOfFormula(formula) {
  if (typeof formula !== "string") return MEANINGS[formula[0]](...formula.slice(1).map(valueOfFormula));
  const value = POINT[formula] ?? CONSTANTS[formula] ?? Number(formula);
  return Array.isArray(value) ? value : [value, 0];
}

/** Far from zero and from overflow in every part, so that rounding stays small. */
function isTame(formula) {
  const size = Math.hypot(...valueOfFormula(formula));
  const isTest = typeof formula !== "string" && LEVELS[formula[0]] <= LEVELS["<"];
  return (isTest || (size > 1e-3 && size < 1e3)) && (typeof formula === "string" || formula.slice(1).every(isTame));
}

const LEVELS = { or: 1, and: 2, not: 3, "<": 4, ">=": 4, "+": 5, "-": 5, "*": 6, "/": 6, negative: 7, "^": 8 };
const levelOf = (formula) => (typeof formula === "string" ? 9 : (LEVELS[formula[0]] ?? 9));

/** `names` are those beside x, t and a. */
export function formulas(names, seed, count) {
  const of = (name, ...operands) => fc.tuple(fc.constant(name), ...operands);
  const positive = fc.constantFrom("x", "t", "a", "e", "e", "pi", "2", "10", "0.5", "2e-1");
  const { any } = fc.letrec((tie) => {
    const [any, test] = [tie("any"), tie("test")];
    const compared = fc.oneof(of("+", fc.constant("x"), fc.constantFrom("0.5", "t")), fc.constant("x"));
    const limit = fc.oneof(positive.filter((name) => name !== "x"));
    return {
      test: fc.oneof(
        { maxDepth: 2 },
        fc.oneof(of("<", compared, limit), of(">=", limit, compared)),
        of("not", test),
        of("and", test, test),
        of("or", test, test),
      ),
      any: fc.oneof(
        { maxDepth: 4, depthSize: "xlarge" },
        { arbitrary: fc.oneof(positive, fc.constantFrom("i", "2j", "3", ...names, ...names)), weight: 5 },
        { arbitrary: of("*", any, any), weight: 5 },
        { arbitrary: of("/", any, any), weight: 2 },
        ...["+", "-"].map((name) => of(name, any, any)),
        ...["negative", "exp", "cos", "conj", "abs"].map((name) => of(name, any)),
        of("sqrt", of("abs", any)),
        of("^", any, fc.constantFrom("2", "3", ["negative", "2"])),
        { arbitrary: of("^", positive, any), weight: 2 },
        of("+", any, test),
      ),
    };
  });
  return fc.sample(
    any.filter((formula) => typeof formula !== "string" && isTame(formula)),
    { seed, numRuns: count },
  );
}

/** `sideBySide` gives what stands between two factors, whose texts it is shown. */
export const STYLES = {
  code: { words: {}, sideBySide: () => "*" },
  python: { words: { "^": "**", i: "1j", "/": " / " }, sideBySide: () => " * " },
  bracketed: { words: { "2e-1": "2.0d-1" }, sideBySide: () => " * ", bracketsAll: true },
  paper: {
    words: { pi: "π", "-": " − ", ">=": " ≥ ", "^2": "²", "^3": "³", "^-2": "⁻²", abs: "|" },
    sideBySide: (_, right) => (/^[\d-]/.test(right) ? "·" : " "),
  },
  tight: {
    words: { pi: "π", abs: "|" },
    sideBySide: (left, right) =>
      /^[\d-]/.test(right) ? "*" : /[a-z]\d*$/.test(left) && /^[a-z]/.test(right) ? " " : "",
  },
};

/** With brackets only where the usual precedence needs them. */
export function printed(formula, style) {
  const word = (name, usual = name) => style.words[name] ?? usual;
  if (typeof formula === "string") return word(formula);
  const [name, a, b] = formula;
  const level = levelOf(formula);
  const operand = (inner, least) => {
    const needsBrackets = levelOf(inner) < (style.bracketsAll ? 9 : least);
    return needsBrackets ? `(${printed(inner, style)})` : printed(inner, style);
  };
  if (name === "negative") return `-${operand(a, level)}`;
  if (name === "not") return `not ${operand(a, level)}`;
  if (b === undefined) {
    const inside = printed(a, style);
    return word(name) === "|" && !inside.includes("|") ? `|${inside}|` : `${name}(${inside})`;
  }
  if (name === "^") {
    const exponent = operand(b, LEVELS.negative);
    return operand(a, 9) + word(`^${exponent}`, word("^") + exponent);
  }
  const [left, right] = [operand(a, level), operand(b, level + 1)];
  return left + (name === "*" ? style.sideBySide(left, right) : word(name, name === "/" ? "/" : ` ${name} `)) + right;
}
