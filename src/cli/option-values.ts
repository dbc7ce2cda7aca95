/** The values of options: numbers, and lists such as --cells 40,80. */
import { realConstant } from "../problem/expression/compile.ts";

/** Commas inside brackets belong to an expression. Plain numbers become numbers; the rest stays text. */
export function splitList(text: string): (number | string)[] {
  const items = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (character === "," && depth === 0) items.push("");
    else items[items.length - 1] += character;
  }
  return items.map((item) =>
    /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(item) && Number.isFinite(Number(item)) ? Number(item) : item.trim(),
  );
}

/** The values of a repeatable option, each a list of constant expressions. */
export function numberList(texts: readonly string[] | undefined, option: string): number[] | undefined {
  return texts?.flatMap(splitList).map((item) => realConstant(item, option, new Map()));
}

export function numberOption(text: string | undefined, option: string): number | undefined {
  return text === undefined ? undefined : realConstant(text, option, new Map());
}
