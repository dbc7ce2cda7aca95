/** `npm run bench` runs every section, and `npm run bench -- kernels costs` only those. It times the built package. */
import { cpus } from "node:os";
import { accuracy } from "./accuracy.ts";
import { browser } from "./browser.ts";
import { costs } from "./costs.ts";
import { kernels } from "./kernels.ts";
import { sameScheme } from "./same-scheme.ts";
import { studies } from "./studies.ts";

const SECTIONS = new Map(Object.entries({ peers: sameScheme, kernels, costs, studies, accuracy, browser }));

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : SECTIONS.keys()) {
  const section = SECTIONS.get(name);
  if (!section) throw new Error(`there is no section "${name}"; expected one of ${[...SECTIONS.keys()].join(", ")}`);
  console.log(`\n${name}`);
  await section();
}
