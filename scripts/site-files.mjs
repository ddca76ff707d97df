// The files that the service worker keeps for use offline.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";

/** Countries are kept only once they are opened. */
const LEFT_OUT =
  /^(countries\/|service-worker\.js$|licences\.txt$|scenario\.schema\.json$|epifield\.d\.ts$|\.)/;

export function hashOf(...paths) {
  const hash = createHash("sha256");
  for (const path of paths) hash.update(readFileSync(path));
  return hash.digest("hex").slice(0, 12);
}

export function siteFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((url) => !LEFT_OUT.test(url) && statSync(join(folder, url)).isFile())
    .sort()
    .map((url) => ({ url, revision: hashOf(join(folder, url)) }));
}
