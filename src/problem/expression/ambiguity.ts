/**
 * Factors side by side that a reader could take for something other than their product: for a longer exponent, as in
 * e^-2(x - 1), a longer divisor, as in 1/2pi, or an argument, as in u(0). These are refused, with spellings that work.
 */
import { FUNCTIONS } from "./functions.ts";
import { isCondition, isSigned, type Source, SUPERSCRIPT, spanning, type Tree, unsigned } from "./tree.ts";

const isName = ({ kind, text }: Tree, name: string): boolean => kind === "name" && text === name;
const isNumber = ({ kind }: Tree): boolean => kind === "number" || kind === "imaginary";
const isImaginary = (tree: Tree): boolean => tree.kind === "imaginary" || isName(tree, "i");
const hasField = ({ holds }: Tree): boolean => holds === "field";
/** A field or its derivative, by name. */
const isAmplitude = (tree: Tree): boolean => tree.kind === "name" && hasField(tree) && tree.text !== "s";
const baseOf = (tree: Tree): Tree => (tree.kind === "power" ? tree.parts[0] : tree);
const touch = (left: Tree, right: Tree): boolean => left.to === right.from;

/** What a factor ends with: the factor itself, or its last exponent. */
function endOf(tree: Tree): Tree {
  return tree.kind === "power" || tree.kind === "prefix" ? endOf(tree.parts[tree.parts.length - 1]) : tree;
}

/** Whether every term has a field as a factor, as in u + |v|², but not in 1 + |u|². */
function vanishesWithFields(tree: Tree): boolean {
  if (tree.kind === "name") return hasField(tree);
  if (tree.kind === "product") return tree.parts.some(vanishesWithFields);
  return hasField(tree) && (tree.kind === "power" ? [tree.parts[0]] : tree.parts).every(vanishesWithFields);
}

/** Real, and with no variable in a function or a power, as a place or a time is. */
function isCoordinate(tree: Tree): boolean {
  if (isImaginary(tree) || isCondition(tree)) return false;
  return (
    (tree.holds === "constant" || (tree.kind !== "call" && tree.kind !== "power")) && tree.parts.every(isCoordinate)
  );
}

/** x − a or a − x. A weight is more often written 1 + x. */
function isShift({ parts, operators }: Tree): boolean {
  const isVariable = ({ kind, holds }: Tree): boolean => kind === "name" && holds === "variable";
  return parts.some((term, n) => isVariable(unsigned(term)) && (n === 0 || operators[n - 1] === "-"));
}

export function mayBeConjugated(factor: Tree): boolean {
  if (factor.kind === "call") return hasField(factor) && !["abs", "conj", "re", "im"].includes(factor.text);
  return isAmplitude(factor) || (factor.kind === "brackets" && hasField(factor));
}

/** Whether the bracket that begins `right` may be the argument of `left`. */
function mayBeArgument(left: Tree, right: Tree): boolean {
  const bracket = baseOf(right);
  if (!touch(left, right) || bracket.kind !== "brackets" || hasField(bracket)) return false;
  const [inside] = bracket.parts;
  const isSum = inside.kind === "sum";
  // u(0), u(1 + x) and u(x^2), but not u(1 + x^2) or u(x > 0).
  if (isAmplitude(left)) return isCoordinate(inside) || (inside.holds === "variable" && !isSum && !isCondition(inside));
  // (u + v)(0), but not (1 - s)(g/2).
  if (left.kind === "brackets") return hasField(left) && isCoordinate(inside) && unsigned(inside).parts.length === 0;
  // conj(u)(-x) and |u|^2(0).
  if ((hasField(left) || isName(left, "s")) && !isSum) return isCoordinate(inside);
  // conj(u)(x - 1), but not |u|^2(x - 1) or s(x - 1)^2, which are weights.
  const isWeighted = left.kind === "power" || (bracket !== right && left.text !== "conj");
  if (hasField(left)) return !isWeighted && isCoordinate(inside) && isShift(inside);
  // V(x), where V is a parameter. One that hides a function is known to multiply.
  const isParameter = left.kind === "name" && left.holds === "constant" && !["i", "pi"].includes(left.text);
  return isParameter && !FUNCTIONS.has(left.text) && inside.kind === "name" && inside.holds === "variable";
}

/** A number after a value may be an exponent that was lowered in a paste, as in |u|2 and (x + 1)2. */
function mayBeLostExponent(left: Tree, right: Tree): boolean {
  const number = baseOf(right);
  if (!isNumber(number)) return false;
  const end = endOf(left);
  const isDigit = number.text.length === 1;
  if (isNumber(end)) return true;
  return touch(left, right)
    ? isDigit || hasField(end) || number.text[0] === "."
    : isDigit && hasField(end) && !isName(end, "s");
}

