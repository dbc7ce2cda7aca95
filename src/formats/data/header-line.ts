/** One line above the data: the ways to cut it into names, and whether it is meant as a header. */
import { DELIMITERS, filledLength } from "./fields.ts";
import { isPart, roleOf } from "./names.ts";

/** Words of sentences and titles, which no column is called. */
const PROSE_WORDS = `an and are as at by do for from in is my not of on the this to with
  computed created exported generated produced sampled saved written
  case comment condition data date example file header input note output result run sample test title value version
  final first initial new simple some start
  beam bright breather dark equation evolution gaussian ground mode nls nlse packet plane profile pulse schr.e?dinger
  sech simulation soliton state uwdg wave wavepacket excel fortran julia mathematica matlab numpy octave python`;
const PROSE = new RegExp(`^(?:${PROSE_WORDS.replace(/\s+/g, "|")})s?[.:,]?$`, "i");

/** Splits outside quotes and brackets. */
function splitNames(text: string, separator: RegExp): string[] {
  const masked = text.replace(/"[^"]*"|\([^()]*\)|\[[^[\]]*\]/g, (group) => "_".repeat(group.length));
  const names: string[] = [];
  let start = 0;
  for (const { index, 0: found } of masked.matchAll(new RegExp(separator, "g"))) {
    names.push(text.slice(start, index));
    start = index + found.length;
  }
  names.push(text.slice(start));
  const trimmed = names.map((name) => name.trim().replace(/^"(.*)"$/, "$1"));
  return trimmed.slice(0, filledLength(trimmed));
}

function joined(words: readonly string[], belong: (left: string, right: string) => boolean): string[] {
  const names: string[] = [];
  for (const word of words) {
    if (names.length && belong(names[names.length - 1], word)) names[names.length - 1] += ` ${word}`;
    else names.push(word);
  }
  return names;
}

export interface Reading {
  names: string[];
  /** Whether more than single spaces set the names apart. */
  isDelimited: boolean;
}

/** The ways to cut a line into names. Between spaces, "Re u", "u real" and "x [m]" may each be one. */
export function readings(text: string, delimiter: string): Reading[] {
  const marks = [delimiter, ...DELIMITERS].filter((mark) => mark !== " " && (mark !== "|" || mark === delimiter));
  const separators = [...marks.map((mark) => new RegExp(`[${mark}]`)), /\s\|\s/];
  const words = splitNames(text.trim(), /[\s,;]+/);
  const phrases = joined(words, (left, right) => /^(?:[[(^]|(?:parts?|of|squared)$)/i.test(right) || / of$/.test(left));
  const isBarePart = (name: string): boolean => /^\p{L}+(?: part)?(?: \[.*)?$/u.test(name) && isPart(roleOf(name));
  const spaced = [
    words,
    phrases,
    joined(phrases, (left, right) => isBarePart(left) && roleOf(right) === "value"),
    joined(phrases, (left, right) => roleOf(left) === "value" && isBarePart(right)),
    splitNames(text, /,? and |,/),
  ];
  return [
    ...separators.map((separator) => ({ names: splitNames(text, separator), isDelimited: true })),
    { names: splitNames(text.trim(), /\s{2,}/), isDelimited: true },
    ...spaced.map((names) => ({ names, isDelimited: false })),
  ].filter(({ names }) => names.length > 1);
}

export function namesColumn(name: string): boolean {
  const role = roleOf(name);
  return role === "x" || role === "coordinate" || isPart(role);
}

/** Whether the text has a number or a word of prose, outside the names that are understood. */
export function isProse(names: readonly string[]): boolean {
  const words = names.flatMap((name) => (namesColumn(name) ? [] : splitNames(name, /\s+/)));
  // "x number of atoms" names a column, though in the words of prose.
  const namesQuantity = names[0] === "x" && names[1].startsWith(words[0]) && !PROSE.test(words[0]);
  return words.some((word) => (PROSE.test(word) && !namesQuantity) || /^[+-]?\.?\d|=|:$/.test(word));
}

/** Whether names that fit the columns in number are meant for them. In doubt they are, so that none is passed over. */
export function isHeader({ names, isDelimited }: Reading, text: string): boolean {
  if (!/\p{L}/u.test(text)) return false;
  // A sentence has a space after its commas.
  const isList = /\S(?:[,;]|\t)\S/.test(text.replace(/\([^()]*\)|\[[^[\]]*\]/g, "_"));
  if (names.some(namesColumn) && names.every((name) => roleOf(name) !== "unknown")) return true;
  return (isDelimited && (isList || names.some(namesColumn))) || !isProse(names);
}
