/** The base of every failure that uwdg reports. `code` is stable; the message is for people. */
export class UwdgError extends Error {
  override name = "UwdgError";
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export type InputCode =
  | "invalid-value"
  | "missing-key"
  | "unknown-key"
  | "invalid-expression"
  | "limit-exceeded"
  | "unstable-flux"
  | "no-projection"
  | "not-conserved"
  | "invalid-file"
  | "damaged-checkpoint"
  | "checkpoint-mismatch"
  | "output-conflict";

/** Bad input. `path` is the dotted key at fault, or "" for the input as a whole. */
export class InputError extends UwdgError {
  override name = "InputError";
  readonly path: string;
  /** The message without the path. */
  readonly reason: string;
  /** In an equation, the characters at fault: from the first index up to the second. */
  declare readonly range?: readonly [number, number];

  constructor(path: string, reason: string, code: InputCode = "invalid-value", range?: readonly [number, number]) {
    super(code, path ? `${path}: ${reason}` : reason);
    this.path = path;
    this.reason = reason;
    if (range) this.range = range;
  }
}

/** The signal given to `solve` or `converge` was aborted; its reason is the `cause`. */
export class AbortError extends UwdgError {
  override name = "AbortError";

  constructor(signal: AbortSignal) {
    super("aborted", "the run was interrupted", { cause: signal.reason });
  }
}

export interface Warning {
  code: string;
  message: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A number for a message. */
export function brief(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}
