// Serves one whole version of the site from the cache, and the countries that have been opened.
import { type PrecacheEntry, precacheAndRoute } from "workbox-precaching";
import { registerRoute } from "workbox-routing";
import { NetworkFirst } from "workbox-strategies";

/** The site's files and their hashes, from the build. */
declare const FILES: PrecacheEntry[];
declare const self: EventTarget & {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
};

precacheAndRoute(FILES, { ignoreURLParametersMatching: [/./] });
registerRoute(
  ({ url }) => url.href.startsWith(`${self.registration.scope}countries/`),
  new NetworkFirst({ cacheName: "epifield-countries", networkTimeoutSeconds: 4 }),
);

self.addEventListener("activate", () => self.clients.claim());
self.addEventListener("message", (event) => {
  if ((event as MessageEvent).data === "take over") self.skipWaiting();
});
