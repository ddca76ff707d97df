// The worker of the analysis module: questions about a copy of a run, and an ensemble's statistics.
import { expose, transferHandlers } from "comlink";
import type {
  AnalysisAnswer,
  AnalysisRequest,
  EnsembleSummary,
  Member,
  SweepAxis,
} from "../generated/analysis";
import * as bindings from "../generated/epifield-wasm-analysis";
import { keepErrorDetails } from "./errors";
import { engineOf, simulator } from "./simulators";

const { answer, Gathering, sweepSize } = bindings;
let gathering: bindings.Gathering | undefined;

const analyser = {
  ...engineOf(bindings),
  answer: (id: number, request: AnalysisRequest): AnalysisAnswer =>
    answer(simulator(id), JSON.stringify(request)),
  sweepSize: (id: number, axes: SweepAxis[]): number => sweepSize(simulator(id), JSON.stringify(axes)),

  /** Starts an ensemble, in place of this worker's last. */
  beginEnsemble(): void {
    gathering?.free();
    gathering = new Gathering();
  },
  addMember: (member: Member): void => gathering?.add(member),
  ensembleSummary: (): EnsembleSummary | null => gathering?.summary() ?? null,
};

export type Analyser = typeof analyser;

keepErrorDetails(transferHandlers);
expose(analyser);
