/** The checkouts that are timed: this one, and any other that is built in a folder of its own. */
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as uwdg from "uwdg/node";

export interface Build {
  name: string;
  folder: string;
  uwdg: typeof uwdg;
}

/** What the command line asks of a section. */
export interface Choices {
  /** This checkout comes first. */
  builds: readonly Build[];
  picks(problem: { name: string }): boolean;
}

export const OWN: Build = { name: "uwdg", folder: resolve("."), uwdg };

export async function otherBuild(path: string): Promise<Build> {
  const folder = resolve(process.env.INIT_CWD ?? ".", path);
  const entry = resolve(folder, "dist/node/index.js");
  if (!existsSync(entry)) throw new Error(`${folder} holds no built uwdg; run npm run build there`);
  return { name: `${basename(folder)}/`, folder, uwdg: await import(pathToFileURL(entry).href) };
}
