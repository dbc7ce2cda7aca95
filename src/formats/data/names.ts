/** What the name of a column, or of an array, says that it holds. */

export type Part = "re" | "im" | "modulus" | "density" | "phase";

export type Role =
  | Part
  | "x"
  /** Stands for x where nothing is called x. */
  | "coordinate"
  /** u itself, real or complex. */
  | "value"
  | "index"
  /** Known to be neither x nor a part of u. */
  | "other"
  | "unknown";

export interface Meaning {
  role: Role;
  /** The name in lower case, without punctuation or unit. */
  word: string;
  /** The function that this is, or is a part of: "u" for u, ψ and none, and else its name. */
  of: string;
  /** Radians per unit of a phase. */
  scale: number;
}

const STAGE = "(?:[013-9hjn]|init|initial|final|num|numerical|values?)?";
const U = `(?:init|initial)?(?:u|psi|ψ|wavefunction|wf)${STAGE}`;
const GENERIC =
  "values?|val|data|field|wave|envelope|profile|signal|solution|sol|init|initial|ic|initialdata|initialvalues?";
const FIELD = `(?:${U}|(?:[aefqwy]|phi|φ|ϕ)${STAGE}|(?:u|psi)(?:exact|ref)|${GENERIC})`;

const PARTS: Record<Part, string> = {
  re: "(?:re|real|realteil)(?:parts?)?",
  im: "(?:im|imag|aimag|imaginary|imagin[aä]e?rteil)(?:parts?)?",
  density: "(?:(?:probability|prob)?(?:density|dens)|probability|prob|intensity|power|rho|ρ|(?:abs|mod|norm)(?:2|sq))",
  modulus: "(?:abs|absolute(?:value)?|modulus|mod|magnitude|mag|amplitude|ampl?)",
  phase: "(?:phase(?:angle)?|arg|argument|angle)",
};

function whole(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`, "u");
}

const BARE_PART = whole(Object.values(PARTS).join("|"));
const IS_U = whole(U);
const WHOLE_NAMES: readonly [Role, RegExp][] = [
  ["x", whole("(?:x|pos|position)(?:x|[0jns]|grid|coord|coordinate|axis|pos|position|vals?|values?|points?)?")],
  ["coordinate", whole("[rtz]|tau|τ|xi|ξ|zeta|time|grid|coord|coordinate|distance|location|space")],
  ["value", whole(FIELD)],
  ["density", whole(`${FIELD}(?:2|sq|squared)`)],
  ["index", whole("|[ijn]|idx|id|index|row|no|nr|unnamed0")],
  ["other", whole("potential|pot|vx|weights?|type|k|kx|wavenumber|omega|ω|freq|frequency")],
];
/** Transforms and derivatives of u, and the potential. */
const NOT_THE_FIELD = /hat|fft|fourier|spec|conj|deriv|potential|err|^d.*d[xt]$|^(?:u|psi)(?:k|x+|t)$/;

const PART_PATTERNS = (Object.keys(PARTS) as Part[]).map((part) => {
  const suffix = PARTS[part] + ({ re: "|r", im: "|i" }[part as string] ?? "");
  return {
    part,
    ofField: whole(`${PARTS[part]}(?:of)?(${FIELD})?|(${FIELD})(?:${suffix})`),
    ofAny: whole(`${PARTS[part]} (?:part )?(?:of )?(\\p{L}.*)|(\\p{L}.*) ${PARTS[part]}(?: part)?`),
  };
});

const DEGREES = /[\s_.([/]*(?:in )?(?:(?<!\p{L})deg(?:rees?)?|°)[)\]]?\.?$/u;
const RADIANS = /[\s_.([/]+(?:in )?rad(?:ians?)?[)\]]?\.?$/;
const UNIT = /\s+\(([^()]*)\)$|\s*\[([^[\]]*)\]$|(?<=^\p{L})\((\p{L}{1,2})\)$/u;

/** Words between spaces, with |u| and u² spelt out. */
function spelledOut(name: string): string {
  return name
    .replace(/^(["'])(.*)\1$/, "$2")
    .replace(/\\(?:mathrm|operatorname|text)|[\\$]|\bnp\./g, "")
    .replace(/ℜ/g, "re ")
    .replace(/ℑ/g, "im ")
    .replace(/₀/g, "0")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/(?<=\S)[([] *[xzt](?: *,[^()[\]]*)?[)\]]/g, "")
    .replace(/\|([^|]+)\|/, "abs($1)")
    .trim();
}

export function meaningOf(name: string): Meaning {
  const spelt = spelledOut(name.slice(0, 200));
  const scale = DEGREES.test(spelt) ? Math.PI / 180 : 1;
  let text = spelt.replace(DEGREES, "").replace(RADIANS, "");
  const unit = UNIT.exec(text)?.slice(1).join("");
  const isUnit = unit !== undefined && !whole(FIELD).test(unit);
  if (isUnit) text = text.replace(UNIT, "");
  text = text.replace(/(?:\^|\*\*) *\{?2\}?|²/, " squared");

  const words = text.match(/[\p{L}\d]+/gu)?.join(" ") ?? "";
  const word = words.replaceAll(" ", "");
  const meaning = (role: Role, of = "u"): Meaning => ({ role, word, of: IS_U.test(of) ? "u" : of, scale });
  // A sign, a factor or a logarithmic unit changes what a name means.
  if (/^-|:$|[^\p{L}\d\s_.:()[\]{}#-]/u.test(text) || (isUnit && /\bd ?bm?\b|\d{2}|e-?\d/.test(unit)))
    return meaning("unknown");
  if (/^V(?:\(x\))?$/.test(name)) return meaning("other");

  const [role] = WHOLE_NAMES.find(([, pattern]) => pattern.test(word)) ?? [];
  if (role) return meaning(role, role === "value" ? word : "u");
  const base = words.replace(/^squared | ?(?:squared|sq|(?<=^(?:abs|mod).*[ \p{L}])2)$/u, "");
  for (const { part, ofField, ofAny } of PART_PATTERNS) {
    const match = ofField.exec(base.replaceAll(" ", "")) ?? ofAny.exec(base);
    if (!match) continue;
    const of = (match[1] ?? match[2] ?? "u").replaceAll(" ", "");
    if (NOT_THE_FIELD.test(of) || /\(V\)/.test(name.replace(/\s\(V\)/, ""))) return meaning("other");
    if (base !== words) return part === "modulus" ? meaning("density", of) : meaning("unknown");
    // A phase in turns or in multiples of π must not pass for one in radians.
    return part === "phase" && isUnit ? meaning("unknown") : meaning(part, of);
  }
  return meaning(NOT_THE_FIELD.test(word) ? "other" : "unknown");
}

export function roleOf(name: string): Role {
  return meaningOf(name).role;
}

export function isPart(role: Role): role is Part {
  return role in PARTS;
}

/** Such as "im" or "phase", which do not say of what. */
export function isBarePart(word: string): boolean {
  return BARE_PART.test(word);
}

/** Names that only count the columns: 0, 1, 2 or V1, V2, V3. */
export function areNumbered(names: readonly string[]): boolean {
  const matches = names.map((name) => /^(\D*)(\d+)$/.exec(name));
  const start = Number(matches[0]?.[2]);
  return start <= 1 && matches.every((match, n) => match?.[1] === matches[0]?.[1] && Number(match?.[2]) === start + n);
}
