/** Small helpers for the page. Text always goes in as text, never as markup. */
import type { Fault, Tone } from "./outcome.ts";

export function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (string | Node)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function showStatus(id: string, text: string, tone: Tone = ""): void {
  // A line would otherwise break inside 1e-9.
  const parts = text.split(/(\d[\d.]*e-\d+)/).map((part, n) => (n % 2 ? element("span", {}, part) : part));
  Object.assign(byId(id), { className: `status ${tone}` }).replaceChildren(...parts);
}

export function showFailure(id: string, { path, fault }: Fault): void {
  showStatus(id, `${path ? `Check ${path === "other" ? "the other keys" : path}` : "Failed"}: ${fault}.`, "bad");
}

export function showWarnings(id: string, warnings: readonly string[] = []): void {
  byId(id).replaceChildren(...warnings.map((text) => element("li", {}, `Warning: ${text}.`)));
}

export function table(header: string[], rows: string[][]): HTMLTableElement {
  const line = (tag: "th" | "td", texts: string[]): HTMLElement =>
    element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  return element("table", {}, line("th", header), ...rows.map((row) => line("td", row)));
}

export function download(name: string, contents: string | Uint8Array): void {
  const url = URL.createObjectURL(new Blob([contents as BlobPart]));
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** A button without a file is disabled. */
export function offer(id: string, name: string, contents?: () => string | Promise<string | Uint8Array>): void {
  const button = byId<HTMLButtonElement>(id);
  button.disabled = !contents;
  button.onclick = contents ? async () => download(name, await contents()) : null;
}
