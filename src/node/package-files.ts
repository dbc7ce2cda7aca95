/** Files that ship with the package. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Both src/node and dist/node lie two levels down. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function version(): string {
  return JSON.parse(readFileSync(packageFile("package.json"), "utf8")).version;
}

export function exampleNames(): string[] {
  return readdirSync(packageFile("examples"))
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => file.slice(0, -".yaml".length));
}

export function exampleFile(name: string): string | null {
  const file = packageFile(`examples/${name}.yaml`);
  return /^[a-z-]+$/.test(name) && existsSync(file) ? file : null;
}
