/** An element starts loading when it is this near the viewport. */
const NEAR = "600px";

export interface Watcher {
  near(): void;
  visible(visible: boolean): void;
  /** The theme or the size of the type may have changed. */
  restyled(): void;
}

/** Tells `watcher` about the page around `element`, until the returned function is called. */
export function watchSurroundings(element: HTMLElement, watcher: Watcher): () => void {
  let onScreen = false;
  const report = () => watcher.visible(onScreen && !document.hidden);
  const approach = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && watcher.near(), {
    rootMargin: NEAR,
  });
  const entry = new IntersectionObserver((entries) => {
    onScreen = entries.at(-1)?.isIntersecting ?? false;
    report();
  });
  // Pages switch themes by an attribute on their root.
  const themes = new MutationObserver(watcher.restyled);
  const over = new AbortController();
  approach.observe(element);
  entry.observe(element);
  themes.observe(document.documentElement, { attributes: true });
  document.addEventListener("visibilitychange", report, { signal: over.signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", watcher.restyled, {
    signal: over.signal,
  });
  addEventListener("resize", watcher.restyled, { signal: over.signal });
  return () => {
    for (const observer of [approach, entry, themes]) observer.disconnect();
    over.abort();
  };
}

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** Whether a CSS colour is a light one. */
export function isLight(color: string): boolean {
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  if (!context) return false;
  context.fillStyle = color;
  context.fillRect(0, 0, 1, 1);
  return (context.getImageData(0, 0, 1, 1).data[1] ?? 0) > 140;
}
