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
  // An async script can run before the element's inline scenario has been parsed.
  if (document.readyState !== "loading") approach.observe(element);
  else
    document.addEventListener("readystatechange", () => approach.observe(element), { signal: over.signal });
  entry.observe(element);
  for (const root of [document.documentElement, document.body])
    if (root) themes.observe(root, { attributes: true });
  document.addEventListener(
    "transitionend",
    ({ propertyName, target }) =>
      propertyName === "background-color" && (target as Node).contains(element) && watcher.restyled(),
    { signal: over.signal },
  );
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

let swatch: OffscreenCanvasRenderingContext2D | null;

/** Any CSS colour as red, green, blue and alpha. */
function channels(color: string): number[] {
  swatch ??= new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  if (!swatch) return [];
  swatch.clearRect(0, 0, 1, 1);
  swatch.fillStyle = color;
  swatch.fillRect(0, 0, 1, 1);
  return [...swatch.getImageData(0, 0, 1, 1).data];
}

/** Whether a CSS colour is a light one. */
export function isLight(color: string): boolean {
  const [red = 0, green = 0, blue = 0] = channels(color);
  return 0.3 * red + 0.59 * green + 0.11 * blue > 140;
}

/** The colour scheme that suits what is painted behind `element`, if anything is. Many dark pages declare none. */
export function backgroundScheme(element: Element | null | undefined): "light" | "dark" | "" {
  if (!element) return "";
  const { backgroundColor } = getComputedStyle(element);
  if ((channels(backgroundColor)[3] ?? 0) > 127) return isLight(backgroundColor) ? "light" : "dark";
  return backgroundScheme(element.parentElement ?? (element.getRootNode() as Partial<ShadowRoot>).host);
}

/** The colour scheme that `color-scheme`, the page's meta tag and the reader's preference give `element`. */
export function declaredScheme(element: HTMLElement): "light" | "dark" {
  element.style.color = "CanvasText";
  const dark = isLight(getComputedStyle(element).color);
  element.style.color = "";
  return dark ? "dark" : "light";
}
