// Where this copy of the app came from. A copy saved as one file carries these facts in its head.

export function savedFact(name: string): string | undefined {
  return document.querySelector<HTMLMetaElement>(`meta[name="epifield-${name}"]`)?.content;
}

/** The address of one of the site's files, for links that other people will follow. */
export function siteUrl(path = ""): string {
  return new URL(path, savedFact("site") ?? new URL(".", location.href)).href;
}

/** In a saved file, the page as it was before the app drew in it. */
export const savedPage = savedFact("site") ? document.documentElement.outerHTML : undefined;
