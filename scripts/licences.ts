/** The licences of the packages that went into the bundles. */
import { readdirSync, readFileSync } from "node:fs";
import type { Metafile } from "esbuild";

interface Manifest {
  name: string;
  version: string;
  license: string;
  repository?: { url?: string };
  devDependencies?: Record<string, string>;
}

function manifestIn(folder: string): Manifest {
  return JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
}

function textsIn(folder: string): string[] {
  const files = readdirSync(folder);
  const read = (file: string): string => readFileSync(`${folder}/${file}`, "utf8");
  const texts = files.filter((file) => /^(licen[cs]e|notice)/i.test(file)).map(read);
  // Some keep it at the end of their README.
  const inReadme = !texts.length && files.includes("README.md") && /^#+ licen[cs]e$.*/ims.exec(read("README.md"));
  return inReadme ? [inReadme[0]] : texts;
}

/** A package without a text of its own has that of the others from its repository. */
function notice(folder: string): string {
  const { name, version, license, repository } = manifestIn(folder);
  const siblings = Object.keys(manifestIn(".").devDependencies ?? {})
    .map((other) => `node_modules/${other}`)
    .filter((other) => repository?.url && manifestIn(other).repository?.url === repository.url);
  const texts = [folder, ...siblings].map(textsIn).find(({ length }) => length);
  if (!texts) throw new Error(`${name} is bundled, but the text of its licence is nowhere to be found`);
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

export function notices(metafiles: Metafile[]): string {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  return [...folders]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n`);
}
