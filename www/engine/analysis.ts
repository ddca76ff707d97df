// What the larger module's workers add: questions about a simulator, and an ensemble's statistics.
import type {
  AnalysisAnswer,
  AnalysisRequest,
  EnsembleSummary,
  Member,
  SweepAxis,
} from "../generated/analysis";
import { answer, Gathering, sweepSize } from "../generated/epifield-full";
import { simulator } from "./simulators";

let gathering: Gathering | undefined;

export const analysis = {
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
