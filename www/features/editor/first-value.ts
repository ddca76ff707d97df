// The value and the range that a new slider starts with, from its place in the model.
import type { Compartment, Document, Flow, Parameter } from "../../generated/types";
import type { Substitute } from "./names";
import { type Bounds, type RateKind, rounded, usualRate, usualSpread } from "./scales";

/** A density too small to change the others, at which a flow's rate a person is measured. */
const TRACE = 1e-6;

export interface Solver {
  substitute: Substitute;
  /** The greatest value of each formula at the start of a scenario. */
  greatest(scenario: Document, formulas: string[]): Promise<number[]>;
}

/** Whether some formula in `value` has `name`. */
async function uses(solver: Solver, value: unknown, name: string): Promise<boolean> {
  const formulas = [value].flat().filter((each) => typeof each === "string");
  const without = await solver.substitute(formulas, name, "");
  return without.some((text, k) => text !== formulas[k]);
}

/** From 0 to a few times the value. */
function around(value: number): Parameter {
  return { value: rounded(value), min: 0, max: rounded(4 * value, 1) };
}

/** The formulas' greatest values among the model's first people, or none if some other name is still unknown. */
function measure(solver: Solver, document: Document, formulas: string[], rare?: string): Promise<number[]> {
  const { version, domain, data, parameters, definitions, time } = document;
  const compartments = document.compartments.map(({ name, initial }) => ({
    name,
    initial: name === rare ? TRACE : initial,
  }));
  const scenario = { version, domain, data, parameters, definitions, compartments, time };
  return solver.greatest(scenario, formulas).catch(() => []);
}

async function inFlow(solver: Solver, document: Document, flow: Flow, name: string): Promise<Parameter> {
  if (/^R_?[0₀]$/.test(name)) return around(3);
  const { compartments, flows = [] } = document;
  const others: string[] = [];
  for (const { name } of compartments)
    if (name !== flow.from && (await uses(solver, flow.rate, name))) others.push(name);
  // A rate that grows with the infected, or with where it leads, is an infection even before it is ticked.
  const carrier = others.find((name) => name === "I") ?? others.find((name) => name === flow.to) ?? others[0];
  const infects = flow.infection || (flow.from && flow.to && carrier);
  const susceptible = ["S", ...flows.filter(({ infection }) => infection).map(({ from }) => from)];
  const slow = !flow.from || [flow.from, flow.to].some((end) => end && susceptible.includes(end));
  const kind: RateKind = infects ? "infection" : slow ? "turnover" : "recovery";
  const wanted = usualRate(document, kind);

  const rare = infects ? carrier : (flow.from ?? undefined);
  const trials = await Promise.all(["1", "2"].map((at) => solver.substitute([String(flow.rate)], name, at)));
  const [once = Number.NaN, twice = Number.NaN] = rare
    ? await measure(solver, document, trials.flat(), rare)
    : [];
  if (Number.isNaN(once)) return around(wanted);
  // It may multiply the rate, or divide it as a duration does. Anything else is taken for a share.
  if (once > 0 && rounded(twice / once) === 2) return around((wanted * TRACE) / once);
  if (once > 0 && rounded(twice / once) === 0.5) {
    const duration = around(once / TRACE / wanted);
    return { ...duration, min: rounded(Number(duration.value) / 5, 1) };
  }
  return { value: 0.2, min: 0, max: 1 };
}

/** `undefined` while no flow, compartment or definition uses `name`. */
export async function firstValue(
  solver: Solver,
  document: Document,
  bounds: Bounds,
  name: string,
): Promise<Parameter | undefined> {
  for (const flow of document.flows ?? [])
    if (await uses(solver, flow.rate, name)) return inFlow(solver, document, flow, name);

  const { compartments } = document;
  const inAny = (pick: (compartment: Compartment) => unknown) =>
    uses(solver, compartments.flatMap(pick), name);
  const inRules = (...keys: ("signorini" | "dirichlet" | "flux" | "where")[]) =>
    inAny(({ boundary = [] }) => boundary.flatMap((rule) => keys.map((key) => rule[key])));
  const people = async () => {
    const [most = 0] = await measure(solver, document, [compartments.map(({ name }) => name).join(" + ")]);
    return most > 0 ? most : 1;
  };
  if (await inAny(({ diffusion }) => diffusion)) return around(usualSpread(document, bounds));
  if (await inAny(({ exponent }) => exponent)) return { value: 2, min: 1, max: 4 };
  if (await inAny(({ involution }) => involution)) return { value: 0.5, min: -0.95, max: 0.95 };
  if (await inAny(({ noise }) => [noise?.sigma, noise?.variance])) return { value: 0.2, min: 0, max: 1 };
  if (await inRules("signorini", "dirichlet")) return around(0.1 * (await people()));
  if (await inRules("flux")) return around(0.01 * (await people()));
  if (await inRules("where")) {
    const [min = 0, max = 1] = bounds.at(-1)?.map((end) => rounded(end, 4)) ?? [];
    return { value: rounded((min + max) / 2, 4), min, max };
  }
  if (compartments[0]?.initial === name) return around(1);
  if (await inAny(({ initial }) => initial)) return { value: 0.1, min: 0, max: 1 };
  return (await uses(solver, Object.values(document.definitions ?? {}), name)) ? around(1) : undefined;
}
