// Reading maps and data, in the larger module.
import * as bindings from "../generated/epifield-full";
import type { Data, Domain, Need, Observed } from "../generated/types";
import { simulator } from "./simulators";

export const places = {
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
  vtk: (id: number): string => bindings.vtk(simulator(id) as bindings.Simulator),
  /** The domain's area, the node furthest from its edge, and whether it came from degrees. */
  survey: (id: number): { area: number; heart: number[]; projected: boolean } =>
    JSON.parse(bindings.survey(simulator(id) as bindings.Simulator)),
};
