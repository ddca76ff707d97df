import { underWay } from "../element/background";
import { EpifieldSim } from "../element/epifield-sim";
import { unbase64 } from "../element/link";
import { Scene } from "../element/scene";
import full from "../engine/full?worker";
import { provideSolvers } from "../engine/pool";
import { keepOffline } from "../features/offline/register";
import { savedFact, savedPage, siteUrl } from "../ui/site";
import { App } from "./app";
import { drawChrome } from "./chrome";
import { offerPlaces } from "./places";

const solver = savedFact("solver");
provideSolvers({
  full: {
    wasm: solver ? unbase64(solver) : new URL(siteUrl("epifield-full_bg.wasm")),
    script: async () => ({ default: full }),
  },
});
Scene.loadEditor = () => import("../features/editor/editor");
customElements.define("epifield-sim", EpifieldSim);

const app = new App(document.querySelector("epifield-sim") as EpifieldSim, savedFact("scene"));
drawChrome(app);
offerPlaces(app);
const opened = app.follow(location.hash.slice(1)).then(() => underWay(app.player));
// The answers load once the first scene is moving.
opened
  .then(async () => (await import("../features/answers/answers")).mountAnswers(app))
  .catch((thrown) => app.player.report(thrown));
if (!savedPage) keepOffline(siteUrl("service-worker.js"), opened);

addEventListener("hashchange", () => app.follow(location.hash.slice(1)));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  app.openFile(file);
});
