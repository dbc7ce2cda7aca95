/** The arguments of the library as programs may write them. The code behind them sees only what has been checked. */
import type {
  BoundaryInput,
  ByField,
  ExpressionInput,
  InitialInput,
  NoiseInput,
  NumberInput,
  ObservableInput,
  ProblemInput,
} from "./input.ts";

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

export type Options<T, Text> = { [Key in keyof T]: WithNames<T[Key], Text> | Alternatives<T[Key]> | null };

export type Public<F> = F extends (first: infer First, ...rest: infer Rest) => infer Result
  ? <Text extends string = never, OptionText extends string = never>(
      first: WithNames<First, Text>,
      ...rest: { [N in keyof Rest]: Options<Rest[N], OptionText> | null }
    ) => Result
  : never;

/** What a type must accept from older programs without it, and yet give to newer ones that read it. */
// biome-ignore lint/suspicious/noExplicitAny: no other type can be both missing and of use
type Unchecked = any;

/**
 * Its entries are checked as they are written, and unchecked as they are read. So a program that knows nothing of fields can
 * still narrow a key, as in `"file" in initial && initial.file.length`.
 */
type Entries<Value> = ByField<Value> & ByField<Unchecked>;

export interface Problem extends Omit<ProblemInput, "initial" | "noise" | "exact" | "boundary" | "observables"> {
  observables?: Entries<ObservableInput>;
  initial?: InitialInput | Entries<InitialInput>;
  noise?: NoiseInput | Entries<NoiseInput>;
  exact?: ExpressionInput | Entries<ExpressionInput>;
  boundary?: BoundaryInput | Entries<BoundaryInput>;
}

/**
 * uwdg always gives `attempt` and `fields`, but a program that makes a value of its own need not. Neither may be read as
 * undefined, so `fields` is a pattern of keys, which keeps its type.
 */
export type OptionalAttempt<T> = Omit<T, "attempt"> & { attempt?: Unchecked };
export type OptionalFields<T extends { fields: unknown }> = Omit<T, "fields"> & {
  [fields: `fields${string}`]: T["fields"];
};

/** The type of the key `equation` where nothing is known of it, as in a plain `Problem`. */
export type AnyEquation = string | ByField<string>;

/** A problem from which TypeScript infers the type of `equation`. Without that key, it is `never`. */
export type ProblemWith<Equation, Text> = WithNames<ProblemInput, Text> & { equation?: Equation };

export type FieldOf<Equation> = [Equation] extends [string]
  ? "u"
  : AnyEquation extends Equation
    ? string
    : Equation extends string
      ? "u"
      : keyof Equation & string;

/** Only an `equation` can lack an energy. Programs that predate that key use the plain `Problem`, and count on a number. */
export type EnergyOf<Equation> = [Equation] extends [never]
  ? number
  : AnyEquation extends Equation
    ? number
    : number | null;
