// The module that pages load. It defines <epifield-sim>.
import { EpifieldSim } from "./element/epifield-sim";
import { Scene } from "./element/scene";
import { provideCountries } from "./engine/countries";
import { provideModules } from "./engine/pool";
import simulator from "./engine/simulator-worker?worker";

/** A hash of the modules, from the build. */
declare const SOLVER_VERSION: string;

/** The modules' names are stable, so a cache could otherwise pair an old one with this script. */
function versioned(url: URL): URL {
  if (url.protocol.startsWith("http")) url.searchParams.set("v", SOLVER_VERSION);
  return url;
}

// Bundlers find the modules by this form of `new URL`.
provideModules({
  simulator: {
    wasm: versioned(new URL("./epifield-wasm_bg.wasm", import.meta.url)),
    script: async () => ({ default: simulator }),
  },
  importer: {
    wasm: versioned(new URL("./epifield-wasm-import_bg.wasm", import.meta.url)),
    script: () => import("./engine/import-worker?worker"),
  },
});
// In two steps, so that a bundler doesn't copy every country into a site that shows none.
const here = import.meta.url;
provideCountries((file) => new URL(`countries/${file}`, here));
Scene.loadEditor = () => import("./features/editor/editor");
if (!customElements.get("epifield-sim")) customElements.define("epifield-sim", EpifieldSim);

export { EpifieldSim };
