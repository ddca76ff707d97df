// Bundles the TypeScript around the wasm that Trunk has just built. With a folder as its argument, it
// bundles into an earlier build instead.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.argv[2] ?? process.env.TRUNK_STAGING_DIR;

mkdirSync("www/generated", { recursive: true });
for (const name of ["epifield-wasm.js", "epifield-wasm.d.ts"]) {
  if (existsSync(join(outdir, name))) renameSync(join(outdir, name), join("www/generated", name));
}
for (const unused of ["chunks", "epifield-wasm_bg.wasm.d.ts"]) {
  rmSync(join(outdir, unused), { recursive: true, force: true });
}

const common = { bundle: true, minify: true, target: "es2022", logLevel: "warning", legalComments: "none" };

// The worker travels as a string, because one can't be started from another origin's URL.
const worker = await build({
  ...common,
  entryPoints: ["www/worker/engine.ts"],
  format: "iife",
  write: false,
  define: { "import.meta.url": '""' },
});

/** An element's style sheet is imported as minified text. */
const sheets = {
  name: "sheets",
  setup(bundler) {
    bundler.onLoad({ filter: /sheet\.css$/ }, async ({ path }) => {
      const sheet = await build({ ...common, entryPoints: [path], write: false });
      return { contents: sheet.outputFiles[0].text, loader: "text" };
    });
  },
};
const page = { ...common, format: "esm", plugins: [sheets], define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text) } };

await Promise.all([
  build({ ...page, outdir, splitting: true, chunkNames: "chunks/[name]-[hash]", entryPoints: { epifield: "www/epifield.ts", app: "www/app/main.ts" } }),
  build({ ...common, outdir, entryPoints: ["www/app/app.css"] }),
]);
