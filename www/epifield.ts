// The module that pages load. It defines <epifield-sim>.
import { EpifieldSim } from "./element/epifield-sim";
import { provideSolver } from "./worker/pool";

provideSolver(new URL("./epifield-wasm_bg.wasm", import.meta.url));
if (!customElements.get("epifield-sim")) customElements.define("epifield-sim", EpifieldSim);

export { EpifieldSim };
