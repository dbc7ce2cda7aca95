/** Reads the README and the pages of docs/. */
import { readdirSync, readFileSync } from "node:fs";

export const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(page, "utf8");

const FENCED = /^```([^\n]*)\n(.*?)^```$/gms;

export const blocksOf = (page) => [...textOf(page).matchAll(FENCED)].map(([, language, code]) => ({ language, code }));

export const proseOf = (page) => textOf(page).replace(FENCED, "");

/** The rows of the first table under a heading, from its header on, with each link reduced to its words. */
export function tableOf(page, heading) {
  const [table] = /^\|.*(?:\n\|.*)*/m.exec(textOf(page).split(`# ${heading}\n`)[1]);
  const [header, , ...rows] = table
    .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
    .split("\n")
    .map((line) => line.split(/(?<!\\)\|/).slice(1, -1));
  return [header, ...rows].map((cells) => cells.map((cell) => cell.trim()));
}
