/**
 * `npm run bench` runs every section on the built package, and `npm run bench -- kernels costs` only those.
 *
 *   --against FOLDER  also times the checkout that is built there, in everyday, waiting, races, calls, peers and scale
 *   --only a,b        takes just the problems whose names hold one of these, in everyday, waiting, races, scan and campaign
 */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { browser } from "./browser.ts";
import { type Choices, OWN, otherBuild } from "./builds.ts";
import { calls } from "./calls.ts";
import { campaign } from "./campaign/index.ts";
import { changes } from "./changes.ts";
import { costs } from "./costs.ts";
import { equations } from "./equations.ts";
import { everyday } from "./everyday/index.ts";
import { extended } from "./extended.ts";
import { kernels } from "./kernels.ts";
import { methods } from "./methods.ts";
import { eigenvalues } from "./modes.ts";
import { races, scan } from "./races.ts";
import { sameScheme } from "./same-scheme.ts";
import { scale } from "./scale.ts";
import { setUp } from "./set-up.ts";
import { studies } from "./studies.ts";
import { supercontinuum } from "./supercontinuum.ts";
import { sweep } from "./sweep.ts";
import { waiting } from "./waiting.ts";

const SECTIONS = new Map<string, (choices: Choices) => Promise<void>>(
  Object.entries({
    everyday,
    waiting,
    races,
    modes: eigenvalues,
    supercontinuum,
    calls,
    campaign,
    peers: sameScheme,
    kernels,
    setup: setUp,
    changes,
    methods,
    costs,
    scale,
    equations,
    studies,
    extended,
    sweep,
    browser,
  }),
);
/** It takes minutes, so it runs only when it is named. */
const ON_REQUEST = new Map([["scan", scan]]);

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { against: { type: "string" }, only: { type: "string" } },
});
const choices: Choices = {
  builds: values.against ? [OWN, await otherBuild(values.against)] : [OWN],
  picks: ({ name }) => values.only?.split(",").some((part) => name.includes(part)) ?? true,
};

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of positionals.length ? positionals : SECTIONS.keys()) {
  const section = SECTIONS.get(name) ?? ON_REQUEST.get(name);
  if (!section) throw new Error(`there is no section "${name}"; expected one of ${[...SECTIONS.keys()].join(", ")}`);
  console.log(`\n${name}`);
  await section(choices);
}
