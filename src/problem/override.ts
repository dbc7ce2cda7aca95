import { InputError } from "../errors.ts";
import type { FluxName, ProblemInput } from "./input.ts";
import { NAMED_FLUXES } from "./problem.ts";
import { checkShape, isMapping } from "./schema.ts";

/** A name that stands for a mapping, written out so that one of its keys can change. */
function expanded(key: string, value: unknown): unknown {
  if (key === "flux" && typeof value === "string") {
    checkShape({ domain: [0, 1], flux: value });
    return NAMED_FLUXES[value as FluxName];
  }
  return key === "boundary" && ["dirichlet", "neumann", "open"].includes(value as string)
    ? { left: value, right: value }
    : value;
}

function replaced(parent: unknown, [key, ...rest]: string[], value: unknown, path: string): unknown {
  const child = (old: unknown): unknown => (rest.length ? replaced(expanded(key, old), rest, value, path) : value);
  if (Array.isArray(parent)) {
    if (!/^\d+$/.test(key) || Number(key) >= parent.length)
      throw new InputError(path, `expected an index below ${parent.length}`);
    return parent.map((item, index) => (index === Number(key) ? child(item) : item));
  }
  const entries = new Map(isMapping(parent) ? Object.entries(parent) : []);
  entries.set(key, child(entries.get(key)));
  return Object.fromEntries([...entries].filter(([, entry]) => entry !== undefined));
}

/** The dotted key that a name stands for: a parameter or a definition may be named alone. */
export function fullKey(problem: ProblemInput, name: string): string {
  const key = (["parameters", "definitions"] as const).find((each) => {
    const named = problem?.[each];
    return isMapping(named) && Object.hasOwn(named, name);
  });
  return key ? `${key}.${name}` : name;
}

/** A copy of the problem with one dotted key set, or removed if the value is undefined. */
export function withKey(problem: ProblemInput, key: string, value: unknown): ProblemInput {
  return replaced(problem, key.split("."), value, key) as ProblemInput;
}

/** The problem with zero for its data. `exact` stands in for them, since any field may have that, and only some `initial`. */
export function withoutData({ initial: _, manufactured: __, ...problem }: ProblemInput): ProblemInput {
  const { equation } = problem;
  return {
    ...problem,
    exact: isMapping(equation) ? Object.fromEntries(Object.keys(equation).map((name) => [name, 0])) : 0,
  };
}
