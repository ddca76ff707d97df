// Bundles the TypeScript around the wasm that Trunk has just built. With a folder as its argument, it
// bundles into an earlier build instead.
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.argv[2] ?? process.env.TRUNK_STAGING_DIR;

mkdirSync("www/generated", { recursive: true });
for (const module of ["epifield-wasm", "epifield-full"]) {
  for (const name of [`${module}.js`, `${module}.d.ts`].filter((name) => existsSync(join(outdir, name)))) {
    renameSync(join(outdir, name), join("www/generated", name));
  }
  rmSync(join(outdir, `${module}_bg.wasm.d.ts`), { force: true });
}
rmSync(join(outdir, "chunks"), { recursive: true, force: true });

const common = { bundle: true, minify: true, target: "es2022", logLevel: "warning", legalComments: "none" };

async function asText(path, options) {
  const { outputFiles } = await build({ ...common, ...options, entryPoints: [path], write: false });
  return { contents: outputFiles[0].text, loader: "text" };
}

/** The element's style sheets are imported as text. So are workers, which can't be started from another origin's URL. */
const texts = {
  name: "texts",
  setup(bundler) {
    bundler.onLoad({ filter: /sheet\.css$/ }, ({ path }) => asText(path));
    bundler.onResolve({ filter: /\?worker$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace("?worker", ".ts")),
      namespace: "worker",
    }));
    bundler.onLoad({ filter: /./, namespace: "worker" }, ({ path }) =>
      asText(path, { format: "iife", define: { "import.meta.url": '""' } }),
    );
  },
};
const page = { ...common, format: "esm", plugins: [texts] };

await Promise.all([
  build({
    ...page,
    outdir,
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    entryPoints: { epifield: "www/epifield.ts", app: "www/app/main.ts" },
  }),
  build({ ...common, outdir, entryPoints: ["www/app/app.css"] }),
]);
