import { underWay } from "../element/background";
import { EpifieldSim } from "../element/epifield-sim";
import { unbase64 } from "../element/link";
import { Scene } from "../element/scene";
import { provideCountries } from "../engine/countries";
import { provideModules } from "../engine/pool";
import simulator from "../engine/simulator-worker?worker";
import { keepOffline } from "../features/offline/register";
import { savedFact, savedPage, siteUrl } from "../ui/site";
import { App } from "./app";
import { drawChrome } from "./chrome";
import { offerPlaces } from "./places";

/** A page that was saved as one file has the modules inside it. */
function wasm(name: string): URL | (() => Uint8Array<ArrayBuffer>) {
  const saved = savedFact(name);
  return saved ? () => unbase64(saved) : new URL(siteUrl(`epifield-${name}_bg.wasm`));
}

provideModules({
  simulator: { wasm: wasm("wasm"), script: async () => ({ default: simulator }) },
  analysis: { wasm: wasm("wasm-analysis"), script: () => import("../engine/analysis-worker?worker") },
  importer: { wasm: wasm("wasm-import"), script: () => import("../engine/import-worker?worker") },
});
provideCountries((file) => savedFact(`country-${file}`) ?? new URL(siteUrl(`countries/${file}`)));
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
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  app.openFiles(files);
});
