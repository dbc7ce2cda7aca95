/** Small helpers for the page. Text always goes in as text, never as markup. */
import { type Remote, wrap } from "comlink";
import type { Engine } from "./worker.ts";

export function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element(tag: string, ...children: (string | Node)[]): HTMLElement {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

export function showStatus(id: string, text: string, isBad = false): void {
  byId(id).textContent = text.replace(/^./, (first) => first.toUpperCase());
  byId(id).classList.toggle("bad", isBad);
}

export function startEngine(): Remote<Engine> {
  return wrap<Engine>(new Worker("worker.js", { type: "module" }));
}

export function download(name: string, contents: string | Uint8Array | undefined): void {
  if (contents === undefined) return;
  const url = URL.createObjectURL(new Blob([contents as BlobPart]));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
