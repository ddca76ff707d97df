// The oldest browsers that the site supports. docs/page.md says what sets each floor.
import { transform } from "lightningcss";

const OLDEST = { chrome: [111, 0], firefox: [121, 0], safari: [16, 4], ios: [16, 4] };

/** For esbuild, which rewrites newer syntax. */
export const TARGET = Object.entries(OLDEST).map(([name, version]) => name + version.join("."));

const targets = Object.fromEntries(
  Object.entries(OLDEST).map(([name, [major, minor]]) => [
    name === "ios" ? "ios_saf" : name,
    (major << 16) | (minor << 8),
  ]),
);

/**
 * Rewrites a style sheet for those browsers. `light-dark()` becomes a pair of custom properties, which the
 * sheets' own `color-scheme` rules switch.
 */
export function lowerStyles(filename, text) {
  return transform({ filename, code: Buffer.from(text), minify: true, targets }).code.toString();
}
