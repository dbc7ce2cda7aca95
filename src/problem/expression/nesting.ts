/** Pairs the brackets and the bars of a formula. A bar looks the same whether it opens or closes, so that takes a search. */
import { type Token, tokensOf } from "./tokens.ts";
import { type Source, spanning } from "./tree.ts";

export interface NestedToken extends Token {
  /** How many brackets and bars are around it. Those of a pair are outside it. */
  depth: number;
}

/** The texts of bars, once they are paired. */
export const [OPENING_BAR, CLOSING_BAR] = ["|(", ")|"];

const SYMBOLS = new Set("+ - * / ^ % ( ) | , = < > <= >= == != and or not".split(" "));

interface Bar {
  /** It follows a value. After another bar, it does so if that one closes. */
  mayClose: boolean;
  followsBar: boolean;
  /** A value can start after it. */
  mayOpen: boolean;
  hasSpaceBefore: boolean;
  hasSpaceAfter: boolean;
}

const DEEPEST = 4;

interface Reading {
  opens: boolean[];
  depth: number;
}

/** Two readings at most: that is enough to tell none from one, and one from several. */
function readings(bars: readonly Bar[], heedsSpaces: boolean): boolean[][] {
  let partial: Reading[] = [{ opens: [], depth: 0 }];
  for (const { mayClose, followsBar, mayOpen, hasSpaceBefore, hasSpaceAfter } of bars) {
    const next: Reading[] = [];
    for (const { opens, depth } of partial) {
      for (const open of [true, false]) {
        const fits = open ? mayOpen && depth < DEEPEST : depth > 0 && (followsBar ? !opens.at(-1) : mayClose);
        const facesAway = hasSpaceBefore !== hasSpaceAfter && open === hasSpaceAfter;
        const reached = depth + (open ? 1 : -1);
        const alike = next.filter((other) => other.depth === reached && other.opens.at(-1) === open);
        if (fits && !(heedsSpaces && facesAway) && alike.length < 2)
          next.push({ opens: [...opens, open], depth: reached });
      }
    }
    partial = next;
  }
  return partial.filter(({ depth }) => depth === 0).map(({ opens }) => opens);
}

export function startsValue(token?: Token): boolean {
  return token?.kind === "number" || token?.kind === "name" || token?.text === "(" || token?.text === OPENING_BAR;
}

export function isSign(token?: Token): boolean {
  return token?.kind === "symbol" && (token.text === "+" || token.text === "-");
}

/**
 * Renames the bars at these places, which lie in one bracket. Where grammar leaves a choice, spaces decide: `|a| b |c|`
 * is clear, and `|a|b|c|` is not.
 */
function pairBars(source: Source, tokens: Token[], places: number[]): void {
  if (places.length === 0) return;
  const bars = places.map((n): Bar => {
    const [before, bar, after] = [tokens[n - 1], tokens[n], tokens[n + 1]];
    return {
      mayClose: !!before && (before.kind !== "symbol" || before.text === ")"),
      followsBar: before?.text === "|",
      mayOpen: startsValue(after) || isSign(after) || after?.text === "|",
      hasSpaceBefore: before?.to !== bar.from,
      hasSpaceAfter: after?.from !== bar.to,
    };
  });
  const all = readings(bars, false);
  const [opens, other] = all.length < 2 ? all : readings(bars, true);
  if (!opens || other) {
    const span = spanning(tokens[places[0]], tokens[places[places.length - 1]]);
    source.refuse(`the bars ${all.length ? "can be read in two ways" : "do not pair up"}: write abs(…)`, span);
  }
  for (const [n, place] of places.entries()) tokens[place].text = opens[n] ? OPENING_BAR : CLOSING_BAR;
}

/** The tokens of a text in which every symbol is known, and every bracket and bar has its partner. */
export function nestedTokens(source: Source): NestedToken[] {
  const tokens = tokensOf(source.text);
  const stray = tokens.find(({ kind, text }) => kind === "symbol" && !SYMBOLS.has(text));
  if (stray) source.refuseSymbol(stray);

  const levels = [{ from: 0, bars: [] as number[] }];
  for (const [n, { text, from, to }] of tokens.entries()) {
    const { bars } = levels[levels.length - 1];
    if (text === "|") bars.push(n);
    if (text === "(") levels.push({ from, bars: [] });
    if (text !== ")") continue;
    if (levels.length === 1) source.refuse("a parenthesis is closed that was not opened", { from: 0, to });
    levels.pop();
    pairBars(source, tokens, bars);
  }
  if (levels[1]) source.refuse("a parenthesis is not closed", { from: levels[1].from, to: source.text.length });
  pairBars(source, tokens, levels[0].bars);

  let level = 0;
  return tokens.map(({ kind, text, from, to }) => {
    if (text === ")" || text === CLOSING_BAR) level--;
    return { kind, text, from, to, depth: text === "(" || text === OPENING_BAR ? level++ : level };
  });
}
