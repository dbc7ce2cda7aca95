/** Which columns or arrays belong to the field that is being read, in a file that may hold several. */
import type { WantedField } from "../../platform.ts";
import { quoted } from "../../problem/suggest.ts";
import { isBarePart, isPart, type Meaning, meaningOf } from "./names.ts";
import { refuse } from "./refuse.ts";

/** The short form's. */
export const ONLY_U: WantedField = { name: "u", all: ["u"], sharesFile: false };

/** What a name such as v, v_re, Im(v) or |v| would mean with u in the place of this field, if it is of that field. */
function meaningFor(field: string, name: string, inAnyCase = false): Meaning | undefined {
  const escaped = field.replace(/[^\p{L}\p{N}]/gu, ".");
  const asWord = new RegExp(String.raw`(?<![\p{L}\p{N}])${escaped}(?![\p{L}\p{N}])`, inAnyCase ? "iu" : "u");
  const meaning = asWord.test(name) ? meaningOf(name.replace(asWord, "u")) : undefined;
  return meaning?.of === "u" && (meaning.role === "value" || isPart(meaning.role)) ? meaning : undefined;
}

/** The function whose values a column may hold. A short name such as v or E2 is taken for one. */
function functionOf({ role, of, word }: Meaning): string[] {
  if (role === "unknown") return /^\p{L}\d?$/u.test(word) ? [word] : [];
  if (role === "density" && /^(?!abs|mod|norm).*2$/.test(word)) return [word];
  return role === "value" || isPart(role) ? [of] : [];
}

export interface Meanings {
  each: (Meaning & { isOwn?: boolean })[];
  /** Whether any name is that of the field. */
  isNamed: boolean;
}

/**
 * The wanted field takes the place of u, and other functions are set aside. A file that does not name it may hold one
 * function under any name. If it holds more, the answer is why none can be chosen.
 */
export function meaningsOf(names: readonly string[], { name: wanted, all }: WantedField): Meanings | string {
  const plain = names.map(meaningOf);
  if (wanted === "u" && all.length === 1) return { each: plain, isNamed: false };
  // A spreadsheet may have changed the case. But fields may differ by no more than that, and V is the potential.
  const hasTwin = all.some((field) => field !== wanted && field.toLowerCase() === wanted.toLowerCase());
  const inAnyCase = !hasTwin && !names.some((name) => meaningFor(wanted, name));
  const own = names.map((name, n) => meaningFor(wanted, name, inAnyCase && plain[n].role !== "other"));
  const isNamed = own.some(Boolean);
  if (!isNamed)
    return new Set(plain.flatMap(functionOf)).size > 1
      ? `${quoted(names.join(", "))} may be several fields, and none is called ${wanted}; ${adviceFor(wanted)}`
      : { each: plain, isNamed };
  const aside = (meaning: Meaning, name: string): Meaning => {
    if (all.some((field) => meaningFor(field, name, inAnyCase))) return { ...meaning, role: "other" };
    // What belongs to no field of the problem might still be the imaginary part of a real column.
    const isForeign = meaning.role === "value" || (isPart(meaning.role) && !isBarePart(meaning.word));
    return isForeign ? { ...meaning, role: "unknown" } : meaning;
  };
  return { each: plain.map((meaning, n) => (own[n] ? { ...own[n], isOwn: true } : aside(meaning, names[n]))), isNamed };
}

export function adviceFor(field: string): string {
  return `name its values ${field}, or ${field}_re and ${field}_im`;
}

export function refuseUnnamed({ name }: WantedField): never {
  return refuse(
    `is given for all fields, but has none called ${name}; ${adviceFor(name)}, or give each field its own file`,
  );
}
