/** `npm run bench` runs every section, and `npm run bench -- kernels costs` only those. It times the built package. */
import { cpus } from "node:os";
import { browser } from "./browser.ts";
import { calls } from "./calls.ts";
import { campaign } from "./campaign/index.ts";
import { changes } from "./changes.ts";
import { costs } from "./costs.ts";
import { equations } from "./equations.ts";
import { extended } from "./extended.ts";
import { kernels } from "./kernels.ts";
import { methods } from "./methods.ts";
import { races, scan } from "./races.ts";
import { sameScheme } from "./same-scheme.ts";
import { setUp } from "./set-up.ts";
import { studies } from "./studies.ts";
import { sweep } from "./sweep.ts";

const SECTIONS = new Map(
  Object.entries({
    races,
    calls,
    campaign,
    peers: sameScheme,
    kernels,
    setup: setUp,
    changes,
    methods,
    costs,
    equations,
    studies,
    extended,
    sweep,
    browser,
  }),
);
/** It takes minutes, so it runs only when it is named. */
const ON_REQUEST = new Map([["scan", scan]]);

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : SECTIONS.keys()) {
  const section = SECTIONS.get(name) ?? ON_REQUEST.get(name);
  if (!section) throw new Error(`there is no section "${name}"; expected one of ${[...SECTIONS.keys()].join(", ")}`);
  console.log(`\n${name}`);
  await section();
}
