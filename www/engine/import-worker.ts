// The worker of the importer module, which reads maps, tables, rasters and images.
import { expose, transferHandlers } from "comlink";
import * as bindings from "../generated/epifield-wasm-import";
import type { Need } from "../generated/types";
import { keepErrorDetails, type Said } from "./errors";

/** A scenario with a file in it, and what was read, chosen or left out. */
export interface Inlined {
  json: string;
  notes: Said[];
}

/** A table's headers and its first rows. */
export interface TableStart {
  headers: string[];
  rows: string[][];
}

/** Files come as blobs, so that the page's thread never copies a large one. */
async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

const importer = {
  start(module: WebAssembly.Module): void {
    bindings.initSync({ module });
  },
  provideCountryFile: bindings.provideCountryFile,
  /** The files that a scenario names. */
  needs: (scenario: string): Need[] => JSON.parse(bindings.needs(scenario)),
  preview: async (file: Blob, sheet?: string): Promise<TableStart> =>
    JSON.parse(bindings.preview(await bytesOf(file), sheet)),
  /** `companions` are the files that belong with this one, such as a shapefile's `.dbf`. */
  async inline(scenario: string, path: string, file: Blob, companions: File[]): Promise<Inlined> {
    const [bytes, others] = [await bytesOf(file), await Promise.all(companions.map(bytesOf))];
    const beside = new bindings.Companions();
    for (const [k, other] of others.entries()) beside.add(companions[k]?.name.split(".").at(-1) ?? "", other);
    return JSON.parse(bindings.inline(scenario, path, bytes, beside));
  },
  /** For an image that the browser has decoded. */
  inlineImage: (
    scenario: string,
    path: string,
    width: number,
    height: number,
    grey: Uint8Array,
  ): Inlined => ({
    json: bindings.inlineImage(scenario, path, width, height, grey),
    notes: [],
  }),
};

export type Importer = typeof importer;

keepErrorDetails(transferHandlers);
expose(importer);
