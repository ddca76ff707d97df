// Bundles the TypeScript around the wasm that Trunk has just built. With a folder as its argument, it
// bundles into an earlier build instead.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { lowerStyles, TARGET } from "./browsers.mjs";
import { writeLicences } from "./licences.mjs";
import { hashOf, siteFiles } from "./site-files.mjs";

const outdir = process.argv[2] ?? process.env.TRUNK_STAGING_DIR;

const MODULES = ["epifield-wasm", "epifield-wasm-analysis", "epifield-wasm-import"];

mkdirSync("www/generated", { recursive: true });
for (const module of MODULES) {
  for (const name of [`${module}.js`, `${module}.d.ts`].filter((name) => existsSync(join(outdir, name)))) {
    renameSync(join(outdir, name), join("www/generated", name));
  }
  rmSync(join(outdir, `${module}_bg.wasm.d.ts`), { force: true });
}
for (const folder of ["chunks", "element", "article", "countries"])
  rmSync(join(outdir, folder), { recursive: true, force: true });

const common = { bundle: true, minify: true, target: TARGET, logLevel: "warning", legalComments: "none" };
const sources = new Set();

async function bundle(options) {
  const result = await build({ ...common, metafile: true, ...options });
  for (const path of Object.keys(result.metafile.inputs)) sources.add(path);
  return result;
}

async function bundledText(path, options) {
  const { outputFiles } = await bundle({ ...options, entryPoints: [path], write: false });
  return outputFiles[0].text;
}

const styles = async (path) => lowerStyles(path, await bundledText(path));

/** The element's style sheets are imported as text. So are workers, which can't be started from another origin's URL. */
const texts = {
  name: "texts",
  setup(bundler) {
    bundler.onLoad({ filter: /sheet\.css$/ }, async ({ path }) => ({
      contents: await styles(path),
      loader: "text",
    }));
    bundler.onResolve({ filter: /\?worker$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace("?worker", ".ts")),
      namespace: "worker",
    }));
    bundler.onLoad({ filter: /./, namespace: "worker" }, async ({ path }) => ({
      contents: await bundledText(path, { format: "iife", define: { "import.meta.url": '""' } }),
      loader: "text",
    }));
  },
};

/** The frame's page loads the same `epifield.js` as any other page. */
const published = {
  name: "published",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/epifield$/ }, () => ({ path: "./epifield.js", external: true }));
  },
};

const PRESETS = "crates/scenario/presets";
/** Each preset is imported as text, on demand. */
const presets = {
  name: "presets",
  setup(bundler) {
    bundler.onResolve({ filter: /^presets$/ }, ({ path }) => ({ path, namespace: "presets" }));
    bundler.onLoad({ filter: /./, namespace: "presets" }, () => {
      const entries = readdirSync(PRESETS).map(
        (file) => `["${basename(file, ".json")}", () => import("./${file}")]`,
      );
      return { contents: `export default new Map([${entries}]);`, resolveDir: PRESETS };
    });
    bundler.onLoad({ filter: /presets.[\w-]+\.json$/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "text",
    }));
  },
};
const page = { outdir, format: "esm", plugins: [texts, presets] };
const solvers = hashOf(...MODULES.map((module) => join(outdir, `${module}_bg.wasm`)));

await Promise.all([
  // The element is split apart from the app, so that an embed loads none of the app's code.
  bundle({
    ...page,
    entryPoints: ["www/epifield.ts"],
    splitting: true,
    chunkNames: "element/[name]-[hash]",
    define: { SOLVER_VERSION: JSON.stringify(solvers) },
  }),
  bundle({
    ...page,
    entryPoints: { app: "www/app/main.ts" },
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  }),
  // "Save as one file" needs the app in one piece.
  bundle({ ...page, entryPoints: { "app-whole": "www/app/main.ts" } }),
  bundle({
    ...page,
    plugins: [published],
    entryPoints: { embed: "www/embed/embed.ts", "article/article": "www/article/article.ts" },
  }),
  bundle({ outdir, entryPoints: { "embed-resize": "www/embed/resize.ts" } }),
]);

const SHEETS = {
  "www/app/app.css": "app.css",
  "www/embed/embed.css": "embed.css",
  "www/article/article.css": "article/article.css",
};
for (const [from, to] of Object.entries(SHEETS)) writeFileSync(join(outdir, to), await styles(from));

const COPIES = {
  "www/embed/embed.html": "embed.html",
  "www/article/index.html": "article/index.html",
  "www/article/scenarios": "article",
  "crates/countries/data": "countries",
  "scenario.schema.json": "scenario.schema.json",
};
for (const [from, to] of Object.entries(COPIES))
  if (existsSync(from)) cpSync(from, join(outdir, to), { recursive: true });

// Within this project the element's own class is its type, so only the published copy names the tag.
const TAG =
  'declare global {\n  interface HTMLElementTagNameMap {\n    "epifield-sim": EpifieldSim;\n  }\n}\n';
writeFileSync(join(outdir, "epifield.d.ts"), `${readFileSync("www/public.d.ts", "utf8")}\n${TAG}`);

// Last, since it lists the rest. Any change to the site changes it, which is how browsers learn of an update.
await bundle({
  outdir,
  entryPoints: ["www/features/offline/service-worker.ts"],
  define: { FILES: JSON.stringify(siteFiles(outdir)), "process.env.NODE_ENV": '"production"' },
});
writeLicences(sources, join(outdir, "licences.txt"));
