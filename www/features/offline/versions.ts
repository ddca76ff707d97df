// Each version of the site has a cache of its own, and the oldest whole one is served. So an update comes
// in by deleting caches, and the old service worker serves it until the site's last tab closes. `skipWaiting`
// can't be relied on: in Chromium a request that meets the handover can hold it up, or hang, for minutes.

/** Other sites may share the origin. */
const prefix = (scope: string) => `epifield ${scope} `;

/** The whole versions, oldest first. */
export async function versions(scope: string): Promise<string[]> {
  const names = (await caches.keys()).filter((name) => name.startsWith(prefix(scope)));
  const pages = await Promise.all(
    names.map((cacheName) => caches.match(`${scope}index.html`, { cacheName })),
  );
  return names.filter((_, k) => pages[k]);
}

/** Keeps all of `files` or, failing that, none. */
export async function addVersion(scope: string, files: string[]): Promise<void> {
  const name = prefix(scope) + crypto.randomUUID();
  try {
    await (await caches.open(name)).addAll(
      files.map((file) => new Request(scope + file, { cache: "no-cache" })),
    );
  } catch (thrown) {
    await caches.delete(name);
    throw thrown;
  }
}

export async function useNewest(scope: string): Promise<void> {
  const [newest, names] = [(await versions(scope)).at(-1), await caches.keys()];
  const older = names.slice(0, Math.max(0, names.indexOf(newest ?? "")));
  // Newest first, so that no version in between is served meanwhile.
  for (const name of older.reverse()) if (name.startsWith(prefix(scope))) await caches.delete(name);
}
