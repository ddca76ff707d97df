// The worker of the importer module, which reads maps, tables and images.
import { expose, transferHandlers } from "comlink";
import * as bindings from "../generated/epifield-wasm-import";
import type { Data, Domain, Need, Observed } from "../generated/types";
import { keepErrorDetails } from "./errors";

const importer = {
  start(module: WebAssembly.Module): void {
    bindings.initSync({ module });
  },
  importMap: (bytes: Uint8Array, isMesh: boolean): Domain => JSON.parse(bindings.importMap(bytes, isMesh)),
  importPlaces: (bytes: Uint8Array): Data => JSON.parse(bindings.importPlaces(bytes)),
  importImage: (width: number, height: number, grey: Uint8Array): Data =>
    JSON.parse(bindings.importImage(width, height, grey)),
  importObserved: (bytes: Uint8Array, scenario: string): Observed[] =>
    JSON.parse(bindings.importObserved(bytes, scenario)),
  /** The files that a scenario names. */
  needs: (scenario: string): Need[] => JSON.parse(bindings.needs(scenario)),
  /** The scenario with a file in it. An image comes as grey pixels, with its size. */
  inline: (scenario: string, path: string, bytes: Uint8Array, width?: number, height?: number): string =>
    bindings.inline(scenario, path, bytes, width, height),
};

export type Importer = typeof importer;

keepErrorDetails(transferHandlers);
expose(importer);
