/** The arguments of the library as programs may write them. The code behind them sees only what has been checked. */
import type { NumberInput } from "./input.ts";

/**
 * In `const problem = {flux: "ipdg"}` TypeScript forgets the name and keeps `string`, which has to pass. `Text` is what it
 * infers for the names of a call, so a misspelt name that it does know is still an error.
 */
export type WithNames<T, Text> = T extends string
  ? string extends T
    ? T
    : T | (string extends Text ? Text : never)
  : T extends ((...args: never[]) => unknown) | ArrayBufferView | AbortSignal
    ? T
    : { [Key in keyof T]: WithNames<T[Key], Text> };

/** Text may stand for a number, and `false` for a callback, a signal or a checkpoint that is left out. */
type Alternatives<T> = T extends number
  ? string
  : T extends ((...args: never[]) => unknown) | Uint8Array | AbortSignal
    ? false
    : T extends ArrayLike<number>
      ? ArrayLike<NumberInput> | Iterable<NumberInput>
      : never;

type Options<T, Text> = { [Key in keyof T]: WithNames<T[Key], Text> | Alternatives<T[Key]> | null };

export type Public<F> = F extends (first: infer First, ...rest: infer Rest) => infer Result
  ? <Text extends string = never, OptionText extends string = never>(
      first: WithNames<First, Text>,
      ...rest: { [N in keyof Rest]: Options<Rest[N], OptionText> | null }
    ) => Result
  : never;
