/** report.html: one page with everything inside it, and no script. */
import type { Figure } from "../plots/frame.ts";
import { escapeMarkup, htmlTable, type Table } from "../tables/table.ts";
import type { Verdict } from "../words/verdict.ts";
import { REPORT_STYLE } from "./report-style.ts";

/** From the typesetter, which has escaped what the user wrote. */
export interface Typeset {
  typeset: string;
}

export type Fact = [name: string, ...description: (string | Typeset)[]];

export type Block =
  | { heading: string }
  | { text: string }
  | { warning: string }
  | Verdict
  | { code: string }
  | { facts: Fact[] }
  /** In the report's folder. */
  | { files: string[] }
  | Typeset
  | Table
  | Figure;

function fact([name, ...description]: Fact): string {
  const parts = description.map((part) => (typeof part === "string" ? escapeMarkup(part) : part.typeset));
  return `<dt>${escapeMarkup(name)}</dt><dd>${parts.join("")}</dd>`;
}

function link(file: string): string {
  return `<li><a href="${escapeMarkup(encodeURIComponent(file))}">${escapeMarkup(file)}</a></li>`;
}

function html(block: Block): string {
  if ("heading" in block) return `<h2>${escapeMarkup(block.heading)}</h2>`;
  if ("text" in block) return `<p>${escapeMarkup(block.text)}</p>`;
  if ("warning" in block) return `<p class="warning">${escapeMarkup(block.warning)}</p>`;
  if ("verdict" in block) return `<p class="verdict${block.isGood ? " good" : ""}">${escapeMarkup(block.verdict)}</p>`;
  if ("code" in block) return `<pre>${escapeMarkup(block.code)}</pre>`;
  if ("facts" in block) return `<dl>${block.facts.map(fact).join("\n")}</dl>`;
  if ("files" in block) return `<ul class="files">${block.files.map(link).join("")}</ul>`;
  if ("typeset" in block) return `<div class="equation">${block.typeset}</div>`;
  if ("svg" in block) return `<figure>${block.svg}<figcaption>${escapeMarkup(block.caption)}</figcaption></figure>`;
  return `<div class="table" tabindex="0">${htmlTable(block)}</div>`;
}

/** Nothing, if there is nothing under the heading. */
export function section(heading: string, blocks: readonly Block[]): Block[] {
  return blocks.length ? [{ heading }, ...blocks] : [];
}

export function report(title: string, blocks: readonly Block[], version: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${REPORT_STYLE}</style>
<main>
<h1>${escapeMarkup(title)}</h1>
${blocks.map(html).join("\n")}
</main>
<footer>Made by uwdg ${escapeMarkup(version)}.</footer>
</html>
`;
}
