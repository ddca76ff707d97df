// Serves one whole version of the site from the cache, and the countries that have been opened.
import { registerRoute } from "workbox-routing";
import { NetworkFirst } from "workbox-strategies";
import { addVersion, useNewest, versions } from "./versions";

/** The site's files, from the build. Their hashes make this script change whenever one of them does. */
declare const FILES: { url: string; revision: string }[];
declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  addEventListener(
    type: string,
    listener: (event: { waitUntil(work: Promise<unknown>): void }) => void,
  ): void;
};

const { scope } = self.registration;

async function kept({ url, request }: { url: URL; request: Request }): Promise<Response> {
  const file = url.origin + url.pathname.replace(/\/$/, "/index.html");
  const [cacheName] = await versions(scope).catch(() => []);
  const response = cacheName && (await caches.match(file, { cacheName, ignoreVary: true }));
  if (!response) return fetch(request);
  // Some hosts redirect `index.html`, and a navigation refuses a response that says so.
  return response.redirected ? new Response(response.body, response) : response;
}

registerRoute(
  ({ url }) => url.href.startsWith(`${scope}countries/`),
  new NetworkFirst({ cacheName: "epifield-countries", networkTimeoutSeconds: 4 }),
);
registerRoute(({ url }) => url.href.startsWith(scope), kept);

self.addEventListener("install", (event) =>
  event.waitUntil(
    addVersion(
      scope,
      FILES.map(({ url }) => url),
    ),
  ),
);
self.addEventListener("activate", (event) =>
  event.waitUntil(useNewest(scope).then(() => self.clients.claim())),
);
