/** Files that ship with the package. A program that has bundled the library has none of them. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The build writes the examples in, so that a bundle has them too. */
declare const EXAMPLES: Record<string, string> | undefined;

/** Both src/node and dist/node lie two levels down. Bundlers would take `new URL(path, import.meta.url)` for an asset. */
export function packageFile(path: string): string {
  return join(fileURLToPath(import.meta.url), "../../..", path);
}

function manifest(): { name: string; version: string } {
  return JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
}

export function version(): string {
  return manifest().version;
}

/** In a bundle, `import.meta.url` is missing, or is the bundle's own, or names a place on the machine that built it. */
export function isInstalled(): boolean {
  try {
    const files = [fileURLToPath(import.meta.url), packageFile("dist/node/worker.js")];
    return manifest().name === "uwdg" && files.every((file) => existsSync(file));
  } catch {
    return false;
  }
}

export function readExamples(folder: string): Record<string, string> {
  const files = readdirSync(folder).filter((file) => file.endsWith(".yaml"));
  return Object.fromEntries(files.map((file) => [file.replace(".yaml", ""), readFileSync(join(folder, file), "utf8")]));
}

function examples(): Record<string, string> {
  return typeof EXAMPLES === "object" ? EXAMPLES : readExamples(packageFile("examples"));
}

export function exampleNames(): string[] {
  return Object.keys(examples());
}

export function exampleText(name: string): string | null {
  return exampleNames().includes(name) ? examples()[name] : null;
}

/** What the name meant in earlier releases, the latest first. Folders that those wrote go on with it. */
export function earlierEditions(name: string): string[] {
  const editions = Object.entries(readExamples(packageFile("examples/earlier")));
  return editions.flatMap(([file, text]) => (file.replace(/\.\d+$/, "") === name ? text : [])).reverse();
}

export function exampleFile(name: string): string | null {
  return exampleNames().includes(name) ? packageFile(`examples/${name}.yaml`) : null;
}
