import { EpifieldSim } from "../element/epifield-sim";
import { provideSolver } from "../worker/pool";
import { App } from "./app";
import { drawChrome } from "./chrome";

provideSolver(new URL("./epifield-wasm_bg.wasm", import.meta.url));
customElements.define("epifield-sim", EpifieldSim);

const app = new App(document.querySelector("epifield-sim") as EpifieldSim);
drawChrome(app);
app.follow(location.hash.slice(1));

addEventListener("hashchange", () => app.follow(location.hash.slice(1)));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  app.openFile(file);
});
