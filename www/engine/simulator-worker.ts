// The worker of the simulator module.
import { expose, transferHandlers } from "comlink";
import * as bindings from "../generated/epifield-wasm";
import { keepErrorDetails } from "./errors";
import { engineOf } from "./simulators";

keepErrorDetails(transferHandlers);
expose(engineOf(bindings));