/** Whether `next` may belong to the exponent of `power`. `isGroup` says that it begins with a bracket or a bar. */
function mayJoinExponent(power: Tree, next: Tree, isGroup: boolean): boolean {
  if (power.kind !== "power" || power.text === SUPERSCRIPT) return false;
  const [base, exponent] = power.parts;
  if (exponent.kind === "brackets") return false;
  const size = unsigned(exponent);
  const touches = touch(power, next);
  if (isImaginary(size)) return touches || (isName(base, "e") && !isAmplitude(next));
  if (isName(base, "e")) {
    // e^-|x|u ends at the field. A space ends e^-x and e^2, but in e^-a t the rate still lacks its variable.
    if (touches) return exponent.holds === "constant" || !isAmplitude(next);
    const standsAlone = hasField(next) || isName(baseOf(next), "e") || (baseOf(next).kind === "call" && !isGroup);
    return exponent.holds === "constant" && exponent.kind !== "number" && !standsAlone;
  }
  if (!touches) return false;
  // 2^-4(x - 1)^2 may be an exponential too, but 10^-3 and 2^3 are numbers.
  const isPlain = size.kind === "number" && (!isSigned(exponent) || base.text === "10" || hasField(next));
  if (base.kind === "number" && !isPlain) return true;
  // x^2y, but not x^2(1 - x) or |u|^2u.
  return size.kind === "power"
    ? mayJoinExponent(size, next, isGroup)
    : size.parts.length === 0 && !isGroup && !hasField(next);
}

/** A star or a slash ends an exponent, as in e^-x/2. But e^i*x, e^-x^2/2 and e^-t/tau are more often meant otherwise. */
function mayContinueExponent(power: Tree, operator: string, next: Tree): boolean {
  if (power.kind !== "power" || !isName(power.parts[0], "e") || next.from !== power.to + 1) return false;
  const [, exponent] = power.parts;
  if (operator === "*") return isName(unsigned(exponent), "i") && !isAmplitude(next);
  const isScale = next.holds === "constant" && baseOf(next).kind !== "call";
  const isFraction = unsigned(exponent).kind === "name" && isNumber(next);
  return isSigned(exponent) && exponent.holds !== "constant" && isScale && !isFraction;
}

/** Whether `next` may belong to the divisor. `before` are the factors before the slash. */
function mayJoinDivisor(before: Tree[], signed: Tree, next: Tree): boolean {
  const divisor = unsigned(signed);
  const touches = touch(divisor, next);
  const [isBracket, isNextBracket] = [divisor, next].map((factor) => baseOf(factor).kind === "brackets");
  // A divisor in brackets ends at a space, unless another bracket follows.
  if ((isBracket || endOf(divisor).kind === "brackets") && !touches && !isNextBracket) return false;
  if (!hasField(next)) {
    // Nobody divides by x² in 1/2 x^2.
    const isFraction = signed.kind === "number" && endOf(before[before.length - 1]).kind === "number";
    return (
      touches ||
      !(isFraction && next.kind === "power" && next.parts[0].kind === "name" && next.parts[0].holds === "variable")
    );
  }
  // u/2|u| and u/(1 + x^2)(1 + s) may be ratios of fields, but s/(1 + s)u is a rate times the field.
  if (touches && before.some(hasField)) {
    const isLinear = isAmplitude(next) || (next.kind === "call" && (next.text === "conj" || !FUNCTIONS.has(next.text)));
    return !(isLinear && endOf(divisor).parts.length > 0);
  }
  // Nobody divides by u_xx in 1/x u_xx, nor by the bracket in 1/2(1 + s), as one might in 1/(1 + x^2)(1 + s).
  const isPlain = divisor.holds === "constant" && !(isBracket && baseOf(divisor).parts[0].kind === "sum");
  return !vanishesWithFields(next) && !isPlain && (touches || (isBracket && isNextBracket));
}

/** `operators[n]` stands between the factors n and n + 1, and is "" if they are side by side. */
export function checkNeighbours(source: Source, factors: Tree[], operators: string[]): void {
  /** The operation from `start` on surely has `operand`, and may have factor n and those that cling to it too. */
  function refuseReach(what: string, start: Tree, operand: Tree, n: number): never {
    const isAlike = (k: number): boolean =>
      operators[k - 1] === operators[n - 1] &&
      (touch(factors[k - 1], factors[k]) || (baseOf(factors[k]).kind === "name" && !hasField(factors[k])));
    let end = n + 1;
    while (isAlike(end)) end++;
    const rest = factors.slice(n, end).map((factor) => (operators[n - 1] || " ") + source.typed(factor));
    const head = source.typed({ from: start.from, to: operand.from });
    const [sure, tail] = [source.typed(operand), rest.join("")];
    const spellings = `(${head}${sure})${tail} or ${head}(${sure}${tail})`;
    return source.refuse(`the ${what} is ambiguous: write ${spellings}`, spanning(start, factors[end - 1]));
  }

  for (let n = 1; n < factors.length; n++) {
    const [left, right] = [unsigned(factors[n - 1]), factors[n]];
    if (operators[n - 1]) {
      // Whoever writes ** counts on the precedence of a programming language.
      if (mayContinueExponent(left, operators[n - 1], right) && !source.typed(left).includes("**"))
        refuseReach("exponent", left, left.parts[1], n);
      continue;
    }
    if (mayBeLostExponent(left, right)) source.refuse("expected ^ or * before the number", spanning(left, right));
    if (mayJoinExponent(left, right, "(|".includes(source.text[right.from])))
      refuseReach("exponent", left, left.parts[1], n);
    if (operators[n - 2] === "/" && mayJoinDivisor(factors.slice(0, n - 1), factors[n - 1], right))
      refuseReach("quotient", unsigned(factors[0]), factors[n - 1], n);
    if (mayBeArgument(left, right)) {
      const [value, bracket] = [left, right].map((factor) => source.typed(factor));
      source.refuse(`${value} takes no arguments; for a product, write ${value}*${bracket}`, spanning(left, right));
    }
  }
}
