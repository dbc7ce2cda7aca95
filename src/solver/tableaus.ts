import type { MethodName } from "../problem/input.ts";
import tableaus from "./tableaus.json" with { type: "json" };

export interface Butcher {
  /** The lower triangle by rows; the implicit one has its diagonal. */
  a: number[][];
  b: number[];
  /** Weights of one order less. */
  embedded: number[] | null;
}

/** An IMEX pair whose first stage is explicit and whose other stages share one diagonal entry γ. */
export interface Tableau {
  title: string;
  source: string;
  order: number;
  c: number[];
  explicit: Butcher;
  implicit: Butcher;
}

export const TABLEAUS: Record<MethodName, Tableau> = tableaus;
