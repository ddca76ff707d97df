import { EpifieldSim } from "../element/epifield-sim";
import { offerPlaces } from "../places/offer";
import full from "../worker/full?worker";
import { provideSolvers } from "../worker/pool";
import { App } from "./app";
import { drawChrome } from "./chrome";

provideSolvers({
  full: {
    wasm: new URL("./epifield-full_bg.wasm", import.meta.url),
    script: async () => ({ default: full }),
  },
});
customElements.define("epifield-sim", EpifieldSim);

const app = new App(document.querySelector("epifield-sim") as EpifieldSim);
drawChrome(app);
offerPlaces(app);
// The answers load once the first scene is moving.
app.follow(location.hash.slice(1)).then(async () => (await import("../answers/answers")).mountAnswers(app));

addEventListener("hashchange", () => app.follow(location.hash.slice(1)));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  app.openFile(file);
});
