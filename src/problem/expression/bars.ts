/** Which bars open a modulus and which close one. */

export interface Bar {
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

/** Whether each bar opens. Where grammar leaves a choice, spaces decide: `|a| b |c|` is clear, and `|a|b|c|` is not. */
export function pairBars(bars: readonly Bar[]): boolean[] | "unpaired" | "ambiguous" {
  const all = readings(bars, false);
  if (all.length < 2) return all[0] ?? "unpaired";
  const spaced = readings(bars, true);
  return spaced.length === 1 ? spaced[0] : "ambiguous";
}
