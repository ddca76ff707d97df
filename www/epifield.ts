// The module that pages load. It defines <epifield-sim>.
import { EpifieldSim } from "./element/epifield-sim";
import { provideSolvers } from "./worker/pool";
import small from "./worker/small?worker";

provideSolvers({
  small: {
    wasm: new URL("./epifield-wasm_bg.wasm", import.meta.url),
    script: async () => ({ default: small }),
  },
  full: {
    wasm: new URL("./epifield-full_bg.wasm", import.meta.url),
    script: () => import("./worker/full?worker"),
  },
});
if (!customElements.get("epifield-sim")) customElements.define("epifield-sim", EpifieldSim);

export { EpifieldSim };
