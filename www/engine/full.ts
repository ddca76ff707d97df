// The worker of the larger module, which adds real places and the analysis tools.
import { expose, transferHandlers } from "comlink";
import * as bindings from "../generated/epifield-full";
import { analysis } from "./analysis";
import { keepErrorDetails } from "./errors";
import { places } from "./places";
import { engineOf } from "./simulators";

const engine = { ...engineOf(bindings), ...analysis, ...places };

export type FullEngine = typeof engine;

keepErrorDetails(transferHandlers);
expose(engine);
