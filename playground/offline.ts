/** A service worker that keeps a copy of the page, for when the network is gone. */

/** The parts of a service worker's events that are used here; TypeScript cannot mix its types with a page's. */
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

declare const clients: { claim(): Promise<void> };

const CACHE = "uwdg-playground";
const FILES = ["./", "index.html", "main.js", "worker.js", "style.css", "icon.svg"];

async function networkFirst(request: Request): Promise<Response> {
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(request);
    if (response.ok) await cache.put(request, response.clone());
    return response;
  } catch {
    return (await cache.match(request, { ignoreSearch: true })) ?? Response.error();
  }
}

addEventListener("install", (event) =>
  (event as WorkerEvent).waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES))),
);
// Each run loads a worker, so the page that is open needs the copy too.
addEventListener("activate", (event) => (event as WorkerEvent).waitUntil(clients.claim()));
addEventListener("fetch", (event) => (event as WorkerEvent).respondWith(networkFirst((event as WorkerEvent).request)));
