/** Other forms of a refused system, for its error message. They change the keys beside it, so none is solved in its place. */
import { NAME, namesIn, withTokens } from "../expression/tokens.ts";
import type { Names } from "./names.ts";
import type { EquationContext } from "./system.ts";

export interface Rewrite {
  texts: Record<string, string>;
  context: EquationContext;
  advice: string;
}

/** With dx(u), dt(u_x) and laplacian(u) as u_x, u_xt and u_xx, for one field. */
function withSubscripts(source: string, field: string, names: Names): string {
  const [dx, dt, laplacian] = names.functions;
  const suffixes = { [dx]: names.x, [dt]: names.t, [laplacian]: names.x + names.x };
  const call = new RegExp(String.raw`(${NAME})\s*\(\s*(${NAME})\s*\)`, "gu");
  const shorter = source.replace(call, (typed, name: string, argument: string) =>
    Object.hasOwn(suffixes, name) && names.derivative(argument, [field])
      ? `${argument}${argument === field ? "_" : ""}${suffixes[name]}`
      : typed,
  );
  return shorter === source ? source : withSubscripts(shorter, field, names);
}

/**
 * With v = u_t, u_tt is v_t and u_xxt is v_xx. The equation is then that of v, which may not hold u_xx. So the second
 * rewrite also has w = u_x, which evolves by w_t = v_x.
 */
function withRateAsField(
  texts: Record<string, string>,
  field: string,
  names: Names,
  context: EquationContext,
): Rewrite[] {
  const { x, t } = names;
  const taken = new Set([
    x,
    t,
    ...names.fields,
    ...context.parameters.keys(),
    ...(context.parameters.definitions?.keys() ?? []),
  ]);
  const [v, w] = [..."vwpqyz", `${field}1`, `${field}2`].filter((name) => !taken.has(name));
  const source = withSubscripts(texts[field], field, names);
  const derivative = (stem: string, inSpace: number, inTime: number): string =>
    inSpace + inTime ? `${stem}_${x.repeat(inSpace)}${t.repeat(inTime)}` : stem;
  const rewrite = (hasSlope: boolean): Rewrite => {
    const own = withTokens(source, ({ text }) => {
      const { inSpace = 0, inTime = 0 } = names.derivative(text, [field]) ?? {};
      if (inTime) return derivative(v, inSpace, inTime - 1);
      return hasSlope && inSpace ? derivative(w, inSpace - 1, 0) : undefined;
    });
    const all = {
      ...texts,
      [field]: `${field}_${t} = ${v}`,
      [v]: own,
      ...(hasSlope && { [w]: `${w}_${t} = ${v}_${x}` }),
    };
    const evolves = namesIn(own).some((name) => names.derivative(name, [v])?.inTime);
    const data = [evolves && `${v} = ${field}_${t}`, hasSlope && `${w} = ${field}_${x}`].filter(Boolean);
    const mapping = Object.entries(all).map(([name, text]) => `${name}: ${JSON.stringify(text)}`);
    const advice =
      `write equation: {${mapping.join(", ")}}` +
      (data.length ? `, with initial data for ${data.join(" and ")}` : "") +
      (hasSlope && !context.periodic ? ", on a periodic domain" : "");
    return { texts: all, context, advice };
  };
  return context.radial ? [rewrite(false)] : [rewrite(false), rewrite(true)];
}

/** Fields that drive each other along x, as an atom's polarisation and inversion do, can evolve along it. */
function withVariablesExchanged(texts: Record<string, string>, { x, t }: Names, context: EquationContext): Rewrite {
  const parameters = Object.assign(new Map(context.parameters), {
    variables: { x: t, t: x },
    definitions: context.parameters.definitions,
  });
  const advice =
    `let the fields evolve along ${x}, by variables: {x: ${t}, t: ${x}}; ` +
    `time is then the range of ${x}, and domain that of ${t}, between walls`;
  const [start, end] = context.domain;
  const domain = [Math.min(context.start, context.end), Math.max(context.start, context.end)] as const;
  return { texts, context: { parameters, radial: null, periodic: false, domain, start, end }, advice };
}

/** What to try, if the equation of `field` was refused for this reason. */
export function rewritesFor(
  reason: string,
  texts: Record<string, string>,
  field: string,
  names: Names,
  context: EquationContext,
): Rewrite[] {
  if (/second order in|mixed derivative|takes only the field/.test(reason))
    return withRateAsField(texts, field, names, context);
  return /follows? (?:each|the) other/.test(reason) ? [withVariablesExchanged(texts, names, context)] : [];
}
