// Minifying strips the libraries' notices, which their licences ask us to pass on.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const DATA = `The towns and national totals in countries/ are adapted from GeoNames (https://www.geonames.org), under
CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/). The outlines are from Natural Earth, in the public domain.
`;

/** Writes the licence of each npm package that one of `sources` belongs to. */
export function writeLicences(sources, path) {
  const folders = new Set(
    [...sources].map((source) => source.match(/^[^:]*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]),
  );
  const notices = [...folders]
    .filter(Boolean)
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
      const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
      const text = file ? readFileSync(join(folder, file), "utf8").trim() : "";
      return `=== ${name} ${version} (${license}; its source is the npm package of that name) ===\n\n${text}\n`;
    });
  writeFileSync(path, `${DATA}\nEpifield's scripts include these libraries.\n\n${notices.join("\n")}`);
}
