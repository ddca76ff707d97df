// Adding, moving and removing the parts of a model. What is added starts at values that do something.
import { unused } from "../../engine/names";
import type { Compartment, Document } from "../../generated/types";
import { USUAL_LABELS } from "./names";
import { type Bounds, rounded, usualRate, usualSpread } from "./scales";

/** The first cases' share of the people, at the middle of the outbreak. */
const FIRST_CASES = 0.1;

/** The density of the first compartment, where that is a plain number. */
function density({ compartments }: Document): number | undefined {
  const initial = compartments[0]?.initial;
  return typeof initial === "number" && initial > 0 ? initial : undefined;
}

/** A small outbreak in the middle of the domain, whose cases wander. */
function outbreak(document: Document, bounds: Bounds): Partial<Compartment> {
  const squares = bounds.map(([low, high], axis) => {
    const middle = rounded((low + high) / 2, 4);
    return `(${"xyz"[axis]} ${middle < 0 ? "+" : "-"} ${Math.abs(middle)})^2`;
  });
  const width = rounded(Math.max(...bounds.map(([low, high]) => high - low)) / 10);
  return {
    initial: `${rounded(FIRST_CASES * (density(document) ?? 1))}*exp(-(${squares.join(" + ")})/${width}^2)`,
    diffusion: usualSpread(document, bounds),
  };
}

export function addCompartment(document: Document, bounds: Bounds): void {
  const name = unused(document, ["S", "I", "R", "E", "V", "D"], "C");
  const start = name === "I" ? outbreak(document, bounds) : name === "S" ? { initial: 1 } : {};
  document.compartments.push({ name, label: USUAL_LABELS[name], ...start });
}

/** Adds a flow that carries on from the last. The first one out of S is the infection. */
export function addFlow(document: Document): void {
  const { compartments, flows = [] } = document;
  const names = compartments.map(({ name }) => name);
  const after = Math.max(names.indexOf(flows.at(-1)?.to ?? ""), 0);
  const [from, to] = names.slice(after);
  const infects = from === "S" && to && names.includes("I") && !flows.some(({ infection }) => infection);
  const perContact = rounded(usualRate(document, "infection") / (density(document) ?? 1));
  document.flows = [
    ...flows,
    infects
      ? { from, to, rate: `${perContact}*S*I`, infection: true }
      : { from, to, rate: `${rounded(usualRate(document, "recovery"))}*${from}` },
  ];
}

export function moveCompartment({ compartments }: Document, index: number, by: number): void {
  compartments.splice(index + by, 0, ...compartments.splice(index, 1));
}

export function removeCompartment(document: Document, index: number): void {
  const gone = document.compartments.splice(index, 1)[0]?.name;
  document.flows = document.flows?.filter(({ from, to }) => from !== gone && to !== gone);
  for (const series of document.observed ?? []) if (series.of === gone) series.of = undefined;
  const { ranges = {}, sliders } = document.view ?? {};
  document.view = {
    ...document.view,
    maps: undefined,
    ranges: Object.fromEntries(
      Object.entries(ranges).filter(([key]) => document.compartments.some(({ name }) => name === key)),
    ),
    sliders: sliders?.filter((name) => name.split(".")[0] !== gone),
  };
}

export function removeParameter({ parameters, view }: Document, name: string): void {
  delete parameters?.[name];
  if (view) view.sliders = view.sliders?.filter((slider) => slider !== name);
}
