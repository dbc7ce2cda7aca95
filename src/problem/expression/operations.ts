/** What each operation of an expression gives for numbers, and what it does to signs. */
import { Op } from "../../../assembly/abi.ts";
import { erf, erfc } from "../../../assembly/expression/error-function.ts";

export const NEVER_NEGATIVE = [Op.Abs, Op.Less, Op.Equal, Op.Sqrt, Op.Exp, Op.Sech, Op.Cosh, Op.Hypot, Op.Erfc];
/** These are not negative if no operand is. */
export const KEEP_SIGN = [Op.Add, Op.Mul, Op.Div, Op.Min, Op.Floor, Op.Sinh, Op.Tanh, Op.Asinh, Op.Erf];

/** NaN for a call of JavaScript, which its caller makes. */
export function compute(op: Op, a: number, b = 0, c = 0): number {
  switch (op) {
    case Op.Add:
      return a + b;
    case Op.Sub:
      return a - b;
    case Op.Mul:
      return a * b;
    case Op.Div:
      return a / b;
    case Op.Neg:
      return -a;
    case Op.Abs:
      return Math.abs(a);
    case Op.Min:
      return Math.min(a, b);
    case Op.Max:
      return Math.max(a, b);
    case Op.Floor:
      return Math.floor(a);
    case Op.Less:
      return a < b ? 1 : 0;
    case Op.Equal:
      return a === b ? 1 : 0;
    case Op.Select:
      return a !== 0 ? b : c;
    case Op.Sqrt:
      return Math.sqrt(a);
    case Op.Exp:
      return Math.exp(a);
    case Op.Log:
      return Math.log(a);
    case Op.Sech:
      return 1 / Math.cosh(a);
    case Op.Sin:
      return Math.sin(a);
    case Op.Cos:
      return Math.cos(a);
    case Op.Sinh:
      return Math.sinh(a);
    case Op.Cosh:
      return Math.cosh(a);
    case Op.Tanh:
      return Math.tanh(a);
    case Op.Asinh:
      return Math.asinh(a);
    case Op.Atan2:
      return Math.atan2(a, b);
    case Op.Hypot:
      return modulus(a, b);
    case Op.Erf:
      return erf(a);
    case Op.Erfc:
      return erfc(a);
    default:
      return NaN;
  }
}

/** Math.hypot, which is slow, only where the squares leave the range of doubles. */
export function modulus(a: number, b: number): number {
  if (b === 0) return Math.abs(a);
  const square = a * a + b * b;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a, b);
}
